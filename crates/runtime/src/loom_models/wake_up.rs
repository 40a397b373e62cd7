//! Sleep, wake-up and shutdown on the `threads` engine. No sleep here ever times out.

use selfstab_protocol::Dfs;
use serde_json::json;

use super::explore_race;
use super::scenario::{DOUBLE, PAIR, Scenario, TRIANGLE, assert_right, stable_pair};
use crate::Wait;
use crate::base::counters::SharedCounters;

/// The root mends its path while the child reads the old one and goes to sleep.
#[test]
fn no_wake_up_is_lost() {
    let registers =
        json!([{"path": null, "count": 0, "bcc": []}, {"path": [0], "count": 0, "bcc": [0]}]);
    for strict in [false, true] {
        let mut scenario = Scenario::<Dfs>::new(PAIR, registers.clone());
        scenario.strict = strict;
        explore_race(if strict { "wake-up, strict" } else { "wake-up" }, Some(3), move || {
            let mut running = scenario.start(Wait::Backoff);
            assert_right(&running.when_asleep());
            // The child read the old path, and became lost.
            SharedCounters::sum(&running.all_counters[1..]).moves > 0
        });
    }
}

/// Only the leaf's count is wrong, so nothing but that count can wake its parent.
#[test]
fn a_count_wakes_the_parent() {
    let registers = json!([
        {"path": [], "count": 0, "bcc": []},
        {"path": [0], "count": 1, "bcc": []},
        {"path": [0, 1], "count": 5, "bcc": []},
    ]);
    let scenario = Scenario::<Dfs>::new(TRIANGLE, registers);
    explore_race("wake-up by a count", Some(1), move || {
        let mut running = scenario.start(Wait::Park);
        assert_right(&running.when_asleep());
        // The parent added up the wrong count.
        SharedCounters::sum(&running.all_counters[1..2]).moves > 0
    });
}

/// The root mends its bcc, and wakes only those who copy it, just as its child starts to.
#[test]
fn a_writer_and_a_new_reader_do_not_miss_each_other() {
    let registers =
        json!([{"path": [], "count": 0, "bcc": [9]}, {"path": [0], "count": 0, "bcc": [0]}]);
    let scenario = Scenario::<Dfs>::new(DOUBLE, registers);
    explore_race("selective wake-up", Some(3), move || {
        let mut running = scenario.start(Wait::Backoff);
        assert_right(&running.when_asleep());
        // The child copied the wrong bcc first.
        SharedCounters::sum(&running.all_counters[1..]).moves > 2
    });
}

/// A hang is a deadlock to loom, or a thread that never runs out of steps.
#[test]
fn shutdown_cannot_hang() {
    let scenario = stable_pair();
    explore_race("shutdown", Some(3), move || {
        let mut running = scenario.start(Wait::Backoff);
        running.shut_down();
        SharedCounters::sum(&running.all_counters).loops >= 2
    });
}
