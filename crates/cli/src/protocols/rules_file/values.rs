//! The value of a variable, for people and in JSON.

use selfstab_graph::Network;
use selfstab_rules::{Domain, Value};
use serde_json::Value as Json;

use crate::protocols::subject::Value as Shown;

pub(super) fn shown(value: Value) -> Shown {
    match value {
        Value::Integer(number) => Shown::Integer(number),
        Value::Boolean(truth) => Shown::Bool(truth),
        Value::Name(name) => Shown::Text(name),
        Value::Neighbour(node) => node.map_or(Shown::Nothing, Shown::Node),
    }
}

/// Only the domain tells a node's id from a number or a name. Whether the value lies in it is
/// left to the caller. An error continues "x is VALUE, ".
pub(super) fn restored(
    network: &Network,
    domain: Option<&Domain>,
    json: &Json,
) -> Result<Value, String> {
    let node = |id: &str| match network.find(id) {
        Ok(node) => Ok(Value::Neighbour(Some(node.0))),
        Err(cause) => Err(format!("but {cause}")),
    };
    match (domain, json) {
        (Some(Domain::Neighbour), Json::String(id)) => node(id),
        (Some(Domain::Neighbour), Json::Number(id)) => node(&id.to_string()),
        (_, Json::Null) => Ok(Value::Neighbour(None)),
        (_, Json::Bool(truth)) => Ok(Value::Boolean(*truth)),
        (_, Json::String(name)) => Ok(Value::Name(name.clone())),
        _ => json.as_i64().map(Value::Integer).ok_or_else(|| "which no variable can hold".into()),
    }
}
