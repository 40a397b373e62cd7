//! A register's values as text and as JSON.

use selfstab_graph::{Network, NodeId};
use selfstab_protocol::internal::Value;
use serde_json::Value as Json;

/// `3`, `none`, `[0, 2]`, or `{Oslo: 1, Riga: 0}` for a variable of each link. `name` names a node.
pub(crate) fn value_text(value: &Value, name: &dyn Fn(NodeId) -> String) -> String {
    match value {
        Value::Nothing => "none".into(),
        Value::Bool(truth) => truth.to_string(),
        Value::Integer(number) => number.to_string(),
        Value::Text(text) => text.clone(),
        Value::Node(node) => name(NodeId(*node)),
        Value::List(items) => format!("{items:?}"),
        Value::PerLink(links) => {
            let entry = |(far, value): &(u32, Value)| {
                format!("{}: {}", name(NodeId(*far)), value_text(value, name))
            };
            format!("{{{}}}", Vec::from_iter(links.iter().map(entry)).join(", "))
        }
    }
}

/// A node is its id, and a variable of each link is an object with the neighbours' ids as keys.
pub(crate) fn value_json(value: &Value, network: &Network) -> Json {
    let id = |node: u32| network.name(NodeId(node)).into_owned();
    match value {
        Value::Nothing => Json::Null,
        Value::Bool(truth) => (*truth).into(),
        Value::Integer(number) => (*number).into(),
        Value::Text(text) => text.as_str().into(),
        Value::Node(node) => id(*node).into(),
        Value::List(items) => items.as_slice().into(),
        Value::PerLink(links) => {
            let mut object = serde_json::Map::new();
            for (far, value) in links {
                object.insert(id(*far), value_json(value, network));
            }
            object.into()
        }
    }
}
