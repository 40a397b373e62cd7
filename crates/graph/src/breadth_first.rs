//! Breadth-first search.

use crate::{LinkId, Network, NodeId};

/// A node that the search reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reached {
    /// The node.
    pub node: NodeId,
    /// Its distance in links from the nearest source.
    pub hops: u32,
    /// Its parent and the link from that parent, or `None` for a source.
    pub via: Option<(NodeId, LinkId)>,
}

/// Every node that `sources` reach over the links for which `is_live` holds, nearest first. Each
/// node's ports are tried in order.
pub fn breadth_first(
    network: &Network,
    sources: impl IntoIterator<Item = NodeId>,
    mut is_live: impl FnMut(LinkId) -> bool,
) -> Vec<Reached> {
    let mut seen = vec![false; network.node_count()];
    let mut is_new = |node: NodeId| !std::mem::replace(&mut seen[node.index()], true);
    let sources = sources.into_iter().filter(|&node| is_new(node));
    let mut reached: Vec<_> = sources.map(|node| Reached { node, hops: 0, via: None }).collect();
    // The part of the result from `next` on is the queue.
    let mut next = 0;
    while let Some(&Reached { node, hops, .. }) = reached.get(next) {
        for (&neighbour, &link) in network.neighbours(node).iter().zip(network.links_at(node)) {
            if is_live(link) && is_new(neighbour) {
                reached.push(Reached { node: neighbour, hops: hops + 1, via: Some((node, link)) });
            }
        }
        next += 1;
    }
    reached
}
