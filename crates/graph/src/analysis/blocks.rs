//! The tree of blocks: what hangs from each node, and what lies between two nodes.

use std::iter::successors;
use std::ops::Range;

use super::edit::links_between;
use super::forest::Forest;
use crate::{Answers, LinkId, Network, NodeId};

/// Each connected component, rooted at its first node. The parent of a node is the node through
/// which its block is reached from the root.
pub(super) struct BlockForest {
    pub(super) forest: Forest,
    /// The last sibling that shares each node's block. Such siblings are consecutive.
    last_of_block: Vec<NodeId>,
}

impl BlockForest {
    pub(super) fn new(network: &Network, blocks: &[Vec<NodeId>]) -> Self {
        let nodes = network.node_count();
        let (first, blocks_at) = memberships(nodes, blocks);
        let mut parent = Vec::from_iter(network.nodes());
        let mut last_of_block = parent.clone();
        let (mut is_placed, mut is_expanded) = (vec![false; nodes], vec![false; blocks.len()]);
        let (mut top_down, mut next) = (Vec::with_capacity(nodes), 0);
        for root in network.nodes() {
            if !std::mem::replace(&mut is_placed[root.index()], true) {
                top_down.push(root);
            }
            while let Some(&top) = top_down.get(next) {
                next += 1;
                let slots = first[top.index()] as usize..first[top.index() + 1] as usize;
                for block in blocks_at[slots].iter().map(|&block| block as usize) {
                    if std::mem::replace(&mut is_expanded[block], true) {
                        continue;
                    }
                    let start = top_down.len();
                    let is_new =
                        |node: &&NodeId| !std::mem::replace(&mut is_placed[node.index()], true);
                    top_down.extend(blocks[block].iter().filter(is_new));
                    for node in &top_down[start..] {
                        parent[node.index()] = top;
                        last_of_block[node.index()] = top_down[top_down.len() - 1];
                    }
                }
            }
        }
        Self { forest: Forest::new(parent, &top_down), last_of_block }
    }

    /// For each block that hangs from `node`, the positions of all that hangs through that block.
    pub(super) fn branches(&self, node: NodeId) -> impl Iterator<Item = Range<usize>> {
        let Range { start, end } = self.forest.subtree(node);
        let branch_at = move |position: usize| {
            let first = self.forest.preorder[..end].get(position)?;
            Some(position..self.forest.subtree(self.last_of_block[first.index()]).end)
        };
        successors(branch_at(start + 1), move |branch| branch_at(branch.end))
    }

    /// `from`, every node that separates it from `to` in order, and `to`. `None` if the two are not
    /// connected.
    fn route(&self, from: NodeId, to: NodeId) -> Option<Vec<NodeId>> {
        let forest = &self.forest;
        if forest.tree(from) != forest.tree(to) {
            return None;
        }
        let climb = |start: NodeId, other: NodeId| {
            let ancestors = successors(Some(start), |&node| Some(forest.parent(node)));
            Vec::from_iter(ancestors.take_while(|&node| !forest.is_below(other, node)))
        };
        let (mut route, down) = (climb(from, to), climb(to, from));
        let block = |side: &[NodeId]| side.last().map(|node| self.last_of_block[node.index()]);
        // Two nodes of one block reach each other without their parent.
        if block(&route) != block(&down) {
            route.push(route.last().map_or(from, |&node| forest.parent(node)));
        }
        route.extend(down.iter().rev());
        Some(route)
    }
}

/// Returns `(first, list)`, where the blocks that hold node `v` are `list[first[v]..first[v + 1]]`.
fn memberships(nodes: usize, blocks: &[Vec<NodeId>]) -> (Vec<u32>, Vec<u32>) {
    let mut first = vec![0; nodes + 1];
    blocks.iter().flatten().for_each(|node| first[node.index()] += 1);
    (0..nodes).for_each(|node| first[node + 1] += first[node]);
    let mut list = vec![0; first[nodes] as usize];
    for (block, members) in blocks.iter().enumerate() {
        for node in members {
            first[node.index()] -= 1;
            list[first[node.index()] as usize] = block as u32;
        }
    }
    (first, list)
}

/// The single points of failure between two nodes, in order from the first node to the second.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Separators {
    /// Each bridge, with the end nearer the first node first.
    pub bridges: Vec<[NodeId; 2]>,
    /// The two nodes themselves are not listed.
    pub articulation_points: Vec<NodeId>,
}

/// What separates `from` and `to`, or `None` if they are not connected. `answers` must be sorted.
pub fn separators(
    network: &Network,
    answers: &Answers,
    [from, to]: [NodeId; 2],
) -> Option<Separators> {
    let route = BlockForest::new(network, &answers.blocks).route(from, to)?;
    let is_bridge = |link: LinkId| answers.bridges.binary_search(&link).is_ok();
    let hops = route.windows(2).map(|hop| [hop[0], hop[1]]);
    Some(Separators {
        bridges: hops.filter(|&hop| links_between(network, hop).any(is_bridge)).collect(),
        articulation_points: route.into_iter().filter(|node| ![from, to].contains(node)).collect(),
    })
}
