//! Named values on nodes and links. A network carries only those that a command asked for.

use std::collections::BTreeMap;

use super::{Network, NetworkError, NodeId};

/// For each attribute's name, the value of each node or of each link.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Attributes {
    /// Those of the nodes.
    pub nodes: BTreeMap<String, Vec<Option<String>>>,
    /// Those of the links.
    pub links: BTreeMap<String, Vec<Option<String>>>,
}

impl Attributes {
    /// The same attributes for the nodes in this `order`.
    pub(crate) fn reordered(&self, order: &[NodeId]) -> Self {
        let mut reordered = self.clone();
        for values in reordered.nodes.values_mut() {
            *values = order.iter().map(|old| values[old.index()].take()).collect();
        }
        reordered
    }
}

impl Network {
    /// All its attributes. [`load`](crate::load) keeps those that its options ask for.
    pub fn attributes(&self) -> &Attributes {
        &self.attributes
    }

    /// Each node's value of an attribute, if the network has it.
    pub fn node_attribute(&self, name: &str) -> Option<&[Option<String>]> {
        self.attributes.nodes.get(name).map(Vec::as_slice)
    }

    /// Each link's value of an attribute, if the network has it.
    pub fn link_attribute(&self, name: &str) -> Option<&[Option<String>]> {
        self.attributes.links.get(name).map(Vec::as_slice)
    }

    /// Sets an attribute, from a value for each node.
    pub fn with_node_attribute(
        mut self,
        name: &str,
        values: Vec<Option<String>>,
    ) -> Result<Self, NetworkError> {
        let values = self.one_each(values)?;
        self.attributes.nodes.insert(name.into(), values);
        Ok(self)
    }

    /// Sets an attribute, from a value for each link.
    pub fn with_link_attribute(
        mut self,
        name: &str,
        values: Vec<Option<String>>,
    ) -> Result<Self, NetworkError> {
        let (given, links) = (values.len(), self.link_count());
        if given != links {
            return Err(NetworkError::BadLinkCount { given, links });
        }
        self.attributes.links.insert(name.into(), values);
        Ok(self)
    }
}
