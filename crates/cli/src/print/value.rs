//! A register's values as text.

use selfstab_graph::NodeId;
use selfstab_protocol::internal::Value;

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
