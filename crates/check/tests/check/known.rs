//! Values from a second implementation, in the project's `tests/rules`, and from the literature.

use selfstab_check::Model::{Central, Distributed, ReadWrite, Synchronous};
use selfstab_check::Verdict::{Livelock, Stabilizes};
use selfstab_check::internal::Options;
use serde_json::{Value, json};

use crate::{check_with, classic, on, report, rules};

#[test]
fn every_value_of_the_second_implementation() {
    let read = |file: &str| {
        std::fs::read_to_string(format!("{}/../../tests/rules/{file}", env!("CARGO_MANIFEST_DIR")))
            .unwrap()
    };
    let cases: Vec<Value> = serde_json::from_str(&read("expected.json")).unwrap();
    assert_eq!(cases.len(), 34);
    for case in cases {
        let text = |key: &str| case[key].as_str().unwrap();
        let sets = case["set"].as_object().unwrap().iter();
        let sets: Vec<_> = sets.map(|(name, value)| (&name[..], value.as_i64().unwrap())).collect();
        let check = on(rules(&read(text("file")), &sets), text("graph")).fair(case["fair"] == true);
        let report = check.execute(&[text("model").parse().unwrap()]).unwrap().remove(0);
        assert_eq!(report.verdict.is_failure(), case["stabilizes"] == false, "{case}");
        let found = json!({
            "stabilizes": report.verdict == Stabilizes, "closed": report.closed,
            "states": report.states, "safe": report.safe,
            "moves": report.worst.moves, "steps": report.worst.steps,
        });
        for (key, value) in found.as_object().unwrap() {
            assert_eq!(case.get(key).unwrap_or(value), value, "{key} of {case}");
        }
    }
}

#[test]
fn the_token_ring_takes_the_steps_of_the_formula() {
    for n in 4..=7 {
        let check = on(classic("token-ring", &[]), &format!("ring:{n}"));
        for report in check.execute(&[Central, Distributed]).unwrap() {
            assert_eq!(report.worst.steps, Some(3 * n * (n - 1) / 2 - n - 1), "{n}");
        }
    }
}

#[test]
fn the_token_ring_has_a_least_number_of_states_in_each_model() {
    let composite = (4..=6).flat_map(|n| [(n, Central, n - 1), (n, Distributed, n)]);
    for (n, model, least) in composite.chain([(3, ReadWrite, 5), (4, ReadWrite, 7)]) {
        let verdict =
            |k| report(classic("token-ring", &[("K", k)]), &format!("ring:{n}"), model).verdict;
        assert_eq!([least - 1, least].map(verdict), [Livelock, Stabilizes], "{n} {model}");
    }
}

#[test]
fn the_three_state_ring() {
    let steps = |n| report(classic("three-state", &[]), &format!("ring:{n}"), Central).worst.steps;
    assert_eq!([4, 5, 6, 7].map(steps), [10, 22, 39, 57].map(Some));
}

#[test]
fn the_three_state_ring_in_rounds() {
    let options = Options { rounds: true, ..Options::default() };
    let rounds = |n| {
        let check = on(classic("three-state", &[]), &format!("ring:{n}"));
        check_with(check, &[Central], &options)[0].worst.rounds
    };
    assert_eq!([6, 7].map(rounds), [9, 12].map(Some));
}

#[test]
fn unison_on_a_path() {
    let works = |nodes: i64, period| {
        let unison = classic("unison", &[("M", period)]);
        report(unison, &format!("path:{nodes}"), Synchronous).verdict == Stabilizes
    };
    assert!((2..=6).all(|nodes| works(nodes, (2 * (nodes - 1) - 1).max(2))));
    assert_eq!([2, 3, 4, 5, 6].map(|period| works(6, period)), [false, true, false, true, false]);
}
