//! An execution that `check` or `worst` found: as JSON, as text, and as files.
//!
//! A [`TraceView`] stores only the start and who acts in each step. Whatever shows it takes the steps
//! again, and forgets each once it is written.

mod args;
mod json;
mod source;
mod text;

use std::cell::OnceCell;

use selfstab_graph::{Network, NodeId};
use selfstab_runtime::internal::{Ending, Execution};
use selfstab_runtime::{Configuration, Settings};
use serde::Serialize;

pub(crate) use self::args::{TraceArgs, model_parser};
use self::source::{Change, Form, OfSubject, Source};
pub(crate) use self::text::Rows;
use crate::print::Order;
use crate::protocols::subject::Subject;

/// The network of a search, in JSON.
#[derive(Serialize)]
pub(crate) struct Graph {
    pub source: String,
    pub nodes: usize,
    pub links: usize,
}

impl Graph {
    pub(crate) fn of(source: &str, network: &Network) -> Self {
        Self { source: source.into(), nodes: network.node_count(), links: network.link_count() }
    }
}

/// An execution of any protocol, ready to be shown.
pub(crate) struct TraceView<'a> {
    source: Box<dyn Source + 'a>,
    order: Order,
    /// The nodes in the order of their names, each with its name.
    nodes: Vec<(NodeId, String)>,
    length: OnceCell<usize>,
}

/// A step in which somebody moves.
struct Step {
    /// In the order of the nodes' names.
    changes: Vec<Change>,
    /// Whether it is part of the cycle of a livelock.
    in_cycle: bool,
}

impl<'a> TraceView<'a> {
    /// `at` is any configuration of the execution's network, and `settings` are the search's.
    pub(crate) fn new<S: Subject>(
        subject: &'a S,
        at: &Configuration<S::Program>,
        settings: &Settings,
        execution: Execution<S::Program>,
    ) -> Self {
        let (at, settings) = (at.clone(), settings.clone());
        Self::of_source(Box::new(OfSubject { subject, at, settings, execution }))
    }

    fn of_source(source: Box<dyn Source + 'a>) -> Self {
        let (network, order) = (source.network(), Order::new(source.network()));
        let named = |node| (node, network.name(node).into_owned());
        let nodes = order.all().iter().copied().map(named).collect();
        Self { source, order, nodes, length: OnceCell::new() }
    }

    /// Its steps, or under read/write atomicity its moves.
    pub(crate) fn length(&self) -> usize {
        let schedule = self.source.schedule();
        *self.length.get_or_init(|| match schedule.model.is_composite() {
            true if schedule.ending != Ending::Error => schedule.steps.len(),
            _ => self.steps(Form::Nothing).count(),
        })
    }

    /// Takes the steps, and leaves out those in which nobody moves.
    fn steps(&self, form: Form) -> impl Iterator<Item = Step> {
        let ending = self.source.schedule().ending;
        let steps = self.source.steps(form).enumerate().filter(|(_, changes)| !changes.is_empty());
        steps.map(move |(index, mut changes)| {
            changes.sort_unstable_by_key(|change| self.rank(change.node));
            Step { changes, in_cycle: matches!(ending, Ending::Cycle { from } if index >= from) }
        })
    }

    /// How many steps come before the cycle, given how many are not in it.
    fn cycle_from(&self, steps_outside: usize) -> Option<usize> {
        matches!(self.source.schedule().ending, Ending::Cycle { .. }).then_some(steps_outside)
    }

    /// The index of `node` in [`Self::nodes`].
    fn rank(&self, node: NodeId) -> usize {
        self.order.rank(node) as usize
    }
}
