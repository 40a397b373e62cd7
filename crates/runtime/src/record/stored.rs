//! How a recording's file holds the two things that are not the runtime's own.

/// A network with all that a report or a picture needs of it.
pub(super) mod network {
    use std::collections::BTreeMap;
    use std::sync::Arc;

    use selfstab_graph::{Network, NodeId, Position};
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    #[derive(Serialize, Deserialize)]
    struct Stored {
        names: Vec<String>,
        labels: Vec<Option<String>>,
        positions: Vec<Option<Position>>,
        /// Only pictures depend on it, so it needs no newer version of the format.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        geographic: bool,
        links: Vec<[u32; 2]>,
        ports: Vec<[u32; 2]>,
        #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
        node_attributes: BTreeMap<String, Vec<Option<String>>>,
        #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
        link_attributes: BTreeMap<String, Vec<Option<String>>>,
    }

    pub(crate) fn serialize<S: Serializer>(
        network: &Arc<Network>,
        to: S,
    ) -> Result<S::Ok, S::Error> {
        let mut ports = vec![[0; 2]; network.link_count()];
        for node in network.nodes() {
            for (&link, port) in network.links_at(node).iter().zip(0..) {
                ports[link.index()][usize::from(network.ends(link)[1] == node)] = port;
            }
        }
        let stored = Stored {
            names: network.nodes().map(|node| network.name(node).into_owned()).collect(),
            labels: network.nodes().map(|node| network.label(node).map(str::to_owned)).collect(),
            positions: network.nodes().map(|node| network.position(node)).collect(),
            geographic: network.is_geographic(),
            links: network.links().map(|link| network.ends(link).map(|end| end.0)).collect(),
            ports,
            node_attributes: network.attributes().nodes.clone(),
            link_attributes: network.attributes().links.clone(),
        };
        stored.serialize(to)
    }

    pub(crate) fn deserialize<'de, D: Deserializer<'de>>(
        from: D,
    ) -> Result<Arc<Network>, D::Error> {
        let Stored {
            names,
            labels,
            positions,
            geographic,
            links,
            ports,
            node_attributes,
            link_attributes,
        } = Stored::deserialize(from)?;
        Network::new(names.len() as u32, links.into_iter().map(|ends| ends.map(NodeId)).collect())
            .and_then(|network| network.with_ports(&ports))
            .and_then(|network| network.with_names(names))
            .and_then(|network| network.with_labels(labels))
            .and_then(|network| network.with_positions(positions))
            .and_then(|network| {
                let add = |network: Network, (name, values): (String, _)| {
                    network.with_node_attribute(&name, values)
                };
                node_attributes.into_iter().try_fold(network, add)
            })
            .and_then(|network| {
                let add = |network: Network, (name, values): (String, _)| {
                    network.with_link_attribute(&name, values)
                };
                link_attributes.into_iter().try_fold(network, add)
            })
            .map(|network| Arc::new(network.with_geographic(geographic)))
            .map_err(D::Error::custom)
    }
}

/// A protocol's source. That of a protocol written in Rust holds nothing, and is left out.
pub(super) mod source {
    use serde::de::{DeserializeOwned, Error};
    use serde::{Deserialize, Deserializer};
    use serde_json::Value;

    pub(crate) fn is_empty<S>(_: &S) -> bool {
        size_of::<S>() == 0
    }

    /// The source, if it is one that holds nothing.
    pub(crate) fn empty<S: DeserializeOwned>() -> Option<S> {
        S::deserialize(Value::Null).ok().filter(is_empty)
    }

    /// A field of this type may be missing.
    #[derive(serde::Serialize)]
    #[serde(transparent)]
    pub(crate) struct Source<S>(pub S);

    impl<'de, S: DeserializeOwned> Deserialize<'de> for Source<S> {
        fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
            let value = Option::<Value>::deserialize(from)?.unwrap_or_default();
            S::deserialize(value).map(Self).map_err(D::Error::custom)
        }
    }
}
