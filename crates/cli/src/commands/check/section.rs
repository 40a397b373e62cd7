//! The case, the cause and the execution behind one verdict, as text.

use std::io::{self, Write};

use selfstab_check::Verdict;
use selfstab_check::internal::Part;
use selfstab_graph::printable;

use super::cases::Scope;
use super::outcome::Outcome;
use super::results::Row;
use crate::output::trace::{Rows, TraceView};
use crate::print::wrapped;
use crate::process::console::{BOLD, styled};

/// More round starts than this are not listed.
const MAX_ROUND_STARTS: usize = 40;

/// Only executions this small are compared: about as many steps as a table shows uncut.
const MAX_COMPARED_BYTES: f64 = 3200.0;

struct Section<'a, 'b> {
    row: &'b Row<'a>,
    models: Vec<&'static str>,
    /// What comes before the execution.
    introduction: Vec<String>,
    trace: Option<&'b TraceView<'a>>,
}

/// Writes a section for each of `rows`. Models that fail alike, as in a deadlock, share one.
pub(super) fn write(
    out: &mut dyn Write,
    rows: &[&Row],
    scope: Scope,
    extent: Rows,
) -> io::Result<()> {
    let mut sections = Vec::<Section>::new();
    for row in rows {
        let section = Section::new(row, scope);
        match sections.iter_mut().find(|known| known.is_like(&section)) {
            Some(known) => known.models.extend(section.models),
            None => sections.push(section),
        }
    }
    sections.iter().try_for_each(|section| section.write(out, extent))
}

impl<'a, 'b> Section<'a, 'b> {
    fn new(row: &'b Row<'a>, scope: Scope) -> Self {
        let outcome = &*row.outcome;
        let expected_start = outcome.expected.as_ref().and_then(|it| it.start.as_ref());
        let trace = outcome.trace.as_ref().or(expected_start.filter(|_| outcome.message.is_none()));
        let mut introduction = case(row, scope).map_or(Vec::new(), |case| wrapped(&case));
        introduction.extend(match &outcome.message {
            // An error stays on one line, for the tools that look for FILE:LINE.
            Some(message) if outcome.verdict == Verdict::Error => vec![format!("error: {message}")],
            Some(message) => wrapped(&format!("{}: {message}", outcome.verdict)),
            None => wrapped(&recovery(outcome)),
        });
        if outcome.verdict == Verdict::Livelock && outcome.weak == Some(true) {
            introduction.extend(wrapped(
                "It is weakly stabilizing: from every start some execution does recover. A random \
                 scheduler will probably escape this cycle, so `run` and `stress` may pass.",
            ));
        }
        Self { row, models: vec![outcome.model.name()], introduction, trace }
    }

    fn is_like(&self, other: &Self) -> bool {
        let is_short = |it: &Self| it.row.outcome.details.execution_bytes <= MAX_COMPARED_BYTES;
        self.introduction == other.introduction
            && is_short(self)
            && is_short(other)
            && self.trace.map(TraceView::lines) == other.trace.map(TraceView::lines)
    }

    fn write(&self, out: &mut dyn Write, extent: Rows) -> io::Result<()> {
        let indented = |out: &mut dyn Write, lines: &[String]| {
            lines.iter().try_for_each(|line| writeln!(out, "  {}", printable(line)))
        };
        writeln!(out, "\n{}", styled(BOLD, format!("Under {}", self.models.join(", "))))?;
        indented(out, &self.introduction)?;
        self.trace.map_or(Ok(()), |trace| trace.write(out, extent))?;
        if self.row.outcome.verdict.is_failure() {
            indented(out, &[format!("to repeat: {}", self.row.repeat(&self.models.join(",")))])?;
        }
        Ok(())
    }
}

/// What is shown of a protocol that stabilizes.
fn recovery(outcome: &Outcome) -> String {
    let starts = &outcome.details.round_starts;
    if outcome.trace.is_none() {
        return match &outcome.expected {
            _ if outcome.lacks(Part::Trace) => "the slowest execution was left out".into(),
            Some(expected) if expected.start.is_some() => {
                "the start with the most expected steps:".into()
            }
            _ => "there is no slowest execution: recovery can take any number of moves".into(),
        };
    }
    if !outcome.details.layers.is_empty() {
        "an execution that is the slowest in its layer:".into()
    } else if outcome.worst.rounds.is_none() {
        "the slowest execution:".into()
    } else if (1..=MAX_ROUND_STARTS).contains(&starts.len()) {
        let steps = Vec::from_iter(starts.iter().map(|index| (index + 1).to_string()));
        format!("the execution with the most rounds, which begin at step {}:", steps.join(", "))
    } else {
        "the execution with the most rounds:".into()
    }
}

/// Which network, root, numbering and order of ports it is, if the heading does not say.
fn case(row: &Row, scope: Scope) -> Option<String> {
    let Outcome { variant, parameters, .. } = &*row.outcome;
    let mut parts = Vec::new();
    if scope != Scope::OneNetwork {
        parts.push(format!("on {}", row.graph.source));
        if let Some(edges) = row.edges.as_ref().filter(|edges| !edges.is_empty()) {
            let links = Vec::from_iter(edges.iter().map(|ends| ends.join("-")));
            parts[0] += &format!(" (links {})", links.join(" "));
        }
        parts.push(format!("root {}", row.roots.join(" ")));
        parts.extend(parameters.iter().map(|(name, value)| format!("{name} = {value}")));
    }
    if let Some(ids) = &variant.ids {
        let each = Vec::from_iter(ids.0.iter().map(|(node, id)| format!("{node}: {id}")));
        parts.push(format!("each node's id ({})", each.join(", ")));
    }
    if let Some(ports) = &variant.ports {
        let each =
            Vec::from_iter(ports.0.iter().map(|(node, far)| format!("{node}: {}", far.join(" "))));
        parts.push(format!("each node's neighbours by port ({})", each.join(", ")));
    }
    (!parts.is_empty()).then(|| parts.join(", "))
}
