//! A network with some nodes and links removed, and some links added.

use crate::{LinkId, Network, NodeId};

/// Changes to a network. Every id is one of the original's.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Edits {
    /// Their links go with them.
    pub removed_nodes: Vec<NodeId>,
    /// Their ends stay.
    pub removed_links: Vec<LinkId>,
    /// Each joins two different nodes.
    pub added_links: Vec<[NodeId; 2]>,
}

impl Edits {
    /// The changed network. Nodes and links keep their order, and the added links come last. Nodes
    /// keep their names, labels, positions and attributes; links lose their attributes.
    pub fn apply(&self, network: &Network) -> Network {
        let mut new_ids = Vec::from_iter(network.nodes().map(Some));
        self.removed_nodes.iter().for_each(|node| new_ids[node.index()] = None);
        let kept = Vec::from_iter(new_ids.iter().flatten().copied());
        kept.iter().zip(0..).for_each(|(old, new)| new_ids[old.index()] = Some(NodeId(new)));

        let mut links = Vec::from_iter(network.links().map(|link| Some(network.ends(link))));
        self.removed_links.iter().for_each(|link| links[link.index()] = None);
        let links = links.into_iter().flatten().chain(self.added_links.iter().copied());
        let ends = links.filter_map(|[a, b]| Some([new_ids[a.index()]?, new_ids[b.index()]?]));

        let nodes = || kept.iter().copied();
        let build = || {
            let mut edited = Network::new(kept.len() as u32, ends.collect())?
                .with_names(nodes().map(|node| network.name(node).into_owned()).collect())?
                .with_labels(nodes().map(|node| network.label(node).map(Into::into)).collect())?
                .with_positions(nodes().map(|node| network.position(node)).collect())?
                .with_geographic(network.is_geographic());
            for (name, values) in &network.attributes().nodes {
                let values = nodes().map(|node| values[node.index()].clone());
                edited = edited.with_node_attribute(name, values.collect())?;
            }
            Ok::<_, crate::NetworkError>(edited)
        };
        build().expect("added links join two different nodes")
    }
}

/// The links that join these two nodes. The time follows the smaller of their degrees.
pub fn links_between(network: &Network, [a, b]: [NodeId; 2]) -> impl Iterator<Item = LinkId> {
    let (near, far) =
        if network.neighbours(a).len() <= network.neighbours(b).len() { (a, b) } else { (b, a) };
    let links = network.links_at(near).iter().zip(network.neighbours(near));
    links.filter(move |&(_, &end)| end == far).map(|(&link, _)| link)
}
