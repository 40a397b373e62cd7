//! The sequential search of Hopcroft and Tarjan, against which the protocols are checked.

use std::collections::VecDeque;

use crate::{Answers, LinkId, Network, NodeId};

/// Which spanning tree [`reference()`] reports. The four answers do not depend on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tree {
    /// The tree of a depth-first search that tries each node's ports in order.
    DepthFirst,
    /// The tree of a search with a queue that tries each node's ports in order.
    BreadthFirst,
}

/// Finds the sorted answers for the nodes that links not in `down` join to one of `roots`.
///
/// A root that an earlier root reaches counts as an ordinary node. The search does not recurse,
/// and takes linear time but for the sorting.
///
/// # Panics
/// If a root is not of this network.
pub fn reference(network: &Network, roots: &[NodeId], down: &[LinkId], tree: Tree) -> Answers {
    let is_down = Down::new(down);
    let mut search = Search::new(network, &is_down);
    roots.iter().for_each(|&root| search.explore(root));

    let Search { mut answers, order, cuts, .. } = search;
    answers.articulation_points = network.nodes().filter(|node| cuts[node.index()]).collect();
    answers.unreachable = network.nodes().filter(|node| order[node.index()] == UNSEEN).collect();
    if tree == Tree::BreadthFirst {
        answers.parent_links = breadth_first_tree(network, roots, &is_down);
    }
    answers.sort();
    answers
}

const UNSEEN: u32 = 0;

/// A flag for each link up to the last that is down. It is usually empty, and costs no look-up.
struct Down(Vec<bool>);

impl Down {
    fn new(links: &[LinkId]) -> Self {
        let mut flags = vec![false; links.iter().max().map_or(0, |last| last.index() + 1)];
        links.iter().for_each(|link| flags[link.index()] = true);
        Self(flags)
    }

    fn has(&self, link: LinkId) -> bool {
        self.0.get(link.index()) == Some(&true)
    }
}

/// A node on the path from the root to where the search stands.
struct Visit {
    node: NodeId,
    next_port: u32,
    /// The earliest node that one link outside the tree reaches from this node's subtree.
    low: u32,
    /// Where this node stands in the two stacks of [`Search`].
    block_mark: u32,
    component_mark: u32,
}

struct Search<'a> {
    network: &'a Network,
    is_down: &'a Down,
    /// When each node was first seen, from 1.
    order: Vec<u32>,
    seen: u32,
    cuts: Vec<bool>,
    /// Nodes seen whose block, or bridge component, is not yet complete.
    open_blocks: Vec<NodeId>,
    open_components: Vec<NodeId>,
    answers: Answers,
}

impl<'a> Search<'a> {
    fn new(network: &'a Network, is_down: &'a Down) -> Self {
        let nodes = network.node_count();
        Self {
            network,
            is_down,
            order: vec![UNSEEN; nodes],
            seen: 0,
            cuts: vec![false; nodes],
            open_blocks: Vec::new(),
            open_components: Vec::new(),
            answers: Answers { parent_links: vec![None; nodes], ..Answers::default() },
        }
    }

    fn explore(&mut self, root: NodeId) {
        if self.order[root.index()] != UNSEEN {
            return;
        }
        let mut path = vec![self.enter(root)];
        let mut root_children = 0;
        while let Some(visit) = path.last_mut() {
            if let Some(child) = self.next_child(visit) {
                root_children += u32::from(visit.node == root);
                path.push(self.enter(child));
            } else if let (Some(child), Some(parent)) = (path.pop(), path.last_mut()) {
                self.leave(&child, parent);
            }
        }
        self.cuts[root.index()] = root_children > 1;
        self.open_blocks.clear();
        self.answers.bridge_components.push(std::mem::take(&mut self.open_components));
    }

    fn enter(&mut self, node: NodeId) -> Visit {
        self.seen += 1;
        self.order[node.index()] = self.seen;
        let block_mark = self.open_blocks.len() as u32;
        let component_mark = self.open_components.len() as u32;
        self.open_blocks.push(node);
        self.open_components.push(node);
        Visit { node, next_port: 0, low: self.seen, block_mark, component_mark }
    }

    /// Tries ports until one leads to a node not yet seen, and makes that node a child.
    fn next_child(&mut self, visit: &mut Visit) -> Option<NodeId> {
        let links = self.network.links_at(visit.node);
        let neighbours = self.network.neighbours(visit.node);
        // Skipping the link to the parent, not the parent itself, lets a parallel link count.
        let parent_link = self.answers.parent_links[visit.node.index()];
        while let Some(&link) = links.get(visit.next_port as usize) {
            let far = neighbours[visit.next_port as usize];
            visit.next_port += 1;
            if Some(link) == parent_link || self.is_down.has(link) {
                continue;
            }
            if self.order[far.index()] == UNSEEN {
                self.answers.parent_links[far.index()] = Some(link);
                return Some(far);
            }
            visit.low = visit.low.min(self.order[far.index()]);
        }
        None
    }

    fn leave(&mut self, child: &Visit, parent: &mut Visit) {
        parent.low = parent.low.min(child.low);
        let parent_order = self.order[parent.node.index()];
        if child.low >= parent_order {
            self.cuts[parent.node.index()] = true;
            let below = self.open_blocks.drain(child.block_mark as usize..);
            self.answers.blocks.push(std::iter::once(parent.node).chain(below).collect());
        }
        if child.low > parent_order {
            self.answers.bridges.extend(self.answers.parent_links[child.node.index()]);
            let below = self.open_components.drain(child.component_mark as usize..);
            self.answers.bridge_components.push(below.collect());
        }
    }
}

fn breadth_first_tree(network: &Network, roots: &[NodeId], down: &Down) -> Vec<Option<LinkId>> {
    let mut parent_links = vec![None; network.node_count()];
    let mut seen = vec![false; network.node_count()];
    let mut queue = VecDeque::new();
    for &root in roots {
        if !std::mem::replace(&mut seen[root.index()], true) {
            queue.push_back(root);
        }
        while let Some(node) = queue.pop_front() {
            for (&link, &far) in network.links_at(node).iter().zip(network.neighbours(node)) {
                if !down.has(link) && !std::mem::replace(&mut seen[far.index()], true) {
                    parent_links[far.index()] = Some(link);
                    queue.push_back(far);
                }
            }
        }
    }
    parent_links
}
