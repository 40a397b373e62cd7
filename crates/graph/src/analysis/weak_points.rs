//! The bridges, articulation points and cut pairs of a network, worst first.

use std::cmp::Reverse;

use super::losses::{Loss, Losses};
use super::weights::{Amount, Weights};
use crate::wording::counted;
use crate::{Answers, LinkId, Network, NodeId};

/// The one ranking that reports, tables and pictures share.
///
/// Each weak point comes with what it parts: a number of nodes, or units of [`Weights`]. Ties are
/// in the order of the nodes' names.
pub struct WeakPoints<'a> {
    /// Every bridge.
    pub bridges: Vec<(LinkId, u64)>,
    /// Every articulation point.
    pub articulation_points: Vec<(NodeId, u64)>,
    /// The worst pair of each cut group.
    pub pairs: Vec<([LinkId; 2], u64)>,
    /// The group of each of `pairs`, with its links in the order of their names.
    pub cut_groups: Vec<Vec<LinkId>>,
    /// `None` if every node counts as 1.
    pub weights: Option<&'a Weights>,
    network: &'a Network,
    losses: Losses<'a>,
    ranks: Vec<u32>,
}

impl<'a> WeakPoints<'a> {
    /// `ranks` are the network's [`Network::name_ranks`].
    pub fn new(
        network: &'a Network,
        answers: &Answers,
        weights: Option<&'a Weights>,
        ranks: Vec<u32>,
    ) -> Self {
        let losses = Losses::new(network, answers, weights);
        let key = |link: LinkId| {
            let [a, b] = network.ends(link).map(|end| ranks[end.index()]);
            (a.min(b), a.max(b), link)
        };

        let bridges = answers.bridges.iter().map(|&link| (link, losses.parted_by_bridge(link)));
        let mut bridges = Vec::from_iter(bridges);
        bridges.sort_by_cached_key(|&(link, parted)| (Reverse(parted), key(link)));

        let points = answers.articulation_points.iter();
        let mut points = Vec::from_iter(points.map(|&node| (node, losses.parted_by_node(node))));
        points.sort_by_cached_key(|&(node, parted)| (Reverse(parted), ranks[node.index()]));

        let pair_key = |&(pair, parted): &([LinkId; 2], u64)| (Reverse(parted), pair.map(key));
        let with_worst_pair = |group: &Vec<LinkId>| {
            let mut candidates = losses.pair_candidates(group);
            candidates.iter_mut().for_each(|(pair, _)| pair.sort_by_key(|&link| key(link)));
            let mut group = group.clone();
            group.sort_unstable_by_key(|&link| key(link));
            Some((candidates.into_iter().min_by_key(pair_key)?, group))
        };
        let mut groups =
            Vec::from_iter(answers.cut_groups.iter().flatten().filter_map(with_worst_pair));
        groups.sort_by_cached_key(|(pair, _)| pair_key(pair));
        let (pairs, cut_groups) = groups.into_iter().unzip();

        let articulation_points = points;
        Self { bridges, articulation_points, pairs, cut_groups, weights, network, losses, ranks }
    }

    /// The bridges, the articulation points and the pairs, as three lists of one type.
    pub fn by_kind(&self) -> [Vec<(Loss, u64)>; 3] {
        fn losses<T: Copy>(list: &[(T, u64)], kind: fn(T) -> Loss) -> Vec<(Loss, u64)> {
            list.iter().map(|&(lost, parted)| (kind(lost), parted)).collect()
        }
        [
            losses(&self.bridges, Loss::Bridge),
            losses(&self.articulation_points, Loss::Node),
            losses(&self.pairs, Loss::Pair),
        ]
    }

    /// The nodes that `loss` parts from the largest remaining piece, in the order of their names.
    pub fn cut_off(&self, loss: Loss) -> Vec<NodeId> {
        self.losses.cut_off(loss, &self.ranks)
    }

    /// The node's place in the order of names.
    pub fn rank(&self, node: NodeId) -> u32 {
        self.ranks[node.index()]
    }

    /// The ends of `link`, in the order of their names.
    pub fn ends(&self, link: LinkId) -> [NodeId; 2] {
        let [a, b] = self.network.ends(link);
        if self.rank(a) < self.rank(b) { [a, b] } else { [b, a] }
    }

    /// What a weak point parts, as a number to show.
    pub fn amount(&self, parted: u64) -> Amount {
        Amount::new(parted, self.weights)
    }

    /// What impact counts: `nodes`, or the name of the weights.
    pub fn unit(&self) -> &str {
        self.weights.map_or("nodes", |weights| &weights.name)
    }

    /// `1 node`, or `1,200 customers`.
    pub fn in_words(&self, parted: u64) -> String {
        match self.weights {
            None => counted(parted, "node"),
            Some(weights) => format!("{:#} {}", self.amount(parted), weights.name),
        }
    }
}
