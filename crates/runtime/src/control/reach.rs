//! How far the effects of a fault went.

use std::collections::VecDeque;

use selfstab_graph::NodeId;
use selfstab_protocol::internal::Program;

use crate::model::configuration::Configuration;

/// How many processors moved, and the hops over live links from the nearest of `sources` to the
/// farthest that did.
pub(crate) fn reach<P: Program>(
    after: &Configuration<P>,
    sources: &[NodeId],
    moved: impl Fn(NodeId) -> bool,
) -> (usize, u32) {
    let network = after.network();
    let mut seen = vec![false; network.node_count()];
    sources.iter().for_each(|node| seen[node.index()] = true);
    let mut queue: VecDeque<_> = sources.iter().map(|&node| (node, 0)).collect();
    let mut radius = 0;
    while let Some((node, hops)) = queue.pop_front() {
        if moved(node) {
            radius = hops;
        }
        for far in after.live_neighbours(node) {
            if !std::mem::replace(&mut seen[far.index()], true) {
                queue.push_back((far, hops + 1));
            }
        }
    }
    (network.nodes().filter(|&node| moved(node)).count(), radius)
}
