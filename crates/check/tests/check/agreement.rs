//! Random protocols get the same answers from the checker and from the naive one, and every
//! execution that the checker shows is one that the naive one allows.

use std::collections::HashSet;

use rayon::prelude::*;
use selfstab_check::internal::Ending;
use selfstab_check::{Model, Report, Verdict};
use selfstab_graph::NodeId;
use selfstab_rules::{Register, Rules};
use serde_json::Value;

use crate::naive::{Answer, Naive, State};
use crate::random::Protocol;
use crate::{on, rules};

/// Each network with the values of `x`, and whether the protocol is written for rings.
const SETTINGS: [(&str, i64, bool); 9] = [
    ("path:2", 3, false),
    ("path:2", 4, false),
    ("path:3", 2, false),
    ("ring:3", 2, true),
    ("ring:3", 3, true),
    ("ring:4", 2, true),
    ("complete:3", 2, false),
    ("star:3", 3, false),
    ("lollipop:3:1", 3, false),
];

#[test]
fn the_checker_agrees_with_the_naive_one() {
    let protocols = std::env::var("RANDOM_PROTOCOLS").map_or(900, |count| count.parse().unwrap());
    let met: HashSet<_> = (0..protocols).into_par_iter().flat_map_iter(compare).collect();
    let mut wanted = vec!["fairness helps".to_owned(), "maxima differ".to_owned()];
    for model in Model::ALL {
        let kinds = ["stabilizes", "deadlock", "livelock", "error", "not closed"];
        wanted.extend(kinds.map(|kind| format!("{model}: {kind}")));
    }
    wanted.retain(|case| !met.contains(case));
    assert!(wanted.is_empty(), "no protocol showed {wanted:?}");
}

/// Returns the cases that the protocol showed.
fn compare(seed: u64) -> Vec<String> {
    let (graph, values, ring) = SETTINGS[seed as usize % SETTINGS.len()];
    let protocol = Protocol::draw(seed, ring, values);
    // The naive checker is slow under `read-write`, so the larger settings get it seldom or never.
    let models = match graph {
        "lollipop:3:1" => &Model::ALL[..3],
        "complete:3" | "star:3" | "ring:3" | "ring:4" if !seed.is_multiple_of(5) => {
            &Model::ALL[..3]
        }
        _ => Model::ALL,
    };
    let check = |fair| on(rules(&protocol.text, &[]), graph).fair(fair).execute(models).unwrap();
    let mut met = Vec::new();
    for (unfair, fair) in check(false).into_iter().zip(check(true)) {
        let naive = Naive::new(&protocol, fair.clean.network(), fair.model);
        if unfair.verdict != fair.verdict {
            met.push("fairness helps".into());
        }
        for report in [unfair, fair] {
            let (model, worst) = (report.model, report.worst);
            let case = format!("{graph}, {model}, fair: {}\n{}", report.fair, protocol.text);
            met.push(format!("{model}: {}", report.verdict));
            if let Some(recording) = report.recording() {
                recording.unwrap_or_else(|error| panic!("{error} on {case}"));
            }
            let Some(naive) = &naive else {
                assert_eq!(report.verdict, Verdict::Error, "{case}");
                assert_eq!(report.execution.unwrap().ending, Ending::Error, "{case}");
                continue;
            };
            let answer = Answer {
                verdict: report.verdict,
                states: report.states.expect(&case),
                safe: report.safe.expect(&case),
                closed: report.closed.expect(&case),
                moves: worst.moves,
                steps: worst.steps,
            };
            assert_eq!(answer, naive.answer(model, report.fair), "{case}");
            follow(&protocol, naive, &report, &case);
            met.extend((!answer.closed).then(|| format!("{model}: not closed")));
            met.extend(
                (worst.steps.is_some() && worst.moves > worst.steps)
                    .then(|| "maxima differ".into()),
            );
        }
    }
    met
}

/// Takes the report's execution through the naive checker's states, and sees that it shows what
/// the report says.
fn follow(protocol: &Protocol, naive: &Naive, report: &Report<Rules>, case: &str) {
    let Some(execution) = &report.execution else {
        return assert_eq!(
            (report.verdict, report.worst.moves),
            (Verdict::Stabilizes, None),
            "{case}"
        );
    };
    let x = |register: &Value| register[0].as_i64().unwrap();
    let json = |register: &Register| serde_json::to_value(register).unwrap();
    let mut start: State = execution.registers.iter().map(|own| vec![x(&json(own))]).collect();
    let nodes = start.len() as u32;
    for ((node, own), locals) in (0..).zip(&mut start).zip(&execution.locals) {
        let copies = serde_json::to_value(locals).unwrap()["copies"].take();
        let copies = copies.as_array().unwrap().iter();
        let read = |far: &NodeId| !protocol.ring || (far.0 + 1) % nodes == node;
        let copies = copies.zip(report.clean.network().neighbours(NodeId(node)));
        own.extend(copies.filter(|(_, far)| read(far)).map(|(copy, _)| x(copy)));
    }

    let mut moves = execution.trace(&report.clean).steps.into_iter();
    let mut states = vec![naive.states.iter().position(|state| *state == start).expect(case)];
    let (mut starved, mut cost) = (u32::MAX, 0);
    for acts in &execution.steps {
        let from = states[states.len() - 1];
        let actors: u32 = acts.iter().map(|act| 1 << act.node).sum();
        let mut steps = naive.steps[from].iter().filter(|step| step.actors == actors).peekable();
        let made = (steps.peek().expect(case).moves > 0).then(|| moves.next().expect(case));
        let step = steps.find(|step| {
            let after = &naive.states[step.to];
            made.iter().flatten().all(|it| after[it.node.index()][0] == x(&json(&it.register)))
        });
        let step = step.expect(case);
        starved &= naive.owed[from] & !actors;
        cost += u64::from(!naive.safe[from] && step.moves > 0);
        states.push(step.to);
    }
    assert!(moves.next().is_none(), "{case}");
    let last = states[states.len() - 1];
    match (report.verdict, execution.ending) {
        (Verdict::Stabilizes, Ending::Legitimate) => {
            assert!(naive.safe[last], "{case}");
            assert_eq!(Some(cost), report.worst.steps.or(report.worst.moves), "{case}");
        }
        (Verdict::Livelock, Ending::Cycle { from: 0 }) => {
            assert!(states.len() > 1 && states[0] == last && !naive.safe[last], "{case}");
            assert!(!report.fair || starved == 0, "{case}");
        }
        (Verdict::Deadlock, Ending::Deadlock) => {
            let at_rest = !report.model.is_composite() || naive.steps[last].is_empty();
            assert!(at_rest && !naive.safe[last], "{case}");
        }
        other => panic!("{other:?} on {case}"),
    }
}
