//! The digests of the built-in protocols, which stored recordings hold.

use serde_json::json;

use crate::digest::digest;
use crate::{Bfs, BfsFreeze, Dfs, DfsTree, Protocol};

fn digest_of<P: Protocol>(register: serde_json::Value) -> u32 {
    digest(&serde_json::from_value::<P::Register>(register).unwrap())
}

/// Stored recordings hold these values.
#[test]
fn the_digests_of_registers_are_those_of_the_first_release() {
    let exit = json!({"level": 1, "ports": [0, 300]});
    let frozen = json!({"ports": [2, 1], "phase": "frozen"});
    let digests = [
        digest_of::<Dfs>(json!({"path": [1, 2], "count": -3, "bcc": null})),
        digest_of::<DfsTree>(json!({"path": [1, 2]})),
        digest_of::<Bfs>(json!({"path": [1, 2], "exit": null, "bcc": []})),
        digest_of::<Bfs>(json!({"path": [1, 2], "exit": exit, "bcc": [1]})),
        digest_of::<BfsFreeze>(json!({"path": frozen, "exit": exit, "bcc": [2]})),
    ];
    assert_eq!(digests, [2872543638, 3182735999, 2464560680, 49728334, 1459518701]);
}
