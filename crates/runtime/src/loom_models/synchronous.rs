//! The synchronous model on real threads: its barrier, its wake-ups and its faults.

use selfstab_protocol::Model;
use serde_json::json;

use super::scenario::{PAIR, Scenario};
use super::toy::{SAW_UNMOVED, Toy, UNMOVED, Witness, values};
use super::{explore, explore_race};
use crate::Wait;

fn witnesses() -> Scenario<Toy<Witness>> {
    let mut scenario = Scenario::new(PAIR, json!([{"x": UNMOVED}, {"x": UNMOVED}]));
    (scenario.model, scenario.strict) = (Model::Synchronous, true);
    scenario
}

#[test]
fn nobody_passes_the_barrier_early() {
    let scenario = witnesses();
    explore("synchronous, barrier", Some(2), move || {
        let last = values(&scenario.start(Wait::Park).when_asleep());
        assert_eq!(last, [SAW_UNMOVED; 2], "a write came before the reads of its step");
    });
}

/// The monitor asks for fresh loops while the threads are about to sleep at the barrier.
#[test]
fn no_wake_up_is_lost_at_the_barrier() {
    let scenario = witnesses();
    explore("synchronous, wake-up", Some(1), move || {
        let mut running = scenario.start(Wait::Park);
        assert_eq!(values(&running.stabilize(None)), [SAW_UNMOVED; 2], "the registers are wrong");
        running.shut_down();
    });
}

/// Both ends see the link up, or both see it down. The run then stops at any point.
#[test]
fn a_cut_and_a_stop_fall_between_two_steps() {
    let mut scenario = witnesses();
    scenario.links_may_fail = true;
    explore_race("synchronous, cut and shutdown", Some(2), move || {
        let mut running = scenario.start(Wait::Park);
        running.inject("cut:0,1");
        loom::thread::yield_now();
        running.shut_down();
        let [root, child] = values(&running.shared.collect());
        assert_eq!(root, child, "a step was torn");
        root
    });
}
