//! `--start REPORT.json`.

use serde_json::{Value, json};

use crate::support::{Sandbox, answers, project};

fn saved() -> (Sandbox, Value) {
    let sandbox = Sandbox::new();
    let report = sandbox.run("run --graph ring:6 --json --registers").json();
    sandbox.write("saved.json", report.to_string());
    (sandbox, report)
}

#[test]
fn legitimate_registers_need_no_move_however_they_were_saved() {
    let (sandbox, first) = saved();
    let text = format!("\u{feff}{first:#}").replace('\n', "\r\n");
    sandbox.write("bom.json", &text);
    sandbox.write("wide.json", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    for file in ["saved.json", "bom.json", "wide.json"] {
        let report = sandbox.run(&format!("run --graph ring:6 --json --start {file}")).json();
        assert_eq!(json!([report["start"], report["metrics"]["moves"]]), json!([file, 0]));
    }
}

#[test]
fn edited_registers_are_repaired() {
    let (sandbox, first) = saved();
    let mut edited = first.clone();
    edited["registers"]["3"] =
        json!({"path": [0, 4_000_000_000u32], "count": i64::MIN, "bcc": null});
    sandbox.write("edited.json", edited.to_string());
    let report = sandbox.run("run --graph ring:6 --json --registers --start edited.json").json();
    assert!(report["metrics"]["moves"].as_u64().unwrap() >= 3);
    assert_eq!(report["registers"], first["registers"]);
}

#[test]
fn a_report_with_another_root_or_other_ports_names_the_flags() {
    let (sandbox, flags) = (Sandbox::new(), "--root 12 --ports shuffle --seed 5");
    let report = sandbox.run(&format!("run --graph grid:5x5 --json --registers {flags}")).json();
    sandbox.write("saved.json", report.to_string());
    let line = "run --graph grid:5x5 --json --start saved.json";
    sandbox.run(line).exits(0).says(r#"--root "12" --ports shuffle --seed 5"#);
    let again = sandbox.run(&format!("{line} {flags}"));
    assert_eq!(again.stderr, "");
    assert_eq!(again.json()["metrics"]["moves"], 0);
}

#[test]
fn the_network_may_have_changed() {
    let (sandbox, _) = saved();
    sandbox.write("now.txt", "0 1\n1 2\n2 0\n2 new\n");
    let ran = sandbox.run("run --graph now.txt --json --start saved.json");
    let report = ran.says("1 node with no register").says("3 registers with no node").json();
    assert_eq!(answers(&report), answers(&sandbox.run("run --graph now.txt --json").json()));
}

#[test]
fn a_report_of_schema_1_opens() {
    let sandbox = Sandbox::new();
    for protocol in ["dfs", "bfs"] {
        std::fs::copy(
            project(&format!("tests/golden/report-1-{protocol}.json")),
            sandbox.path("old.json"),
        )
        .unwrap();
        let report = sandbox
            .run(&format!("run --graph paper --json --start old.json --protocol {protocol}"))
            .json();
        assert_eq!(report["metrics"]["moves"], 0);
        let old: Value = serde_json::from_str(&sandbox.read("old.json")).unwrap();
        let mut fields = old.as_object().unwrap().keys().filter(|key| *key != "registers");
        assert!(fields.all(|key| report.get(key).is_some()), "a field was dropped: {report}");
    }
}

#[test]
fn a_bad_report_is_refused() {
    let (sandbox, _) = saved();
    sandbox.run("run --graph ring:6 --start saved.json --protocol bfs").refuses("--protocol dfs");
    let lost = r#"{"path": null, "count": 0, "bcc": null}"#;
    for (text, cause) in [
        (r#"{"registers": {"0""#.to_owned(), "not a JSON report"),
        (r#"{"schema": 1}"#.to_owned(), "--json --registers"),
        (r#"{"schema": 2, "registers": {}}"#.to_owned(), "schema 2"),
        (r#"{"registers": {"0": {"path": [-1], "count": 0, "bcc": []}}}"#.to_owned(), "line 1"),
        (r#"{"registers": {"0": {"path": [], "count": 0}}}"#.to_owned(), "missing field `bcc`"),
        (format!(r#"{{"registers": {{"x": {lost}}}}}"#), "none of its registers"),
        (format!(r#"{{"registers": {{"0": {lost}, "0": {lost}}}}}"#), "a second register"),
    ] {
        sandbox.write("bad.json", text);
        sandbox.run("run --graph ring:6 --start bad.json").says("bad.json").refuses(cause);
    }
}

#[test]
fn a_bad_register_is_named_with_its_line_in_the_file() {
    let sandbox = Sandbox::new();
    sandbox.write("bad.json", "{\n\"registers\": {\n\"2\": {\"path\": [],\n\"count\": true}}}");
    sandbox.run("run ring:3 --start bad.json").says("bad.json: node 2").refuses("at line 4");
}

#[test]
fn the_case_of_a_protocols_name_is_no_reason_to_refuse() {
    let (sandbox, text) = (Sandbox::new(), include_str!("../golden/report-1-dfs.json"));
    sandbox.write("old.json", text.replace("\"dfs\"", "\"DFS\""));
    assert!(sandbox.read("old.json").contains("DFS"));
    assert_eq!(sandbox.run("run paper --start old.json --json").json()["metrics"]["moves"], 0);
}

#[test]
fn a_report_of_a_rules_file_opens() {
    let (sandbox, text) = (Sandbox::new(), include_str!("../golden/report-1-matching.json"));
    sandbox.write("old.json", text);
    let report = sandbox.run("run paper --protocol matching --start old.json --json --registers");
    // Node 5 was down, and all its neighbours have found other mates.
    assert_eq!(report.json()["registers"], text.parse::<Value>().unwrap()["registers"]);
}
