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
    /// Finds the connected components, in linear time.
    pub fn components(&self) -> Components {
        const UNSEEN: u32 = u32::MAX;
        let mut of_node = vec![UNSEEN; self.node_count()];
        let (mut sizes, mut first_nodes, mut stack) = (Vec::new(), Vec::new(), Vec::new());
        for first in self.nodes() {
            if of_node[first.index()] != UNSEEN {
                continue;
            }
            let (component, mut size) = (sizes.len() as u32, 0);
            of_node[first.index()] = component;
            stack.push(first);
            while let Some(node) = stack.pop() {
                size += 1;
                for &next in self.neighbours(node) {
                    if of_node[next.index()] == UNSEEN {
                        of_node[next.index()] = component;
                        stack.push(next);
                    }
                }
            }
            sizes.push(size);
            first_nodes.push(first);
        }
        Components { of_node, sizes, first_nodes }
    }
}
