//! The variables and inputs that a picture shows, and where each goes.

use std::collections::BTreeSet;

use selfstab_graph::NodeId;
use selfstab_protocol::internal::Value;

use super::value::{NamedValues, compact_text, for_link};
use super::{Snapshot, Variable};
use crate::names::Names;
use crate::{palette, text};

/// The most variables, and the most inputs, that are written beside a node.
const MAX_CAPTION_VARIABLES: usize = 4;
const MAX_CAPTION_INPUTS: usize = 2;

/// Collects the different values of each variable.
#[derive(Default)]
pub(crate) struct TableBuilder {
    seen: Vec<(String, BTreeSet<Value>)>,
    items: usize,
}

impl TableBuilder {
    pub(crate) fn add(&mut self, register: &NamedValues) {
        for (name, value) in register {
            let position = self.seen.iter().position(|(known, _)| known == name);
            let position = position.unwrap_or_else(|| {
                self.seen.push((name.clone(), BTreeSet::new()));
                self.seen.len() - 1
            });
            if !self.seen[position].1.contains(value) {
                self.seen[position].1.insert(value.clone());
                self.items += match value {
                    Value::List(items) => items.len(),
                    Value::PerLink(links) => links.len(),
                    _ => 0,
                };
            }
        }
    }

    /// How many items the lists and the per-link values hold in all.
    pub(crate) fn items(&self) -> usize {
        self.items
    }

    /// Adds the inputs of `end`, the last configuration, which also chooses the colours.
    pub(crate) fn finish(mut self, end: &Snapshot) -> Table {
        let first_input = self.seen.len();
        end.inputs.iter().for_each(|inputs| self.add(inputs));
        let variable = |(position, (name, values))| {
            Variable::new(name, position >= first_input, Vec::from_iter(values), &end.registers)
        };
        let variables: Vec<_> = self.seen.into_iter().enumerate().map(variable).collect();
        let chosen = variables.iter().position(|it| Some(&it.name) == end.colour.as_ref());
        let is_plain =
            |it: &Variable| !it.is_pointer() && !it.is_per_link() && it.values != [Value::Nothing];
        let coloured = chosen.or_else(|| variables.iter().position(is_plain));
        Table { variables, coloured }
    }
}

pub(crate) struct Table {
    /// The variables in the order in which they first appear, and then the inputs.
    pub(crate) variables: Vec<Variable>,
    /// The position of the one that colours the nodes.
    pub(crate) coloured: Option<usize>,
}

impl Table {
    pub(crate) fn colouring(&self) -> Option<&Variable> {
        Some(&self.variables[self.coloured?])
    }

    pub(crate) fn fill(&self, values: &NamedValues) -> Option<String> {
        let variable = self.colouring()?;
        Some(variable.colour(variable.rank(values)?))
    }

    /// The variables that are drawn as arrows, each with its arrows' colour.
    pub(crate) fn pointers(&self) -> impl Iterator<Item = (&Variable, &'static str)> {
        let pointers = self.variables.iter().filter(|variable| variable.is_pointer());
        pointers.zip(palette::ARROWS.into_iter().cycle())
    }

    /// The inputs, or else the variables, that have a value for each link.
    pub(crate) fn per_link(&self, inputs: bool) -> impl Iterator<Item = &Variable> {
        self.variables.iter().filter(move |it| it.is_per_link() && it.is_input == inputs)
    }

    /// The others.
    fn per_node(&self, inputs: bool) -> impl Iterator<Item = &Variable> {
        self.variables.iter().filter(move |it| !it.is_per_link() && it.is_input == inputs)
    }

    /// The variables and inputs that are written beside a node.
    pub(crate) fn in_captions(&self) -> impl Iterator<Item = &Variable> {
        let variables = self.per_node(false).take(MAX_CAPTION_VARIABLES);
        variables.chain(self.per_node(true).take(MAX_CAPTION_INPUTS))
    }

    /// The lines to write beside the node that has these `values`.
    pub(crate) fn caption(&self, names: &Names, values: &NamedValues) -> String {
        let line = |variable: &Variable| Some(variable.line(names, variable.rank(values)?));
        self.in_captions().filter_map(line).collect::<Vec<_>>().join("\n")
    }

    /// For each of these registers at the end of a run, a caption that takes as much room as that
    /// node needs. Room for a list is by its final value, as a random start has long ones.
    pub(crate) fn sample_captions(&self, names: &Names, last: &[NamedValues]) -> Vec<String> {
        let width = |line: &String| text::width(line, 100.0) as u32;
        let widest =
            |it: &Variable| (0..it.values.len()).map(|rank| it.line(names, rank)).max_by_key(width);
        let widest = Vec::from_iter(self.in_captions().map(widest));
        let caption = |node: usize| {
            let lines = self.in_captions().zip(&widest).filter_map(|(variable, widest)| {
                let rank =
                    last.get(node).and_then(|it| variable.rank(it)).filter(|_| variable.is_list());
                let Some(rank) = rank else { return widest.clone() };
                [variable.line(names, rank), variable.line_with("[0,0,0]")]
                    .into_iter()
                    .max_by_key(width)
            });
            Vec::from_iter(lines).join("\n")
        };
        (0..names.network.node_count()).map(caption).collect()
    }

    /// What to write on the link to `far` for the node that has these `values`: the link's
    /// `inputs`, or else the node's variables for that link.
    pub(crate) fn link_text(
        &self,
        names: &Names,
        values: &NamedValues,
        far: NodeId,
        inputs: bool,
    ) -> String {
        let values = self.per_link(inputs).filter_map(|it| for_link(it.value_in(values)?, far));
        Vec::from_iter(values.map(|value| compact_text(value, names, 16))).join(", ")
    }

    /// What a reader needs to know to read the values.
    pub(crate) fn notes(&self) -> Vec<String> {
        let list = |lead: &str, variables: &mut dyn Iterator<Item = &Variable>| {
            let names = Vec::from_iter(variables.map(|it| it.name.as_str())).join(", ");
            (!names.is_empty()).then(|| format!("{lead}: {}.", text::shortened(&names, 60)))
        };
        let all = self.per_node(false).count();
        let notes = [
            (all > MAX_CAPTION_VARIABLES).then(|| {
                format!("The first {MAX_CAPTION_VARIABLES} of {all} variables are shown.")
            }),
            list("Each node's input", &mut self.per_node(true)),
            list("At each end of a link", &mut self.per_link(false)),
            list("Along each link", &mut self.per_link(true)),
        ];
        notes.into_iter().flatten().collect()
    }
}
