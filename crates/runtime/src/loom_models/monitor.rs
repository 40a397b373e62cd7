//! The monitor's verdicts: that no move can follow, that a window has passed, and that a wake-up
//! was lost.

use selfstab_graph::NodeId;
use selfstab_protocol::Protocol;
use serde_json::json;

use super::scenario::{PAIR, RunningThreads, Scenario, assert_closed, assert_right, stable_pair};
use super::toy::{Coin, Follow, Hog, Toy, values};
use super::{explore, explore_race};
use crate::control::window_checker::WindowChecker;
use crate::{Configuration, Verdict, Wait};

/// What the monitor declares stable, once it has been checked that no move follows.
fn verdict<P: Protocol>(
    running: &mut RunningThreads<P>,
    mut checker: Option<WindowChecker<'static, P>>,
) -> Configuration<P> {
    let declared = running.stabilize(checker.as_mut());
    let processors = running.shut_down();
    assert_closed(&running.shared, processors, &declared);
    declared
}

/// The registers look legitimate, but the child is about to write a bcc that it never read.
#[test]
fn no_move_follows_a_verdict() {
    let scenario = stable_pair().with_locals(1, json!({"line": "WriteBcc", "path": [5]}));
    explore_race("monitor", Some(3), move || {
        let mut running = scenario.start(Wait::Backoff);
        assert_right(&verdict(&mut running, None));
        // Each try at a verdict takes a epoch: a sample looked legitimate, and did not last.
        running.shared.epoch() > 1
    });
}

/// The root writes a stale value and takes it back, and its child may have read it meanwhile.
#[test]
fn a_value_that_returns_is_a_change() {
    let scenario = Scenario::<Follow<false>>::new(PAIR, json!([{"x": 0}, {"x": 0}]))
        .with_locals(0, json!({"next": 5}));
    explore_race("monitor, a value that returns", Some(2), move || {
        // A single attempt, with no pause before it, saves the preemption that would begin this race.
        let mut running = scenario.start(Wait::Backoff);
        let declared = running.monitor(None, |monitor| monitor.find_rest()).unwrap();
        let processors = running.shut_down();
        declared.map(|declared| assert_closed(&running.shared, processors, &declared)).is_some()
    });
}

/// There is no periodic wake-up, and the monitor is ready to call that a lost wake-up.
#[test]
fn no_correct_run_is_blamed() {
    let mut scenario = Scenario::<Follow<false>>::new(PAIR, json!([{"x": 0}, {"x": 0}]));
    scenario.strict = true;
    explore("monitor, strict", Some(2), move || {
        verdict(&mut scenario.start(Wait::Backoff), None);
    });
}

/// The window of two moves opens after the first, so the checker has to admit a third.
#[test]
fn a_window_is_tested_in_order_and_ends_the_run() {
    let mut scenario = Scenario::<Follow<true>>::new(PAIR, json!([{"x": 0}, {"x": 0}]));
    scenario.strict = true;
    explore("monitor, window", Some(1), move || {
        let (mut shared, processors) = scenario.instantiate();
        let predicate = |now: &Configuration<_>| {
            let [root, child] = values(now);
            assert!(root == child || root == child + 1, "a configuration that never existed");
            (root > 0).then_some(()).ok_or(Verdict::Wrong(String::new()))
        };
        let checker = WindowChecker::new(&mut shared, Some(Box::new(predicate)), 2);
        let declared =
            verdict(&mut scenario.spawn(shared, processors, Wait::Backoff), Some(checker));
        let [root, child] = values(&declared);
        assert!(root + child >= 3, "the window was too short");
    });
}

/// The root could fill the window of one move alone, before the child makes its only move.
#[test]
fn a_window_waits_for_every_processor() {
    let mut scenario = Scenario::<Toy<Hog>>::new(PAIR, json!([{"x": 0}, {"x": 0}]));
    scenario.strict = true;
    explore("monitor, a fast processor", Some(1), move || {
        let (mut shared, processors) = scenario.instantiate();
        let checker = WindowChecker::new(&mut shared, None, 1);
        let declared =
            verdict(&mut scenario.spawn(shared, processors, Wait::Backoff), Some(checker));
        assert_eq!(values(&declared)[1], 1, "a processor never ran inside the window");
    });
}

/// The root draws until it gets a 1, and its first draw changes nothing.
#[test]
fn a_draw_that_changes_nothing_is_not_rest() {
    let mut scenario = Scenario::<Toy<Coin>>::new(PAIR, json!([{"x": 0}, {"x": 1}]));
    scenario.strict = true;
    explore("draw", Some(1), move || {
        let declared = verdict(&mut scenario.start(Wait::Backoff), None);
        assert_eq!(values(&declared), [1, 1], "the registers are wrong");
        assert!(declared.version(NodeId(0)) > 1, "no draw left the register as it was");
    });
}
