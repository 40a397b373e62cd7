//! How much each bridge and articulation point matters, read from the tree of blocks.

use crate::{Answers, Network, NodeId};

/// How many nodes each loss parts from the largest remaining piece of its connected component.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Impact {
    /// An entry for each of [`Answers::bridges`], in the same order.
    pub bridges: Vec<u32>,
    /// An entry for each of [`Answers::articulation_points`], in the same order. The lost node
    /// itself is not counted.
    pub articulation_points: Vec<u32>,
}

/// Weighs the bridges and articulation points of `answers`, in linear time.
///
/// The figures come from [`Answers::blocks`]; the network only supplies each bridge's ends. Wrong
/// answers give meaningless figures, but no panic as long as their ids are of this network.
pub fn impact(network: &Network, answers: &Answers) -> Impact {
    let tree = BlockTree::new(network, &answers.blocks);
    let bridges = answers.bridges.iter().map(|&link| {
        let [a, b] = network.ends(link);
        let lower = if tree.above[a.index()] == b { a } else { b };
        tree.size[lower.index()].min(tree.outside(lower))
    });
    let articulation_points = answers.articulation_points.iter().map(|&node| {
        let (below, outside) = (tree.size[node.index()] - 1, tree.outside(node));
        below + outside - outside.max(tree.largest_branch[node.index()])
    });
    Impact { bridges: bridges.collect(), articulation_points: articulation_points.collect() }
}

/// The nodes of each connected component, hung from its first node block by block.
struct BlockTree {
    root: Vec<NodeId>,
    /// The node from which this node's block hangs; a root names itself.
    above: Vec<NodeId>,
    /// The nodes at or below each node.
    size: Vec<u32>,
    /// The most nodes that hang from each node through one block.
    largest_branch: Vec<u32>,
}

impl BlockTree {
    fn new(network: &Network, blocks: &[Vec<NodeId>]) -> Self {
        let nodes = network.node_count();
        let mut tree = Self {
            root: network.nodes().collect(),
            above: network.nodes().collect(),
            size: vec![1; nodes],
            largest_branch: vec![0; nodes],
        };
        let (first, blocks_at) = memberships(nodes, blocks);
        let (mut placed, mut hung) = (vec![false; nodes], vec![false; blocks.len()]);
        // Nodes from the top down, and each block as its top node and a range of that order.
        let (mut order, mut branches) = (Vec::with_capacity(nodes), Vec::new());
        let mut next = 0;
        for root in network.nodes() {
            if !std::mem::replace(&mut placed[root.index()], true) {
                order.push(root);
            }
            while let Some(&top) = order.get(next) {
                next += 1;
                let slots = first[top.index()] as usize..first[top.index() + 1] as usize;
                for block in blocks_at[slots].iter().map(|&block| block as usize) {
                    if std::mem::replace(&mut hung[block], true) {
                        continue;
                    }
                    let start = order.len() as u32;
                    for &node in &blocks[block] {
                        if !std::mem::replace(&mut placed[node.index()], true) {
                            (tree.root[node.index()], tree.above[node.index()]) = (root, top);
                            order.push(node);
                        }
                    }
                    branches.push((top, start..order.len() as u32));
                }
            }
        }
        for (top, members) in branches.into_iter().rev() {
            let (top, members) = (top.index(), members.start as usize..members.end as usize);
            let size: u32 = order[members].iter().map(|node| tree.size[node.index()]).sum();
            tree.size[top] += size;
            tree.largest_branch[top] = tree.largest_branch[top].max(size);
        }
        tree
    }

    /// The nodes of the same component that are not at or below `node`.
    fn outside(&self, node: NodeId) -> u32 {
        self.size[self.root[node.index()].index()] - self.size[node.index()]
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
