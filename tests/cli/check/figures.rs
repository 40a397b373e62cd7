//! The figures that a paper needs: rounds, the cost of a few faults, and families of sizes.

use serde_json::{Value, json};

use super::{configurations, results};
use crate::support::{Sandbox, run};

#[test]
fn rounds_come_with_the_execution_that_takes_them() {
    let line = "check ring:4 --protocol token-ring --set K=7 --rounds";
    let report = run(&format!("{line} --json")).json();
    let [central, _, synchronous, read_write] = results(&report) else { panic!("{report}") };
    assert_eq!(central["worst"], json!({"moves": 13, "steps": 13, "rounds": 5}));
    assert_eq!(central["round_starts"].as_array().unwrap().len(), 5);
    assert_eq!(synchronous["worst"]["rounds"], synchronous["worst"]["steps"]);
    assert_eq!(read_write["worst"]["rounds"], Value::Null);
    run(&format!("{line} --model central")).exits(0).prints("the execution with the most rounds");
}

#[test]
fn a_failure_counts_only_if_the_faults_can_lead_to_it() {
    let sandbox = Sandbox::new();
    // One corrupt register is repaired. Two lead to `last`, by way of x = 2.
    for (last, verdict) in [("x := 3", "error"), ("x := 2", "deadlock"), ("x := 1", "livelock")] {
        let rules = format!(
            "protocol p silent var x: 0..2
            let others = sum(q in neighbours: q.x)
            rule repair: x > 0 and others == 0 -> x := 0
            rule rise: x == 1 and others > 0 -> x := 2
            rule last: x == 2 and others == 2 -> {last}
            legitimate: all(p in nodes: p.x == 0)"
        );
        sandbox.write("p.rules", rules);
        let line = "check path:2 --protocol p.rules --json";
        let one = sandbox.run(&format!("{line} --corrupt 1")).json();
        assert_eq!(results(&one).len(), 3);
        assert_eq!(configurations(&results(&one)[0]).len(), 2);
        let two = sandbox.run(&format!("{line} --corrupt 2 --record r")).exits(1).parsed();
        assert_eq!(results(&two)[0]["verdict"], verdict);
        sandbox.run("replay r").exits(1);
    }
}

#[test]
fn a_family_gives_a_table_a_csv_file_and_a_plot() {
    let sandbox = Sandbox::new();
    let line = "check ring:{} --sizes 5,4 --protocol token-ring --model central --rounds";
    let ran = sandbox.run(&format!("{line} --csv t.csv --plot p.svg")).exits(0);
    ran.prints("2 sizes").prints("K = 4").prints("24 steps");
    let table = sandbox.read("t.csv");
    let rows = Vec::from_iter(table.lines().map(|line| Vec::from_iter(line.split(','))));
    let column = |name| {
        let index = rows[0].iter().position(|heading| *heading == name).unwrap();
        Vec::from_iter(rows[1..].iter().map(|row| row[index]))
    };
    assert_eq!(["nodes", "steps", "rounds"].map(column), [["4", "5"], ["13", "24"], ["5", "7"]]);
    assert!(sandbox.read("p.svg").contains("worst case in rounds"));

    sandbox.run(&format!("{line} --csv t.csv --timeout 1e-9")).exits(3).says("t.partial.csv");
    assert_eq!(sandbox.read("t.csv"), table);
}

#[test]
fn the_smallest_failure_comes_before_the_table() {
    let text = run("check all:3 --protocol colouring --model central,synchronous").exits(1).stdout;
    let (failure, table) = (text.find("Under synchronous"), text.find("cases proved"));
    assert!(failure.is_some() && failure < table, "{text}");
    assert_eq!(text.matches("Under synchronous").count(), 1);
}

#[test]
fn a_flag_that_does_not_apply_is_refused() {
    run("check ring:3 --corrupt 1").refuses("layer by layer");
    let line = "check --protocol token-ring";
    run(&format!("{line} ring:3 --corrupt 1 --model read-write")).refuses("read-write");
    run(&format!("{line} ring:3 --rounds --model read-write")).refuses("read-write");
    run(&format!("{line} ring:3 --sizes 3,4")).refuses("write {} for the size");
    run(&format!("{line} ring:{{}}")).refuses("--sizes");
    run(&format!("{line} ring:{{}} --sizes 2,3")).refuses("ring:2");
    run(&format!("{line} ring:3 --ids 0,1,1")).refuses("each id");
    run(&format!("{line} ring:3 --ids 1,0")).refuses("has 3 nodes");
    run(&format!("{line} ring:3 --ports 0,1/0/1,0")).refuses("node 1 of ring:3 has 2");
}
