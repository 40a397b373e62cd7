//! `sweep`: its rows, its medians and its plot.

use std::collections::BTreeMap;

use crate::support::{Sandbox, project};

pub(crate) type Row = BTreeMap<String, String>;

pub(crate) fn rows(text: &str) -> Vec<Row> {
    csv::Reader::from_reader(text.as_bytes()).deserialize().map(Result::unwrap).collect()
}

fn sweep(flags: &str) -> Vec<Row> {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("sweep {flags} --csv out.csv")).exits(0);
    rows(&sandbox.read("out.csv"))
}

/// For each row, these cells with spaces between them.
pub(crate) fn cells(rows: &[Row], columns: &str) -> Vec<String> {
    let of = |row: &Row| Vec::from_iter(columns.split(' ').map(|name| &*row[name])).join(" ");
    rows.iter().map(of).collect()
}

#[test]
fn there_is_a_row_for_each_size_and_seed_with_the_shape_of_its_network() {
    let rows = sweep("--graph grid:{}x{*2} --graph ring:{} --sizes 3,4,3 --trials 2 --seed 7");
    let shapes = ["grid:3x6 18 27 7 4", "grid:4x8 32 52 10 4", "ring:3 3 3 1 2", "ring:4 4 4 2 2"];
    let expected = shapes.map(|shape| [7, 8].map(|seed| format!("{shape} {seed} verified")));
    let found = cells(&rows, "graph nodes links diameter max_degree seed verdict");
    assert_eq!(found, expected.concat());
    let rings = sweep("--graph ring:{} --sizes 9 --trials 1 --protocol dfs,bfs");
    assert_eq!(cells(&rings, "protocol height"), ["dfs 8", "bfs 4"]);
}

#[test]
fn a_row_is_what_run_reports_for_its_seed() {
    let flags = "--engine sim --daemon stall --ports shuffle --start random --fault corrupt:2";
    let sandbox = Sandbox::new();
    let rows = sweep(&format!("--graph random:{{}}:20 --sizes 12 --protocol dfs,bfs {flags}"));
    assert_eq!(rows.len(), 5 * 2 * 2);
    for row in rows {
        let [graph, protocol, seed] = ["graph", "protocol", "seed"].map(|column| &row[column]);
        let line =
            format!("run --graph {graph} --protocol {protocol} --seed {seed} {flags} --json");
        let report = sandbox.run(&line).json();
        let phase = if row["phase"] == "0" { &report["metrics"] } else { &report["faults"][0] };
        let text = |value: &serde_json::Value| value.to_string().replace("null", "");
        let columns =
            "steps moves loops rounds max_register_bits peak_register_bits disturbed radius";
        for column in columns.split(' ') {
            assert_eq!(row[column], text(&phase[column]), "{column} of {line}");
        }
        for field in ["path", "count", "exit", "bcc"] {
            assert_eq!(row[&format!("{field}_round")], text(&phase["settled"][field]), "{line}");
        }
    }
}

#[test]
fn the_table_has_the_columns_of_the_golden_file() {
    let golden = std::fs::read_to_string(project("tests/golden/campaign-sweep-1.csv")).unwrap();
    let sandbox = Sandbox::new();
    let line = "sweep --graph lollipop:{}:{} --graph random:{}:{*2} --sizes 6 --trials 1 --seed 1 \
                --protocol dfs,bfs,dfs-tree --fault corrupt:1 --csv out.csv";
    sandbox.run(line).exits(0);
    let written = sandbox.read("out.csv");
    assert_eq!(written.lines().next(), golden.lines().next());
    let fixed = "family size graph nodes links diameter max_degree protocol engine daemon wait \
                 workers register start ports seed phase fault verdict max_register_bits height schema";
    assert_eq!(cells(&rows(&written), fixed), cells(&rows(&golden), fixed));
}

#[test]
fn real_threads_have_no_rounds() {
    for (flags, expected) in [
        ("--engine threads --wait park", "threads park  arc-swap  verified"),
        ("--engine pool --workers 2 --register lock", "pool  2 lock  verified"),
    ] {
        let rows = sweep(&format!("--graph ring:{{}} --sizes 5 --trials 1 {flags}"));
        assert_eq!(cells(&rows, "engine wait workers register rounds verdict"), [expected]);
    }
}

#[test]
fn it_prints_the_medians_and_plots_a_line_for_each_protocol() {
    let sandbox = Sandbox::new();
    let line = "sweep --graph path:{} --sizes 4,6 --protocol dfs,bfs --csv a.csv --plot a.svg";
    let ran = sandbox.run(line).exits(0);
    let mut last = rows(&sandbox.read("a.csv"));
    last.retain(|row| row["size"] == "6" && row["protocol"] == "bfs");
    let median = |column: &str| {
        let mut values: Vec<u64> = last.iter().map(|row| row[column].parse().unwrap()).collect();
        values.sort_unstable();
        values[2].to_string()
    };
    let printed: Vec<_> = ran.stdout.lines().last().unwrap().split_whitespace().collect();
    assert_eq!(printed[..6], ["path:6", "bfs", "6", "5/5", &median("rounds"), &median("moves")]);
    let plot = sandbox.read("a.svg");
    assert!(plot.starts_with("<svg") && plot.contains("Rounds to stabilize"));
    assert!(plot.contains("dfs on path:{}") && plot.contains("bfs on path:{}"));
}

#[test]
fn each_fault_has_a_table_of_its_own_cost_with_maxima() {
    let sandbox = Sandbox::new();
    let line = "sweep --graph ring:{} --sizes 9 --protocol bfs --seed 1 --trials 9 \
                --fault corrupt:1 --fault cut:0,1 --csv a.csv --plot a.svg";
    let printed = sandbox.run(line).exits(0).stdout;
    let rows = rows(&sandbox.read("a.csv"));
    let mut some_maximum_differs = false;
    for (phase, fault) in [("1", "corrupt:1"), ("2", "cut:0,1")] {
        let cell = |column| {
            let rows = rows.iter().filter(|row| row["phase"] == phase);
            let mut values: Vec<u64> = rows.map(|row| row[column].parse().unwrap()).collect();
            values.sort_unstable();
            some_maximum_differs |= values[4] != values[8];
            format!("{} ({})", values[4], values[8])
        };
        let expected = ["rounds", "moves", "disturbed", "radius"].map(cell).join(" ");
        let (_, table) = printed.split_once(&format!("fault {phase}, {fault}")).unwrap();
        let row = Vec::from_iter(table.lines().nth(3).unwrap().split_whitespace()).join(" ");
        assert!(row.starts_with(&format!("ring:9 bfs 9 9/9 {expected}")), "{row}: {expected}");
        assert!(sandbox.read("a.svg").contains(&format!("Fault radius after {fault} (maximum)")));
    }
    assert!(some_maximum_differs);
}

#[test]
fn on_threads_the_smallest_network_runs_first_and_the_rows_keep_their_order() {
    let sandbox = Sandbox::new();
    let line = "sweep --graph ring:{} --graph path:{} --sizes 6,3 --trials 1 --engine threads";
    let log = sandbox.run(&format!("{line} --csv a.csv -v")).exits(0).stderr;
    assert_eq!(String::from_iter(log.split("nodes=").skip(1).map(|rest| &rest[..1])), "3366");
    let graphs = cells(&rows(&sandbox.read("a.csv")), "graph");
    assert_eq!(graphs, ["ring:6", "ring:3", "path:6", "path:3"]);
}

#[test]
fn an_unfinished_sweep_keeps_the_old_files_and_the_new_rows() {
    let sandbox = Sandbox::new();
    ["a.csv", "a.svg"].iter().for_each(|name| sandbox.write(name, "old"));
    let line = "sweep --graph ring:{} --trials 1 --fault node:6 --csv a.csv --plot a.svg --sizes";
    for copy in ["a.partial", "a.partial-2"] {
        sandbox.run(&format!("{line} 8,4")).exits(2).says(&format!("results are in {copy}.csv"));
        assert_eq!(cells(&rows(&sandbox.read(&format!("{copy}.csv"))), "graph"), ["ring:8"; 2]);
        assert!(sandbox.read(&format!("{copy}.svg")).starts_with("<svg"));
        assert_eq!([sandbox.read("a.csv"), sandbox.read("a.svg")], ["old"; 2]);
    }
    sandbox.run(&format!("{line} 7")).exits(0);
    assert_eq!(cells(&rows(&sandbox.read("a.csv")), "graph"), ["ring:7"; 2]);
}

#[test]
fn a_time_out_gives_3_a_row_and_no_median() {
    let sandbox = Sandbox::new();
    let line = "sweep --graph grid:{}x{} --sizes 40 --trials 1 --seed 4 --timeout 0.001";
    let ran = sandbox.run(&format!("{line} --csv a.csv --plot a.svg")).exits(3);
    assert!(ran.says("dfs on grid:40x40, seed 4: timed out").stdout.ends_with(" 0/1\n"));
    assert_eq!(cells(&rows(&sandbox.read("a.csv")), "verdict height"), ["timed-out "]);
}

#[test]
fn an_error_at_a_later_size_keeps_the_earlier_rows() {
    let sandbox = Sandbox::new();
    let line = "sweep --graph ring:{} --sizes 8,4 --trials 1 --fault node:6 --csv a.csv";
    sandbox.run(line).exits(2).says("ring:4: fault \"node:6\"");
    assert_eq!(cells(&rows(&sandbox.read("a.csv")), "graph phase"), ["ring:8 0", "ring:8 1"]);
}

#[test]
fn an_error_does_not_hide_a_failed_run() {
    let line = "sweep --graph grid:{}x{} --sizes 40,2 --trials 1 --timeout 0.001 --fault node:6";
    Sandbox::new().run(line).exits(3).says("grid:2x2: fault").says("1 trial timed out");
}

/// With so large a stack, the OS refuses every thread.
#[cfg(target_os = "linux")]
#[test]
fn a_signal_keeps_the_runs_that_finished_even_if_no_thread_can_start() {
    use std::io::{BufRead, BufReader};

    for (signal, stack) in [("INT", 21), ("TERM", 21), ("INT", 60), ("TERM", 60)] {
        let sandbox = Sandbox::new();
        sandbox.write("a.csv", "old");
        let line = "sweep --graph ring:{} --sizes 4,30000 --trials 1 --start clean --csv a.csv -v";
        let mut command = sandbox.command(line);
        let mut child = command.env("RUST_MIN_STACK", (1u64 << stack).to_string()).spawn().unwrap();
        let mut trace = BufReader::new(child.stderr.take().unwrap()).lines();
        assert!(trace.any(|line| line.unwrap().contains("nodes=30000")));
        crate::support::signal(&child, signal);
        assert!(trace.any(|line| line.unwrap().contains("interrupted")));
        assert_eq!(child.wait().unwrap().code(), Some(130));
        let new_rows = rows(&sandbox.read("a.partial.csv"));
        assert_eq!(cells(&new_rows, "graph verdict"), ["ring:4 verified"]);
        assert_eq!(sandbox.read("a.csv"), "old");
        assert_eq!(sandbox.files(), ["a.csv", "a.partial.csv"]);
    }
}

#[test]
fn bad_flags_are_refused_before_any_run() {
    let sandbox = Sandbox::new();
    sandbox.write("net-3.txt", "a b\n");
    for (flags, cause) in [
        ("--graph ring:8 --sizes 4", "write {} for the size"),
        ("--graph ring:{n} --sizes 4", "write {} for the size"),
        ("--graph ring:{ --sizes 4", "write {} for the size"),
        ("--graph ring:{}", "--sizes"),
        ("--graph ring:{} --sizes 4,x", "--sizes"),
        ("--graph ring:{} --sizes 4,0", "ring:0"),
        ("--graph grid:{}x{} --sizes 4,100000", "limit"),
        ("--graph ring:{} --sizes 4 --trials 0", "--trials"),
        ("--graph ring:{} --sizes 4 --wait spin", "--engine threads"),
        ("--graph ring:{} --sizes 4 --plot a.csv", "two outputs"),
        ("--graph net-{}.txt --sizes 3 --plot net-3.txt", "this is an input"),
        ("--graph net-{}.txt --sizes 3,4", "net-4.txt"),
    ] {
        sandbox.run(&format!("sweep --csv a.csv {flags}")).refuses(cause);
    }
    assert_eq!(sandbox.files(), ["net-3.txt"]);
}
