//! One variable or input, with the values that it takes and their colours.

use selfstab_graph::NodeId;
use selfstab_protocol::internal::Value;

use super::value::{NamedValues, compact_text};
use crate::names::Names;
use crate::{palette, text};

/// The most characters of a name, and of a value, beside a node.
const MAX_CHARS: usize = 16;

pub(crate) struct Variable {
    pub(crate) name: String,
    pub(crate) is_input: bool,
    /// Without repeats, in ascending order. A value's position here is its rank.
    pub(crate) values: Vec<Value>,
    /// The ranks that have a hue each. If there are none, all values share a ramp.
    hued: Vec<usize>,
}

impl Variable {
    /// `last` are the registers at the end of the run.
    pub(super) fn new(
        name: String,
        is_input: bool,
        values: Vec<Value>,
        last: &[NamedValues],
    ) -> Self {
        let mut variable = Self { name, is_input, hued: (0..values.len()).collect(), values };
        // A ramp would give similar lists the same colour, so only the final ones get a hue.
        if variable.hued.len() > palette::HUES.len() && variable.is_list() {
            variable.hued = last.iter().filter_map(|register| variable.rank(register)).collect();
            variable.hued.sort_unstable();
            variable.hued.dedup();
        }
        if variable.hued.len() > palette::HUES.len() {
            variable.hued.clear();
        }
        variable
    }

    /// Whether it names a neighbour, and so is drawn as an arrow.
    pub(crate) fn is_pointer(&self) -> bool {
        matches!(self.values.last(), Some(Value::Node(_)))
    }

    /// Whether it has a value for each link, and so is written on the links.
    pub(crate) fn is_per_link(&self) -> bool {
        matches!(self.values.last(), Some(Value::PerLink(_)))
    }

    pub(super) fn is_list(&self) -> bool {
        matches!(self.values.last(), Some(Value::List(_)))
    }

    pub(crate) fn value_in<'a>(&self, values: &'a NamedValues) -> Option<&'a Value> {
        values.iter().find(|(name, _)| *name == self.name).map(|(_, value)| value)
    }

    pub(crate) fn rank(&self, values: &NamedValues) -> Option<usize> {
        self.values.binary_search(self.value_in(values)?).ok()
    }

    /// The neighbour that it names.
    pub(crate) fn target(&self, values: &NamedValues) -> Option<NodeId> {
        match self.value_in(values)? {
            Value::Node(target) => Some(NodeId(*target)),
            _ => None,
        }
    }

    /// The values that a legend shows: those with a hue, or five from along the ramp.
    pub(crate) fn legend_ranks(&self) -> Vec<usize> {
        if self.hued.is_empty() {
            return (0..=4).map(|at| at * (self.values.len() - 1) / 4).collect();
        }
        self.hued.clone()
    }

    /// A small number keeps its hue from one picture to the next, whatever values are beside it.
    pub(crate) fn colour(&self, rank: usize) -> String {
        if self.hued.is_empty() {
            return palette::ramp(rank as f64 / (self.values.len() - 1) as f64);
        }
        let Ok(position) = self.hued.binary_search(&rank) else { return palette::PAPER.to_owned() };
        let own_hue = |&rank: &usize| match self.values[rank] {
            Value::Integer(number) => palette::HUES.get(usize::try_from(number).ok()?),
            _ => None,
        };
        // The first hue is nearly the white of the values that have none.
        let hue =
            (position + usize::from(self.hued.len() < self.values.len())) % palette::HUES.len();
        let own = self.hued.iter().map(own_hue).collect::<Option<Vec<_>>>();
        own.map_or(palette::HUES[hue], |hues| *hues[position]).to_owned()
    }

    /// `x = 3`, short enough to stand beside a node.
    pub(crate) fn line(&self, names: &Names, rank: usize) -> String {
        self.line_with(&compact_text(&self.values[rank], names, MAX_CHARS))
    }

    pub(super) fn line_with(&self, value: &str) -> String {
        format!("{} = {value}", text::shortened(&self.name, MAX_CHARS))
    }
}
