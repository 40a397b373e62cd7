//! An execution as a black-and-white figure: a column for each processor, a row for each step.

mod cells;
mod draw;
mod markup;
mod selection;

use selfstab_graph::{Network, NodeId};
use selfstab_protocol::Model;
use selfstab_protocol::internal::Firing;

pub use self::selection::is_row_shown;
use crate::variables::NamedValues;

/// The configuration after one step.
#[derive(Clone, Debug, Default)]
pub struct Row {
    /// The step's number, or 0 for the start. Under read/write atomicity only moves count.
    pub step: u64,
    /// Who moved in the step, and why if the protocol says.
    pub moves: Vec<(NodeId, Option<Firing>)>,
    /// Each node's register.
    pub registers: Vec<NamedValues>,
    /// Whether each node is enabled.
    pub enabled: Vec<bool>,
    /// `None` if the protocol does not say what is legitimate.
    pub legitimate: Option<bool>,
}

/// What the figure shows.
pub struct ExecutionFigure<'a> {
    /// The network.
    pub network: &'a Network,
    /// The root of each connected component.
    pub roots: &'a [NodeId],
    /// Each node's inputs. It may be empty if there are none.
    pub inputs: &'a [NamedValues],
    /// What a step is.
    pub model: Model,
    /// The rows that [`is_row_shown`] selects, in order. There is at least the start.
    pub rows: Vec<Row>,
    /// The step after which the state is the same as at the end.
    pub cycle_from: Option<u64>,
    /// The heading.
    pub title: &'a str,
    /// What the execution shows, in a sentence or two.
    pub description: &'a str,
}

impl ExecutionFigure<'_> {
    /// The figure as a standalone SVG document.
    pub fn svg(&self) -> String {
        draw::draw(self)
    }

    /// What the rows are numbered in.
    fn unit(&self) -> &'static str {
        if self.model.is_composite() { "step" } else { "move" }
    }
}
