//! The sequential search of Hopcroft and Tarjan, against which the protocols are checked.

use crate::breadth_first::breadth_first;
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
    let down = DownLinks::new(down);
    let mut search = Search::new(network, &down);
    roots.iter().for_each(|&root| search.explore(root));

    let Search { mut answers, order, is_articulation_point, .. } = search;
    answers.articulation_points =
        network.nodes().filter(|node| is_articulation_point[node.index()]).collect();
    answers.unreachable = network.nodes().filter(|node| order[node.index()] == UNSEEN).collect();
    if tree == Tree::BreadthFirst {
        let first_roots = roots.iter().filter(|root| answers.parent_links[root.index()].is_none());
        answers.parent_links = breadth_first_tree(network, first_roots.copied().collect(), &down);
    }
    answers.sort();
    answers
}

const UNSEEN: u32 = 0;

/// A flag for each link up to the last that is down. It is usually empty, and costs no look-up.
struct DownLinks(Vec<bool>);

impl DownLinks {
    fn new(links: &[LinkId]) -> Self {
        let mut flags = vec![false; links.iter().max().map_or(0, |last| last.index() + 1)];
        links.iter().for_each(|link| flags[link.index()] = true);
        Self(flags)
    }

    fn contains(&self, link: LinkId) -> bool {
        self.0.get(link.index()) == Some(&true)
    }
}

/// A node on the path from the root to the current node.
struct Frame {
    node: NodeId,
    next_port: u32,
    /// The earliest node that one link outside the tree reaches from this node's subtree.
    low: u32,
    /// This node's index in the two stacks of [`Search`].
    block_mark: u32,
    component_mark: u32,
}

struct Search<'a> {
    network: &'a Network,
    down: &'a DownLinks,
    /// When each node was first seen, from 1.
    order: Vec<u32>,
    seen: u32,
    is_articulation_point: Vec<bool>,
    /// Nodes seen whose block, or bridge component, is not yet complete.
    open_blocks: Vec<NodeId>,
    open_components: Vec<NodeId>,
    answers: Answers,
}

impl<'a> Search<'a> {
    fn new(network: &'a Network, down: &'a DownLinks) -> Self {
        let nodes = network.node_count();
        Self {
            network,
            down,
            order: vec![UNSEEN; nodes],
            seen: 0,
            is_articulation_point: vec![false; nodes],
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
        while let Some(frame) = path.last_mut() {
            if let Some(child) = self.next_child(frame) {
                root_children += u32::from(frame.node == root);
                path.push(self.enter(child));
            } else if let (Some(child), Some(parent)) = (path.pop(), path.last_mut()) {
                self.leave(&child, parent);
            }
        }
        self.is_articulation_point[root.index()] = root_children > 1;
        self.open_blocks.clear();
        self.answers.bridge_components.push(std::mem::take(&mut self.open_components));
    }

    fn enter(&mut self, node: NodeId) -> Frame {
        self.seen += 1;
        self.order[node.index()] = self.seen;
        let block_mark = self.open_blocks.len() as u32;
        let component_mark = self.open_components.len() as u32;
        self.open_blocks.push(node);
        self.open_components.push(node);
        Frame { node, next_port: 0, low: self.seen, block_mark, component_mark }
    }

    /// Tries ports until one leads to a node not yet seen, and makes that node a child.
    fn next_child(&mut self, frame: &mut Frame) -> Option<NodeId> {
        let links = self.network.links_at(frame.node);
        let neighbours = self.network.neighbours(frame.node);
        // Skipping the link to the parent, not the parent itself, lets a parallel link count.
        let parent_link = self.answers.parent_links[frame.node.index()];
        while let Some(&link) = links.get(frame.next_port as usize) {
            let far = neighbours[frame.next_port as usize];
            frame.next_port += 1;
            if Some(link) == parent_link || self.down.contains(link) {
                continue;
            }
            if self.order[far.index()] == UNSEEN {
                self.answers.parent_links[far.index()] = Some(link);
                return Some(far);
            }
            frame.low = frame.low.min(self.order[far.index()]);
        }
        None
    }

    fn leave(&mut self, child: &Frame, parent: &mut Frame) {
        parent.low = parent.low.min(child.low);
        let parent_order = self.order[parent.node.index()];
        if child.low >= parent_order {
            self.is_articulation_point[parent.node.index()] = true;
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

/// `first_roots` holds one root for each piece that is reached.
fn breadth_first_tree(
    network: &Network,
    first_roots: Vec<NodeId>,
    down: &DownLinks,
) -> Vec<Option<LinkId>> {
    let mut parent_links = vec![None; network.node_count()];
    for reached in breadth_first(network, first_roots, |link| !down.contains(link)) {
        parent_links[reached.node.index()] = reached.via.map(|(_, link)| link);
    }
    parent_links
}
