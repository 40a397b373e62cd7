//! Who is enabled as a replay goes on, and whether the configuration is legitimate.

use selfstab_graph::{Network, NodeId};
use selfstab_protocol::internal::Program;
use selfstab_runtime::{Configuration, Event};

use crate::output::files::pictures::unless_it_panics;
use crate::protocols::subject::{self, Subject};

pub(super) struct Standing {
    enabled: Vec<bool>,
    /// The nodes that have changed since the last update. Only they and their neighbours can have
    /// become enabled, or ceased to be.
    changed: Vec<NodeId>,
}

impl Standing {
    pub(super) fn new(network: &Network) -> Self {
        Self { enabled: vec![false; network.node_count()], changed: network.nodes().collect() }
    }

    pub(super) fn note<P: Program>(&mut self, event: &Event<P>) {
        match *event {
            Event::Move(node, _) | Event::Corruption(node, _) => self.changed.push(node),
            Event::Flip(_) => self.forget(),
            _ => {}
        }
    }

    /// Has the next update look at every node.
    pub(super) fn forget(&mut self) {
        self.changed = (0..).map(NodeId).take(self.enabled.len()).collect();
    }

    /// Gives `tell` each node that may have changed, and whether it is enabled `now`.
    pub(super) fn update<P: Program>(
        &mut self,
        now: &Configuration<P>,
        mut tell: impl FnMut(NodeId, bool),
    ) {
        let around = self.changed.iter().flat_map(|&node| now.network().neighbours(node));
        let mut doubtful: Vec<_> = around.chain(&self.changed).copied().collect();
        doubtful.sort_unstable();
        doubtful.dedup();
        for node in doubtful {
            self.enabled[node.index()] = unless_it_panics(|| now.is_enabled(node), true);
            tell(node, self.enabled[node.index()]);
        }
        self.changed.clear();
    }

    /// As [`subject::is_legitimate`], and sooner where a silent protocol is not at rest.
    pub(super) fn is_legitimate<S: Subject>(
        &self,
        subject: &S,
        now: &Configuration<S::Program>,
    ) -> Option<bool> {
        let about = subject.about();
        if about.silent && self.enabled.contains(&true) {
            return about.checked_against.map(|_| false);
        }
        unless_it_panics(|| subject::is_legitimate(subject, now), None)
    }
}
