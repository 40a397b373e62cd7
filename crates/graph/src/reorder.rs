//! The same network with its nodes in another order.

use crate::network::Names;
use crate::{Network, NodeId};

impl Network {
    /// The same network with its nodes in this `order`, which must have each once. A node keeps
    /// its name and its ports, and a link its number.
    #[doc(hidden)]
    pub fn reordered(&self, order: &[NodeId]) -> Self {
        let names = order.iter().map(|&old| self.name(old).into_owned());
        self.rewired(order, Names::Listed(names.collect()))
    }

    /// The network [reordered](Self::reordered) so that neighbours lie close together in memory.
    /// Each connected component keeps its first node, so a protocol without ids cannot tell.
    #[doc(hidden)]
    pub fn in_search_order(&self) -> Self {
        let order = self.search_order();
        match self.names {
            Names::From(first) if self.labels.is_empty() => {
                self.rewired(&order, Names::Moved(first, order.iter().map(|old| old.0).collect()))
            }
            _ => self.reordered(&order),
        }
    }

    /// The nodes in depth-first order.
    fn search_order(&self) -> Vec<NodeId> {
        let mut order = Vec::with_capacity(self.node_count());
        let (mut seen, mut stack) = (vec![false; self.node_count()], Vec::new());
        for first in self.nodes() {
            stack.push(first);
            while let Some(node) = stack.pop() {
                if !std::mem::replace(&mut seen[node.index()], true) {
                    order.push(node);
                    let last_port_first = self.neighbours(node).iter().rev();
                    stack.extend(last_port_first.filter(|far| !seen[far.index()]));
                }
            }
        }
        order
    }

    fn rewired(&self, order: &[NodeId], names: Names) -> Self {
        let mut new_ids = vec![NodeId(0); self.node_count()];
        // The old position of each port. With this list, the loads below are independent.
        let (mut slots, mut first) = (Vec::with_capacity(self.links.len()), vec![0]);
        for (new, old) in self.nodes().zip(order) {
            new_ids[old.index()] = new;
            slots.extend(self.first[old.index()]..self.first[old.index() + 1]);
            first.push(slots.len() as u32);
        }
        let renamed = |node: NodeId| new_ids[node.index()];
        let slots = || slots.iter().map(|&slot| slot as usize);
        let nodes = || order.iter().map(|node| node.index());
        Self {
            names,
            labels: nodes().filter_map(|old| self.labels.get(old).cloned()).collect(),
            positions: nodes().filter_map(|old| self.positions.get(old).copied()).collect(),
            is_geographic: self.is_geographic,
            attributes: self.attributes.reordered(order),
            ends: self.ends.iter().map(|ends| ends.map(renamed)).collect(),
            first,
            neighbours: slots().map(|slot| renamed(self.neighbours[slot])).collect(),
            back_ports: slots().map(|slot| self.back_ports[slot]).collect(),
            links: slots().map(|slot| self.links[slot]).collect(),
        }
    }
}
