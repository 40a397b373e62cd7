//! `--fault`, as the report shows it.

use serde_json::json;

use crate::support::{Sandbox, answers, run};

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
