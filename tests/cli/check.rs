//! `check`, from its flags to its files. The checker's own answers are tested in its crate.

mod figures;
mod known;
mod scope;

use serde_json::{Value, json};

use crate::support::{Ran, Sandbox, project, run};

fn results(report: &Value) -> &[Value] {
    report["results"].as_array().unwrap()
}

fn configurations(result: &Value) -> &[Value] {
    result["trace"]["configurations"].as_array().unwrap()
}

/// A folder with a rules file for each way to fail. `spins` fails only under an unfair daemon.
pub(crate) fn with_flawed_rules() -> Sandbox {
    let sandbox = Sandbox::new();
    let rules = |rule: &str, legitimate: &str| {
        format!("protocol p\nsilent\nvar x: 0..2\nrule r: {rule}\nlegitimate: {legitimate}\n")
    };
    sandbox.write("stuck", rules("x == 2 -> x := 1", "all(p in nodes: p.x == 0)"));
    sandbox.write("outside", rules("x > 0 -> x := x + 1", "true"));
    sandbox.write("divides", rules("x == 1 -> x := 0", "all(p in nodes: 2 / (2 - p.x) > 0)"));
    let spins = "protocol p silent var done: bool var spin: bool
        rule end: root -> done := true
        rule wait: any(q in neighbours: q.root and not q.done) -> spin := not spin
        legitimate: true";
    sandbox.write("spins", spins);
    sandbox
}

/// A folder with the files of `tests/rules` and of its `slips`.
fn with_example_rules() -> Sandbox {
    let sandbox = Sandbox::new();
    for folder in ["tests/rules", "tests/rules/slips"] {
        let paths = project(folder).read_dir().unwrap().map(|entry| entry.unwrap().path());
        for path in paths.filter(|path| path.is_file()) {
            sandbox
                .write(path.file_name().unwrap().to_str().unwrap(), std::fs::read(&path).unwrap());
        }
    }
    sandbox
}

#[test]
fn the_json_has_a_result_and_an_execution_for_each_model() {
    let report = run("check --protocol token-ring --graph ring:4 --json").exits(1).parsed();
    assert_eq!((&report["schema"], &report["protocol"]), (&json!(1), &json!("token-ring")));
    let [central, _, synchronous, read_write] = results(&report) else { panic!("{report}") };
    let expected = json!({
        "graph": {"source": "ring:4", "nodes": 4, "links": 4}, "parameters": {"K": 4},
        "model": "central", "fair": false, "verdict": "stabilizes",
        "starts": "every configuration", "states": 256, "safe": 40, "closed": true,
        "worst": {"moves": 13, "steps": 13, "rounds": null}, "weak": true, "expected": null,
    });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&central[key], value, "{key}");
    }
    assert_eq!([central, synchronous].map(|result| configurations(result).len()), [14, 6]);
    assert_eq!(central["trace"]["cycle_from"], Value::Null);

    assert_eq!((&read_write["verdict"], &read_write["fair"]), (&json!("livelock"), &json!(true)));
    let (cycle, from) = (configurations(read_write), &read_write["trace"]["cycle_from"]);
    assert_eq!(cycle.last(), cycle.get(from.as_u64().unwrap() as usize));
    for (pair, moves) in cycle.windows(2).zip(read_write["trace"]["moves"].as_array().unwrap()) {
        let moved = ["0", "1", "2", "3"].into_iter().filter(|&v| pair[0][v] != pair[1][v]);
        let rule = |node| if node == "0" { "count_on" } else { "copy" };
        let moved = Vec::from_iter(moved.map(|node| json!({"node": node, "rule": rule(node)})));
        assert_eq!((moved.len(), &json!(moved)), (1, moves));
    }
}

#[test]
fn every_kind_of_execution_replays() {
    let sandbox = with_flawed_rules();
    for (flags, verdict, replayed, words) in [
        ("token-ring --graph ring:3 --set K=5", "stabilizes", "verified", "slowest execution"),
        ("dfs --graph path:2", "stabilizes", "verified", "slowest in its layer"),
        ("matching --graph ring:3", "livelock", "livelock", "and so for ever"),
        ("stuck --graph path:2", "deadlock", "wrong", "the predicate does not hold"),
        ("outside --graph path:2", "error", "panicked", "outside:4"),
        ("divides --graph path:2", "error", "panicked", "divides:5"),
    ] {
        for model in ["distributed", "read-write"] {
            let code = i32::from(verdict != "stabilizes");
            let line = format!("check --protocol {flags} --model {model} --record r");
            sandbox.run(&line).exits(code).prints(verdict).prints(words);
            let report = sandbox.run("replay r --json").exits(code).parsed();
            assert_eq!(report["verdict"], replayed, "{line}");
        }
    }
}

#[test]
fn fairness_can_turn_a_livelock_into_a_recovery_with_no_bound() {
    let sandbox = with_flawed_rules();
    let line = "check --protocol spins --graph path:2 --model central";
    sandbox.run(line).exits(1).prints("livelock");
    let fair = sandbox.run(&format!("{line} --fair --record r")).exits(0);
    fair.prints("no bound").says("no failing or slowest execution");
    assert!(!sandbox.path("r").exists());
}

#[test]
fn all_networks_come_smallest_first_from_every_root() {
    let line = "check --protocol matching --graph all:3 --model central,synchronous,central";
    let report = run(&format!("{line} --json")).exits(1).parsed();
    assert_eq!(results(&report).len(), 2 * (1 + 2 + 3 + 3));
    let first = &results(&report)[report["first_failure"].as_u64().unwrap() as usize];
    assert_eq!(first["edges"], json!([["0", "1"], ["0", "2"], ["1", "2"]]));
    assert!(first["starts"].as_str().unwrap().contains("one order of ports"));
    run(line).exits(1).prints("connected:3:2 (3 nodes)");

    let rings = run("check all:4 --protocol token-ring --model central --json");
    let rings = rings.says("left out 8 networks of all:4").json();
    assert_eq!(results(&rings).len(), 3 + 4);
    run("check --protocol token-ring --graph all:2").refuses("needs a ring");
}

#[test]
fn all_networks_get_every_numbering_if_ids_are_used() {
    let sandbox = Sandbox::new();
    // `connected:3:1` is a path that has node 0 in the middle.
    let rules = "protocol p silent var x: bool rule r: x -> x := false
        legitimate: not any(p in nodes: p.id == 2 and p.degree == 2 and p.root)";
    sandbox.write("p.rules", rules);
    sandbox.run("check --protocol p.rules --graph connected:3:1 --root 0").exits(0);
    let line = "check --protocol p.rules --graph all:3 --model central --json --record r";
    let report = sandbox.run(line).exits(1).parsed();
    let first = &results(&report)[report["first_failure"].as_u64().unwrap() as usize];
    assert_eq!(first["graph"]["source"], "connected:3:1");
    assert_eq!((&first["roots"], &first["ids"]["0"]), (&json!(["0"]), &json!(2)));
    assert_eq!(sandbox.run("replay r --json").exits(1).parsed()["verdict"], "wrong");
}

#[test]
fn what_is_cut_short_is_incomplete() {
    let large = run("check --protocol token-ring --graph ring:12").exits(3);
    assert!(!large.prints("8.9e12 states").prints("`worst`").stdout.contains("stabilizes"));
    let capped = "check --protocol token-ring --graph ring:7 --model central --memory 1";
    run(capped).exits(3).prints("823,543").prints("--memory");
    let late = run("check --protocol hops --graph all:4 --timeout 1e-9 --json").exits(3).parsed();
    assert!(results(&late).iter().all(|result| result["verdict"] == "incomplete"));
    assert_eq!(late["unreached"], 32);
}

#[test]
fn a_count_that_overflows_is_not_given() {
    let sandbox = Sandbox::new();
    // No copy is ever used, so the search is small. But the 12 * 11 copies have over 2^128 states.
    let rules = "protocol p silent var x: bool rule r: false -> x := true legitimate: true";
    sandbox.write("p.rules", rules);
    let line = "check complete:12 --protocol p.rules --model read-write --json";
    let report = sandbox.run(line).json();
    let result = &results(&report)[0];
    assert_eq!((&result["states"], &result["safe"]), (&Value::Null, &Value::Null));
}

#[test]
fn a_trace_that_does_not_fit_is_left_out_and_the_verdict_stands() {
    let sandbox = Sandbox::new();
    // It counts through all 2^16 configurations, one step each.
    let rules = "protocol p silent var x: 0..255
        rule low: root and x < 255 -> x := x + 1
        rule carry: not root and x < 255 and all(q in neighbours: q.x == 255) -> x := x + 1
        rule wrap: root and x == 255 and all(q in neighbours: q.x < 255) -> x := 0
        legitimate: true";
    sandbox.write("p.rules", rules);
    let line = "check path:2 --protocol p.rules --model synchronous --record r";
    let report =
        sandbox.run(&format!("{line} --memory 7 --json")).says("trace was left out").json();
    let result = &results(&report)[0];
    assert_eq!((&result["worst"]["steps"], &result["trace"]), (&json!(65_535), &Value::Null));
    assert!(!sandbox.path("r").exists());
    sandbox.run(&format!("{line} --memory 7")).exits(0).prints("trace was left out");
}

#[test]
fn one_thread_will_do_if_the_system_refuses_more() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("check --protocol token-ring --graph ring:4 --model central");
    Ran::of(command.env("RUST_MIN_STACK", "1152921504606846976")).exits(0).prints("13 steps");
}

#[test]
fn bad_usage_is_refused_before_any_work() {
    run("check --graph ring:3 --model atomic").refuses("read-write");
    run("check --graph all:3 --root 1").refuses("every root");
    run("check --graph all:9").refuses("from 1 to 8");
    run("check --graph ring:3 --memory 0").refuses("--memory");
    run("check --graph ring:3 --record no/such/folder").refuses("folder");
    run("check --protocol token-ring --graph path:3").refuses("needs a ring");
    run("check --protocol token-ring --graph ring:3 --set L=1").refuses("`L`");
}
