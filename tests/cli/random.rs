//! Protocols that draw: the exact expected times, beside what the simulator observes.

use serde_json::{Value, json};

use crate::support::{Sandbox, run};

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// Under the synchronous daemon these protocols leave the daemon no choice, so the simulator
/// samples the very process that `check` solves.
#[test]
fn the_simulators_mean_from_the_worst_start_is_the_exact_value() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "biased.rules",
        "protocol biased silent var x: 0..1
         rule r: x == 1 and any(q in neighbours: q.x == 1) -> x := if chance(1, 5) then 0 else 1
         legitimate: true",
    );
    for case in ["herman --graph ring:7", "biased.rules --graph path:4"] {
        let case = format!("--protocol {case} --model synchronous --json");
        let report = sandbox.run(&format!("check {case}")).json();
        let expected = &report["results"][0]["expected"];
        for (measure, start) in [("steps", "start"), ("moves", "moves_start")] {
            sandbox.write("start.json", json!({"registers": expected[start]}).to_string());
            let flags = "--start start.json --engine sim --faults none --window 1 --seed 1";
            let summary = sandbox.run(&format!("stress {case} {flags} --trials 2000")).json();
            let (means, exact) = (&summary["means"][measure], number(&expected[measure]));
            // The whole width of the 95% interval is about four standard errors.
            let width = number(&means["high"]) - number(&means["low"]);
            assert!(width < exact / 10.0, "{means} is too vague to tell on {case}");
            assert!(
                (number(&means["mean"]) - exact).abs() < width,
                "{means} is not {exact}: {case}"
            );
        }
    }
}

#[test]
fn a_counterexample_shows_what_was_drawn_and_replays() {
    let sandbox = Sandbox::new();
    let line = "check ring:3 --protocol herman --model central";
    sandbox.run(line).exits(1).prints("whatever is drawn").prints("random(0..1) = ");
    let report = sandbox.run(&format!("{line} --json --record r")).exits(1).parsed();
    assert_eq!(report["results"][0]["trace"]["moves"][0][0]["draws"][0][0], "random(0..1)");
    assert_eq!(sandbox.run("replay r --json").exits(1).parsed()["verdict"], "livelock");
}

#[test]
fn expected_times_cover_only_the_starts_that_few_faults_produce() {
    let steps = |flags: &str| {
        let line =
            format!("check path:4 --protocol random-colouring --model central --json {flags}");
        number(&run(&line).json()["results"][0]["expected"]["steps"])
    };
    let [one, every, unrestricted] = ["--corrupt 1", "--corrupt 4", ""].map(steps);
    assert!(one > 0.0 && one < every - 0.1 && (every - unrestricted).abs() < 1e-6, "{one} {every}");
}

#[test]
fn expected_times_are_the_worst_over_the_inputs() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "p.rules",
        "protocol p silent input odds: 2..4 var x: 0..1
         rule r: x == 1 -> x := if chance(1, 1 + odds % 4) then 0 else 1
         legitimate: true",
    );
    let report = sandbox.run("check path:2 --protocol p.rules --model central --json").json();
    let expected = &report["results"][0]["expected"];
    assert!((number(&expected["steps"]) - 8.0).abs() < 1e-6, "{expected}");
    assert_eq!(expected["start"], json!({"0": {"x": 1}, "1": {"x": 1}}));
}

#[test]
fn worst_refuses_a_protocol_that_draws() {
    run("worst ring:5 --protocol herman").says("`check`").refuses("`stress`");
}
