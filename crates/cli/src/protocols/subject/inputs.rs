//! A protocol's inputs, which reports hold apart from the registers.

use selfstab_graph::{Network, NodeId};
use serde::Serialize;
use serde_json::Value as Json;

use super::value::Fields;
use crate::print::{Entries, Order, value_json};

/// The `inputs` of a JSON report. They have the shape of its `registers`, as in
/// `{"0": {"reading": 3, "km": {"1": 20}}}`: the input of a link is given at both its ends.
#[derive(Serialize)]
pub(crate) struct Inputs(Entries<Entries<Json>>);

impl Inputs {
    /// `None` if the protocol has none. `of_node` is [`Subject::inputs`](super::Subject::inputs).
    pub(crate) fn new<'a>(
        network: &Network,
        of_node: &dyn Fn(NodeId) -> Fields<'a>,
    ) -> Option<Self> {
        if of_node(NodeId(0)).is_empty() {
            return None;
        }
        let order = Order::new(network);
        let entry = |node| (network.name(node).into(), fields_json(network, &of_node(node)));
        Some(Self(Entries(order.all().iter().copied().map(entry).collect())))
    }
}

/// An object with an entry for each field, in their order.
pub(crate) fn fields_json(network: &Network, fields: &Fields) -> Entries<Json> {
    let entries = fields.iter().map(|(name, value)| (name.to_string(), value_json(value, network)));
    Entries(entries.collect())
}
