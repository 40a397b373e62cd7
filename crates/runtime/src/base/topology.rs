//! The network as a run sees it: with its roots and bounds.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use selfstab_graph::{DisplayNames, Network, NodeId, printable};
use selfstab_protocol::Site;
use selfstab_protocol::internal::Layout;

use crate::base::error::Error;
use crate::base::seed::{Stream, derive};
use crate::base::settings::Settings;

#[derive(Debug)]
pub(crate) struct Topology {
    pub network: Arc<Network>,
    /// One for each connected component.
    pub roots: Vec<NodeId>,
    /// The bits that a port or the root symbol takes.
    pub port_bits: u32,
    input_seed: u64,
    bounds: Vec<u32>,
    component: Vec<u32>,
    /// What reports call each node, once a protocol has asked for one with a label.
    shown: OnceLock<Vec<String>>,
}

impl Topology {
    /// Of `settings` it takes the root, the bound and the seed.
    pub(crate) fn new(network: Arc<Network>, settings: &Settings) -> Result<Self, Error> {
        let Settings { root, bound, seed, .. } = *settings;
        let components = network.components();
        let component: Vec<u32> = network.nodes().map(|node| components.of(node) as u32).collect();
        let mut roots = components.first_nodes().to_vec();
        if let Some(root) = root {
            let home = component.get(root.index()).ok_or(Error::NoSuchRoot(root.0))?;
            roots[*home as usize] = root;
        }
        let sizes = components.sizes().iter().copied();
        let least = sizes.clone().max().ok_or(Error::EmptyNetwork)?;
        if let Some(bound) = bound.filter(|&bound| bound < least) {
            return Err(Error::BoundTooSmall { bound, least });
        }
        let bounds = sizes.map(|size| bound.unwrap_or(size)).collect();
        let degree = network.nodes().map(|node| network.neighbours(node).len()).max();
        let port_bits = degree.unwrap_or(0).max(1).ilog2() + 1;
        let input_seed = derive(seed, Stream::Inputs, 0);
        Ok(Self {
            network,
            roots,
            port_bits,
            input_seed,
            bounds,
            component,
            shown: OnceLock::new(),
        })
    }

    #[inline(always)]
    pub(crate) fn site(&self, node: NodeId) -> Site<'_> {
        let component = self.component(node);
        Site::new(
            self.network.back_ports(node),
            self.roots[component] == node,
            self.bounds[component],
        )
    }

    /// The connected component that `node` starts in, before any link is cut.
    #[inline]
    pub(crate) fn component(&self, node: NodeId) -> usize {
        self.component[node.index()] as usize
    }

    /// The node's name, safe to show on a terminal.
    pub(crate) fn name(&self, node: NodeId) -> String {
        Cow::into_owned(printable(&self.network.name(node)))
    }
}

impl Layout for Topology {
    fn nodes(&self) -> u32 {
        self.network.node_count() as u32
    }

    fn neighbours(&self, node: u32) -> Vec<u32> {
        self.network.neighbours(NodeId(node)).iter().map(|far| far.0).collect()
    }

    fn links(&self, node: u32) -> Vec<u32> {
        self.network.links_at(NodeId(node)).iter().map(|link| link.0).collect()
    }

    fn node_attribute(&self, name: &str) -> Option<&[Option<String>]> {
        self.network.node_attribute(name)
    }

    fn link_attribute(&self, name: &str) -> Option<&[Option<String>]> {
        self.network.link_attribute(name)
    }

    fn seed(&self) -> u64 {
        self.input_seed
    }

    fn is_root(&self, node: u32) -> bool {
        self.site(NodeId(node)).is_root()
    }

    fn name(&self, node: u32) -> String {
        if self.network.label(NodeId(node)).is_none() {
            return self.name(NodeId(node));
        }
        let shown = self.shown.get_or_init(|| {
            let names = DisplayNames::new(&self.network);
            self.network.nodes().map(|node| names.of(node).into_owned()).collect()
        });
        shown[node as usize].clone()
    }
}
