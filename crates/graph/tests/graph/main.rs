//! The crate's tests, through its public interface.

mod breadth_first;
#[path = "../support/brute_force.rs"]
mod brute_force;
mod generators;
mod names;
mod read;
mod search;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use selfstab_graph::{Network, NodeId};

/// Property tests draw the same cases on every run, unless `PROPTEST_RNG_SEED` says otherwise.
fn seeded(cases: u32) -> ProptestConfig {
    let mut config = ProptestConfig { cases, failure_persistence: None, ..Default::default() };
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(1);
    }
    config
}

/// Small multigraphs, often in several pieces.
fn networks() -> impl Strategy<Value = Network> {
    (1..14u32).prop_flat_map(|nodes| {
        prop::collection::vec([0..nodes, 0..nodes], 0..2 * nodes as usize).prop_map(move |ends| {
            let ends = ends.into_iter().filter(|[a, b]| a != b).map(|ends| ends.map(NodeId));
            Network::new(nodes, ends.collect()).unwrap()
        })
    })
}

/// The links by name and in order, as in `a-b b-c`.
fn links(network: &Network) -> String {
    let link = |link| network.ends(link).map(|end| network.name(end)).join("-");
    network.links().map(link).collect::<Vec<_>>().join(" ")
}
