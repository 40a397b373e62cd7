//! Searches that are too large, cut short, or longer than a small mark can count.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use selfstab_check::{Model, Verdict};

use crate::{classic, on, report, rules};

#[test]
fn what_cannot_fit_is_incomplete_before_any_work() {
    let wide = "protocol wide silent var x: 0..9000000000000000000 \
                rule down: x > 0 -> x := x - 1 legitimate: true";
    let worked = AtomicBool::new(false);
    for (protocol, graph, states, words) in [
        (classic("token-ring", &[]), "ring:12", Some(12u128.pow(12)), "8.9e12 states"),
        (classic("hops", &[]), "grid:40x40", None, "e5127 states"),
        (rules(wide, &[]), "path:2", None, "8.1e37 states"),
    ] {
        let check = on(protocol, graph).on_progress(|_| worked.store(true, Ordering::Relaxed));
        let reports = check.execute(Model::ALL).unwrap();
        assert_eq!(reports[0].states, states);
        for report in reports {
            assert_eq!((report.verdict, report.safe), (Verdict::Incomplete, None));
            let message = report.message.unwrap();
            assert!(message.contains(words) && message.contains("2,048 MiB"), "{message}");
        }
    }
    assert!(!worked.into_inner());
}

#[test]
fn a_model_that_fits_is_checked_beside_one_that_does_not() {
    let check = on(classic("token-ring", &[]), "ring:6").memory(1);
    let verdicts: Vec<_> = check.execute(Model::ALL).unwrap().iter().map(|it| it.verdict).collect();
    assert_eq!(verdicts[..3], [Verdict::Stabilizes; 3]);
    assert_eq!(verdicts[3], Verdict::Incomplete);
}

#[test]
fn a_search_that_is_interrupted_claims_nothing() {
    let stop = AtomicBool::new(false);
    let check = on(classic("token-ring", &[]), "ring:6").interrupt_on(&stop).on_progress(|now| {
        stop.fetch_or(now.task == "distributed" && now.done > 0, Ordering::Relaxed);
    });
    let reports = check.execute(&Model::ALL[..3]).unwrap();
    assert_eq!(reports[0].worst.steps, Some(38));
    for report in &reports[1..] {
        assert_eq!((report.verdict, report.closed), (Verdict::Incomplete, None));
        assert_eq!(report.message.as_deref(), Some("interrupted"));
    }
}

#[test]
fn an_interrupt_is_heeded_before_the_next_call_into_the_protocol() {
    let (stop, calls) = (AtomicBool::new(false), AtomicUsize::new(0));
    let interrupting = |_: &_| {
        calls.fetch_add(1, Ordering::Relaxed);
        !stop.swap(true, Ordering::Relaxed)
    };
    let rules =
        rules("protocol p var x: 0..9 rule r: true -> x := (x + 1) % 10 legitimate: true", &[]);
    let check = on(rules, "ring:3").legitimate(interrupting).interrupt_on(&stop);
    assert_eq!(check.execute(&[Model::Central]).unwrap()[0].verdict, Verdict::Incomplete);
    assert_eq!(calls.into_inner(), 1);
}

#[test]
fn long_executions_are_counted_exactly() {
    for rule in ["x > 0 -> x := x - 1", "x < 40000 -> x := x + 1"] {
        let text = format!("protocol long silent var x: 0..40000 rule on: {rule} legitimate: true");
        for &model in Model::ALL {
            assert_eq!(report(rules(&text, &[]), "path:1", model).worst.moves, Some(40_000));
        }
    }
}

#[test]
fn an_error_outranks_a_deadlock_and_a_deadlock_a_livelock() {
    let verdicts = |last: &str| {
        let text = format!(
            "protocol ranks silent var x: 0..3 rule spin: x < 2 -> x := 1 - x \
             rule last: x == 3 -> x := {last} legitimate: false"
        );
        let reports = on(rules(&text, &[]), "path:2").execute(Model::ALL).unwrap();
        reports.iter().map(|report| report.verdict).collect::<Vec<_>>()
    };
    assert_eq!(verdicts("4"), [Verdict::Error; 4]);
    assert_eq!(verdicts("2"), [Verdict::Deadlock; 4]);
}
