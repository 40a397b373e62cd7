//! `--model`: the composite models on real threads, and the choice of an engine for them.

use serde_json::{Value, json};

use crate::support::{Sandbox, project, run};

const COMPOSITE: [&str; 3] = ["central", "distributed", "synchronous"];

/// The catalogue's `hops`, with a `model` line.
fn declaring(model: &str) -> Sandbox {
    let (sandbox, text) = (Sandbox::new(), run("protocols hops").exits(0).stdout);
    sandbox.write("my.rules", text.replace("\nsilent", &format!("\nsilent\nmodel {model}")));
    sandbox
}

fn engine_and_model(report: &Value) -> Value {
    json!([report["engine"], report["model"]])
}

#[test]
fn the_flags_choose_the_engine_and_the_model() {
    for (flags, engine, model) in [
        ("ring:5", "threads", "read-write"),
        ("ring:5 --model read-write --engine pool", "pool", "read-write"),
        ("ring:5 --model central", "threads", "central"),
        ("ring:5 --model synchronous --wait park", "threads", "synchronous"),
        ("ring:5 --model distributed --engine sim", "sim", "distributed"),
        ("ring:5 --daemon central", "sim", "central"),
        ("ring:5 --daemon central --model central", "sim", "central"),
        ("ring:5 --daemon central --engine threads", "threads", "central"),
        ("star:400 --model central", "sim", "central"),
    ] {
        let report = run(&format!("run --protocol hops --json {flags}")).json();
        assert_eq!(engine_and_model(&report), json!([engine, model]), "{flags}");
    }
    run("run ring:5 --protocol hops --model central").prints("5 threads (central model, ");
}

#[test]
fn flags_that_contradict_each_other_are_refused() {
    for (flags, cause) in [
        ("--model central", "--model central is for rules files; dfs runs under read/write"),
        ("--protocol hops --model central --engine pool", "--engine sim or --engine threads"),
        ("--protocol hops --model central --daemon synchronous", "not of --model central"),
        ("--protocol hops --model central --engine sim --daemon stall", "the read-write model"),
        ("--protocol hops --model read-write --daemon central", "not of --model read-write"),
        ("--protocol hops --model central --workers 2", "--workers does not apply"),
    ] {
        run(&format!("run ring:4 {flags}")).refuses(cause);
    }
}

#[test]
fn a_model_line_is_the_default_and_a_flag_overrides_it() {
    let sandbox = declaring("central");
    for (flags, engine, model) in [
        ("", "threads", "central"),
        ("--engine sim", "sim", "central"),
        ("--model read-write", "threads", "read-write"),
        ("--daemon synchronous", "sim", "synchronous"),
        ("--engine sim --daemon stall", "sim", "read-write"),
    ] {
        let ran = sandbox.run(&format!("run ring:5 --protocol my.rules --json {flags}"));
        assert_eq!(ran.stderr.contains("--model central"), model != "central", "{ran:?}");
        assert_eq!(engine_and_model(&ran.json()), json!([engine, model]), "{flags}");
    }
}

#[test]
fn a_model_that_the_protocol_was_not_designed_for_gets_a_warning() {
    for (protocol, model, intended) in [
        ("colouring", "read-write", Some("central")),
        ("colouring", "distributed", Some("central")),
        ("colouring", "central", None),
        ("independent-set", "read-write", Some("distributed")),
        ("independent-set", "central", None),
        ("independent-set", "synchronous", None),
        ("hops", "synchronous", None),
    ] {
        let ran = run(&format!("run path:1 --protocol {protocol} --model {model}")).exits(0);
        match intended {
            Some(intended) => drop(ran.says(&format!("--model {intended} runs it as designed"))),
            None => assert_eq!(ran.stderr, "", "{protocol} in {model}"),
        }
    }
    let sweep = "sweep --graph path:{} --sizes 1 --trials 1";
    for line in ["stress --graph path:1 --trials 1", sweep] {
        run(&format!("{line} --protocol colouring")).exits(0).says("--model central");
    }
}

#[test]
fn every_model_recovers_from_faults_on_threads_and_replays() {
    for model in COMPOSITE {
        let sandbox = Sandbox::new();
        let faults = "--fault corrupt:all --fault cut:0,1 --fault down:4 --fault up:4";
        let files = "--json --registers --record run.rec --html run.html";
        let line = format!("run grid:3x3 --protocol spanning-tree --model {model}");
        let report = sandbox.run(&format!("{line} {faults} {files}")).json();
        assert_eq!(engine_and_model(&report), json!(["threads", model]));
        assert_eq!(report["faults"][3]["recovered"], true);
        let replay = sandbox.run("replay run.rec --json --registers");
        assert_eq!(replay.says(&format!("order of the {model} model")).json(), report);
    }
}

#[test]
fn unison_ticks_on_threads_in_its_own_model() {
    let line = "run path:6 --protocol unison --model synchronous --fault corrupt:all --json";
    let report = run(line).json();
    assert_eq!(json!([report["engine"], report["verified"]]), json!(["threads", true]));
}

/// A clean start is legitimate, so no move comes before the window unless two neighbours enter.
#[test]
fn neighbours_take_turns_on_threads_under_the_central_model() {
    let rules = project("tests/rules/slips/take-turns.rules");
    let sandbox = Sandbox::new();
    std::fs::copy(rules, sandbox.path("turns.rules")).unwrap();
    let line = "run grid:3x3 --protocol turns.rules --start clean --json --window 20000";
    let report = sandbox.run(&format!("{line} --model central")).json();
    assert_eq!(json!([report["engine"], report["metrics"]["moves"]]), json!(["threads", 0]));

    let stale = format!("{line} --engine sim --seed 1 --timeout 0.2");
    let report = sandbox.run(&stale).exits(3).parsed();
    assert_eq!(report["model"], "read-write");
}

#[test]
fn a_condition_that_never_held_in_the_window_gets_a_note() {
    let sandbox = Sandbox::new();
    std::fs::copy(project("tests/rules/hog.rules"), sandbox.path("hog.rules")).unwrap();
    for engine in ["threads", "sim"] {
        let line = format!("run ring:4 --protocol hog.rules --model central --engine {engine}");
        let ran = sandbox.run(&format!("{line} --json")).says("never held during the window");
        assert_eq!(ran.json()["unseen_conditions"].as_array().unwrap().len(), 3);
    }
    let fair = run("run ring:4 --protocol token-ring --daemon central --json");
    assert_eq!((fair.stderr.as_str(), &fair.parsed()["unseen_conditions"]), ("", &json!([])));
}
