//! Faults that strike running threads. No monitor wakes anyone afterwards.

use selfstab_graph::NodeId;
use serde_json::json;

use super::explore;
use super::scenario::{PAIR, Scenario, assert_at_rest, assert_right, stable_pair};
use super::toy::Follow;
use crate::Wait;

/// The root applies the corruption itself, is held until its child has seen it, and heals.
#[test]
fn a_corruption_is_seen_and_heals() {
    let scenario = Scenario::<Follow<false>>::new(PAIR, json!([{"x": 0}, {"x": 0}]));
    explore("corruption", Some(1), move || {
        let mut running = scenario.start(Wait::Backoff);
        running.inject("node:0");
        let last = running.when_asleep();
        assert_at_rest(&last);
        assert!(last.version(NodeId(1)) > 0, "the damage was repaired unseen");
    });
}

#[test]
fn a_cut_is_noticed() {
    let mut scenario = stable_pair();
    scenario.links_may_fail = true;
    explore("cut", Some(2), move || {
        let mut running = scenario.start(Wait::Backoff);
        running.inject("cut:0,1");
        assert_right(&running.when_asleep());
    });
}
