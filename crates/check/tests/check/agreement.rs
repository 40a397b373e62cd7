//! Random protocols get the same answers from the checker and from the naive one, and every
//! execution that the checker shows is one that the naive one allows.

use std::collections::HashSet;

use rayon::prelude::*;
use selfstab_check::internal::{Ending, Execution, Options};
use selfstab_check::{Model, Report, Verdict};
use selfstab_graph::{NodeId, generate};
use selfstab_rules::{Register, Rules};
use serde_json::Value;

use crate::naive::{Answer, Naive, State};
use crate::random::Protocol;
use crate::{check_with, on, rules};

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
    let features = [
        "fairness helps",
        "few faults help",
        "maxima differ",
        "fewer rounds than steps",
        "only rounds are bounded",
        "a lead-in",
    ];
    let mut wanted = Vec::from(features.map(String::from));
    for model in Model::ALL {
        let kinds =
            ["stabilizes", "deadlock", "livelock", "starves", "error", "not closed", "only weakly"];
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
    let network = generate(graph, 0).unwrap();
    let naives = Vec::from_iter(models.iter().map(|&it| Naive::new(&protocol, &network, it)));
    let rounds = !seed.is_multiple_of(4);
    let every_start = Options { rounds, ..Options::default() };
    let after_faults =
        Options { corrupt: Some(1 + u32::from(seed.is_multiple_of(5))), ..every_start.clone() };
    let mut met = Vec::new();
    let mut verdicts = Vec::new();
    for (options, models) in [(&every_start, models), (&after_faults, &models[..3])] {
        for fair in [false, true] {
            let check = on(rules(&protocol.text, &[]), graph).fair(fair);
            let reports = check_with(check, models, options);
            verdicts.push(reports[0].verdict);
            for (report, naive) in reports.iter().zip(&naives) {
                let case =
                    format!("{graph}, {}, {fair}, {options:?}\n{}", report.model, protocol.text);
                met.extend(compare_report(&protocol, naive.as_ref(), report, options, &case));
            }
        }
    }
    met.extend((verdicts[0] != verdicts[1]).then(|| "fairness helps".into()));
    met.extend((verdicts[0] != verdicts[2]).then(|| "few faults help".into()));
    met
}

/// There is no `naive` checker if it has met an error.
fn compare_report(
    protocol: &Protocol,
    naive: Option<&Naive>,
    report: &Report<Rules>,
    options: &Options,
    case: &str,
) -> Vec<String> {
    let (model, worst) = (report.model, report.worst);
    let mut met = vec![format!("{model}: {}", report.verdict)];
    if let Some(recording) = report.recording() {
        recording.unwrap_or_else(|error| panic!("{error} on {case}"));
    }
    let Some(naive) = naive else {
        // A few faults may not be enough to reach the error.
        if options.corrupt.is_none() {
            assert_eq!(report.verdict, Verdict::Error, "{case}");
            assert_eq!(report.execution.as_ref().unwrap().ending, Ending::Error, "{case}");
        }
        return met;
    };
    let answer = Answer {
        verdict: report.verdict,
        states: report.states.expect(case),
        safe: report.safe.expect(case),
        closed: report.closed.expect(case),
        weak: report.weak.expect(case),
        moves: worst.moves,
        steps: worst.steps,
        rounds: worst.rounds,
    };
    assert_eq!(answer, naive.answer(model, report.fair, options), "{case}");
    follow(protocol, naive, report, &naive.starts(options.corrupt), case);

    let has_lead_in = |it: &Execution<Rules>| matches!(it.ending, Ending::Cycle { from: 1.. });
    let features = [
        (!answer.closed, format!("{model}: not closed")),
        (answer.weak && report.verdict == Verdict::Livelock, format!("{model}: only weakly")),
        (worst.steps.is_some() && worst.moves > worst.steps, "maxima differ".into()),
        (worst.rounds > Some(1) && worst.rounds < worst.steps, "fewer rounds than steps".into()),
        (worst.rounds.is_some() && worst.steps.is_none(), "only rounds are bounded".into()),
        (report.execution.as_ref().is_some_and(has_lead_in), "a lead-in".into()),
    ];
    met.extend(features.into_iter().filter_map(|(is_met, name)| is_met.then_some(name)));
    met
}

/// Takes the report's execution through the naive checker's states, and sees that it shows what
/// the report says.
fn follow(protocol: &Protocol, naive: &Naive, report: &Report<Rules>, starts: &[bool], case: &str) {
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

    let mut moves = execution.moves(&report.clean).filter(|moves| !moves.is_empty());
    let mut states = vec![naive.states.iter().position(|state| *state == start).expect(case)];
    assert!(starts[states[0]], "{case}");
    let cycle_from = if let Ending::Cycle { from } = execution.ending { from } else { 0 };
    let (mut starved, mut cost, mut waiting, mut round_starts) = (u32::MAX, 0, 0, Vec::new());
    for (index, acts) in execution.steps.iter().enumerate() {
        let from = states[index];
        let actors: u32 = acts.iter().map(|act| 1 << act.node).sum();
        let mut steps = naive.steps[from].iter().filter(|step| step.actors == actors).peekable();
        let made = (steps.peek().expect(case).moves > 0).then(|| moves.next().expect(case));
        let step = steps.find(|step| {
            let after = &naive.states[step.to];
            made.iter().flatten().all(|it| after[it.node.index()][0] == x(&json(&it.register)))
        });
        let step = step.expect(case);
        if index >= cycle_from {
            starved &= naive.enabled[from] & !actors;
        }
        cost += u64::from(!naive.safe[from] && step.moves > 0);
        round_starts.extend((waiting == 0 && !naive.safe[from]).then_some(index as u64));
        waiting = naive.waiting_after(from, waiting, step);
        states.push(step.to);
    }
    assert!(moves.next().is_none(), "{case}");
    let (last, cycle) = (states[states.len() - 1], &states[cycle_from..]);
    match (report.verdict, execution.ending) {
        (Verdict::Stabilizes, Ending::Legitimate) => {
            assert!(naive.safe[last], "{case}");
            if report.worst.rounds.is_some() {
                assert_eq!(round_starts, report.details.round_starts, "{case}");
                cost = round_starts.len() as u64;
            }
            assert_eq!(Some(cost), report.worst.length(), "{case}");
        }
        (Verdict::Livelock | Verdict::Starves, Ending::Cycle { .. }) => {
            assert!(cycle.len() > 1 && cycle[0] == last, "{case}");
            assert!(!report.fair || starved == 0, "{case}");
            let never_holds = |index: usize| cycle.iter().all(|&s| !naive.conditions[s][index]);
            let starves = naive.safe[last] && (0..naive.conditions[0].len()).any(never_holds);
            assert!(
                if report.verdict == Verdict::Starves { starves } else { !naive.safe[last] },
                "{case}"
            );
        }
        (Verdict::Deadlock, Ending::Deadlock) => {
            let at_rest = !report.model.is_composite() || naive.steps[last].is_empty();
            assert!(at_rest && !naive.safe[last], "{case}");
        }
        other => panic!("{other:?} on {case}"),
    }
}
