//! `--fault`, as the report shows it.

use serde_json::json;

use crate::support::{Ran, Sandbox, answers, run};

#[test]
fn a_cut_makes_new_bridges_and_a_mend_takes_them_away() {
    for engine in ["threads", "pool", "sim"] {
        let report = |faults: &str| {
            run(&format!("run --graph ring:4 --json --engine {engine} {faults}")).json()
        };
        let cut = report("--fault cut:1,2");
        assert_eq!(
            json!([cut["bridges"], cut["down"]]),
            json!([[["0", "1"], ["0", "3"], ["2", "3"]], [["1", "2"]]])
        );
        let parted = report("--fault cut:1,2 --fault cut:0,3");
        assert_eq!(parted["unreachable"], json!(["2", "3"]));
        assert_eq!(
            json!(answers(&parted)),
            json!([[["0", "1"]], [], [["0"], ["1"]], [["0", "1"]]])
        );
        let mended = report("--fault cut:1,2 --fault cut:0,3 --fault mend:2,1 --fault mend:0,3");
        assert_eq!(answers(&mended), answers(&report("")));
    }
}

#[test]
fn each_fault_reports_its_cost_and_reach() {
    let report = run("run --graph path:6 --json --fault cut:2,3 --fault corrupt:50%").json();
    let [cut, corrupt] = [0, 1].map(|index| &report["faults"][index]);
    let fields = ["fault", "recovered", "disturbed", "radius"];
    assert_eq!(json!(fields.map(|key| &cut[key])), json!(["cut:2,3", true, 3, 2]));
    assert!(cut["moves"].as_u64().unwrap() >= 3 && cut["seconds"].as_f64().unwrap() > 0.0);
    assert_eq!(json!([corrupt["fault"], corrupt["recovered"]]), json!(["corrupt:50%", true]));
}

#[test]
fn a_name_with_a_comma_goes_in_quotes() {
    let sandbox = Sandbox::new();
    sandbox.write("net.csv", "from,to\nOslo,\"Paris,TX\"\n");
    let report = sandbox.run("run --graph net.csv --json --fault cut:\"Paris,TX\",Oslo").json();
    assert_eq!(report["unreachable"], json!(["Paris,TX"]));
}

#[test]
fn a_node_goes_down_with_its_live_links_and_brings_those_back() {
    for engine in ["threads", "pool", "sim"] {
        let report = |faults: &str| {
            run(&format!("run ring:5 --json --engine {engine} --fault cut:1,2 {faults}")).json()
        };
        let down = report("--fault down:2");
        let found = json!([down["down"], down["unreachable"], down["articulation_points"]]);
        assert_eq!(found, json!([[["1", "2"], ["2", "3"]], ["2"], ["0", "4"]]));
        let (up, before) = (report("--fault down:2 --fault up:2"), report(""));
        assert_eq!((answers(&up), &up["down"]), (answers(&before), &before["down"]));
    }
    run("run ring:5 --fault down:2").prints("New bridges after the faults: 3");
    let root_lost = run("run ring:5 --fault down:0").prints("Unreachable: 4");
    assert!(
        root_lost
            .prints("analyze --without")
            .prints("--root can name")
            .stdout
            .starts_with("Warning")
    );
    run("run ring:5 --fault up:2").refuses("no earlier down:");
}

#[test]
fn a_long_cut_is_priced_before_the_run_with_the_protocol_that_helps() {
    let line = "run lollipop:4:4 --bound 4000000000 --start clean --engine sim";
    for (protocol, fault, parted) in [("dfs", "cut:4,5", 3), ("bfs", "down:4", 4)] {
        let flags = format!("--protocol {protocol} --fault {fault} --timeout 0.05");
        let ran = run(&format!("{line} {flags}")).exits(3).says("--protocol bfs-freeze");
        let ran = ran.says(&format!("will be long: {fault} parts {parted} nodes from the root"));
        assert!(
            !ran.stderr.contains("--protocol bfs,") && !ran.stderr.contains("--protocol bfs\n")
        );
    }
    // Freezing helps, a lone node has nobody to count with, and the root decides what is parted.
    for flags in ["cut:4,5 --protocol bfs-freeze", "cut:6,7", "cut:6,7 --fault mend:6,7"] {
        assert_eq!(run(&format!("{line} --fault {flags}")).exits(0).stderr, "");
    }
    run(&format!("{line} --fault cut:6,7 --root 7 --timeout 0.05")).says("parts 7 nodes");
    // Only a depth-first tree is slow to find a way round, and only if the link was one of its own.
    run(&format!("{line} --fault cut:0,1 --timeout 0.05")).says("cut:0,1 breaks the search tree");
    for flags in ["cut:0,1 --protocol bfs", "cut:0,3"] {
        assert_eq!(run(&format!("{line} --fault {flags}")).exits(0).stderr, "");
    }
}

#[test]
fn a_name_that_is_an_id_and_another_nodes_label_gets_a_warning() {
    let sandbox = Sandbox::new();
    let nodes = r#"node [ id 1 label "hub" ] node [ id 2 label "Oslo" ] node [ id 3 label "2" ]"#;
    let links = "edge [ source 1 target 2 ] edge [ source 1 target 3 ]";
    sandbox.write("net.gml", format!("graph [ {nodes} {links} ]"));
    for fault in ["down:2", "cut:hub,2"] {
        let ran = sandbox.run(&format!("run net.gml --json --fault {fault}")).says(fault);
        assert_eq!(ran.says("3").json()["unreachable"], json!(["2"]));
    }
    for (name, lost) in [("2 #3", "3"), ("3", "3"), ("Oslo", "2")] {
        let mut command = sandbox.command("run net.gml --json --fault");
        let ran = Ran::of(command.arg(format!("down:{name}")));
        assert_eq!((ran.stderr.as_str(), &ran.parsed()["unreachable"]), ("", &json!([lost])));
    }
}
