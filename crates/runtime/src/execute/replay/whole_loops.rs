//! Confirms that every processor ran a whole loop inside a window. In a composite model that means
//! a whole round: nobody stayed enabled throughout the window without moving.

use selfstab_graph::NodeId;
use selfstab_protocol::internal::Program;

use crate::model::configuration::Configuration;
use crate::model::legitimacy::Legitimacy;

/// Configurations are numbered in the order in which the replay reaches them.
pub(super) struct WholeLoops<P: Program> {
    now: u64,
    /// The configuration with which the window opened.
    opened: u64,
    history: LoopHistory<P>,
}

enum LoopHistory<P: Program> {
    /// A replay takes each read as early as it can, so the place of a loop in its order says little.
    /// A loop counts as inside the window if every register that it saw was still current there.
    ReadWrite {
        /// For each version of each register, the configuration in which it was replaced.
        replaced_at: Vec<Vec<u64>>,
        /// The versions that each processor has seen in its current loop.
        current: Vec<Vec<(NodeId, u64)>>,
        /// The same for its last loop that ran from the top to the end.
        finished: Vec<Option<Vec<(NodeId, u64)>>>,
    },
    Composite {
        enabled: Legitimacy<P>,
        /// For each enabled processor, since when it has been so without a move.
        waiting_since: Vec<Option<u64>>,
    },
}

impl<P: Program> WholeLoops<P> {
    pub(super) fn new(start: &Configuration<P>, composite: bool) -> Self {
        let nodes = start.network().node_count();
        let history = match composite {
            true => LoopHistory::Composite {
                enabled: Legitimacy::new(start),
                waiting_since: vec![None; nodes],
            },
            false => LoopHistory::ReadWrite {
                replaced_at: vec![Vec::new(); nodes],
                current: vec![Vec::new(); nodes],
                finished: vec![None; nodes],
            },
        };
        Self { now: 0, opened: 0, history }
    }

    /// Notes that `node`'s loop has seen this version of a register, its own or a neighbour's.
    pub(super) fn note_read(&mut self, node: NodeId, seen: (NodeId, u64), begins_loop: bool) {
        if let LoopHistory::ReadWrite { current, .. } = &mut self.history {
            if begins_loop {
                current[node.index()].clear();
            }
            current[node.index()].push(seen);
        }
    }

    pub(super) fn note_whole_loop(&mut self, node: NodeId) {
        if let LoopHistory::ReadWrite { current, finished, .. } = &mut self.history {
            std::mem::swap(
                &mut current[node.index()],
                finished[node.index()].get_or_insert_default(),
            );
        }
    }

    /// Notes a new register of `node` in the next configuration, or with `None` a change of links.
    pub(super) fn note_change(&mut self, now: &Configuration<P>, node: Option<NodeId>) {
        match (&mut self.history, node) {
            (LoopHistory::ReadWrite { replaced_at, .. }, Some(node)) => {
                replaced_at[node.index()].push(self.now + 1);
            }
            (LoopHistory::ReadWrite { .. }, None) => {}
            (LoopHistory::Composite { enabled, waiting_since }, Some(node)) => {
                enabled.moved(now, node);
                waiting_since[node.index()] = None;
            }
            (LoopHistory::Composite { enabled, .. }, None) => enabled.links_changed(now),
        }
    }

    pub(super) fn note_configuration(&mut self, now: &Configuration<P>, opens_window: bool) {
        self.now += 1;
        if opens_window {
            self.opened = self.now;
        }
        if let LoopHistory::Composite { enabled, waiting_since } = &mut self.history {
            let Ok(()) = enabled.refresh(now, |node, is_enabled| {
                let since = &mut waiting_since[node.index()];
                *since = is_enabled.then(|| since.unwrap_or(self.now));
                Ok::<_, std::convert::Infallible>(())
            });
        }
    }

    /// A processor that has run no whole loop since the window opened.
    pub(super) fn lagging(&self) -> Option<NodeId> {
        let index = match &self.history {
            LoopHistory::ReadWrite { replaced_at, finished, .. } => {
                let is_fresh = |&(node, version): &(NodeId, u64)| {
                    replaced_at[node.index()]
                        .get(version as usize)
                        .is_none_or(|&at| at > self.opened)
                };
                finished
                    .iter()
                    .position(|seen| !seen.as_ref().is_some_and(|seen| seen.iter().all(is_fresh)))
            }
            LoopHistory::Composite { waiting_since, .. } => waiting_since
                .iter()
                .position(|since| since.is_some_and(|since| since <= self.opened)),
        };
        index.map(|index| NodeId(index as u32))
    }
}
