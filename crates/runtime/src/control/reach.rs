//! How far the effects of a fault went.

use selfstab_graph::internal::breadth_first;
use selfstab_graph::{LinkId, Network, NodeId};

/// How many processors moved, and the hops over live links from the nearest of `sources` to the
/// farthest that did. `down` is in ascending order.
pub(crate) fn reach(
    network: &Network,
    down: &[LinkId],
    sources: &[NodeId],
    moved: &dyn Fn(NodeId) -> bool,
) -> (usize, u32) {
    let is_live = |link| down.binary_search(&link).is_err();
    let reached = breadth_first(network, sources.iter().copied(), is_live);
    let farthest = reached.iter().rfind(|reached| moved(reached.node));
    (network.nodes().filter(|&node| moved(node)).count(), farthest.map_or(0, |it| it.hops))
}
