//! What pictures call a node: the same as reports do.

use selfstab_graph::{DisplayNames, Network, NodeId};

use crate::text::shortened;

pub(crate) struct Names<'a> {
    pub(crate) network: &'a Network,
    shown: DisplayNames<'a>,
}

impl<'a> Names<'a> {
    pub(crate) fn of(network: &'a Network) -> Self {
        Self { network, shown: DisplayNames::new(network) }
    }

    /// The name for a tooltip or a list.
    pub(crate) fn full(&self, node: NodeId) -> String {
        self.within(node, 160)
    }

    /// The name cut to `limit` characters, besides the `#ID` that tells equal labels apart.
    pub(crate) fn within(&self, node: NodeId, limit: usize) -> String {
        let name = self.shown.of(node);
        match self.network.label(node).and_then(|label| Some((label, name.strip_prefix(label)?))) {
            Some((label, id)) if id.starts_with(" #") => {
                shortened(label, limit) + &shortened(id, limit)
            }
            _ => shortened(&name, limit),
        }
    }
}
