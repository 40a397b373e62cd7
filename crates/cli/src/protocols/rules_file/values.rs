//! The value of a variable, from its JSON.

use selfstab_graph::Network;
use selfstab_rules::Domain;
use serde_json::Value as Json;

use crate::protocols::subject::Value;

/// Only the domain tells a node's id from a number or a name. Whether the value lies in it is
/// left to the caller. An error continues "x is VALUE, ".
pub(super) fn restored(
    network: &Network,
    domain: Option<&Domain>,
    json: &Json,
) -> Result<Value, String> {
    let node =
        |id: &str| network.find(id).map(|node| node.0).map_err(|cause| format!("but {cause}"));
    let integer = |json: &Json| json.as_i64().ok_or("which no variable can hold");
    Ok(match (domain, json) {
        (Some(Domain::Neighbour), Json::String(id)) => Value::Node(node(id)?),
        (Some(Domain::Neighbour), Json::Number(id)) => Value::Node(node(&id.to_string())?),
        (_, Json::Null) => Value::Nothing,
        (_, Json::Bool(truth)) => Value::Bool(*truth),
        (_, Json::String(name)) => Value::Text(name.clone()),
        (_, Json::Number(_)) => Value::Integer(integer(json)?),
        (_, Json::Array(items)) => {
            Value::List(items.iter().map(integer).collect::<Result<_, _>>()?)
        }
        (_, Json::Object(links)) => {
            let link =
                |(far, value): (&String, _)| Ok((node(far)?, restored(network, domain, value)?));
            Value::PerLink(links.iter().map(link).collect::<Result<_, String>>()?)
        }
    })
}
