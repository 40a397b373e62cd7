//! Which nodes the loss of a link or of a node parts from the largest piece that remains.

use std::cmp::Reverse;
use std::collections::HashMap;

use selfstab_graph::{LinkId, Network, NodeId};

use crate::print::Order;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Loss {
    Bridge([NodeId; 2]),
    Node(NodeId),
}

/// A network without the links that are down.
#[derive(Clone, Copy)]
pub(super) struct Live<'a> {
    pub network: &'a Network,
    /// In ascending order.
    pub down: &'a [LinkId],
}

impl Live<'_> {
    pub(super) fn is_down(self, link: LinkId) -> bool {
        self.down.binary_search(&link).is_ok()
    }

    /// The `parted` nodes that `loss` cuts off, in order. Of two largest pieces, that with the
    /// first name stays.
    ///
    /// A search that passes `parted` nodes is in the piece that stays, and stops. So the cost
    /// follows what is cut off, and not the size of the network.
    pub(super) fn cut_off(self, loss: Loss, parted: u32, order: &Order) -> Vec<NodeId> {
        let starts = match loss {
            Loss::Bridge(ends) => ends.to_vec(),
            Loss::Node(node) => self.neighbours(node, loss).collect(),
        };
        let (mut found_from, mut pieces) = (HashMap::new(), Vec::new());
        for start in starts {
            if !found_from.contains_key(&start) {
                pieces.push(self.piece(start, loss, parted as usize, &mut found_from));
            }
        }
        let all_small = pieces.iter().all(Option::is_some);
        let mut pieces = Vec::from_iter(pieces.into_iter().flatten());
        let first = |piece: &Vec<NodeId>| piece.iter().map(|&node| order.rank(node)).min();
        pieces.sort_by_cached_key(|piece| (Reverse(piece.len()), first(piece)));
        order.nodes(pieces.into_iter().skip(usize::from(all_small)).flatten())
    }

    /// `None` if the piece has more than `most` nodes.
    fn piece(
        self,
        start: NodeId,
        loss: Loss,
        most: usize,
        found_from: &mut HashMap<NodeId, NodeId>,
    ) -> Option<Vec<NodeId>> {
        found_from.insert(start, start);
        let (mut piece, mut next) = (vec![start], 0);
        while let Some(&node) = piece.get(next) {
            for far in self.neighbours(node, loss) {
                match found_from.get(&far) {
                    Some(&from) if from == start => continue,
                    None if piece.len() < most => piece.push(far),
                    // Only a search that stopped can have left a neighbour unseen.
                    _ => return None,
                }
                found_from.insert(far, start);
            }
            next += 1;
        }
        Some(piece)
    }

    fn neighbours(self, node: NodeId, loss: Loss) -> impl Iterator<Item = NodeId> {
        let links = self.network.links_at(node).iter().zip(self.network.neighbours(node));
        let live = links.filter(move |(link, _)| !self.is_down(**link)).map(|(_, &far)| far);
        live.filter(move |&far| {
            ![Loss::Node(far), Loss::Bridge([node, far]), Loss::Bridge([far, node])].contains(&loss)
        })
    }
}

#[cfg(test)]
mod tests {
    use selfstab_graph::{Tree, generate, impact, reference};

    use super::*;

    #[test]
    fn a_loss_cuts_off_as_many_nodes_as_its_impact_and_no_live_link_leaves_them() {
        let mut losses_seen = 0;
        let specs = ["cactus:30", "random:30:34", "star:6", "path:4"];
        for (spec, seed) in specs.into_iter().cycle().zip(0..20) {
            let network = &generate(spec, seed).unwrap();
            let live = Live { network, down: &[LinkId(2)] };
            let roots = network.components().first_nodes().to_vec();
            let answers = reference(network, &roots, live.down, Tree::DepthFirst);
            let impact = impact(network, &answers);
            let bridges = answers.bridges.iter().map(|&link| Loss::Bridge(network.ends(link)));
            let points = answers.articulation_points.iter().map(|&node| Loss::Node(node));
            let points = points.zip(impact.articulation_points);
            for (loss, parted) in bridges.zip(impact.bridges).chain(points) {
                let cut_off = live.cut_off(loss, parted, &Order::new(network));
                assert_eq!(cut_off.len(), parted as usize, "{spec}");
                let mut far = cut_off.iter().flat_map(|&node| live.neighbours(node, loss));
                assert!(far.all(|far| cut_off.contains(&far)), "{spec}");
                losses_seen += 1;
            }
        }
        assert!(losses_seen > 30);
    }
}
