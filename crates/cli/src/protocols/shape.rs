//! The parameters of a network that appear in the paper's bounds.

use selfstab_graph::internal::breadth_first;
use selfstab_graph::{Network, NodeId};

/// The diameter takes a search from every node, and is skipped if that would take over a second.
const MAX_DIAMETER_WORK: u64 = 500_000_000;

#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub nodes: usize,
    pub links: usize,
    /// The greatest of any connected component.
    pub diameter: Option<u32>,
    pub max_degree: usize,
}

impl Shape {
    pub(crate) fn of(network: &Network) -> Self {
        let (nodes, links) = (network.node_count(), network.link_count());
        let affordable = nodes as u64 * (nodes + 2 * links) as u64 <= MAX_DIAMETER_WORK;
        let diameter = || network.nodes().map(|node| eccentricity(network, &[node])).max();
        let max_degree = network.nodes().map(|node| network.neighbours(node).len()).max();
        let (diameter, max_degree) = (affordable.then(diameter).flatten(), max_degree.unwrap_or(0));
        Self { nodes, links, diameter, max_degree }
    }
}

/// The hops from `sources` to the farthest node that they reach.
pub(crate) fn eccentricity(network: &Network, sources: &[NodeId]) -> u32 {
    let reached = breadth_first(network, sources.iter().copied(), |_| true);
    reached.last().map_or(0, |farthest| farthest.hops)
}
