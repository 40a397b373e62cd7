//! Whole protocols, from chosen corrupt states to the right registers.

use selfstab_protocol::{Bfs, BfsFreeze, Connectivity, Dfs};
use serde_json::json;

use super::explore_race;
use super::scenario::{DOUBLE, PAIR, Scenario, TRIANGLE, assert_right};
use crate::Wait;
use crate::base::counters::SharedCounters;

/// The moves differ, as a wrong value spreads before it dies or does not.
fn converges<P: Connectivity>(what: &str, scenario: Scenario<P>, (wait, bound): (Wait, usize)) {
    explore_race(&format!("{what}, {}, {wait}", P::NAME), Some(bound), move || {
        let mut running = scenario.start(wait);
        assert_right(&running.when_asleep());
        SharedCounters::sum(&running.all_counters).moves
    });
}

#[test]
fn two_processors_converge() {
    // The root takes itself for the child's child, and both are in mid-loop.
    let registers = json!([
        {"path": [0, 0], "count": i64::MAX, "bcc": [3]},
        {"path": [], "count": -1, "bcc": null},
    ]);
    let scenario = Scenario::<Dfs>::new(PAIR, registers)
        .with_locals(0, json!({"line": "WriteBcc"}))
        .with_locals(1, json!({"line": "ReadParentBcc", "parent": 40}));
    converges("two processors", scenario, (Wait::Park, 2));

    let exit = json!({"level": 9, "ports": [4]});
    let registers =
        json!([{"path": null, "exit": exit, "bcc": [1]}, {"path": [], "exit": null, "bcc": []}]);
    let scenario = Scenario::<Bfs>::new(DOUBLE, registers).with_locals(1, json!({"heard": [[0]]}));
    converges("two processors", scenario, (Wait::Park, 2));

    // The child's path is right, but it may take the root's phase for news of a cut.
    let registers = json!([
        {"path": {"ports": [], "phase": "freezing"}, "exit": exit, "bcc": [1]},
        {"path": {"ports": [0], "phase": "live"}, "exit": null, "bcc": []},
    ]);
    converges("two processors", Scenario::<BfsFreeze>::new(PAIR, registers), (Wait::Park, 2));
}

#[test]
fn a_triangle_converges() {
    // Node 2 claims the root's path, which beats every true one, and node 1 has a stale count.
    let registers = json!([
        {"path": [], "count": 0, "bcc": null},
        {"path": [0], "count": 0, "bcc": [0]},
        {"path": [], "count": 7, "bcc": []},
    ]);
    let scenario = Scenario::<Dfs>::new(TRIANGLE, registers)
        .with_locals(1, json!({"line": "Count", "count": -3}));
    converges("triangle", scenario, (Wait::Backoff, 1));

    let registers = json!([
        {"path": [], "exit": null, "bcc": null},
        {"path": [1, 0], "exit": null, "bcc": [0]},
        {"path": [], "exit": null, "bcc": []},
    ]);
    converges("triangle", Scenario::<Bfs>::new(TRIANGLE, registers), (Wait::Park, 1));

    // Node 1 must let go of a path that it has frozen, and node 2 may look at either.
    let registers = json!([
        {"path": {"ports": [], "phase": "live"}, "exit": null, "bcc": []},
        {"path": {"ports": [1, 0], "phase": "frozen"}, "exit": null, "bcc": []},
        {"path": {"ports": [1], "phase": "live"}, "exit": null, "bcc": []},
    ]);
    converges("triangle", Scenario::<BfsFreeze>::new(TRIANGLE, registers), (Wait::Park, 1));
}
