//! Values as text of a limited length.

use selfstab_graph::NodeId;
use selfstab_protocol::internal::Value;

use crate::names::Names;
use crate::text;

/// The name and value of each variable or input of one node.
pub type NamedValues = Vec<(String, Value)>;

/// `value` as reports write it, on one line of at most `limit` characters.
pub(crate) fn value_text(value: &Value, names: &Names, limit: usize) -> String {
    joined(value, names, limit, ", ")
}

/// As [`value_text`], with no space after the commas, for the tight places of a picture.
pub(crate) fn compact_text(value: &Value, names: &Names, limit: usize) -> String {
    joined(value, names, limit, ",")
}

fn joined(value: &Value, names: &Names, limit: usize, comma: &str) -> String {
    match value {
        Value::Nothing => "none".to_owned(),
        Value::Bool(truth) => truth.to_string(),
        Value::Integer(number) => number.to_string(),
        Value::Text(words) => text::shortened(words, limit),
        Value::Node(node) => names.within(NodeId(*node), limit),
        Value::List(items) => {
            let last = &items[items.len().saturating_sub(limit)..];
            let text = Vec::from_iter(last.iter().map(i64::to_string)).join(comma);
            if text.len() + 2 <= limit {
                return format!("[{text}]");
            }
            // Lists such as paths share their beginnings, so the end says more.
            let end = &text[text.len() - limit.saturating_sub(3)..];
            format!("[…{}]", &end[end.find(',').unwrap_or(0)..])
        }
        Value::PerLink(links) => {
            let entries = links.iter().take(limit).map(|(far, value)| {
                let far = names.within(NodeId(*far), limit);
                format!("{far}: {}", joined(value, names, limit, comma))
            });
            text::shortened(&format!("{{{}}}", Vec::from_iter(entries).join(", ")), limit)
        }
    }
}

/// The entry of a per-link value for the link to `far`.
pub(crate) fn for_link(value: &Value, far: NodeId) -> Option<&Value> {
    let Value::PerLink(links) = value else { return None };
    links.iter().find(|(neighbour, _)| *neighbour == far.0).map(|(_, value)| value)
}
