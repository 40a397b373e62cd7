//! `summarize`: the reader of a campaign's lines.

use serde_json::{Value, json};

use crate::support::{Ran, Sandbox, project, run};

fn golden(name: &str) -> String {
    std::fs::read_to_string(project("tests/golden").join(name)).unwrap()
}

fn summarize(lines: impl AsRef<[u8]>) -> Ran {
    let sandbox = Sandbox::new();
    sandbox.write("lines", lines);
    sandbox.run("summarize lines --json")
}

/// A later release may add fields, at any depth.
#[track_caller]
fn assert_holds(found: &Value, expected: &Value) {
    match (found, expected) {
        (Value::Object(found), Value::Object(expected)) => {
            expected.iter().for_each(|(name, value)| assert_holds(&found[name], value));
        }
        (Value::Array(found), Value::Array(expected)) if found.len() == expected.len() => {
            found.iter().zip(expected).for_each(|(found, expected)| assert_holds(found, expected));
        }
        _ => assert_eq!(found, expected),
    }
}

/// The lines of failures are those of time-outs, with the other verdicts edited in.
#[test]
fn the_golden_lines_give_the_golden_summary() {
    let (passes, failures) = (golden("campaign-1.jsonl"), golden("campaign-1-failures.jsonl"));
    let summary = summarize(passes + &failures).exits(1).says("4 trials failed").parsed();
    assert_holds(&summary, &golden("campaign-1-summary.json").parse().unwrap());
    assert!(summary["distinct_trials"] == 16 && summary["model"] == "read-write");
    let counts = json!([summary["trials"], summary["failures"], summary["timeouts"]]);
    assert_eq!(counts, json!([16, 4, 1]));

    summarize(failures.lines().next().unwrap()).exits(3).says("1 trial timed out");
    let text = Sandbox::new().run_with_input("summarize -", failures.as_bytes()).exits(1);
    let text = text.prints("4 failures, of which 1 timed out").prints("bridges: missing 1-4");
    text.prints("replay selfstab-failures/dfs-3-2.rec").prints("not saved: only the first");
}

#[test]
fn golden_lines_with_plans_windows_and_outages_open() {
    let summary = summarize(golden("campaign-1-rules.jsonl")).json();
    let counts = ["distinct_trials", "missing_trials", "observed"].map(|field| &summary[field]);
    assert_eq!(counts, [12, 0, 4]);
}

#[test]
fn a_lost_wake_up_is_a_failure_of_its_own() {
    let lost = r#"{"lost-wake-up":"processor 3 sleeps"}"#;
    let lines = golden("campaign-1.jsonl").replacen("\"verified\"", lost, 1);
    let summary = summarize(&lines).exits(1).parsed();
    assert_eq!(json!([summary["failures"], summary["lost_wake_ups"]]), json!([1, 1]));
    let text = Sandbox::new().run_with_input("summarize -", lines.as_bytes());
    text.prints("0 timed out and 1 lost a wake-up").prints("lost wake-up: processor 3 sleeps");
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let lines = golden("campaign-1.jsonl");
    let marked = lines.lines().map(|line| format!("\u{feff}{line}\r\n")).collect::<String>();
    let utf16 = |bytes: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(bytes).collect();
    let expected = summarize(&lines).json();
    for variant in [
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        marked.clone().into_bytes(),
        lines.replace('\n', "").into(),
        lines.replace('\n', " \n\n\t").into(),
        lines.replace("\"schema\":1,", "").replace("}\n", ", \"new\": 0, \"schema\": 1}\n").into(),
    ] {
        let ran = summarize(variant);
        assert_eq!(ran.stderr, "");
        assert_eq!(ran.json(), expected);
    }
}

#[test]
fn a_line_that_is_cut_short_costs_that_trial_alone() {
    let lines = golden("campaign-1.jsonl");
    let (first, rest) = lines.split_once('\n').unwrap();
    let expected = summarize(rest).json();
    for end in ["", "\n", "\0\0\0\0", "\0\0\n"] {
        let torn = String::from_iter((1..first.len()).flat_map(|length| [&first[..length], end]));
        assert_eq!(summarize(format!("{torn}{rest}")).says("line 1 is cut short").json(), expected);
        assert_eq!(summarize(format!("{rest}{torn}")).says("line 12 is cut").json(), expected);
    }
}

#[test]
fn repeated_trials_are_pointed_out() {
    let ran = summarize(golden("campaign-1.jsonl").repeat(2)).says("count again: 12");
    let summary = ran.json();
    assert_eq!(json!([summary["trials"], summary["distinct_trials"]]), json!([24, 12]));
}

#[test]
fn a_repeated_shard_does_not_hide_a_lost_one() {
    let sandbox = Sandbox::new();
    for part in [1, 2, 2] {
        let line = format!("stress --engine sim --trials 12 --seed 1 --shard {part}/3 --out all");
        sandbox.run(&line).exits(0);
    }
    let ran = sandbox.run("summarize all").exits(0).says("4 trials missing").says(": 0, 3, 6, 9;");
    ran.prints("12 trials, of which 8 distinct, and 4 missing");
    let summary = sandbox.run("summarize all --json").json();
    assert_eq!(json!([summary["distinct_trials"], summary["missing_trials"]]), json!([8, 4]));
}

#[test]
fn anything_else_is_refused_with_its_line() {
    let lines = golden("campaign-1.jsonl");
    for (text, cause) in [
        (format!("{lines}1 2\n"), "lines: line 13: not a trial"),
        (lines.replace("\"schema\":1", "\"schema\":2"), "line 1: its schema is 2"),
        (lines.replace("\"moves\"", "\"mover\""), "missing field `moves`"),
        (lines.replace("\"verified\"", "\"interrupted\""), "no finished trial"),
        ("x".repeat(17 << 20), "16 MiB"),
        ("\n".into(), "no trial"),
    ] {
        summarize(text).refuses(cause);
    }
    summarize(b"\x1f\x8b\x08").refuses("gzip -dc");
    summarize(b"{\"schema\":1,\"graph\":\"Z\xfcrich\"}").refuses("neither UTF-8");
    summarize(Vec::from_iter(lines.encode_utf16().flat_map(u16::to_le_bytes))).refuses("neither");
    run("summarize missing").refuses("missing: ");
    run("summarize .").refuses("a folder");
}
