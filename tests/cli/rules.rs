//! `run` and `replay` with a rules file.

use serde_json::{Value, json};

use crate::support::{Sandbox, answers, project, run};

/// Every kind of domain. Its rule takes the greatest `x` around, and notes where it came from.
const GOSSIP: &str = "protocol gossip
silent
param top = n
var x: 0..top
var news: bool
var mood: {idle, busy}
var from: neighbour
rule hear for q in neighbours: q.x > x -> x := q.x, news := true, mood := busy, from := q
legitimate: all(p in nodes: all(q in p.neighbours: q.x == p.x))
";

const ENGINES: [&str; 6] = [
    "threads",
    "pool",
    "sim",
    "sim --daemon central",
    "sim --daemon distributed",
    "sim --daemon synchronous",
];

fn with_file(rules: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("my.rules", rules);
    sandbox
}

/// A configuration in which node `0`, `1`, … has each of these values as `x`.
fn xs(values: &[i64]) -> Value {
    let entries = values.iter().enumerate().map(|(node, x)| (node.to_string(), json!({"x": x})));
    Value::Object(entries.collect())
}

#[test]
fn every_listed_protocol_opens_and_each_file_can_be_copied() {
    let (sandbox, mut files) = (Sandbox::new(), 0);
    let listing = run("protocols").exits(0).stdout;
    for name in listing.lines().map(|line| line.split(' ').next().unwrap()) {
        let printed = sandbox.run(&format!("protocols {name}"));
        if printed.code == Some(0) {
            let path = project(&format!("crates/rules/catalogue/{name}.rules"));
            assert_eq!(printed.stdout, std::fs::read_to_string(path).unwrap());
            files += 1;
        } else {
            printed.refuses("written in Rust");
        }
    }
    assert_eq!((listing.lines().count(), files), (25, 20));
    run("protocols nonesuch").refuses("token-ring");
}

#[test]
fn a_configuration_is_written_by_name_and_read_back() {
    let sandbox = with_file(GOSSIP);
    sandbox.write("net.txt", "a b\nb c\n");
    let quiet = |x| json!({"x": x, "news": false, "mood": "idle", "from": null});
    sandbox.write("start.json", json!({"registers": {"c": quiet(2)}}).to_string());
    let heard = |from| json!({"x": 2, "news": true, "mood": "busy", "from": from});
    let line = "run net.txt --protocol my.rules --json --registers";
    let ran = sandbox.run(&format!("{line} --start start.json --csv nodes.csv"));
    let report = ran.says("a clean start for 2 nodes").json();
    assert_eq!(report["registers"], json!({"a": heard("b"), "b": heard("c"), "c": quiet(2)}));
    assert_eq!(json!([report["protocol"], report["parameters"]]), json!(["gossip", {"top": 3}]));
    assert!(answers(&report).iter().all(|answer| answer.is_null()));
    assert!(sandbox.read("nodes.csv").starts_with("node,label,x,news,mood,from\na,,2,true,busy,b"));

    sandbox.write("saved.json", report.to_string());
    let again = sandbox.run(&format!("{line} --start saved.json --set top=9"));
    let again = again.says("--set top=3 restores").json();
    assert_eq!(
        json!([again["registers"], again["metrics"]["moves"]]),
        json!([report["registers"], 0])
    );
    let text = sandbox.run("run net.txt --protocol my.rules --start saved.json");
    text.prints("gossip (top = 3) on")
        .prints("  node  x  news   mood  from\n  a     2  true   busy  b\n");
}

#[test]
fn a_start_outside_the_domains_is_refused() {
    let sandbox = with_file(GOSSIP);
    for (name, value, cause) in [
        ("x", json!(4), "`x` is 4, outside its domain 0..3"),
        ("x", json!(1.5), "which no variable can hold"),
        ("news", json!(1), "outside its domain bool"),
        ("mood", json!("cross"), "outside its domain {idle, busy}"),
        ("from", json!("2"), "no neighbour"),
        ("from", json!("9"), "`from` is \"9\""),
        ("moody", json!(0), "did you mean `mood`"),
    ] {
        let mut register = json!({"x": 0, "news": false, "mood": "idle", "from": 1});
        register[name] = value;
        sandbox.write("start.json", json!({"registers": {"0": register}}).to_string());
        let ran = sandbox.run("run path:3 --protocol my.rules --start start.json");
        ran.says("start.json: node 0: ").refuses(cause);
    }
}

#[test]
fn each_way_to_end_has_its_verdict_and_exit_code_on_every_engine() {
    let count = "rule up: x < 2 -> x := x + 1";
    let spin = "rule up: true -> x := (x + 1) % 3";
    for (body, verdict, code, words) in [
        (format!("silent {count} legitimate: true"), "verified", 0, "verified"),
        (format!("{spin} legitimate: true"), "verified", 0, "observed, not proved"),
        (format!("silent {count} legitimate: false"), "wrong", 1, "`legitimate` is false"),
        (format!("{count} legitimate: false"), "wrong", 1, "rest"),
        (
            "silent\nrule up: true -> x := x + 1 legitimate: true".into(),
            "panicked",
            1,
            "my.rules:2",
        ),
        (format!("silent {count}\nlegitimate: 1 / (n - 3) == 0"), "panicked", 1, "my.rules:2"),
        (format!("{spin} legitimate: false"), "timed-out", 3, "timed out"),
        (format!("silent {spin} legitimate: true"), "timed-out", 3, "timed out"),
    ] {
        let sandbox = with_file(&format!("protocol p var x: 0..2 {body}"));
        let timeout = if code == 3 { 0.05 } else { 0.0 };
        for engine in ENGINES {
            let flags = format!("--protocol my.rules --timeout {timeout} --engine {engine}");
            let report = sandbox.run(&format!("run path:3 --json {flags}")).exits(code).parsed();
            assert_eq!(report["verdict"], verdict, "{body} on {engine}");
            let message = report["message"].as_str().unwrap();
            assert!(message.contains(words), "{report}");
            assert_eq!(message.starts_with("my.rules:2: in "), verdict == "panicked", "{message}");
        }
    }
}

#[test]
fn no_campaign_calls_an_error_in_a_rule_a_panic() {
    let sandbox = with_file("protocol p var x: 0..2 rule up: true -> x := 3 legitimate: true");
    for line in ["stress --graph path:2 --trials 1", "sweep --graph path:{} --sizes 2"] {
        let ran = sandbox.run(&format!("{line} --protocol my.rules")).exits(1);
        assert!(!ran.says("my.rules:1: in rule `up` at").stderr.contains("panic"));
    }
}

#[test]
fn a_ring_that_comes_to_rest_is_not_said_to_have_stabilized() {
    for line in ["run ring:3", "stress --trials 1"] {
        let ran = run(&format!("{line} --protocol token-ring --set K=1")).exits(1);
        assert!(!ran.says("it came to rest").stderr.contains("stabilized"));
    }
}

#[test]
fn what_cannot_run_is_refused_with_its_cause() {
    let sandbox = with_file(GOSSIP);
    sandbox.write("typo.rules", GOSSIP.replace("q.x > x", "q.y > x"));
    for (flags, cause) in [
        ("--protocol typo.rules", "typo.rules:8"),
        ("--protocol absent.rules", "no such file or protocol"),
        ("--protocol my", "did you mean my.rules?"),
        ("--protocol .", "directory"),
        ("--protocol my.rules --set tip=3", "no parameter `tip`"),
        ("--protocol my.rules --set top=-1", "empty"),
        ("--protocol my.rules --set top", "NAME=VALUE"),
        ("--protocol my.rules --require biconnected", "gossip gives none"),
        ("--protocol my.rules --record my.rules", "will not be overwritten"),
        ("--protocol tree-centre", "needs a tree"),
        ("--protocol token-ring --fault cut:0,1", "takes a link down"),
        ("--protocol token-ring --window 0", "--window"),
        ("--set K=3", "dfs has no parameters"),
        ("--engine sim --daemon central", "is for rules files"),
        ("--protocol my.rules --engine pool --daemon central", "goes with --engine sim"),
    ] {
        sandbox.run(&format!("run ring:4 {flags}")).refuses(cause);
    }
}

#[test]
fn notes_say_what_was_not_taken_as_given() {
    let sandbox = with_file(GOSSIP);
    sandbox.write("twice.txt", "a b\na b\n");
    let ran = sandbox.run("run twice.txt --parallel keep --protocol my.rules --window 5").exits(0);
    ran.says("counts parallel links once").says("--window changes nothing");
    run("run ring:4 --protocol unison --timeout 0.01").says("--engine sim --daemon synchronous");
    sandbox.run("run path:2 --protocol my.rules --bound 9").says("--bound changes nothing");
    sandbox.write("hops", GOSSIP);
    sandbox.run("run path:2 --protocol hops").prints("hops on").says("./hops names the file");
}

#[test]
fn a_composite_daemon_needs_no_engine() {
    assert_eq!(run("run ring:4 --protocol hops --daemon central --json").json()["engine"], "sim");
    run("stress --protocol hops --daemon distributed --trials 3").exits(0).prints("the simulator");
}

/// From 0 1 2 3 three processors copy at once, and then two. That leaves 0 0 0 1, with one token.
#[test]
fn a_composite_daemon_counts_exactly_up_to_the_window() {
    let sandbox = Sandbox::new();
    sandbox.write("start.json", json!({"registers": xs(&[0, 1, 2, 3])}).to_string());
    let line = "run ring:4 --protocol token-ring --start start.json --json --window 7";
    let report = sandbox.run(&format!("{line} --engine sim --daemon synchronous")).json();
    let counts = ["steps", "moves", "rounds"].map(|key| &report["metrics"][key]);
    assert_eq!(json!([counts, report["window"]]), json!([[2, 5, 2], 7]));
}

#[test]
fn a_recording_replays_where_its_file_is_missing() {
    let ring = run("protocols token-ring").stdout;
    for (rules, flags) in [(GOSSIP, "--fault down:1 --fault up:1"), (&ring, "--set K=9")] {
        for engine in ENGINES {
            let sandbox = with_file(rules);
            let line = "run ring:5 --protocol my.rules --json --registers --record run.rec";
            let line = format!("{line} {flags} --fault corrupt:all --engine {engine}");
            let report = sandbox.run(&line).json();
            std::fs::remove_file(sandbox.path("my.rules")).unwrap();
            assert_eq!(sandbox.run("replay run.rec --json --registers").json(), report);
        }
    }
}
