//! The three composite models, whose states are the configurations.

use selfstab_protocol::Model;

use super::{Edge, Graph, StateInfo, retain_from};
use crate::exhaustive::space::Moves;
use crate::exhaustive::state_set::StateSet;

#[derive(Clone, Copy)]
pub(crate) struct Composite<'a> {
    pub moves: &'a Moves,
    pub legitimate: &'a StateSet,
    pub model: Model,
}

impl Composite<'_> {
    /// An upper bound on the memory that the steps from one configuration take.
    pub(crate) fn max_edge_bytes(moves: &Moves, model: Model) -> f64 {
        let max_moves = moves
            .tables
            .iter()
            .map(|table| table.views.iter().map(|view| view.moves.len()).max().unwrap_or(0) as f64);
        let edges: f64 = match model {
            Model::Distributed => max_moves.map(|moves| moves + 1.0).product(),
            Model::Synchronous => max_moves.map(|moves| moves.max(1.0)).product(),
            _ => max_moves.sum(),
        };
        edges * size_of::<Edge>() as f64
    }

    /// Appends the steps in which one processor moves, if `keep` takes them, and returns the set of
    /// enabled processors.
    #[inline(always)]
    fn single_moves(
        &self,
        state: u64,
        edges: &mut Vec<Edge>,
        mut keep: impl FnMut(&Edge) -> bool,
    ) -> u32 {
        let (indices, mut enabled, mut actor) = (self.moves.indices.of(state), 0, 1u32);
        for (table, &index) in self.moves.tables.iter().zip(&indices) {
            for &delta in &table.view(index).moves {
                let edge = Edge { to: state.wrapping_add_signed(delta), actors: actor, moves: 1 };
                if keep(&edge) {
                    edges.push(edge);
                }
                enabled |= actor;
            }
            actor <<= 1;
        }
        enabled
    }

    /// Likewise for all steps in which all enabled processors move, or under the distributed
    /// daemon any non-empty set of them.
    #[inline(always)]
    fn joint_moves(&self, state: u64, edges: &mut Vec<Edge>) -> u32 {
        let (first, mut enabled) = (edges.len(), 0);
        edges.push(Edge::idle(state));
        for (node, view) in self.moves.at(state).enumerate() {
            // The steps so far are those of the earlier processors. Each move of this one is
            // added to a copy of them. If it may not sit out, its last move takes the originals.
            let earlier = first..edges.len();
            for (index, &delta) in view.moves.iter().enumerate() {
                let mut extended = earlier.clone();
                if self.model == Model::Distributed || index + 1 < view.moves.len() {
                    extended = edges.len()..edges.len() + earlier.len();
                    edges.extend_from_within(earlier.clone());
                }
                edges[extended].iter_mut().for_each(|edge| *edge = edge.with_move(node, delta));
                enabled |= 1 << node;
            }
        }
        if edges[first].moves == 0 {
            edges.swap_remove(first);
        }
        enabled
    }
}

impl Graph for Composite<'_> {
    fn size(&self) -> u64 {
        self.moves.radix.size
    }

    fn expand(&self, state: u64, edges: &mut Vec<Edge>) -> StateInfo {
        self.expand_filtered(state, edges, |_| true)
    }

    #[inline(always)]
    fn expand_filtered(
        &self,
        state: u64,
        edges: &mut Vec<Edge>,
        keep: impl FnMut(&Edge) -> bool,
    ) -> StateInfo {
        let enabled = if self.model == Model::Central {
            self.single_moves(state, edges, keep)
        } else {
            let first = edges.len();
            let enabled = self.joint_moves(state, edges);
            retain_from(edges, first, keep);
            enabled
        };
        StateInfo { legitimate: self.legitimate.contains(state), enabled }
    }
}

impl Edge {
    /// The step in which nobody acts.
    fn idle(state: u64) -> Self {
        Self { to: state, actors: 0, moves: 0 }
    }

    /// This step, with a move of `node` that adds `delta` to the state.
    #[inline(always)]
    fn with_move(self, node: usize, delta: i64) -> Self {
        let to = self.to.wrapping_add_signed(delta);
        Self { to, actors: self.actors | 1 << node, moves: self.moves + 1 }
    }
}
