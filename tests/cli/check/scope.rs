//! What a verdict covers: warnings, numberings, port orders, inputs and the declared model.

use selfstab_rules::{CATALOGUE, Classic};
use serde_json::{Value, json};

use super::{results, with_example_rules};
use crate::support::{Sandbox, run};

/// Each warning's kind, with its name if it has one.
fn warnings(report: &Value) -> Vec<String> {
    let words = |warning: &Value| {
        let words = [&warning["kind"], &warning["name"]].map(Value::as_str);
        Vec::from_iter(words.into_iter().flatten()).join(" ")
    };
    report["warnings"].as_array().unwrap().iter().map(words).collect()
}

/// Runs the command that repeats `result`, which must fail in the same way.
#[cfg(unix)]
fn repeats(sandbox: &Sandbox, result: &Value) {
    let flags = result["repeat"].as_str().unwrap().strip_prefix("selfstab-threads ").unwrap();
    let again = sandbox.run(&format!("{} --json", flags.replace('\'', ""))).exits(1).parsed();
    for key in ["verdict", "roots", "ids", "ports", "inputs", "trace"] {
        assert_eq!(results(&again)[0][key], result[key], "{key} after {flags}");
    }
}

#[test]
fn a_protocol_that_passes_for_no_reason_gets_warnings() {
    let sandbox = with_example_rules();
    let line = "check --protocol vacuous.rules --graph path:2";
    let expected = ["dead-rule raise", "unused-variable spare", "trivial-predicate"];
    assert_eq!(warnings(&sandbox.run(&format!("{line} --json")).json()), expected);
    sandbox.run(line).exits(0).prints("warning: the rule `raise` is never enabled");

    sandbox.write("lenient.rules", sandbox.read("hog.rules").replace("recurrent", "#"));
    let hog = sandbox.run("check --protocol lenient.rules --graph ring:3 --json").json();
    assert!(warnings(&hog).contains(&"idle-processor".into()), "{hog}");
}

#[test]
fn a_rule_is_dead_only_if_no_case_enables_it() {
    let sandbox = Sandbox::new();
    let rules = "protocol p silent var x: bool rule hub: degree == 2 and x -> x := false
        legitimate: all(p in nodes: p.degree < 2 or not p.x)";
    sandbox.write("p.rules", rules);
    let on = |graph| sandbox.run(&format!("check {graph} --protocol p.rules --json")).json();
    assert_eq!(warnings(&on("all:2")), ["dead-rule hub", "trivial-predicate"]);
    assert_eq!(warnings(&on("all:3")), [""; 0]);
}

#[test]
fn no_protocol_of_the_catalogue_gets_a_warning_by_mistake() {
    for Classic { name, text, .. } in CATALOGUE {
        let graph = match *name {
            "saifullah" => "path:2",
            _ if text.contains("network ring") => "ring:5",
            "four-state" | "tree-centre" => "path:5",
            _ => "path:3",
        };
        let line = format!("check {graph} --protocol {name} --model central --ids all --json");
        let mut found = warnings(&run(&line).parsed());
        found.retain(|warning| warning != "one-port-order" || !text.contains("port("));
        assert_eq!(found, [""; 0], "{name}");
    }
}

#[test]
fn a_condition_that_need_not_recur_is_a_failure_that_replays() {
    let sandbox = with_example_rules();
    for model in ["central", "distributed", "synchronous", "read-write"] {
        let line = format!("check --protocol hog.rules --graph ring:3 --model {model} --record r");
        sandbox.run(&line).exits(1).prints("starves").prints("p = 1").says("hog starves under");
        assert_eq!(sandbox.run("replay r --json").exits(1).parsed()["verdict"], "livelock");
    }
}

#[cfg(unix)]
#[test]
fn another_numbering_can_fail() {
    let sandbox = with_example_rules();
    let line = "check --protocol nearest-leader.rules --graph ring:4 --model central --json";
    assert_eq!(warnings(&sandbox.run(line).json()), ["one-numbering"]);
    let report = sandbox.run(&format!("{line} --ids all")).exits(1).parsed();
    assert_eq!((warnings(&report).len(), &results(&report)[0]["verdict"]), (0, &json!("deadlock")));
    repeats(&sandbox, &results(&report)[0]);
}

#[cfg(unix)]
#[test]
fn another_order_of_ports_can_fail() {
    let sandbox = Sandbox::new();
    // On a generated network, a node's port 0 leads to the neighbour with the least name.
    let rules = "protocol p silent var x: bool
        rule r: true -> x := any(q in neighbours: port(q) == 1 and q.root)
        legitimate: all(p in nodes: not p.x)";
    sandbox.write("p.rules", rules);
    let line = "check --protocol p.rules --model central --json";
    assert_eq!(warnings(&sandbox.run(&format!("{line} path:3")).json()), ["one-port-order"]);
    let report = sandbox.run(&format!("{line} path:3 --ports all")).exits(1).parsed();
    assert_eq!(results(&report)[0]["ports"]["1"], json!(["2", "0"]));
    repeats(&sandbox, &results(&report)[0]);

    let all = sandbox.run(&format!("{line} all:3 --ports all --ids all")).exits(1).parsed();
    assert_eq!(warnings(&all), [""; 0]);
    repeats(&sandbox, &results(&all)[all["first_failure"].as_u64().unwrap() as usize]);
}

#[test]
fn inputs_get_every_assignment_unless_the_network_has_them() {
    let sandbox = Sandbox::new();
    let rules = "protocol p silent input a: bool link w: 1..3 var x: bool
        rule r: true -> x := a and any(q in neighbours: w[q] == 3)
        legitimate: all(p in nodes: not p.x)";
    sandbox.write("p.rules", rules);
    let line = "check --protocol p.rules --model central --json";
    let report = sandbox.run(&format!("{line} path:2 --record r")).exits(1).parsed();
    let result = &results(&report)[0];
    // Of the 4 * 3 assignments, all but the three with w = 3 and some `a` have one safe state.
    assert_eq!((&result["states"], &result["safe"]), (&json!(48), &json!(9)));
    assert_eq!(result["inputs"]["0"], json!({"a": true, "w": {"1": 3}}));
    assert_eq!(sandbox.run("replay r --json").exits(1).parsed()["verdict"], "wrong");

    sandbox.write("links.csv", "source,target,w\nu,v,2\n");
    let given = sandbox.run(&format!("{line} links.csv")).json();
    assert_eq!(results(&given)[0]["states"], 16);
}

#[test]
fn the_declared_model_alone_decides_the_exit_code() {
    let sandbox = with_example_rules();
    let line = "check --protocol herman.rules --graph ring:3";
    let ran = sandbox.run(line).exits(0).prints("stabilizes with probability 1");
    ran.prints("livelock").prints("1.33333 steps, 4 moves").prints("only that model decides");
    sandbox.run(&format!("{line} --model synchronous,central")).exits(1);
}

#[test]
fn the_report_explains_what_may_surprise() {
    let sandbox = with_example_rules();
    sandbox.run("check path:2 --protocol forgot-silent.rules").exits(1).prints("`silent`");
    let weak = "check ring:5 --protocol token-ring --set K=3 --model central";
    run(weak).exits(1).prints("weakly stabilizing").prints("to repeat: selfstab-threads check");
    run("check path:2 --model central").exits(0).prints("stabilizes*").prints("* Assuming that");
    assert!(!run("check path:2 --model central --fair").exits(0).stdout.contains('*'));
}
