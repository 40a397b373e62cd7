//! The answers in the order of the nodes' names, which no schedule, root or port order changes.

use std::cmp::Reverse;

use selfstab_graph::{Answers, LinkId, Network, NodeId, impact};
use selfstab_runtime::side_by_side;

use super::losses::{Live, Loss};
use crate::print::Order;

/// Bridges and articulation points come with the number of nodes that their loss parts from the
/// largest remaining piece.
pub(super) struct Ranked {
    pub bridges: Vec<([NodeId; 2], u32)>,
    pub articulation_points: Vec<(NodeId, u32)>,
    pub bridge_components: Vec<Vec<NodeId>>,
    pub blocks: Vec<Vec<NodeId>>,
}

impl Ranked {
    pub(super) fn new(network: &Network, answers: &Answers, order: &Order) -> Self {
        let groups = || [&answers.bridge_components, &answers.blocks].map(|it| order.groups(it));
        let (impact, [bridge_components, blocks]) =
            side_by_side(network.node_count(), || impact(network, answers), groups);
        let bridges = answers.bridges.iter().map(|&link| order.ends(network, link));
        let mut bridges: Vec<_> = bridges.zip(impact.bridges).collect();
        bridges.sort_by_cached_key(|(ends, _)| order.key(*ends));
        let points = answers.articulation_points.iter().copied();
        let mut articulation_points: Vec<_> = points.zip(impact.articulation_points).collect();
        articulation_points.sort_by_cached_key(|&(node, _)| order.rank(node));
        Self { bridges, articulation_points, bridge_components, blocks }
    }
}

/// The bridges and articulation points of some earlier moment, each in ascending order.
pub(super) struct WeakPoints(Vec<LinkId>, Vec<NodeId>);

impl WeakPoints {
    pub(super) fn of(answers: Answers) -> Self {
        Self(answers.bridges, answers.articulation_points)
    }

    pub(super) fn holds(&self, Live { network, .. }: Live, loss: Loss) -> bool {
        match loss {
            Loss::Node(node) => self.1.binary_search(&node).is_ok(),
            Loss::Bridge(mut ends) => {
                ends.sort_by_key(|&end| network.links_at(end).len());
                let mut links = network.links_at(ends[0]).iter().zip(network.neighbours(ends[0]));
                links.any(|(link, &far)| far == ends[1] && self.0.binary_search(link).is_ok())
            }
        }
    }
}

/// Ties keep their order.
pub(super) fn worst_first<T: Copy>(weighed: &[(T, u32)]) -> Vec<(T, u32)> {
    let mut ranked = weighed.to_vec();
    ranked.sort_by_key(|&(_, parted)| Reverse(parted));
    ranked
}
