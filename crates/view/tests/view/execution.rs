//! The figure of an execution.

use selfstab_graph::{NodeId, generate};
use selfstab_protocol::Model;
use selfstab_protocol::internal::{CopyRead, Firing, Value};
use selfstab_view::internal::{ExecutionFigure, Row, is_row_shown};

use crate::support::{HOSTILE, marks};

/// In step `s`, node `s % 3` fires `firing`, and every register then holds `s`.
fn figure(nodes: usize, steps: u64, cycle_from: Option<u64>, firing: &Firing) -> String {
    let row = |step: u64| Row {
        step,
        moves: Vec::from_iter((step > 0).then(|| (NodeId(step as u32 % 3), Some(firing.clone())))),
        registers: vec![vec![("x".into(), Value::Integer(step as i64))]; nodes],
        enabled: (0..nodes).map(|node| node == 1).collect(),
        legitimate: Some(step == steps),
    };
    let figure = ExecutionFigure {
        network: &generate(&format!("ring:{nodes}"), 0).unwrap(),
        roots: &[NodeId(0)],
        inputs: &[],
        model: Model::ReadWrite,
        rows: (0..=steps).filter(|&step| is_row_shown(step, steps, cycle_from)).map(row).collect(),
        cycle_from,
        title: HOSTILE[0],
        description: HOSTILE[2],
    };
    figure.svg()
}

fn words(svg: &str, class: &str) -> Vec<String> {
    marks(svg, class, |mark| mark.text().unwrap_or_default().to_owned())
}

#[test]
fn a_short_execution_has_every_step_with_its_rule_draws_and_stale_copies() {
    let firing = Firing {
        rule: "toss".into(),
        reads: vec![("pred.x".into(), "1".into())],
        draws: vec![("random(0..1)".into(), "0".into())],
        copies: vec![CopyRead { read: 0, node: 0, variable: "x".into(), value: Value::Integer(1) }],
        ..Firing::default()
    };
    let svg = figure(3, 2, None, &firing);
    assert_eq!(words(&svg, "step"), ["start", "1", "2"]);
    assert_eq!(words(&svg, "value").concat(), "000111222");
    let rules = ["toss at 1 (drew 0)", "toss at 2 (drew 0) (stale: pred.x = 1, now 2)"];
    assert_eq!(words(&svg, "rule"), rules);
    let counts =
        ["mover", "enabled", "legitimate", "cycle", "link"].map(|it| words(&svg, it).len());
    assert_eq!(counts, [2, 3, 1, 0, 3]);
}

#[test]
fn a_long_and_wide_execution_keeps_its_ends_its_cycle_and_its_movers() {
    let svg = figure(500, 10_000, Some(5_000), &Firing::default());
    let steps = words(&svg, "step");
    assert!(["start", "5,000", "5,001", "10,000"].iter().all(|it| steps.contains(&it.to_string())));
    assert_eq!(words(&svg, "gap"), ["… 4,989 moves left out …", "… 4,979 moves left out …"]);
    assert_eq!(steps.len() + 4_989 + 4_979, 10_001);
    assert_eq!((words(&svg, "mover").len(), words(&svg, "cycle").len()), (steps.len() - 1, 1));
    assert!(words(&svg, "note").join(" ").contains("Of 500 processors"));
    assert!(words(&svg, "processor").len() < 32);
}
