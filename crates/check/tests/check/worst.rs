//! The search for slow executions, against the checker's exact answers.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::time::Duration;

use rayon::prelude::*;
use selfstab_check::Model::{Central, Distributed, ReadWrite};
use selfstab_check::{Measure, Model, Report, Search, Slowest, Verdict};
use selfstab_graph::{NodeId, generate};
use selfstab_protocol::Dfs;
use selfstab_rules::Rules;
use selfstab_runtime::{Configuration, Replay, Settings};

use crate::random::Protocol;
use crate::{classic, on, rules};

fn search<'a>(rules: Rules, graph: &str) -> Search<'a, Rules> {
    Search::of(rules, generate(graph, 0).unwrap(), Settings::default())
}

#[test]
fn random_protocols_get_no_more_than_the_checker_proves_and_seldom_less() {
    let met: Vec<_> = (0..240).into_par_iter().flat_map_iter(compare).collect();
    let count = |kind| met.iter().filter(|&&it| it == kind).count();
    let [exact, short, found, missed] = ["exact", "short", "found", "missed"].map(count);
    assert!(exact > 200 && 50 * short < exact, "{exact} exact, {short} short");
    assert!(found > 200 && 50 * missed < found, "{found} found, {missed} missed");
    assert!(count("unbounded") > 0);
}

/// Says how the search did on one protocol, in each model, with and without fairness.
fn compare(seed: u64) -> Vec<&'static str> {
    let (graph, values) = [("path:2", 4), ("path:3", 2), ("ring:3", 3)][seed as usize % 3];
    let text = Protocol::draw(seed, graph == "ring:3", values).text;
    let measure = [Measure::Moves, Measure::Rounds, Measure::Moves, Measure::Moves];
    let (protocol, measure) = (rules(&text, &[]), measure[seed as usize % 4]);
    let check = |fair| on(protocol.clone(), graph).fair(fair).execute(Model::ALL).unwrap();
    let attempt = |exact: Report<Rules>| {
        let search = search(protocol.clone(), graph).fair(exact.fair).maximize(measure);
        let found = search.trials(250).seed(seed).execute(exact.model).unwrap();
        let case = format!("{graph}, {}, fair: {}\n{text}", exact.model, exact.fair);
        found.recording().unwrap_or_else(|error| panic!("{error} on {case}"));
        if found.verdict.is_none() {
            assert_eq!(found.cost.rounds, rounds(&found), "{case}");
        }
        grade(&found, &exact, &case)
    };
    check(false).into_iter().chain(check(true)).map(attempt).collect()
}

fn grade(found: &Slowest<Rules>, exact: &Report<Rules>, case: &str) -> &'static str {
    // The checker counts up to a safe state, which is later unless every legitimate one is safe.
    let comparable = exact.closed == Some(true);
    if let Some(verdict) = found.verdict {
        assert!(verdict.is_failure() && exact.verdict.is_failure(), "{verdict} on {case}");
        return "found";
    } else if exact.verdict.is_failure() {
        return if comparable { "missed" } else { "" };
    }
    assert!(found.random.of(found.measure) <= found.cost.of(found.measure), "{case}");
    let Some(moves) = exact.worst.moves else {
        return if found.unbounded { "unbounded" } else { "" };
    };
    assert!(!found.unbounded && found.cost.moves <= moves, "{case}");
    assert!(exact.worst.steps.is_none_or(|steps| found.cost.steps <= steps), "{case}");
    match (comparable && found.measure == Measure::Moves, found.cost.moves == moves) {
        (false, _) => "",
        (true, true) => "exact",
        (true, false) => "short",
    }
}

/// The rounds of an execution, by their definition.
fn rounds(found: &Slowest<Rules>) -> u64 {
    let (execution, mut now) = (found.execution.as_ref().unwrap(), found.clean.clone());
    for (node, register) in (0..).map(NodeId).zip(&execution.registers) {
        now.set_register(node, register.clone());
    }
    let composite = execution.model.is_composite();
    let owed = |now: &Configuration<Rules>, node| !composite || now.is_enabled(node);
    let mut moves = execution.moves(&found.clean).filter(|_| composite);
    let (mut rounds, mut waiting) = (0, BTreeSet::new());
    for acts in &execution.steps {
        if waiting.is_empty() {
            rounds += 1;
            waiting.extend(now.network().nodes().filter(|&node| owed(&now, node)));
        }
        for made in moves.next().into_iter().flatten() {
            now.set_register(made.node, made.register);
        }
        waiting.retain(|&node| owed(&now, node) && acts.iter().all(|act| act.node != node.0));
    }
    rounds
}

#[test]
fn it_finds_known_worst_cases() {
    for (name, graph, model, exact) in [
        ("token-ring", "ring:7", Central, 55),
        ("token-ring", "ring:6", Distributed, 38),
        ("three-state", "ring:7", Central, 57),
        ("matching", "complete:7", Central, 29),
    ] {
        let found = search(classic(name, &[]), graph).trials(8000).execute(model).unwrap();
        assert_eq!(found.cost.steps, exact, "{name} on {graph}");
        assert!(found.random.steps < exact, "{name} on {graph}");
    }
}

#[test]
fn it_finds_the_cycle_of_a_ring_with_one_state_too_few() {
    for (graph, model, k) in
        [("ring:7", Central, 5), ("ring:6", Distributed, 5), ("ring:3", ReadWrite, 4)]
    {
        let found = search(classic("token-ring", &[("K", k)]), graph).trials(50_000).execute(model);
        assert_eq!(found.unwrap().verdict, Some(Verdict::Livelock), "{graph} under {model}");
    }
}

#[test]
fn a_daemon_that_could_go_on_past_the_limit_still_yields_a_recovery() {
    let search = Search::<Dfs>::new(generate("complete:8", 0).unwrap()).max_steps(8000).trials(60);
    let found = search.execute(ReadWrite).unwrap();
    assert_eq!((found.verdict, found.curbed), (None, true));
    assert!(found.random.steps <= 8000 / 4, "a run that was made fair is not random");
    let replayed = Replay::new(&found.recording().unwrap()).execute().unwrap();
    assert_eq!(replayed.metrics.moves, found.cost.moves);
}

#[test]
fn a_check_that_fails_or_panics_is_a_counterexample() {
    let dfs = || Search::<Dfs>::new(generate("ring:3", 0).unwrap()).trials(5);
    let wrong = dfs().check(|_| Err("no".into())).execute(ReadWrite).unwrap();
    let broken = dfs().check(|_| panic!("oh")).execute(ReadWrite).unwrap();
    assert_eq!([wrong.verdict, broken.verdict], [Verdict::Deadlock, Verdict::Error].map(Some));
}

#[test]
fn an_interruption_keeps_the_slowest_so_far() {
    let stop = AtomicBool::new(false);
    let search = search(classic("token-ring", &[]), "ring:8").duration(Duration::MAX);
    let search = search.on_progress(|trials, _| stop.store(trials >= 200, Relaxed));
    let found = search.interrupt_on(&stop).execute(Central).unwrap();
    assert_eq!(found.verdict, None);
    assert!(found.trials >= 200 && found.cost.steps > 0);
}

const COUNTER: &str = "protocol counter silent param T = 1 var x: 0..T
    rule up: x < T -> x := x + 1 legitimate: true";

#[test]
fn an_execution_that_does_not_fit_in_memory_keeps_its_figures() {
    let counter = |mib| search(rules(COUNTER, &[("T", 20_000)]), "path:1").trials(20).memory(mib);
    let [small, large] = [1, 64].map(|mib| counter(mib).execute(Central).unwrap());
    assert!(small.verdict.is_none() && small.cost.steps > 10_000);
    assert!(small.recording().is_err_and(|error| error.to_string().contains("left out")));
    assert_eq!(large.execution.unwrap().steps.len() as u64, large.cost.steps);
}

#[test]
fn a_cycle_of_more_states_than_a_trial_can_remember_is_still_found() {
    let text =
        "protocol wheel var x: 0..8999 rule up: true -> x := (x + 1) % 9000 legitimate: false";
    let found = search(rules(text, &[]), "path:1").trials(1).memory(1).execute(Central).unwrap();
    assert_eq!(found.verdict, Some(Verdict::Livelock));
}

/// The caller's test stands for any costly step. It returns only once the trial has had time to
/// hear of the interrupt, so a search that looks only every few hundred steps would call it again.
#[test]
fn an_interruption_stops_a_trial_within_a_few_costly_steps() {
    let (stop, calls) = (AtomicBool::new(false), AtomicU32::new(0));
    let costly = |_: &Configuration<Rules>| {
        stop.store(true, Relaxed);
        std::thread::sleep(Duration::from_millis(100));
        assert!(calls.fetch_add(1, Relaxed) < 200, "the trial goes on");
        false
    };
    let search = search(rules(COUNTER, &[("T", 1_000_000_000)]), "path:1").legitimate(costly);
    let found = search.trials(1).interrupt_on(&stop).execute(Central).unwrap();
    assert_eq!(found.verdict, Some(Verdict::Incomplete), "{:?}", found.message);
}
