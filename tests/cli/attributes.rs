//! `--where`, `--multiplicity` and `--nodes`, in every command that reads a network.

use crate::support::Sandbox;

/// A triangle with one link out of service, and a double link to `d`.
const LINES: &str =
    "from,to,in_service,circuits\na,b,True,1\nb,c,True,1\nc,a,False,1\nc,d,True,2\n";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("lines.csv", LINES);
    sandbox.write("nodes.csv", "site,reading\nd,1\nc,2\nb,3\na,2\n");
    sandbox
}

#[test]
fn the_flags_that_the_notes_advise_change_the_answer() {
    let sandbox = sandbox();
    for command in ["run", "analyze"] {
        let plain = sandbox.run(&format!("{command} lines.csv --json"));
        let plain = plain.says("--where in_service!=False").says("--multiplicity circuits").json();
        assert_eq!(plain["bridges"], serde_json::json!([["c", "d"]]));
        let flags = "--where in_service!=False --multiplicity circuits";
        let report = sandbox.run(&format!("{command} lines.csv --json {flags}")).json();
        assert_eq!(report["bridges"], serde_json::json!([["a", "b"], ["b", "c"]]));
        assert_eq!(report["graph"]["links"], 4);
    }
}

#[test]
fn every_command_takes_the_flags_and_lists_the_known_names() {
    let sandbox = sandbox();
    sandbox.write("lines4.csv", LINES);
    let commands = ["run", "analyze", "check", "worst", "stress --trials 1"];
    let commands = commands.map(|command| format!("{command} --graph lines.csv"));
    for command in commands.into_iter().chain(["sweep --graph lines{}.csv --sizes 4".into()]) {
        let run = |flags: &str| sandbox.run(&format!("{command} {flags}"));
        run("--where state=up").refuses("the links have `from`, `to`, `in_service`, `circuits`");
        run("--multiplicity from").refuses("--multiplicity: `from` must be a whole number");
        run("--nodes missing.csv").refuses("missing.csv: no such file");
        run("--sheet 1").refuses("--sheet applies to workbooks");
    }
}

#[test]
fn a_table_of_nodes_gives_a_rules_file_its_inputs() {
    let flags =
        "--nodes nodes.csv --protocol least-reading --set TOP=3 --engine sim --json --registers";
    let report = sandbox().run(&format!("run lines.csv {flags}")).json();
    let readings = ["a", "b", "c", "d"].map(|node| report["inputs"][node]["reading"].as_u64());
    assert_eq!(readings, [2, 3, 2, 1].map(Some));
}

#[test]
fn a_root_that_is_one_nodes_id_and_anothers_label_is_noted() {
    let sandbox = Sandbox::new();
    sandbox.write("as.dot", "graph { 1 [label=2]; 2 [label=7]; 1 -- 2 }");
    sandbox.run("run as.dot --root 2").exits(0).says(r#"write "2 #1""#);
}
