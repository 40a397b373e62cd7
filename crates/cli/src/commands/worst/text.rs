//! The figure beside that of random runs, and below them the execution.

use std::io::{self, Write};
use std::iter::once;

use selfstab_check::{Measure, Verdict};
use selfstab_graph::printable;

use super::result::{TRACE_LEFT_OUT, WorstReport};
use crate::output::trace::Rows;
use crate::print::{columns, wrapped};
use crate::process::console::{BAD, BOLD, styled};
use selfstab_graph::internal::{counted, grouped};

pub(super) fn write(out: &mut dyn Write, report: &WorstReport, rows: Rows) -> io::Result<()> {
    let WorstReport { graph, model, .. } = report;
    let (nodes, links) = (counted(graph.nodes, "node"), counted(graph.links, "link"));
    let protocol = report.parameters.after(report.protocol);
    let heading = format!("{protocol} on {}: {nodes}, {links}", graph.source);
    writeln!(out, "{}", styled(BOLD, printable(&heading)))?;
    let fair = if report.fair && model.is_composite() { ", fair" } else { "" };
    let trials = counted(report.trials, "trial");
    writeln!(out, "{trials} under {model}{fair}, seed {}\n", report.seed)?;

    let title = if report.is_counterexample() {
        styled(BAD, "A counterexample")
    } else {
        table(report).iter().try_for_each(|line| writeln!(out, "{line}"))?;
        writeln!(out)?;
        wrapped(&meaning(report)).iter().try_for_each(|line| writeln!(out, "{line}"))?;
        writeln!(out)?;
        styled(BOLD, "The slowest execution found")
    };
    writeln!(out, "{title}")?;
    cause(report).iter().try_for_each(|line| writeln!(out, "  {}", printable(line)))?;
    match &report.trace {
        Some(trace) => trace.write(out, rows),
        None => writeln!(out, "  {TRACE_LEFT_OUT}"),
    }
}

fn table(report: &WorstReport) -> Vec<String> {
    let row = |title: &str, cell: &dyn Fn(Measure) -> Option<String>| {
        let measures = Measure::ALL.iter().filter(|measure| measure.suits(report.model));
        Vec::from_iter(once(title.to_owned()).chain(measures.filter_map(|&it| cell(it))))
    };
    let mut rows = vec![
        row("", &|measure| Some(measure.to_string())),
        row("slowest found", &|measure| report.slowest(measure).map(grouped)),
    ];
    if report.random_runs > 0 {
        let title = format!("most of {}", counted(report.random_runs, "random run"));
        rows.push(row(&title, &|measure| report.at_random(measure).map(grouped)));
    }
    columns(&rows)
}

/// What the figure says of the worst case.
fn meaning(report: &WorstReport) -> String {
    let unit = report.measure.name().trim_end_matches('s');
    let figure = counted(report.cost.of(report.measure), unit);
    let mut words = format!(
        "The worst case is at least {figure}. This is a lower bound, and no proof that every \
         execution recovers."
    );
    if report.unbounded {
        words += " Moves have no bound at all: there is a cycle that only fairness ends.";
    } else if report.curbed && report.failure.is_none() {
        words += " The daemon had to turn fair, so a greater --max-steps may give more.";
    }
    words
}

fn cause(report: &WorstReport) -> Vec<String> {
    match &report.failure {
        None => Vec::new(),
        // An error stays on one line, for the tools that look for FILE:LINE.
        Some((Verdict::Error, message)) => vec![format!("error: {message}")],
        Some((Verdict::Incomplete, message)) => wrapped(&format!(
            "incomplete: {message}; try more --duration or --max-steps, or a smaller network"
        )),
        Some((verdict, message)) => wrapped(&format!("{verdict}: {message}")),
    }
}
