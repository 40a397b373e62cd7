//! What a reader may see of a register that its owner is writing, or over a link being cut.

use std::sync::Arc;

use selfstab_graph::{LinkId, NodeId};
use selfstab_protocol::{Dfs, Port};
use serde_json::json;

use super::scenario::{PAIR, Scenario};
use super::{explore_race, spawn};
use crate::RegisterKind;
use crate::base::counters::SharedCounters;
use crate::machine::processor::Processor;
use crate::machine::shared_state::SharedState;
use crate::machine::worker::WorkerContext;

/// The root, whose one loop mends its three fields in turn, and a neighbour.
fn scenario() -> Scenario<Dfs> {
    let wrong = json!({"path": [7], "count": 5, "bcc": null});
    Scenario::new(PAIR, json!([wrong, wrong]))
}

fn one_loop(mut root: Processor<Dfs>, shared: &SharedState<Dfs>) {
    root.run(shared, &mut WorkerContext::new(&SharedCounters::default(), None), None::<fn(_, _)>);
}

#[test]
fn reads_are_whole_and_in_order() {
    for &kind in RegisterKind::ALL {
        let mut scenario = scenario();
        scenario.kind = kind;
        let versions = [
            json!({"path": [7], "count": 5, "bcc": null}),
            json!({"path": [], "count": 5, "bcc": null}),
            json!({"path": [], "count": 0, "bcc": null}),
            json!({"path": [], "count": 0, "bcc": []}),
        ];
        explore_race(&format!("register, {kind}"), None, move || {
            let (shared, mut processors) = scenario.instantiate();
            let shared = Arc::new(shared);
            let (root, for_root) = (processors.remove(0), shared.clone());
            let owner = spawn(move || one_loop(root, &for_root));
            let read = || {
                let seen = shared.read(NodeId(1), Port(0)).unwrap().register.unwrap();
                let (version, value) = (seen.version, json!(seen.value));
                let written = versions.get(version as usize);
                assert_eq!(Some(&value), written, "a value that was never written");
                version
            };
            let seen = [read(), read(), read()];
            owner.join().unwrap();
            assert!(seen.is_sorted() && read() == 3, "an older value followed a newer one");
            seen == [1, 2, 3]
        });
    }
}

#[test]
fn nothing_crosses_a_cut_link() {
    let mut scenario = scenario();
    scenario.links_may_fail = true;
    explore_race("cut link", None, move || {
        let (shared, mut processors) = scenario.instantiate();
        let shared = Arc::new(shared);
        let (root, for_root) = (processors.remove(0), shared.clone());
        let cutter = spawn(move || {
            for_root.flip(LinkId(0));
            one_loop(root, &for_root);
        });
        let read = shared.read(NodeId(1), Port(0)).unwrap();
        cutter.join().unwrap();
        let version = read.register.map_or(0, |register| register.version);
        assert_eq!(version, 0, "a value written after the cut crossed the link");
        read.link == 1
    });
}
