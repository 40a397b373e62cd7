//! The order of the nodes' names, which no schedule, root or port order changes.

use selfstab_graph::{LinkId, Network, NodeId};

pub(crate) struct Order {
    /// Each node's rank among the names.
    ranks: Vec<u32>,
    /// The node of each rank.
    nodes: Vec<NodeId>,
}

impl Order {
    pub(crate) fn new(network: &Network) -> Self {
        let ranks = network.name_ranks();
        let mut nodes = vec![NodeId(0); ranks.len()];
        network.nodes().zip(&ranks).for_each(|(node, &rank)| nodes[rank as usize] = node);
        Self { ranks, nodes }
    }

    pub(crate) fn rank(&self, node: NodeId) -> u32 {
        self.ranks[node.index()]
    }

    /// Every node, in the order of names.
    pub(crate) fn all(&self) -> &[NodeId] {
        &self.nodes
    }

    pub(crate) fn nodes(&self, nodes: impl Iterator<Item = NodeId>) -> Vec<NodeId> {
        self.sorted(nodes.collect())
    }

    fn sorted(&self, nodes: Vec<NodeId>) -> Vec<NodeId> {
        let mut ranks = Vec::from_iter(nodes.into_iter().map(|node| self.rank(node)));
        ranks.sort_unstable();
        ranks.into_iter().map(|rank| self.nodes[rank as usize]).collect()
    }

    pub(crate) fn ends(&self, network: &Network, link: LinkId) -> [NodeId; 2] {
        let mut ends = network.ends(link);
        ends.sort_unstable_by_key(|&end| self.rank(end));
        ends
    }

    /// Sorts pairs by their first nodes, and then by their second.
    pub(crate) fn key(&self, [first, second]: [NodeId; 2]) -> u64 {
        u64::from(self.rank(first)) << 32 | u64::from(self.rank(second))
    }

    /// Sorts each group, and then the groups. Two groups share at most one node, so comparing their
    /// first two nodes is enough.
    pub(crate) fn groups(&self, groups: &[Vec<NodeId>]) -> Vec<Vec<NodeId>> {
        let mut groups: Vec<_> = groups.iter().map(|all| self.nodes(all.iter().copied())).collect();
        groups.sort_by_cached_key(|group| match group[..] {
            [] => 0,
            [only] => self.key([only, only]),
            [first, second, ..] => self.key([first, second]),
        });
        groups
    }
}
