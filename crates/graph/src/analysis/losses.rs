//! What the loss of a link, a node or a pair of links cuts off.

use std::ops::Range;

use super::blocks::BlockForest;
use super::forest::{Forest, RangeSums};
use super::weights::{Weights, weight_of};
use crate::{Answers, LinkId, Network, NodeId};

/// A failure that splits a connected component.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loss {
    /// A bridge.
    Bridge(LinkId),
    /// An articulation point.
    Node(NodeId),
    /// A cut pair.
    Pair([LinkId; 2]),
}

/// A piece that a loss leaves, as ranges of a forest's preorder.
type Piece = Vec<Range<usize>>;

/// The forests from which the pieces that any loss leaves can be read.
pub(crate) struct Losses<'a> {
    network: &'a Network,
    blocks: BlockForest,
    block_weights: RangeSums,
    /// Cut pairs need the spanning forest. It then serves for the bridges too, as a search for
    /// pairs finds no blocks.
    spanning: Option<SpanningForest>,
}

struct SpanningForest {
    forest: Forest,
    weights: RangeSums,
    parent_links: Vec<Option<LinkId>>,
}

impl<'a> Losses<'a> {
    pub(crate) fn new(network: &'a Network, answers: &Answers, weights: Option<&Weights>) -> Self {
        let sums = |forest: &Forest| forest.range_sums(|node| weight_of(weights, node));
        let blocks = BlockForest::new(network, &answers.blocks);
        let spanning = answers.cut_groups.is_some().then(|| {
            let forest = Forest::spanning(network, &answers.parent_links);
            let weights = sums(&forest);
            SpanningForest { forest, weights, parent_links: answers.parent_links.clone() }
        });
        Self { network, block_weights: sums(&blocks.forest), blocks, spanning }
    }

    fn forest_for(&self, loss: Loss) -> (&Forest, &RangeSums) {
        match (loss, &self.spanning) {
            (Loss::Node(_), _) | (_, None) => (&self.blocks.forest, &self.block_weights),
            (_, Some(SpanningForest { forest, weights, .. })) => (forest, weights),
        }
    }

    /// The subtree below `link`, which is empty if the link is not in the forest.
    fn below(&self, forest: &Forest, link: LinkId) -> Range<usize> {
        let child = forest.child_of_pair(self.network.ends(link));
        let subtree = forest.subtree(child);
        let in_forest =
            self.spanning.as_ref().is_none_or(|it| it.parent_links[child.index()] == Some(link));
        if in_forest { subtree } else { subtree.start..subtree.start }
    }

    /// The weight that the loss of `bridge` parts from the heavier side.
    pub(crate) fn parted_by_bridge(&self, bridge: LinkId) -> u64 {
        let (forest, weights) = self.forest_for(Loss::Bridge(bridge));
        let total = weights.sum(&forest.tree(self.network.ends(bridge)[0]));
        let below = weights.sum(&self.below(forest, bridge));
        below.min(total.saturating_sub(below))
    }

    /// The weight that the loss of `node` parts from the heaviest piece, without its own.
    pub(crate) fn parted_by_node(&self, node: NodeId) -> u64 {
        let (forest, weights) = (&self.blocks.forest, &self.block_weights);
        let outside = weights.sum(&forest.tree(node)) - weights.sum(&forest.subtree(node));
        let branches = self.blocks.branches(node).map(|branch| weights.sum(&branch));
        let (total, heaviest) = branches
            .fold((outside, outside), |(total, most), piece| (total + piece, most.max(piece)));
        total - heaviest
    }

    /// Pairs of one cut `group`, with the weight that each parts. The worst pair is among them.
    ///
    /// The links of a group join as many pieces in a cycle. Each link gets its place on that cycle,
    /// measured in weight, and its worst partner is one of the two nearest the opposite point.
    pub(super) fn pair_candidates(&self, group: &[LinkId]) -> Vec<([LinkId; 2], u64)> {
        let (forest, weights) = self.forest_for(Loss::Bridge(group[0]));
        let total = weights.sum(&forest.tree(self.network.ends(group[0])[0]));
        let subtrees = Vec::from_iter(group.iter().map(|&link| self.below(forest, link)));
        // The group's tree links lie on two paths that descend from one node.
        let first_path = subtrees.iter().filter(|it| !it.is_empty()).min_by_key(|it| it.start);
        let place = |subtree: &Range<usize>| match first_path {
            Some(top) if subtree.start >= top.end && !subtree.is_empty() => {
                total.saturating_sub(weights.sum(subtree))
            }
            _ => weights.sum(subtree),
        };
        let mut cycle = Vec::from_iter(subtrees.iter().map(place).zip(group.iter().copied()));
        cycle.sort_unstable();

        let mut candidates = Vec::new();
        for (index, &(start, link)) in cycle.iter().enumerate() {
            let later = &cycle[index + 1..];
            let opposite = later.partition_point(|&(end, _)| 2 * (end - start) < total);
            for &(end, partner) in later.iter().skip(opposite.saturating_sub(1)).take(2) {
                let between = end - start;
                candidates.push(([link, partner], between.min(total.saturating_sub(between))));
            }
        }
        candidates
    }

    fn pieces(&self, loss: Loss) -> Vec<Piece> {
        let (forest, _) = self.forest_for(loss);
        let links = match &loss {
            Loss::Bridge(link) => std::slice::from_ref(link),
            Loss::Pair(links) => links,
            &Loss::Node(node) => {
                let (tree, subtree) = (forest.tree(node), forest.subtree(node));
                let outside = vec![tree.start..subtree.start, subtree.end..tree.end];
                let branches = self.blocks.branches(node).map(|branch| vec![branch]);
                return branches.chain([outside]).collect();
            }
        };
        // In preorder, the side changes at each end of the subtree below a lost link.
        let subtrees = links.iter().map(|&link| self.below(forest, link));
        let ranges = subtrees.chain([forest.tree(self.network.ends(links[0])[0])]);
        let mut bounds = Vec::from_iter(ranges.flat_map(|range| [range.start, range.end]));
        bounds.sort_unstable();
        let side =
            |first| bounds.windows(2).skip(first).step_by(2).map(|it| it[0]..it[1]).collect();
        vec![side(0), side(1)]
    }

    /// The nodes outside the piece that stays: the heaviest, then the largest, and then the one
    /// that has the node of lowest rank. The time follows the number of nodes returned.
    pub(super) fn cut_off(&self, loss: Loss, ranks: &[u32]) -> Vec<NodeId> {
        let (forest, weights) = self.forest_for(loss);
        let nodes = |piece: Piece| piece.into_iter().flat_map(|range| &forest.preorder[range]);
        let size = |piece: &Piece| {
            let weight: u64 = piece.iter().map(|range| weights.sum(range)).sum();
            (weight, piece.iter().map(Range::len).sum::<usize>())
        };
        let pieces = self.pieces(loss);
        let largest = pieces.iter().map(size).max();
        let (mut tied, smaller): (Vec<_>, Vec<_>) =
            pieces.into_iter().partition(|piece| Some(size(piece)) == largest);
        if tied.len() > 1 {
            tied.sort_by_cached_key(|it| nodes(it.clone()).map(|node| ranks[node.index()]).min());
        }
        let lost = tied.into_iter().skip(1).chain(smaller).flat_map(nodes);
        let mut lost = Vec::from_iter(lost.copied());
        lost.sort_unstable_by_key(|node| ranks[node.index()]);
        lost
    }
}
