//! A set of nodes that can be changed, and drawn from, in constant time.

use selfstab_graph::NodeId;

/// The order of its members follows from the calls made, and so repeats with a seed.
pub(crate) struct NodeSet {
    members: Vec<NodeId>,
    /// Each node's place among `members`.
    places: Vec<Option<u32>>,
}

impl NodeSet {
    pub(crate) fn new(nodes: usize) -> Self {
        Self { members: Vec::new(), places: vec![None; nodes] }
    }

    #[inline]
    pub(crate) fn members(&self) -> &[NodeId] {
        &self.members
    }

    #[inline]
    pub(crate) fn insert(&mut self, node: NodeId) {
        if self.places[node.index()].is_none() {
            self.places[node.index()] = Some(self.members.len() as u32);
            self.members.push(node);
        }
    }

    #[inline]
    pub(crate) fn remove(&mut self, node: NodeId) {
        let Some(place) = self.places[node.index()].take() else { return };
        self.members.swap_remove(place as usize);
        if let Some(moved) = self.members.get(place as usize) {
            self.places[moved.index()] = Some(place);
        }
    }

    #[inline]
    pub(crate) fn pop(&mut self) -> Option<NodeId> {
        self.members.pop().inspect(|node| self.places[node.index()] = None)
    }
}
