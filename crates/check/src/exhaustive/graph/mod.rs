//! Each model as a directed graph, whose vertices are numbered states and whose edges are steps.

mod composite;
mod read_write;

use selfstab_protocol::Model;

use super::state_set::StateSet;
pub(crate) use composite::Composite;
pub(crate) use read_write::ReadWrite;

/// A step.
#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub to: u64,
    /// The set of processors that take it.
    pub actors: u32,
    /// How many of them move.
    pub moves: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct StateInfo {
    pub legitimate: bool,
    /// The set of processors that can take a step. A fair daemon cannot ignore them for ever.
    pub enabled: u32,
}

pub(crate) trait Graph {
    /// The states are the numbers below this.
    fn size(&self) -> u64;

    /// Appends the steps from `state` to `edges`.
    fn expand(&self, state: u64, edges: &mut Vec<Edge>) -> StateInfo;

    /// Shows `keep` every step from `state`, and appends those for which it returns true. A graph
    /// overrides this if it can avoid storing the others.
    #[inline(always)]
    fn expand_filtered(
        &self,
        state: u64,
        edges: &mut Vec<Edge>,
        keep: impl FnMut(&Edge) -> bool,
    ) -> StateInfo
    where
        Self: Sized,
    {
        let first = edges.len();
        let info = self.expand(state, edges);
        retain_from(edges, first, keep);
        info
    }
}

/// [`Vec::retain`] for the edges from `first` on.
#[inline(always)]
fn retain_from(edges: &mut Vec<Edge>, first: usize, mut keep: impl FnMut(&Edge) -> bool) {
    let (new, mut kept) = (&mut edges[first..], 0);
    for index in 0..new.len() {
        let edge = new[index];
        if keep(&edge) {
            new[kept] = edge;
            kept += 1;
        }
    }
    edges.truncate(first + kept);
}

impl Graph for &dyn Graph {
    fn size(&self) -> u64 {
        (**self).size()
    }

    fn expand(&self, state: u64, edges: &mut Vec<Edge>) -> StateInfo {
        (**self).expand(state, edges)
    }
}

/// The graph of any of the four models.
#[derive(Clone, Copy)]
pub(crate) enum ModelGraph<'a> {
    Composite(Composite<'a>),
    ReadWrite(&'a ReadWrite<'a>),
}

impl ModelGraph<'_> {
    pub(crate) fn model(self) -> Model {
        match self {
            Self::Composite(graph) => graph.model,
            Self::ReadWrite(_) => Model::ReadWrite,
        }
    }

    /// The number of the configuration that the registers have in `state`.
    pub(crate) fn configuration(self, state: u64) -> u64 {
        match self {
            Self::Composite(_) => state,
            Self::ReadWrite(graph) => graph.configuration(state),
        }
    }

    /// How many of the protocol's states `states` stand for, unless that overflows.
    pub(crate) fn count(self, states: &StateSet) -> Option<u128> {
        match self {
            Self::Composite(_) => Some(states.len().into()),
            Self::ReadWrite(graph) => {
                states.iter().try_fold(0u128, |sum, state| sum.checked_add(graph.weight(state)?))
            }
        }
    }

    /// The set of processors that can move in the next step from `state`.
    pub(crate) fn movers(self, state: u64) -> u32 {
        match self {
            Self::Composite(graph) => graph.moves.enabled(state),
            Self::ReadWrite(graph) => graph.movers(state),
        }
    }
}

impl Graph for ModelGraph<'_> {
    fn size(&self) -> u64 {
        match self {
            Self::Composite(graph) => graph.size(),
            Self::ReadWrite(graph) => graph.size(),
        }
    }

    fn expand(&self, state: u64, edges: &mut Vec<Edge>) -> StateInfo {
        match self {
            Self::Composite(graph) => graph.expand(state, edges),
            Self::ReadWrite(graph) => graph.expand(state, edges),
        }
    }
}

/// A graph in which an execution ends as soon as it leaves `region`.
pub(crate) struct Confined<'a> {
    pub graph: ModelGraph<'a>,
    pub region: &'a StateSet,
    /// Whether the legitimate states are those in the region. Otherwise they are those outside.
    pub region_is_legitimate: bool,
}

impl Graph for Confined<'_> {
    fn size(&self) -> u64 {
        self.graph.size()
    }

    fn expand(&self, state: u64, edges: &mut Vec<Edge>) -> StateInfo {
        let is_inside = self.region.contains(state);
        let enabled = if is_inside { self.graph.expand(state, edges).enabled } else { 0 };
        StateInfo { legitimate: is_inside == self.region_is_legitimate, enabled }
    }
}
