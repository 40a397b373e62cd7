//! The registers at the end of a run, and their table in the text report.

use std::io::{self, Write};
use std::iter::once;

use selfstab_graph::{NodeId, printable};
use selfstab_runtime::{Configuration, Verdict};

use super::Report;
use crate::numbers::grouped;
use crate::print::{Lists, columns, shortened, write_json};
use crate::process::console::{BOLD, styled};
use crate::protocols::subject::{self, Fields, Subject};

/// How many registers of a large network are shown, if they are all that the report has to show.
const MAX_ROWS: usize = 12;

/// How many are shown below the answers.
const MAX_ROWS_AFTER_FINDINGS: usize = 3;

/// In a table that leaves out registers, a longer value loses its middle.
const MAX_VALUE_WIDTH: usize = 21;

/// A configuration, with its types erased.
pub(crate) trait Registers {
    fn fields(&self, node: NodeId) -> Fields<'_>;

    /// The node's inputs, which are no part of its register.
    fn inputs(&self, node: NodeId) -> Fields<'_>;

    fn is_enabled(&self, node: NodeId) -> bool;

    /// `None` if the protocol does not say.
    fn is_legitimate(&self) -> Option<bool>;

    fn write_json(&self, out: &mut dyn Write, node: NodeId) -> io::Result<()>;
}

impl<S: Subject> Registers for (&S, &Configuration<S::Program>) {
    fn fields(&self, node: NodeId) -> Fields<'_> {
        self.0.fields(self.1, node, self.1.register(node))
    }

    fn inputs(&self, node: NodeId) -> Fields<'_> {
        self.0.inputs(self.1, node)
    }

    fn is_enabled(&self, node: NodeId) -> bool {
        self.1.is_enabled(node)
    }

    fn is_legitimate(&self) -> Option<bool> {
        subject::is_legitimate(self.0, self.1)
    }

    fn write_json(&self, out: &mut dyn Write, node: NodeId) -> io::Result<()> {
        write_json(out, self.0.store(self.1, node, self.1.register(node)))
    }
}

/// Shows every register of a small network, and a few of a large one unless `all` are wanted.
pub(super) fn write(
    out: &mut dyn Write,
    report: &Report,
    lists: &Lists,
    all: bool,
) -> io::Result<()> {
    let nodes = report.order.all();
    let shown = match report.findings {
        _ if all || lists.is_small() => nodes,
        Some(_) => &nodes[..nodes.len().min(MAX_ROWS_AFTER_FINDINGS)],
        None => &nodes[..nodes.len().min(MAX_ROWS)],
    };
    let table = Table { lists, nodes: shown, abridged: shown.len() < nodes.len() };
    let inputs = |node| report.registers.inputs(node);
    if !inputs(NodeId(0)).is_empty() {
        writeln!(out, "\n{}", styled(BOLD, "Inputs"))?;
        table.write(out, &inputs, &|_| None)?;
    }

    writeln!(out, "\n{}{}", styled(BOLD, "Registers"), legitimacy(report))?;
    let fields = |node| report.registers.fields(node);
    if all && report.findings.is_some() {
        write_lines(out, lists, shown, &fields)?;
    } else {
        table.write(out, &fields, &|node| remark(report, lists, node))?;
    }
    match nodes.len() - shown.len() {
        0 => report.about.legend.iter().try_for_each(|line| writeln!(out, "{line}")),
        more => writeln!(out, "  and {} more; --registers shows them all", grouped(more)),
    }
}

/// After a panic or an error in a rule, the protocol is not run again for the report.
fn has_panicked(report: &Report) -> bool {
    matches!(report.verdict, Verdict::Panicked(_) | Verdict::RuleError(_))
}

fn legitimacy(report: &Report) -> &'static str {
    let legitimate = match report.verdict {
        // The run has just checked them, which can take as long as the run itself.
        Verdict::Verified if report.about.silent => report.checked.then_some(true),
        _ if has_panicked(report) || report.findings.is_some() => None,
        _ => report.registers.is_legitimate(),
    };
    match legitimate {
        Some(true) => " at the end, which are legitimate",
        Some(false) => " at the end, which are not legitimate",
        None => " at the end",
    }
}

/// The node's place in the tree if the registers hold one, or else whether it is enabled.
fn remark(report: &Report, lists: &Lists, node: NodeId) -> Option<String> {
    let Some(findings) = &report.findings else {
        let enabled = !has_panicked(report) && report.registers.is_enabled(node);
        return enabled.then(|| "enabled".into());
    };
    let answers = findings.marks().forest()?;
    let link = answers.parent_links[node.index()].filter(|_| lists.is_small())?;
    let parent = report.network.ends(link).into_iter().find(|&end| end != node)?;
    let bridge = if answers.bridges.contains(&link) { ", by a bridge" } else { "" };
    Some(format!("child of {}{bridge}", lists.node(parent)))
}

/// A line for each node, with no columns: the paths of a whole network differ too much in length.
fn write_lines<'a>(
    out: &mut dyn Write,
    lists: &Lists,
    nodes: &[NodeId],
    fields: &dyn Fn(NodeId) -> Fields<'a>,
) -> io::Result<()> {
    for &node in nodes {
        let named = |(name, value)| format!("{name} {}", lists.value(&value));
        let values = Vec::from_iter(fields(node).into_iter().map(named)).join("  ");
        writeln!(out, "  {}: {}", lists.node(node), printable(&values))?;
    }
    Ok(())
}

/// A row for each of some nodes, and a column for each field.
struct Table<'a> {
    lists: &'a Lists<'a>,
    nodes: &'a [NodeId],
    /// Whether long values are shortened.
    abridged: bool,
}

impl Table<'_> {
    fn write<'f>(
        &self,
        out: &mut dyn Write,
        fields: &dyn Fn(NodeId) -> Fields<'f>,
        remark: &dyn Fn(NodeId) -> Option<String>,
    ) -> io::Result<()> {
        let names = fields(self.nodes[0]).into_iter().map(|(name, _)| name.to_owned());
        let mut rows = vec![Vec::from_iter(once("node".to_owned()).chain(names))];
        for &node in self.nodes {
            let values = fields(node).into_iter().map(|(_, value)| self.lists.value(&value));
            let limit = if self.abridged { MAX_VALUE_WIDTH } else { usize::MAX };
            let cells = values.map(|text| shortened(&text, limit));
            rows.push(once(self.lists.node(node)).chain(cells).chain(remark(node)).collect());
        }
        columns(&rows).iter().try_for_each(|row| writeln!(out, "  {}", printable(row)))
    }
}
