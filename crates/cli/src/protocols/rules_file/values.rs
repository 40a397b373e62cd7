//! The value of a variable, from its JSON.

use selfstab_graph::{Network, NodeId};
use selfstab_rules::Domain;
use serde_json::Value as Json;

use crate::protocols::subject::Value;

/// The value of a variable of `owner`. `domain` only tells a node's id from a number or a name, and
/// the caller checks that the value lies in it. An error continues the sentence "x is VALUE, ".
pub(super) fn restored(
    network: &Network,
    owner: NodeId,
    domain: Option<&Domain>,
    json: &Json,
) -> Result<Value, String> {
    let node = |id: &str| {
        // `find` searches the whole network, and a valid id is a neighbour's.
        let neighbour = network.neighbours(owner).iter().find(|&&far| network.name(far) == id);
        let found = neighbour.copied().map_or_else(|| network.find(id), Ok);
        found.map(|node| node.0).map_err(|cause| format!("but {cause}"))
    };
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
            let link = |(far, value): (&String, _)| {
                Ok((node(far)?, restored(network, owner, domain, value)?))
            };
            Value::PerLink(links.iter().map(link).collect::<Result<_, String>>()?)
        }
    })
}
