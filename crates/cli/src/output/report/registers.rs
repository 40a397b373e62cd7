//! The registers at the end of a run, and their table in the text report.

use std::io::{self, Write};
use std::iter::once;

use selfstab_graph::{NodeId, printable};
use selfstab_runtime::{Configuration, Verdict};

use super::Report;
use crate::numbers::grouped;
use crate::print::{Lists, columns, write_json};
use crate::process::console::{BOLD, styled};
use crate::protocols::subject::{self, Fields, Subject};

/// The registers that a report shows of a large network, unless it is asked for all.
const MOST_ROWS: usize = 12;

/// A configuration, with its types forgotten.
pub(crate) trait Registers {
    fn fields(&self, node: NodeId) -> Fields<'_>;

    fn is_enabled(&self, node: NodeId) -> bool;

    /// `None` if the protocol does not say.
    fn is_legitimate(&self) -> Option<bool>;

    fn write_json(&self, out: &mut dyn Write, node: NodeId) -> io::Result<()>;
}

impl<S: Subject> Registers for (&S, &Configuration<S::Program>) {
    fn fields(&self, node: NodeId) -> Fields<'_> {
        self.0.fields(self.1, node, self.1.register(node))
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

pub(super) fn write(
    out: &mut dyn Write,
    report: &Report,
    lists: &Lists,
    whole: bool,
) -> io::Result<()> {
    let nodes = report.nodes();
    let shown = if whole { nodes.len() } else { nodes.len().min(MOST_ROWS) };
    let row = |&node: &NodeId| {
        let fields = report.registers.fields(node).into_iter();
        let fields = fields.map(|(name, value)| format!("{name} {}", lists.value(&value)));
        format!("{}: {}", lists.node(node), Vec::from_iter(fields).join("  "))
    };
    // Paths differ too much in length to stand in columns.
    let (rows, remark) = match report.findings {
        Some(_) => (nodes[..shown].iter().map(row).collect(), ""),
        None => (table(report, &nodes[..shown], lists), standing(report)),
    };
    writeln!(out, "\n{}{remark}", styled(BOLD, "Registers"))?;
    rows.iter().try_for_each(|row| writeln!(out, "  {}", printable(row)))?;
    match nodes.len() - shown {
        0 => Ok(()),
        more => writeln!(out, "  and {} more; --registers shows them all", grouped(more)),
    }
}

/// After a panic the protocol is not asked who is enabled, or what is legitimate.
fn has_panicked(report: &Report) -> bool {
    matches!(report.verdict, Verdict::Panicked(_))
}

fn standing(report: &Report) -> &'static str {
    match (!has_panicked(report)).then(|| report.registers.is_legitimate()).flatten() {
        Some(true) => " at the end, which are legitimate",
        Some(false) => " at the end, which are not legitimate",
        None => " at the end",
    }
}

/// A column for each field, and a remark beside each node that is enabled.
fn table(report: &Report, nodes: &[NodeId], lists: &Lists) -> Vec<String> {
    let names = report.registers.fields(NodeId(0)).into_iter().map(|(name, _)| name.to_owned());
    let mut rows = vec![Vec::from_iter(once("node".to_owned()).chain(names))];
    for &node in nodes {
        let fields = report.registers.fields(node).into_iter();
        let values = fields.map(|(_, value)| lists.value(&value));
        let enabled = !has_panicked(report) && report.registers.is_enabled(node);
        let remark = enabled.then(|| "enabled".to_owned());
        rows.push(once(lists.node(node)).chain(values).chain(remark).collect());
    }
    columns(&rows)
}
