//! The table of the models, and below it what each verdict rests on.

use std::io::{self, Write};

use selfstab_check::{Model, Verdict};
use selfstab_graph::printable;

use super::CheckArgs;
use super::results::{Results, Row, Worst};
use crate::numbers::{counted, grouped};
use crate::print::{columns, wrapped};
use crate::process::console::{BAD, BOLD, GOOD, styled};
use crate::protocols::subject::About;

/// The rows of one model.
struct Summary<'a> {
    rows: Vec<&'a Row>,
    /// The first that fails, or else the first that is incomplete, or else the slowest.
    decisive: &'a Row,
}

impl<'a> Summary<'a> {
    fn of(results: &'a Results, model: Model) -> Self {
        let rows = Vec::from_iter(results.rows.iter().filter(|row| row.model == model));
        let failed = rows.iter().find(|row| row.verdict.is_failure());
        let incomplete = rows.iter().find(|row| row.verdict == Verdict::Incomplete);
        let slowest = rows.iter().rev().max_by_key(|row| row.interest());
        let decisive = failed.or(incomplete).or(slowest).expect("each model has a row");
        Self { decisive, rows }
    }

    /// The worst case over all rows, of the whole protocol or of each layer.
    fn worst(&self) -> String {
        let over = |worst: &dyn Fn(&Row) -> Vec<Worst>| {
            let most = |a: Option<u64>, b: Option<u64>| Some(a?.max(b?));
            let all = self.rows.iter().flat_map(|row| worst(row));
            all.reduce(|a, b| Worst {
                moves: most(a.moves, b.moves),
                steps: most(a.steps, b.steps),
            })
        };
        if self.decisive.verdict != Verdict::Stabilizes {
            return String::new();
        }
        let mut names = Vec::new();
        for layer in &self.decisive.layers {
            if !names.contains(&layer.name) {
                names.push(layer.name);
            }
        }
        if names.is_empty() {
            return match over(&|row| vec![row.worst]) {
                Some(Worst { moves: Some(moves), steps: Some(steps) }) => {
                    format!("{}, {}", counted(steps, "step"), counted(moves, "move"))
                }
                Some(Worst { moves: Some(moves), .. }) => counted(moves, "move"),
                _ => "no bound".into(),
            };
        }
        let layer = |name: &str| {
            let named = |row: &Row| {
                row.layers.iter().filter(|layer| layer.name == name).map(|it| it.worst).collect()
            };
            let moves = over(&named).and_then(|worst| worst.moves);
            format!("{name} {}", moves.map_or("unbounded".into(), grouped))
        };
        Vec::from_iter(names.into_iter().map(layer)).join(", ")
    }

    fn cells(&self, family: bool) -> Vec<String> {
        let row = self.decisive;
        let mut cells = vec![row.model.to_string(), row.verdict.to_string(), self.worst()];
        if family {
            let proved = self.rows.iter().filter(|row| row.verdict == Verdict::Stabilizes).count();
            cells.push(grouped(proved));
            cells.extend(
                (row.verdict != Verdict::Stabilizes).then(|| {
                    format!("{} ({})", row.graph.source, counted(row.graph.nodes, "node"))
                }),
            );
        } else {
            cells.extend([row.states, row.safe].map(|count| count.map_or(String::new(), amount)));
            cells.extend(row.closed.map(|closed| if closed { "yes" } else { "no" }.into()));
        }
        cells
    }
}

pub(super) fn write(
    out: &mut dyn Write,
    args: &CheckArgs,
    about: About,
    results: &Results,
) -> io::Result<()> {
    let summaries = Vec::from_iter(args.models().into_iter().map(|it| Summary::of(results, it)));
    writeln!(out, "{}\n", styled(BOLD, printable(&heading(args, about.name, results))))?;
    write_table(out, &summaries)?;
    writeln!(out)?;
    for remark in remarks(about, &summaries) {
        wrapped(&remark).iter().try_for_each(|line| writeln!(out, "{line}"))?;
    }

    // Models that fail in one way, as they do in a deadlock, share a section.
    let mut sections: Vec<(Vec<&str>, Vec<String>)> = Vec::new();
    for Summary { decisive: row, .. } in &summaries {
        if row.verdict == Verdict::Stabilizes && summaries.len() > 1 && !args.full {
            continue;
        }
        let lines = section(row, args.full);
        match sections.iter_mut().find(|(_, known)| *known == lines) {
            Some((models, _)) => models.push(row.model.name()),
            None => sections.push((vec![row.model.name()], lines)),
        }
    }
    for (models, lines) in sections {
        writeln!(out, "\n{}", styled(BOLD, format!("Under {}", models.join(", "))))?;
        lines.iter().try_for_each(|line| writeln!(out, "  {}", printable(line)))?;
    }
    Ok(())
}

fn heading(args: &CheckArgs, protocol: &str, results: &Results) -> String {
    let Row { graph, edges, parameters, .. } = &results.rows[0];
    if edges.is_none() {
        let (nodes, links) = (counted(graph.nodes, "node"), counted(graph.links, "link"));
        return format!("{} on {}: {nodes}, {links}", parameters.after(protocol), graph.source);
    }
    let cases = counted(results.cases, "case");
    let reached = match results.reached < results.cases {
        true => format!(", of which {} were begun", grouped(results.reached)),
        false => String::new(),
    };
    format!("{protocol} on {}: {cases}, each a network and a root{reached}", args.network.graph())
}

fn write_table(out: &mut dyn Write, summaries: &[Summary]) -> io::Result<()> {
    let family = summaries[0].decisive.edges.is_some();
    let layered = summaries.iter().any(|summary| !summary.decisive.layers.is_empty());
    let mut header = vec!["model", "verdict", if layered { "most moves" } else { "worst case" }];
    if !family {
        header.extend(["states", "safe", "closed"]);
    } else if summaries.iter().all(|summary| summary.decisive.verdict == Verdict::Stabilizes) {
        header.push("cases proved");
    } else {
        header.extend(["cases proved", "smallest that is not"]);
    }
    let mut rows = vec![Vec::from_iter(header.into_iter().map(String::from))];
    rows.extend(summaries.iter().map(|summary| summary.cells(family)));
    let lines = columns(&rows);
    writeln!(out, "{}", lines[0])?;
    for (line, Summary { decisive: Row { verdict, .. }, .. }) in lines[1..].iter().zip(summaries) {
        let style = match verdict {
            Verdict::Stabilizes => GOOD,
            Verdict::Incomplete => BOLD,
            _ => BAD,
        };
        writeln!(out, "{}", line.replacen(verdict.name(), &styled(style, verdict), 1))?;
    }
    Ok(())
}

/// What the verdicts cover.
fn remarks(about: About, summaries: &[Summary]) -> Vec<String> {
    let searched = || {
        let rows = summaries.iter().flat_map(|summary| &summary.rows);
        rows.filter(|row| row.verdict != Verdict::Incomplete)
    };
    let mut remarks = Vec::new();
    if let Some(Row { fair, starts, .. }) = searched().find(|row| row.model.is_composite()) {
        remarks.push(format!(
            "Starts, under {} daemon: {starts}.",
            if *fair { "a fair" } else { "an unfair" }
        ));
    }
    if let Some(Row { starts, .. }) = searched().find(|row| !row.model.is_composite()) {
        remarks.push(format!("Starts, under read-write: {starts}."));
    }
    if about.silent && about.checked_against.is_none() {
        remarks
            .push("The protocol has no check, so every state of rest counts as legitimate.".into());
    }
    if remarks.is_empty() {
        remarks.push("No search finished, so nothing is proved.".into());
    }
    remarks
}

/// The case, the cause and the execution behind a verdict.
fn section(row: &Row, full: bool) -> Vec<String> {
    let mut lines = Vec::from_iter(row.edges.iter().flat_map(|edges| wrapped(&case(row, edges))));
    lines.extend(match (&row.message, &row.trace) {
        // An error stays on one line, for the tools that look for FILE:LINE.
        (Some(message), _) if row.verdict == Verdict::Error => vec![format!("error: {message}")],
        (Some(message), _) => wrapped(&format!("{}: {message}", row.verdict)),
        (None, Some(_)) if row.layers.is_empty() => vec!["the slowest execution:".into()],
        (None, Some(_)) => vec!["an execution that is the slowest in its layer:".into()],
        (None, None) => vec!["a fair daemon can put off the end for as long as it likes".into()],
    });
    lines.extend(row.trace.iter().flat_map(|trace| trace.lines(full)));
    lines
}

fn case(row: &Row, edges: &[[String; 2]]) -> String {
    let mut parts = vec![format!("on {}", row.graph.source)];
    if !edges.is_empty() {
        let links = Vec::from_iter(edges.iter().map(|ends| ends.join("-")));
        parts[0] += &format!(" (links {})", links.join(" "));
    }
    parts.push(format!("root {}", row.roots.join(" ")));
    parts.extend(row.parameters.iter().map(|(name, value)| format!("{name} = {value}")));
    parts.extend(row.ids.iter().map(|ids| {
        let ids = Vec::from_iter(ids.0.iter().map(|(_, id)| id.to_string()));
        format!("the nodes in turn having the ids {}", ids.join(" "))
    }));
    parts.join(", ")
}

/// A count of states, which may be far past what is worth reading digit by digit.
fn amount(count: u128) -> String {
    if count < 1_000_000_000_000 { grouped(count) } else { format!("{:.1e}", count as f64) }
}
