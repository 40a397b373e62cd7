//! Looking up many nodes by name.

use std::borrow::Cow;
use std::collections::HashMap;

use crate::read::error::{Remark, Result};
use crate::read::scan::is_whole;
use crate::wording::quoted;
use crate::{DisplayNames, Network, NodeId};

/// Finds nodes by id or by label in constant time, where [`Network::find`] takes linear time.
pub(super) struct NodeIndex<'n> {
    node_count: usize,
    ids: HashMap<Cow<'n, str>, NodeId>,
    /// A label that repeats stands for no node.
    labels: HashMap<Cow<'n, str>, Option<NodeId>>,
}

impl<'n> NodeIndex<'n> {
    pub(super) fn new(network: &'n Network) -> Self {
        let (mut labels, shown) = (HashMap::new(), DisplayNames::new(network));
        for node in network.nodes() {
            let Some(label) = network.label(node) else { continue };
            labels.entry(label.into()).and_modify(|only| *only = None).or_insert(Some(node));
            // Reports write a label that repeats as `LABEL #ID`.
            let name = shown.of(node);
            if name.len() > label.len() && name.starts_with(label) {
                labels.insert(name, Some(node));
            }
        }
        Self {
            node_count: network.node_count(),
            ids: network.nodes().map(|node| (network.name(node), node)).collect(),
            labels,
        }
    }

    pub(super) fn by_id(&self, name: &str) -> Option<NodeId> {
        // Data frames write whole numbers as `7.0`.
        let whole = || name.strip_suffix(".0").filter(|whole| is_whole(whole));
        self.ids.get(name).or_else(|| self.ids.get(whole()?)).copied()
    }

    pub(super) fn node_count(&self) -> usize {
        self.node_count
    }

    pub(super) fn has_label(&self, name: &str) -> bool {
        self.labels.contains_key(name)
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.by_id(name).is_some() || self.has_label(name)
    }

    /// The node that `name` stands for, if any. It is an error if it could be several.
    pub(super) fn find(&self, name: &str, prefers_labels: bool) -> Result<Option<NodeId>> {
        match (self.by_id(name), self.labels.get(name)) {
            (Some(node), label) if !prefers_labels || label.is_none() => Ok(Some(node)),
            (_, Some(None)) => {
                Err(Remark::new(format!("several nodes have the label {}; use ids", quoted(name))))
            }
            (_, label) => Ok(label.copied().flatten()),
        }
    }
}
