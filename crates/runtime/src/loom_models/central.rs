//! The central model on real threads: its locks, its wake-ups and its faults.

use selfstab_graph::{Network, NodeId};
use selfstab_protocol::Model;
use serde_json::json;

use super::explore_race;
use super::scenario::{PAIR, Scenario, assert_at_rest};
use super::toy::{Follow, SAW_UNMOVED, Toy, UNMOVED, Witness, values};
use crate::Wait;
use crate::base::counters::SharedCounters;

fn witnesses(network: Network) -> Scenario<Toy<Witness>> {
    let mut scenario = Scenario::on(network, json!([{"x": UNMOVED}, {"x": UNMOVED}]));
    scenario.model = Model::Central;
    scenario
}

#[test]
fn two_neighbours_never_move_at_once() {
    let scenario = witnesses(Network::new(2, vec![[NodeId(0), NodeId(1)]]).unwrap());
    explore_race("central, exclusion", Some(3), move || {
        let last = values(&scenario.start(Wait::Park).when_asleep());
        assert_ne!(last, [SAW_UNMOVED; 2], "two neighbours moved at once");
        last
    });
}

/// The two ends number their two links in opposite orders. A fault locks both links too, and the
/// run stops at any point after it.
#[test]
fn the_locks_cannot_deadlock() {
    let network = Network::new(2, vec![[NodeId(0), NodeId(1)]; 2]).unwrap();
    let mut scenario = witnesses(network.with_ports(&[[0, 1], [1, 0]]).unwrap());
    scenario.links_may_fail = true;
    explore_race("central, deadlock", Some(2), move || {
        let mut running = scenario.start(Wait::Park);
        running.inject("down:1");
        running.shut_down();
        values(&running.shared.collect())
    });
}

/// The child may copy the root's wrong value, or a corrupt one, and go to sleep.
#[test]
fn no_central_wake_up_is_lost() {
    for fault in [None, Some("node:0")] {
        let mut scenario = Scenario::<Follow<false>>::new(PAIR, json!([{"x": 5}, {"x": 0}]));
        scenario.model = Model::Central;
        let (name, bound) =
            if fault.is_some() { ("central, corruption", 1) } else { ("central, wake-up", 3) };
        explore_race(name, Some(bound), move || {
            let mut running = scenario.start(Wait::Park);
            fault.into_iter().for_each(|fault| running.inject(fault));
            assert_at_rest(&running.when_asleep());
            SharedCounters::sum(&running.all_counters).moves
        });
    }
}
