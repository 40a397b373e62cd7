//! A rooted forest in preorder, so that every subtree is one range of positions.

use std::ops::Range;

use crate::{LinkId, Network, NodeId};

pub(super) struct Forest {
    /// A root is its own parent.
    parent: Vec<NodeId>,
    root: Vec<NodeId>,
    position: Vec<u32>,
    subtree_size: Vec<u32>,
    pub(super) preorder: Vec<NodeId>,
}

impl Forest {
    /// `top_down` lists every node after its parent. Siblings keep the order that they have there.
    pub(super) fn new(parent: Vec<NodeId>, top_down: &[NodeId]) -> Self {
        let nodes = parent.len();
        let mut subtree_size = vec![1; nodes];
        for node in top_down.iter().rev().filter(|&&node| parent[node.index()] != node) {
            subtree_size[parent[node.index()].index()] += subtree_size[node.index()];
        }
        let (mut root, mut preorder) = (parent.clone(), vec![NodeId(0); nodes]);
        let (mut position, mut next_child, mut next_root) = (vec![0; nodes], vec![0; nodes], 0);
        for &node in top_down {
            let (at, above) = (node.index(), parent[node.index()].index());
            let free = if above == at { &mut next_root } else { &mut next_child[above] };
            position[at] = *free;
            *free += subtree_size[at];
            next_child[at] = position[at] + 1;
            root[at] = root[above];
            preorder[position[at] as usize] = node;
        }
        Self { parent, root, position, subtree_size, preorder }
    }

    /// The forest of these links, which must form no cycle. A node with no parent link is a root.
    pub(super) fn spanning(network: &Network, parent_links: &[Option<LinkId>]) -> Self {
        let parent_of = |(node, link): (NodeId, &Option<LinkId>)| {
            let [a, b] = link.map_or([node; 2], |link| network.ends(link));
            if a == node { b } else { a }
        };
        let parent = Vec::from_iter(network.nodes().zip(parent_links).map(parent_of));
        let (mut top_down, mut is_listed) = (Vec::new(), vec![false; parent.len()]);
        for mut node in network.nodes() {
            let start = top_down.len();
            while !std::mem::replace(&mut is_listed[node.index()], true) {
                top_down.push(node);
                node = parent[node.index()];
            }
            top_down[start..].reverse();
        }
        Self::new(parent, &top_down)
    }

    pub(super) fn parent(&self, node: NodeId) -> NodeId {
        self.parent[node.index()]
    }

    pub(super) fn position(&self, node: NodeId) -> usize {
        self.position[node.index()] as usize
    }

    pub(super) fn subtree(&self, node: NodeId) -> Range<usize> {
        let start = self.position(node);
        start..start + self.subtree_size[node.index()] as usize
    }

    /// The whole tree that holds `node`.
    pub(super) fn tree(&self, node: NodeId) -> Range<usize> {
        self.subtree(self.root[node.index()])
    }

    /// Whether `node` is `ancestor` or lies below it.
    pub(super) fn is_below(&self, node: NodeId, ancestor: NodeId) -> bool {
        self.subtree(ancestor).contains(&self.position(node))
    }

    /// The one of two neighbours in the forest that is the other's child.
    pub(super) fn child_of_pair(&self, [a, b]: [NodeId; 2]) -> NodeId {
        if self.parent(a) == b { a } else { b }
    }

    /// The sum of `value` over any range of positions, in constant time.
    pub(super) fn range_sums(&self, value: impl Fn(NodeId) -> u64) -> RangeSums {
        RangeSums::new(self.preorder.iter().map(|&node| value(node)))
    }
}

/// Prefix sums. They wrap, so the values may be negative numbers in two's complement.
pub(super) struct RangeSums(Vec<u64>);

impl RangeSums {
    pub(super) fn new(values: impl Iterator<Item = u64>) -> Self {
        let mut sum = 0u64;
        let sums = [0].into_iter().chain(values).map(|value| {
            sum = sum.wrapping_add(value);
            sum
        });
        Self(sums.collect())
    }

    pub(super) fn sum(&self, range: &Range<usize>) -> u64 {
        self.0[range.end].wrapping_sub(self.0[range.start])
    }
}
