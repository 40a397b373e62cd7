//! `worst`, from its flags to its files. How well it searches is tested in its crate.

use serde_json::{Value, json};

use crate::check::with_flawed_rules;
use crate::support::{Ran, Sandbox, project, run};

fn configurations(report: &Value) -> &[Value] {
    report["trace"]["configurations"].as_array().unwrap()
}

#[test]
fn the_json_has_the_figures_the_random_ones_and_the_execution() {
    let line = "worst --protocol token-ring --graph ring:5 --trials 1000 --seed 1";
    let report = run(&format!("{line} --json")).json();
    let expected = json!({
        "schema": 1, "protocol": "token-ring", "parameters": {"K": 5}, "model": "central",
        "graph": {"source": "ring:5", "nodes": 5, "links": 5}, "maximize": "steps", "seed": 1,
        "trials": 1000, "verdict": "lower-bound", "moves": 24, "steps": 24, "unbounded": false,
    });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&report[key], value, "{key}");
    }
    assert!((1..24).contains(&report["rounds"].as_u64().unwrap()));
    assert!((1..24).contains(&report["random"]["steps"].as_u64().unwrap()));

    let tokens = |now: &Value| {
        let x = |node: usize| &now[(node % 5).to_string()]["x"];
        (0..5).filter(|&node| (x(node) == x(node + 4)) == (node == 0)).count()
    };
    let first_legitimate = configurations(&report).iter().position(|now| tokens(now) == 1);
    assert_eq!((first_legitimate, configurations(&report).len()), (Some(24), 25));
    run(line).exits(0).prints("at least 24 steps").prints("lower bound").prints("random runs");
}

#[test]
fn trials_and_a_seed_give_one_result_on_any_number_of_threads() {
    let line = "worst --protocol three-state --graph ring:9 --trials 400 --json --seed";
    let report = |seed: u32, variable: &str, value: &str| {
        let sandbox = Sandbox::new();
        Ran::of(sandbox.command(&format!("{line} {seed}")).env(variable, value)).json()
    };
    let first = report(7, "RAYON_NUM_THREADS", "1");
    assert_eq!(report(7, "RAYON_NUM_THREADS", "11"), first);
    assert_eq!(report(7, "RUST_MIN_STACK", "1152921504606846976"), first, "no thread can start");
    assert_ne!(report(8, "RAYON_NUM_THREADS", "1")["trace"], first["trace"]);
}

#[test]
fn the_slowest_execution_replays_at_its_cost() {
    let sandbox = Sandbox::new();
    for protocol in ["dfs", "bfs", "bfs-freeze", "dfs-tree", "hops", "token-ring --set K=7"] {
        for model in ["central", "distributed", "synchronous", "read-write"] {
            let flags = "--graph ring:4 --trials 30 --seed 1 --json --record r --html h.html";
            let line = format!("worst --protocol {protocol} --model {model} {flags}");
            let found = sandbox.run(&line).json();
            let replayed = sandbox.run("replay r --json").json();
            assert_eq!(replayed["verdict"], "verified", "{line}");
            assert_eq!(replayed["metrics"]["moves"], found["moves"], "{line}");
            assert_eq!(found["steps"].is_null(), model == "read-write");
            let length = found["steps"].as_u64().or(found["moves"].as_u64()).unwrap();
            assert_eq!(configurations(&found).len() as u64, length + 1, "{line}");
        }
    }
    assert_eq!(sandbox.files(), ["h.html", "r"]);
}

#[test]
fn a_counterexample_exits_with_1_and_replays() {
    let sandbox = with_flawed_rules();
    for (flags, verdict, replayed, words) in [
        ("token-ring --graph ring:5 --set K=3", "livelock", "livelock", "and so for ever"),
        ("matching --graph ring:3", "livelock", "livelock", "and so for ever"),
        ("stuck --graph path:2", "deadlock", "wrong", "the predicate does not hold"),
        ("outside --graph path:2", "error", "panicked", "outside:4"),
        ("divides --graph path:2", "error", "panicked", "divides:5"),
    ] {
        for model in ["distributed", "read-write"] {
            let line = format!("worst --protocol {flags} --model {model} --trials 50000 --seed 1");
            sandbox.run(&line).exits(1).prints("counterexample").prints(words);
            let found = sandbox.run(&format!("{line} --json --record r")).exits(1).parsed();
            assert_eq!((&found["verdict"], &found["moves"]), (&json!(verdict), &Value::Null));
            let cycle = found["trace"]["cycle_from"].as_u64();
            let again = cycle.map(|from| &configurations(&found)[from as usize]);
            assert_eq!(again, configurations(&found).last().filter(|_| verdict == "livelock"));
            let report = sandbox.run("replay r --json").exits(1).parsed();
            assert_eq!(report["verdict"], replayed, "{line}");
        }
    }
}

#[test]
fn a_cycle_that_fairness_ends_is_no_counterexample() {
    let sandbox = with_flawed_rules();
    let line = "worst path:2 --protocol spins --trials 200 --seed 1";
    sandbox.run(line).exits(1).prints("livelock");
    sandbox.run(&format!("{line} --fair")).exits(0).prints("no bound");
    sandbox.run(&format!("{line} --model read-write")).exits(0).prints("no bound");
}

#[test]
fn the_default_model_is_the_protocols_own() {
    for (protocol, model) in [("bfs", "read-write"), ("unison", "synchronous")] {
        let line = format!("worst --protocol {protocol} --graph path:3 --trials 1 --json");
        assert_eq!(run(&line).json()["model"], model);
    }
}

#[test]
fn a_files_model_line_is_the_default() {
    let sandbox = Sandbox::new();
    let rules = "var x: 0..1 rule r: x > 0 -> x := 0 legitimate: true";
    sandbox.write("p.rules", format!("protocol p silent model distributed {rules}"));
    let line = "worst path:2 --protocol p.rules --trials 1 --json";
    assert_eq!(sandbox.run(line).json()["model"], "distributed");
    assert_eq!(sandbox.run(&format!("{line} --model central")).json()["model"], "central");
}

#[test]
fn a_trace_that_does_not_fit_in_memory_is_left_out_and_the_figure_stays() {
    let sandbox = with_counter();
    let line = "worst path:1 --protocol counter.rules --set T=9000 --trials 16 --seed 1 --memory 1";
    sandbox.run(line).exits(0).prints("lower bound").prints("the trace is left out");
    let ran = sandbox.run(&format!("{line} --json --record r"));
    let report = ran.says("the trace is left out").says("nothing is written to r").json();
    assert!(report["trace"].is_null() && report["steps"].as_u64().unwrap() > 4096);
    assert_eq!(sandbox.files(), ["counter.rules"]);
}

#[test]
fn a_page_that_does_not_fit_in_memory_is_not_written() {
    let sandbox = with_counter();
    let line = "worst path:1 --protocol counter.rules --set T=1500 --trials 16 --seed 1 --memory 1";
    sandbox.run(&format!("{line} --html h.html")).exits(0).says("needs --memory");
    assert_eq!(sandbox.files(), ["counter.rules"]);
    sandbox.run(&format!("{line} --svg f.svg")).exits(0);
    assert!(sandbox.read("f.svg").contains("<svg"));
}

fn with_counter() -> Sandbox {
    let sandbox = Sandbox::new();
    let rules = std::fs::read(project("tests/rules/slips/counter.rules")).unwrap();
    sandbox.write("counter.rules", rules);
    sandbox
}

#[test]
fn a_long_table_loses_its_middle_unless_it_is_asked_for_in_full() {
    let sandbox = with_counter();
    let line = "check path:1 --protocol counter.rules --set T=5000 --model central";
    let steps = |ran: Ran| {
        let rows = ran.stdout.lines().filter(|line| line.contains(" up "));
        Vec::from_iter(
            rows.map(|row| row.split_whitespace().next().unwrap().parse::<u32>().unwrap()),
        )
    };
    let ends = steps(sandbox.run(line).prints("--full shows all 5,000 steps"));
    assert_eq!(ends, Vec::from_iter((1..=20).chain(4991..=5000)));
    assert_eq!(steps(sandbox.run(&format!("{line} --full"))), Vec::from_iter(1..=5000));
}

#[test]
fn a_trace_holds_inputs_apart_and_shows_lists_and_variables_of_links() {
    let sandbox = Sandbox::new();
    sandbox.write("net.csv", "source,target,km\na,b,7\n");
    sandbox.write(
        "p.rules",
        "protocol p silent link km: 1..9 var sent[neighbours]: 0..9 var seen: list(0..1, 1)
         rule tell for q in neighbours: sent[q] != km[q] -> sent[q] := km[q]
         rule note: seen != [1] -> seen := [1]
         legitimate: true",
    );
    let line = "worst net.csv --protocol p.rules --trials 100 --seed 1";
    sandbox.run(line).prints("a  km = {b: 7}").prints("sent[b] = 7").prints("seen = [1]");
    let report = sandbox.run(&format!("{line} --json")).json();
    assert_eq!(report["trace"]["inputs"], json!({"a": {"km": {"b": 7}}, "b": {"km": {"a": 7}}}));
    let end = configurations(&report).last().unwrap();
    assert_eq!(end["a"], json!({"sent": {"b": 7}, "seen": [1]}));
}

#[test]
fn time_or_a_limit_of_steps_ends_the_search() {
    let timed = run("worst --protocol hops --graph path:3 --duration 0.05 --json").json();
    assert_eq!(timed["verdict"], "lower-bound");
    let sandbox = Sandbox::new();
    let line = "worst --graph ring:6 --max-steps 20 --seed 1 --record r";
    sandbox.run(line).exits(3).prints("limit of 20 steps").prints("--max-steps");
    assert_eq!(sandbox.run("replay r --json").exits(3).parsed()["verdict"], "incomplete");
}

#[test]
fn a_trace_too_large_for_json_is_left_out_with_a_note() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "p.rules",
        "protocol p silent var x: 0..2 rule r: x > 0 -> x := x - 1 legitimate: true",
    );
    let line = "worst --protocol p.rules --graph path:15000 --trials 1 --seed 1 --json";
    let report = sandbox.run(line).says("--record keeps").json();
    assert!(report["trace"].is_null() && report["steps"].as_u64().unwrap() > 10_000);
}

#[test]
fn bad_usage_is_refused_before_any_work() {
    run("worst --graph ring:3 --maximize steps").refuses("maximize moves or rounds");
    run("worst --graph ring:3 --maximize time").refuses("rounds");
    run("worst --graph ring:3 --trials 0").refuses("--trials");
    run("worst --graph ring:3 --duration 0").refuses("above 0");
    run("worst --graph ring:3 --root 9").refuses("--root");
    run("worst --graph ring:3 --bound 2").refuses("bound");
    run("worst --trials 1").refuses("--graph");
    run("worst --graph all:3").refuses("all:3");
    run("worst --graph ring:3 --record no/such/folder").refuses("folder");
    run("worst --protocol token-ring --graph path:3").refuses("needs a ring");
}
