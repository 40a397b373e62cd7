//! The figure beside that of random runs, and below them the execution.

use std::io::{self, Write};
use std::iter::once;

use selfstab_check::{Measure, Verdict};
use selfstab_graph::printable;

use super::result::Found;
use crate::numbers::{counted, grouped};
use crate::print::{columns, wrapped};
use crate::process::console::{BAD, BOLD, styled};

pub(super) fn write(out: &mut dyn Write, found: &Found, full: bool) -> io::Result<()> {
    let Found { graph, model, .. } = found;
    let (nodes, links) = (counted(graph.nodes, "node"), counted(graph.links, "link"));
    let protocol = found.parameters.after(found.protocol);
    let heading = format!("{protocol} on {}: {nodes}, {links}", graph.source);
    writeln!(out, "{}", styled(BOLD, printable(&heading)))?;
    let fair = if found.fair && model.is_composite() { ", fair" } else { "" };
    let trials = counted(found.trials, "trial");
    writeln!(out, "{trials} under {model}{fair}, seed {}\n", found.seed)?;

    let title = if found.is_counterexample() {
        styled(BAD, "A counterexample")
    } else {
        table(found).iter().try_for_each(|line| writeln!(out, "{line}"))?;
        writeln!(out)?;
        wrapped(&meaning(found)).iter().try_for_each(|line| writeln!(out, "{line}"))?;
        writeln!(out)?;
        styled(BOLD, "The slowest execution found")
    };
    writeln!(out, "{title}")?;
    let mut lines = cause(found).into_iter().chain(found.trace.lines(full));
    lines.try_for_each(|line| writeln!(out, "  {}", printable(&line)))
}

fn table(found: &Found) -> Vec<String> {
    let row = |title: &str, cell: &dyn Fn(Measure) -> Option<String>| {
        let measures = Measure::ALL.iter().filter(|measure| measure.suits(found.model));
        Vec::from_iter(once(title.to_owned()).chain(measures.filter_map(|&it| cell(it))))
    };
    let mut rows = vec![
        row("", &|measure| Some(measure.to_string())),
        row("slowest found", &|measure| found.slowest(measure).map(grouped)),
    ];
    if found.random_runs > 0 {
        let title = format!("most of {}", counted(found.random_runs, "random run"));
        rows.push(row(&title, &|measure| found.at_random(measure).map(grouped)));
    }
    columns(&rows)
}

/// What the figure says of the worst case.
fn meaning(found: &Found) -> String {
    let unit = found.measure.name().trim_end_matches('s');
    let figure = counted(found.cost.of(found.measure), unit);
    let mut words = format!(
        "The worst case is at least {figure}. This is a lower bound, and no proof that every \
         execution recovers."
    );
    if found.unbounded {
        words += " Moves have no bound at all: there is a cycle that only fairness ends.";
    } else if found.curbed && found.trouble.is_none() {
        words += " The daemon had to turn fair, so a greater --max-steps may give more.";
    }
    words
}

fn cause(found: &Found) -> Vec<String> {
    match &found.trouble {
        None => Vec::new(),
        // An error stays on one line, for the tools that look for FILE:LINE.
        Some((Verdict::Error, message)) => vec![format!("error: {message}")],
        Some((Verdict::Incomplete, message)) => wrapped(&format!(
            "incomplete: {message}; try more --duration or --max-steps, or a smaller network"
        )),
        Some((verdict, message)) => wrapped(&format!("{verdict}: {message}")),
    }
}
