//! The figure's contents as text, and the choice of its columns.

use std::cmp::Reverse;

use selfstab_graph::NodeId;

use super::markup::text_width;
use super::{ExecutionFigure, Row};
use crate::names::Names;
use crate::text;
use crate::variables::{NamedValues, compact_text, stale_reads};

pub(super) const FONT_SIZE: f64 = 13.0;

/// The columns together are about this wide at most, in pixels.
const MAX_TABLE_WIDTH: f64 = 960.0;
/// A register whose values take more room than this gets a line for each variable.
const MAX_ONE_LINE_WIDTH: f64 = 100.0;
const MAX_COLUMNS: usize = 28;
const MAX_VALUE_CHARS: usize = 26;
const MAX_NAME_CHARS: usize = 14;

pub(super) struct Cells<'a> {
    figure: &'a ExecutionFigure<'a>,
    names: Names<'a>,
    /// Whether each variable has its own line.
    pub(super) is_stacked: bool,
    /// The nodes that are shown, in the order of their names.
    pub(super) columns: Vec<NodeId>,
    pub(super) column_width: f64,
}

impl<'a> Cells<'a> {
    pub(super) fn new(figure: &'a ExecutionFigure<'a>) -> Self {
        let (network, names) = (figure.network, Names::of(figure.network));
        let mut cells =
            Self { figure, names, is_stacked: false, columns: Vec::new(), column_width: 0.0 };
        // If not all fit, those that move most often in the rows shown are kept.
        let (ranks, mut moves) = (network.name_ranks(), vec![0; network.node_count()]);
        figure.rows.iter().flat_map(|row| &row.moves).for_each(|it| moves[it.0.index()] += 1);
        let mut nodes: Vec<_> = network.nodes().collect();
        nodes.sort_unstable_by_key(|node| (Reverse(moves[node.index()]), ranks[node.index()]));
        nodes.truncate(MAX_COLUMNS);

        cells.is_stacked = cells.widest_register(&nodes) > MAX_ONE_LINE_WIDTH;
        let inputs = nodes.iter().filter_map(|node| figure.inputs.get(node.index()));
        let headings = inputs.flat_map(|inputs| cells.texts(inputs));
        let widest_heading = widest(headings.chain(nodes.iter().map(|&node| cells.name(node))));
        cells.column_width = (cells.widest_register(&nodes).max(widest_heading) + 18.0).max(34.0);
        nodes.truncate((MAX_TABLE_WIDTH / cells.column_width).max(4.0) as usize);
        nodes.sort_unstable_by_key(|node| ranks[node.index()]);
        cells.columns = nodes;
        cells
    }

    fn widest_register(&self, nodes: &[NodeId]) -> f64 {
        let rows = self.figure.rows.iter();
        widest(rows.flat_map(|row| nodes.iter().flat_map(|&node| self.register(row, node))))
    }

    pub(super) fn name(&self, node: NodeId) -> String {
        self.names.within(node, MAX_NAME_CHARS)
    }

    pub(super) fn texts(&self, values: &NamedValues) -> Vec<String> {
        values.iter().map(|(_, value)| compact_text(value, &self.names, MAX_VALUE_CHARS)).collect()
    }

    /// The lines of one cell.
    pub(super) fn register(&self, row: &Row, node: NodeId) -> Vec<String> {
        let texts = self.texts(&row.registers[node.index()]);
        if self.is_stacked { texts } else { vec![texts.join(", ")] }
    }

    /// The names of a register's variables.
    pub(super) fn variables(&self) -> Vec<String> {
        let register = self.figure.rows[0].registers.first().into_iter().flatten();
        register.map(|(name, _)| text::shortened(name, MAX_NAME_CHARS)).collect()
    }

    /// Each rule that fired in the step and who fired it, such as `copy at 1, 2; toss at 0 (drew 1)`.
    pub(super) fn rules(&self, row: &Row) -> String {
        let mut groups: Vec<(&str, Vec<String>)> = Vec::new();
        for (node, firing) in &row.moves {
            let Some(firing) = firing else { continue };
            let mut mover = self.name(*node);
            if !firing.draws.is_empty() {
                let outcomes = Vec::from_iter(firing.draws.iter().map(|draw| draw.1.as_str()));
                mover += &format!(" (drew {})", outcomes.join(", "));
            }
            // A read/write step changes one register, so the row still has the neighbours' values.
            if !self.figure.model.is_composite() {
                let register = |far: NodeId| Some(row.registers[far.index()].clone());
                for stale in stale_reads(*node, firing, &register) {
                    let (name, copy) = &firing.reads[stale.read];
                    let now = compact_text(&stale.true_value, &self.names, MAX_VALUE_CHARS);
                    mover += &format!(" (stale: {name} = {copy}, now {now})");
                }
            }
            match groups.iter_mut().find(|(rule, _)| *rule == firing.rule) {
                Some((_, movers)) => movers.push(mover),
                None => groups.push((&firing.rule, vec![mover])),
            }
        }
        let groups = groups.iter().map(|(rule, movers)| format!("{rule} at {}", movers.join(", ")));
        Vec::from_iter(groups).join("; ")
    }
}

pub(super) fn widest(texts: impl IntoIterator<Item = String>) -> f64 {
    texts.into_iter().map(|text| text_width(&text, FONT_SIZE)).fold(0.0, f64::max)
}
