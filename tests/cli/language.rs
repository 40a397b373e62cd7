//! The later forms of the rules language, through every command that takes a rules file.

use serde_json::{Value, json};

use crate::support::Sandbox;

/// It uses a file, and has an input of each kind, a per-link variable, a list and a draw.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write(
        "base.rules",
        "protocol base  silent  link km: 1..2  var sent[neighbours]: 0..2
        rule tell: true -> sent[q in neighbours] := km[q]
        legitimate: all(p in nodes: all(q in p.neighbours: p.sent[q] == q.sent[p]))",
    );
    sandbox.write(
        "top.rules",
        "protocol top  silent  model central  use \"base.rules\"
        input big: bool  var log: list(0..2, 1)
        let heard(q) = [q.sent[self]]
        let wanted = if big then max(q in neighbours: heard(q) else []) else []
        rule note: log != wanted -> log := if chance(1, 2) then wanted else log
        legitimate: all(p in nodes: p.big or p.log == [])",
    );
    sandbox.write("links.csv", "source,target,km\na,b,1\nb,c,2\n");
    sandbox.write("nodes.csv", "id,big\na,true\nb,true\nc,false\n");
    sandbox
}

const RUN: &str = "run links.csv --nodes nodes.csv --protocol top.rules --json --registers";

fn final_registers() -> Value {
    json!({
        "a": {"sent": {"b": 1}, "log": [1]},
        "b": {"sent": {"a": 1, "c": 2}, "log": [2]},
        "c": {"sent": {"b": 2}, "log": []},
    })
}

#[test]
fn every_engine_and_model_ends_alike_and_replays_without_the_files() {
    for (engine, models) in [
        ("threads", &["read-write", "central", "distributed", "synchronous"][..]),
        ("sim", &["read-write", "central", "distributed", "synchronous"]),
        ("pool", &["read-write"]),
    ] {
        for model in models {
            let flags = format!("--engine {engine} --model {model} --fault corrupt:all");
            let (sandbox, elsewhere) = (sandbox(), Sandbox::new());
            let report = sandbox.run(&format!("{RUN} {flags} --record run.rec")).json();
            assert_eq!(report["registers"], final_registers(), "{flags}");
            assert_eq!(report["inputs"]["c"], json!({"km": {"b": 2}, "big": false}));
            std::fs::copy(sandbox.path("run.rec"), elsewhere.path("run.rec")).unwrap();
            let replayed =
                elsewhere.run("replay run.rec --json --registers --html run.html").json();
            assert_eq!(replayed["registers"], final_registers(), "{flags}");
        }
    }
}

#[test]
fn a_report_is_a_start_from_which_nothing_moves() {
    let sandbox = sandbox();
    sandbox.write("end.json", sandbox.run(RUN).json().to_string());
    let report = sandbox.run(&format!("{RUN} --start end.json")).json();
    assert_eq!(
        [&report["registers"], &report["metrics"]["moves"]],
        [&final_registers(), &json!(0)]
    );
    sandbox.write("bad.json", r#"{"registers": {"a": {"sent": {"c": 1}, "log": []}}}"#);
    sandbox.run(&format!("{RUN} --start bad.json")).refuses("no neighbour");
}

#[test]
fn inputs_that_the_network_lacks_are_drawn_or_all_tried() {
    let sandbox = sandbox();
    sandbox.run("run ring:4 --protocol top.rules").exits(0).says("no attribute `km`");
    sandbox.run("stress --protocol top.rules --trials 10 --seed 1").exits(0);
    let report = sandbox.run("check path:2 --protocol top.rules --model central --json").json();
    // 12 registers at each node, for each of 2 lengths and 4 pairs of readings.
    assert_eq!([&report["results"][0]["states"], &report["results"][0]["safe"]], [12 * 12 * 8, 8]);
    let slowest = sandbox.run("worst links.csv --protocol base.rules --duration 0.1 --json");
    slowest.exits(0).prints("sent");
}

#[test]
fn no_output_overwrites_a_used_file() {
    let sandbox = sandbox();
    sandbox.run(&format!("{RUN} --record base.rules")).exits(2);
    assert!(sandbox.read("base.rules").starts_with("protocol base"));
}
