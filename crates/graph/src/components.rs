//! The connected components of a network.

use crate::{Network, NodeId};

/// A network's connected components, numbered from 0 in the order of their first nodes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Components {
    of_node: Vec<u32>,
    sizes: Vec<u32>,
    first_nodes: Vec<NodeId>,
}

impl Components {
    /// The number of components.
    pub fn count(&self) -> usize {
        self.sizes.len()
    }

    /// The component that holds `node`.
    #[inline]
    pub fn of(&self, node: NodeId) -> usize {
        self.of_node[node.index()] as usize
    }

    /// The number of nodes in each component.
    pub fn sizes(&self) -> &[u32] {
        &self.sizes
    }

    /// The first node of each component.
    pub fn first_nodes(&self) -> &[NodeId] {
        &self.first_nodes
    }
}

impl Network {
    /// Finds the connected components, in almost linear time.
    pub fn components(&self) -> Components {
        // Disjoint sets read the links in order, where a search would miss the cache at each.
        let mut sets = DisjointSets::new(self.node_count());
        for [a, b] in self.links().map(|link| self.ends(link)) {
            sets.union(a.index(), b.index());
        }
        // A node's parent is an earlier node, so it already has its component's number.
        let (mut of_node, mut sizes, mut first_nodes) = (sets.parent, Vec::new(), Vec::new());
        for node in self.nodes() {
            let component = match of_node[node.index()] {
                parent if parent < node.0 => of_node[parent as usize],
                _ => {
                    sizes.push(0);
                    first_nodes.push(node);
                    sizes.len() as u32 - 1
                }
            };
            of_node[node.index()] = component;
            sizes[component as usize] += 1;
        }
        Components { of_node, sizes, first_nodes }
    }
}

/// Union-find with path halving. Each set is represented by its smallest member.
pub(crate) struct DisjointSets {
    parent: Vec<u32>,
}

impl DisjointSets {
    pub(crate) fn new(members: usize) -> Self {
        Self { parent: (0..members as u32).collect() }
    }

    #[inline]
    pub(crate) fn find(&mut self, mut member: usize) -> usize {
        loop {
            let parent = self.parent[member];
            let grandparent = self.parent[parent as usize];
            if parent == grandparent {
                return parent as usize;
            }
            (self.parent[member], member) = (grandparent, grandparent as usize);
        }
    }

    /// Returns whether the two were in different sets.
    #[inline]
    pub(crate) fn union(&mut self, a: usize, b: usize) -> bool {
        let (a, b) = (self.find(a), self.find(b));
        self.parent[a.max(b)] = a.min(b) as u32;
        a != b
    }

    /// Makes `member` a set of its own. The rest of its set must be reset before they are used.
    pub(crate) fn reset(&mut self, member: usize) {
        self.parent[member] = member as u32;
    }
}
