//! Inputs, lists, variables of links and `use`, in reports, saved starts and recordings.

use serde_json::json;

use crate::support::{Sandbox, project};

/// A folder with these files of `tests/rules`.
fn with_rules(names: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    for name in names {
        let file = format!("{name}.rules");
        std::fs::copy(project(&format!("tests/rules/{file}")), sandbox.path(&file)).unwrap();
    }
    sandbox
}

#[test]
fn inputs_come_from_attributes_and_are_held_apart_from_the_registers() {
    let sandbox = with_rules(&["shortest-paths", "least-reading"]);
    sandbox.write("net.csv", "from,to,km\na,b,5\nb,c,1\na,c,2\n");
    let line = "run net.csv --protocol shortest-paths.rules --set LONGEST=9";
    let report = sandbox.run(&format!("{line} --json --registers --record run.rec")).json();
    assert_eq!(report["registers"], json!({"a": {"d": 0}, "b": {"d": 3}, "c": {"d": 2}}));
    assert_eq!(report["inputs"]["b"], json!({"km": {"a": 5, "c": 1}}));
    sandbox.run(line).prints("Inputs\n  node  km\n  a     {b: 5, c: 2}\n");

    sandbox.write("nodes.csv", "id,reading\na,7\nb,4\nc,6\n");
    let line = "run net.csv --protocol least-reading.rules --set TOP=9 --nodes nodes.csv";
    let least = sandbox.run(&format!("{line} --json --registers --fault corrupt:all")).json();
    let found = json!([least["inputs"]["a"], least["registers"]["a"]]);
    assert_eq!(found, json!([{"reading": 7}, {"least": 4, "d": 1}]));
    sandbox.run(&format!("{line} --csv nodes.csv")).refuses("will not be overwritten");

    std::fs::remove_file(sandbox.path("net.csv")).unwrap();
    assert_eq!(sandbox.run("replay run.rec --json --registers").json(), report);
    assert!(sandbox.run("run paper --json").json()["inputs"].is_null());
}

#[test]
fn a_saved_start_brings_the_inputs_that_were_drawn() {
    let sandbox = with_rules(&["shortest-paths", "least-reading"]);
    for protocol in ["shortest-paths.rules --set LONGEST=99", "least-reading.rules --set TOP=99"] {
        let line = format!("run grid:3x3 --json --registers --protocol {protocol}");
        let first = sandbox.run(&format!("{line} --seed 1")).says("seed").json();
        let other = sandbox.run(&format!("{line} --seed 2")).json();
        assert_ne!(first["inputs"], other["inputs"]);

        sandbox.write("saved.json", first.to_string());
        let again = sandbox.run(&format!("{line} --seed 2 --start saved.json"));
        let again = again.says("is taken from this report").json();
        let found = json!([again["inputs"], again["metrics"]["moves"]]);
        assert_eq!(found, json!([first["inputs"], 0]));

        let flags = "--start saved.json --faults none --trials 5 --seed 2 --json";
        let trials = sandbox.run(&format!("stress --graph grid:3x3 --protocol {protocol} {flags}"));
        assert_eq!(trials.says("is taken from this report").json()["moves"]["max"], 0);
    }
}

#[test]
fn variables_of_links_are_written_by_neighbour_and_read_back() {
    let sandbox = with_rules(&["link-registers"]);
    let line = "run path:3 --protocol link-registers.rules";
    let mut report = sandbox.run(&format!("{line} --json --registers --csv nodes.csv")).json();
    assert_eq!(report["registers"]["1"], json!({"d": 1, "sent": {"0": 1, "2": 1}}));
    assert!(sandbox.read("nodes.csv").contains("\n1,,1,\"{0: 1, 2: 1}\"\n"));

    let from_saved = format!("{line} --start saved.json --json");
    sandbox.write("saved.json", report.to_string());
    assert_eq!(sandbox.run(&from_saved).json()["metrics"]["moves"], 0);
    for (sent, cause) in [
        (json!({"0": 1, "2": 3}), "outside its domain"),
        (json!({"0": 1, "7": 1}), "no node is named `7`"),
        (json!({"0": 1}), "`sent`"),
        (json!(1), "`sent`"),
    ] {
        report["registers"]["1"]["sent"] = sent;
        sandbox.write("saved.json", report.to_string());
        sandbox.run(&from_saved).says("saved.json: node 1").refuses(cause);
    }
}

#[test]
fn lists_are_arrays_and_a_recording_holds_the_files_that_were_used() {
    let sandbox = with_rules(&["bridges", "search"]);
    let line = "run lollipop:3:1 --protocol bridges.rules";
    let mut report = sandbox.run(&format!("{line} --json --registers --record run.rec")).json();
    let dfs = sandbox.run("run lollipop:3:1 --json --registers").json();
    assert_eq!(report["registers"]["3"]["path"], dfs["registers"]["3"]["path"]);
    sandbox.run(&format!("{line} --csv search.rules")).refuses("will not be overwritten");

    let from_saved = format!("{line} --start saved.json --json");
    sandbox.write("saved.json", report.to_string());
    assert_eq!(sandbox.run(&from_saved).json()["metrics"]["moves"], 0);
    let saved = report.clone();
    for path in [json!([0, 0, 0, 0]), json!([9]), json!(["0"]), json!(0)] {
        report["registers"]["3"]["path"] = path;
        sandbox.write("saved.json", report.to_string());
        sandbox.run(&from_saved).says("node 3").refuses("`path`");
    }

    for file in ["bridges.rules", "search.rules"] {
        std::fs::remove_file(sandbox.path(file)).unwrap();
    }
    assert_eq!(sandbox.run("replay run.rec --json --registers").json(), saved);
}
