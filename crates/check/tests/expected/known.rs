//! Expected times that have a closed form, among them some that defeat plain value iteration.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use selfstab_check::Model::{Central, Distributed, Synchronous};
use selfstab_check::internal::Part;
use selfstab_check::{Model, Progress, Report, Verdict};
use selfstab_rules::Rules;

use crate::{assert_within, check, report};

const HERMAN: &str = "protocol herman network ring var x: 0..1
    let token = x == pred.x
    rule toss: token -> x := random(0..1)
    rule copy: not token -> x := pred.x
    legitimate: count(p in nodes: p.token) == 1
    recurrent for p in nodes: p.token";

/// A silent protocol with one variable, from 0 to `top`.
fn silent(top: u32, rules: &str) -> String {
    format!("protocol p silent var x: 0..{top} {rules} legitimate: true")
}

#[track_caller]
fn expect_times(text: &str, graph: &str, model: Model, steps: f64, moves: f64) {
    let (report, case) = (report(text, graph, model), format!("{graph}, {model}: {text}"));
    let expected =
        report.expected.unwrap_or_else(|| panic!("{:?}: {case}", report.details.omissions));
    assert_within(expected.steps, expected.error, steps, &case);
    assert_within(expected.moves, expected.error, moves, &case);
}

#[track_caller]
fn expect_no_times(report: &Report<Rules>, cause: &str) {
    assert_eq!((report.verdict, report.expected), (Verdict::Stabilizes, None));
    let [omission] = &report.details.omissions[..] else { panic!("{:?}", report.details) };
    assert!(omission.part == Part::Expected && omission.cause.contains(cause), "{omission:?}");
}

#[test]
fn hermans_ring_takes_4abc_over_n_steps() {
    for nodes in (3..=13).step_by(2) {
        let gaps: u32 = (0..3).map(|gap| (nodes + gap) / 3).product();
        let steps = f64::from(4 * gaps) / f64::from(nodes);
        expect_times(HERMAN, &format!("ring:{nodes}"), Synchronous, steps, f64::from(4 * gaps));
    }
}

#[test]
fn hermans_ring_fails_with_an_even_size_or_another_daemon() {
    for (graph, model) in [("ring:12", Synchronous), ("ring:5", Central), ("ring:7", Distributed)] {
        let report = report(HERMAN, graph, model);
        assert!(report.verdict.is_failure() && report.expected.is_none(), "{graph}, {model}");
        report.recording().unwrap().unwrap();
    }
}

#[test]
fn rare_events_are_right_to_one_part_in_100000() {
    let rare = silent(1, "rule r: x == 1 -> x := if chance(1, 1000000) then 0 else 1");
    expect_times(&rare, "path:3", Central, 3e6, 3e6);
    expect_times(&rare, "path:3", Distributed, 3e6, 3e6);
    // The mean of the greatest of 11 geometric variables, by inclusion and exclusion.
    let (mut steps, mut signed_binomial) = (0.0, -1.0);
    for k in (1..=11).map(f64::from) {
        signed_binomial *= -(12.0 - k) / k;
        steps += signed_binomial / -(k * (-1e-6f64).ln_1p()).exp_m1();
    }
    expect_times(&rare, "path:11", Synchronous, steps, 11e6);
}

#[test]
fn a_long_cycle_with_a_rare_exit_is_solved() {
    let rules = "rule down: x > 1 -> x := x - 1
        rule again: x == 1 -> x := if chance(1, 10000) then 0 else 300";
    expect_times(&silent(300, rules), "path:1", Central, 3e6, 3e6);
}

#[test]
fn the_daemon_takes_the_slower_of_two_random_walks() {
    let rules = "rule fair: x > 0 -> x := if chance(1, 2) then x - 1 else min(x + 1, 35)
        rule quick: x > 0 -> x := if chance(9, 10) then x - 1 else x";
    expect_times(&silent(35, rules), "path:2", Central, 2.0 * 35.0 * 36.0, 2.0 * 35.0 * 36.0);
}

#[test]
fn a_time_that_cannot_be_guaranteed_is_left_out() {
    let uphill = silent(90, "rule r: x > 0 -> x := if chance(1, 3) then x - 1 else min(x + 1, 90)");
    expect_no_times(&report(&uphill, "path:1", Central), "too large");
}

#[test]
fn the_verdict_outlasts_a_limit_on_the_expected_times() {
    let small = check(HERMAN, "ring:15").memory(1).execute(&[Synchronous]).unwrap();
    expect_no_times(&small[0], "too small");

    let (stop, rare) = (AtomicBool::new(false), silent(1, "rule r: x == 1 -> x := random(0..1)"));
    let interrupt = |now: Progress| stop.store(now.task == "sweeps" && now.done == 3, Relaxed);
    let check = check(&rare, "path:3").interrupt_on(&stop).on_progress(interrupt);
    expect_no_times(&check.execute(&[Central]).unwrap()[0], "interrupted");
}

/// Two processors that differ can swap their values for ever, but only if they move together and
/// the root, whose move ends it all, does not.
#[test]
fn a_livelock_that_needs_some_but_not_all_to_move_is_found() {
    let rules = "let lively = all(q in neighbours: q.x < 2) and x < 2
        rule quit: lively and root -> x := random(2..3)
        rule swap: lively and not root and any(q in neighbours: q.id > 0 and q.x != x) -> x := 1 - x";
    let reports =
        check(&silent(3, rules), "complete:3").execute(&[Central, Synchronous, Distributed]);
    let verdicts = Vec::from_iter(reports.unwrap().iter().map(|report| report.verdict));
    assert_eq!(verdicts, [Verdict::Stabilizes, Verdict::Stabilizes, Verdict::Livelock]);
}
