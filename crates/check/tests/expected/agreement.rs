//! Random protocols, in every model, with and without fairness.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use selfstab_check::{Model, Progress, Report, Verdict};
use selfstab_graph::generate;
use selfstab_protocol::internal::{Program, Value};
use selfstab_rules::Rules;

use crate::naive::{Naive, Network};
use crate::protocols::Protocol;
use crate::{assert_within, check};

type Tally = BTreeMap<String, u32>;

#[test]
fn the_naive_solver_agrees_in_all_four_models() {
    let tally = compare_all(&[("path:2", 3), ("ring:3", 2)], Model::ALL, 120);
    for model in Model::ALL {
        expect_some(&tally, &format!("{model} livelock"), 10);
        expect_some(&tally, &format!("{model} starves"), 3);
        expect_some(&tally, &format!("{model} stabilizes with a cycle"), 10);
    }
    expect_some(&tally, "fairness matters", 5);
}

#[test]
fn the_naive_solver_agrees_on_other_networks() {
    let networks = [("path:3", 3), ("star:4", 2), ("complete:3", 3), ("ring:4", 2)];
    let tally = compare_all(&networks, &[Model::Central, Model::Distributed], 80);
    expect_some(&tally, "central times", 10);
    expect_some(&tally, "distributed times", 10);
}

#[test]
fn the_naive_solver_agrees_with_the_factored_step() {
    let networks = [("ring:6", 2), ("grid:2x3", 2), ("star:6", 2), ("path:4", 3), ("ring:4", 3)];
    let tally = compare_all(&networks, &[Model::Synchronous, Model::Distributed], 100);
    for kind in ["synchronous times", "distributed times", "synchronous livelock"] {
        expect_some(&tally, &format!("factored {kind}"), 2);
    }
}

#[track_caller]
fn expect_some(tally: &Tally, kind: &str, least: u32) {
    assert!(tally.get(kind).is_some_and(|&count| count >= least), "too few: {kind} in {tally:#?}");
}

/// Counts the kinds of cases that came up. `RANDOM_PROTOCOLS` sets another number of protocols.
fn compare_all(networks: &[(&str, usize)], models: &[Model], protocols: usize) -> Tally {
    let protocols = std::env::var("RANDOM_PROTOCOLS").map_or(protocols, |n| n.parse().unwrap());
    let mut tally = Tally::new();
    for (seed, &(graph, values)) in networks.iter().cycle().take(protocols).enumerate() {
        let (network, is_ring) = (generate(graph, 0).unwrap(), graph.starts_with("ring"));
        let nodes = network.node_count();
        let reads = network.nodes().map(|node| match is_ring {
            true => vec![(node.index() + nodes - 1) % nodes],
            false => network.neighbours(node).iter().map(|far| far.index()).collect(),
        });
        let network = Network { reads: reads.collect(), values };
        let protocol = Protocol::draw(seed as u64, is_ring, values);
        for &model in models {
            let naive = Naive::new(&protocol, &network, model);
            let verdicts = [false, true].map(|fair| {
                // The last sweep is that of the expected times, or of the search for a livelock.
                let factored = AtomicBool::new(false);
                let note = |now: Progress| {
                    if now.task.ends_with("sweeps") {
                        factored.store(now.task.starts_with("factored"), Relaxed);
                    }
                };
                let check = check(&protocol.text, graph).fair(fair).on_progress(note);
                let report = check.execute(&[model]).unwrap().remove(0);
                let case = format!("{graph}, {model}, fair: {fair}\n{}", protocol.text);
                let factored = u32::from(factored.into_inner());
                for kind in compare(&report, &naive, &protocol, &case) {
                    *tally.entry(format!("{model} {kind}")).or_default() += 1;
                    *tally.entry(format!("factored {model} {kind}")).or_default() += factored;
                }
                report.verdict
            });
            *tally.entry("fairness matters".into()).or_default() +=
                u32::from(verdicts[0] != verdicts[1]);
        }
    }
    tally
}

/// Returns the kinds of this case.
fn compare(
    report: &Report<Rules>,
    naive: &Naive,
    protocol: &Protocol,
    case: &str,
) -> Vec<&'static str> {
    let not = |set: &[bool]| Vec::from_iter(set.iter().map(|member| !member));
    let not_safe = naive.reaching(not(&naive.legitimate));
    let safe = not(&not_safe);
    let starving = |node: usize| {
        let holds = |x: &[usize]| x[node] == 1 && x.iter().sum::<usize>() == 1;
        let fails = safe.iter().zip(&naive.registers).map(|(&safe, x)| safe && !holds(x));
        naive.trap(fails.collect(), report.fair)
    };
    let nodes = 0..if protocol.recurrent { naive.registers[0].len() } else { 0 };
    let livelock = (Verdict::Livelock, naive.trap(not_safe, report.fair));
    let mut traps =
        [livelock].into_iter().chain(nodes.map(|node| (Verdict::Starves, starving(node))));
    let (verdict, trap) = match naive.deadlocks {
        true => (Verdict::Deadlock, Vec::new()),
        false => traps
            .find(|(_, trap)| trap.contains(&true))
            .unwrap_or((Verdict::Stabilizes, Vec::new())),
    };
    assert_eq!(report.verdict, verdict, "{:?} on {case}", report.message);
    assert_eq!(report.closed, Some(safe == naive.legitimate), "{case}");
    assert_eq!(report.weak, Some(!naive.reaching(safe.clone()).contains(&false)), "{case}");

    let mut kinds = vec![verdict.name()];
    if !trap.is_empty() {
        expect_cycle_in(&trap, report, naive, case);
    } else if verdict == Verdict::Stabilizes && report.worst.moves.is_none() {
        kinds.push("stabilizes with a cycle");
    }
    let has_times = !report.fair && matches!(verdict, Verdict::Stabilizes | Verdict::Starves);
    assert_eq!(report.expected.is_some(), has_times, "{case}");
    if let Some(expected) = report.expected {
        let costs: [fn(usize) -> f64; 2] = [|_| 1.0, |moves| moves as f64];
        for (index, found) in [expected.steps, expected.moves].into_iter().enumerate() {
            let exact = naive.expected(&safe, costs[index]);
            assert_within(found, expected.error, exact.iter().copied().fold(0.0, f64::max), case);
            let start = numbers(report, &report.expected_starts[index].as_ref().unwrap().registers);
            let state = naive.registers.iter().position(|x| *x == start).unwrap();
            assert_within(found, expected.error, exact[state], case);
        }
        kinds.extend((expected.steps > 0.0).then_some("times"));
    }
    kinds
}

/// The counterexample must be a real cycle, and never leave the `trap`.
fn expect_cycle_in(trap: &[bool], report: &Report<Rules>, naive: &Naive, case: &str) {
    report.recording().unwrap().unwrap_or_else(|error| panic!("{error} on {case}"));
    let execution = report.execution.as_ref().unwrap();
    let mut registers = execution.registers.clone();
    for moves in execution.moves(&report.clean) {
        moves.into_iter().for_each(|made| registers[made.node.index()] = made.register);
        let now = numbers(report, &registers);
        assert!(
            trap.iter().zip(&naive.registers).any(|(&inside, x)| inside && *x == now),
            "{case}"
        );
    }
    assert!(registers == execution.registers, "{case}");
}

fn numbers(report: &Report<Rules>, registers: &[<Rules as Program>::Register]) -> Vec<usize> {
    let number = |(node, register)| match report.clean.code().values(node, register)[0].1 {
        Value::Integer(x) => x as usize,
        _ => unreachable!("the one variable is a number"),
    };
    (0..).zip(registers).map(number).collect()
}
