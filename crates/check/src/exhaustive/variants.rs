//! The variants of one network: other numberings, other orders of ports, and values for inputs.

use std::iter::once;

use itertools::Itertools;
use selfstab_graph::{LinkId, Network, NodeId};
use selfstab_protocol::internal::InputDomain;

use super::options::{Numbering, Options, PortOrder, Selection};

/// A numbering and an order of ports. `None` stands for the network's own.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Labelling {
    /// The numbering.
    pub ids: Option<Numbering>,
    /// The order of ports.
    pub ports: Option<PortOrder>,
}

impl Labelling {
    /// Every labelling that `options` ask for. If all are tried, the network's own comes first.
    pub(super) fn each<'a>(
        network: &'a Network,
        options: &'a Options,
        uses_ids: bool,
    ) -> Box<dyn Iterator<Item = Self> + 'a> {
        let permutations = |length: usize| (0..length as u32).permutations(length);
        let port_orders = selected(&options.ports, || {
            let orders = |node| permutations(network.neighbours(node).len());
            network.nodes().map(orders).multi_cartesian_product()
        });
        let numberings = move || {
            let needed = if uses_ids { usize::MAX } else { 1 };
            selected(&options.ids, || permutations(network.node_count()).take(needed))
        };
        Box::new(
            port_orders.flat_map(move |ports| {
                numberings().map(move |ids| Self { ids, ports: ports.clone() })
            }),
        )
    }

    /// `network` with this labelling. Its nodes keep their names.
    pub(super) fn apply(&self, network: &Network) -> Network {
        let mut network = network.clone();
        if let Some(order) = &self.ports {
            let mut ports = vec![[0; 2]; network.link_count()];
            for (node, given_ports) in network.nodes().zip(order) {
                for (port, &given) in (0..).zip(given_ports) {
                    let link = network.links_at(node)[given as usize];
                    ports[link.index()][usize::from(network.ends(link)[1] == node)] = port;
                }
            }
            network = network.with_ports(&ports).expect("each list is a permutation");
        }
        if let Some(ids) = &self.ids {
            let mut by_id = vec![NodeId(0); ids.len()];
            network.nodes().zip(ids).for_each(|(node, &id)| by_id[id as usize] = node);
            network = network.reordered(&by_id);
        }
        network
    }

    /// What `node` of the given network is in the result of [`Self::apply`].
    pub(super) fn renumbered(&self, node: NodeId) -> NodeId {
        self.ids.as_ref().map_or(node, |ids| NodeId(ids[node.index()]))
    }
}

fn selected<'a, T: Clone + 'a, I: Iterator<Item = T> + 'a>(
    selection: &Selection<T>,
    all: impl FnOnce() -> I,
) -> Box<dyn Iterator<Item = Option<T>> + 'a> {
    match selection {
        Selection::Given => Box::new(once(None)),
        Selection::Only(one) => Box::new(once(Some(one.clone()))),
        Selection::All => Box::new(all().map(Some)),
    }
}

/// The assignments of values to the inputs for which a network has no attribute.
pub(super) struct Assignments<'a> {
    inputs: Vec<InputDomain<'a>>,
    nodes: usize,
    /// For each link, the index of its pair of ends. Parallel links share one value.
    pairs: Vec<usize>,
    pair_count: usize,
}

impl<'a> Assignments<'a> {
    pub(super) fn new(network: &Network, mut inputs: Vec<InputDomain<'a>>) -> Self {
        inputs.retain(|InputDomain { input, .. }| match input.of_links {
            true => network.link_attribute(&input.name).is_none(),
            false => network.node_attribute(&input.name).is_none(),
        });
        let mut indices = rustc_hash::FxHashMap::default();
        let mut pair = |link: LinkId| {
            let ([a, b], next) = (network.ends(link), indices.len());
            *indices.entry((a.min(b), a.max(b))).or_insert(next)
        };
        let pairs = network.links().map(&mut pair).collect();
        Self { inputs, nodes: network.node_count(), pairs, pair_count: indices.len() }
    }

    /// Whether every input has its values already.
    pub(super) fn is_empty(&self) -> bool {
        self.inputs.is_empty()
    }

    /// How many there are, unless that overflows.
    pub(super) fn count(&self) -> Option<u128> {
        self.inputs.iter().try_fold(1u128, |product, domain| {
            product.checked_mul(domain.size.checked_pow(self.holders(domain).try_into().ok()?)?)
        })
    }

    /// `network` with the assignment that has this index.
    pub(super) fn apply(&self, mut network: Network, mut index: u128) -> Network {
        for domain in &self.inputs {
            let next_value = |_| {
                let digit = index % domain.size;
                index /= domain.size;
                Some((domain.value)(digit))
            };
            let values = Vec::from_iter((0..self.holders(domain)).map(next_value));
            let assigned = if domain.input.of_links {
                let values = self.pairs.iter().map(|&pair| values[pair].clone()).collect();
                network.with_link_attribute(&domain.input.name, values)
            } else {
                network.with_node_attribute(&domain.input.name, values)
            };
            network = assigned.expect("there is a value for each");
        }
        network
    }

    /// How many nodes, or pairs of neighbours, each have a value of this input.
    fn holders(&self, domain: &InputDomain) -> usize {
        if domain.input.of_links { self.pair_count } else { self.nodes }
    }
}
