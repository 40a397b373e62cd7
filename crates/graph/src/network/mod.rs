//! An undirected multigraph in which every node numbers its links from 0.

mod attributes;
mod error;

use std::borrow::Cow;
use std::ops::Range;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;

pub use self::attributes::Attributes;
pub use self::error::NetworkError;

macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            /// The position as a slice index.
            #[inline]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

index_type! {
    /// A node's position in its network, from 0. A protocol sees it only if it asks for ids.
    NodeId
}
index_type! {
    /// A link's position in its network, from 0.
    LinkId
}

/// Where a file or a generator puts a node: `[x, y]`, with y growing upwards.
pub type Position = [f64; 2];

#[derive(Clone, Debug)]
pub(crate) enum Names {
    /// Consecutive numbers from this one, which spares a string for each node.
    From(u32),
    /// The same numbers in another order: the first of them, and what each node adds to it.
    Moved(u32, Vec<u32>),
    Listed(Vec<String>),
}

/// An undirected network with numbered ports. It may have parallel links, but no self-loops.
#[derive(Clone, Debug)]
pub struct Network {
    pub(crate) names: Names,
    /// Empty, or an entry for each node; `positions` likewise.
    pub(crate) labels: Vec<Option<String>>,
    pub(crate) positions: Vec<Option<Position>>,
    pub(crate) is_geographic: bool,
    pub(crate) attributes: Attributes,
    pub(crate) ends: Vec<[NodeId; 2]>,
    /// Node `v`'s ports are `first[v]..first[v + 1]` in the three lists below.
    pub(crate) first: Vec<u32>,
    pub(crate) neighbours: Vec<NodeId>,
    pub(crate) back_ports: Vec<u32>,
    pub(crate) links: Vec<LinkId>,
}

/// Networks are equal if nothing can tell them apart, however their names are stored.
impl PartialEq for Network {
    fn eq(&self, other: &Self) -> bool {
        let same = |node| {
            self.name(node) == other.name(node)
                && self.label(node) == other.label(node)
                && self.position(node) == other.position(node)
        };
        (&self.ends, &self.first, &self.links) == (&other.ends, &other.first, &other.links)
            && self.attributes == other.attributes
            && self.nodes().all(same)
    }
}

impl Network {
    /// A network of nodes named from 0, whose ports follow the order of `ends`.
    pub fn new(nodes: u32, ends: Vec<[NodeId; 2]>) -> Result<Self, NetworkError> {
        let mut first = vec![0u32; nodes as usize + 1];
        let mut ports = Vec::with_capacity(ends.len());
        for (link, &[a, b]) in ends.iter().enumerate() {
            if a == b || a.0 >= nodes || b.0 >= nodes {
                return Err(NetworkError::BadLink(link));
            }
            ports.push([a, b].map(|end| {
                first[end.index() + 1] += 1;
                first[end.index() + 1] - 1
            }));
        }
        for node in 0..nodes as usize {
            first[node + 1] += first[node];
        }
        let unwired = Self {
            names: Names::From(0),
            labels: Vec::new(),
            positions: Vec::new(),
            is_geographic: false,
            attributes: Attributes::default(),
            ends,
            first,
            neighbours: Vec::new(),
            back_ports: Vec::new(),
            links: Vec::new(),
        };
        unwired.with_ports(&ports)
    }

    /// Renumbers the ports: `ports[link]` holds the link's port at each of its [ends](Self::ends).
    pub fn with_ports(mut self, ports: &[[u32; 2]]) -> Result<Self, NetworkError> {
        const UNUSED: LinkId = LinkId(u32::MAX);
        if ports.len() != self.ends.len() {
            return Err(NetworkError::BadPorts);
        }
        self.neighbours = vec![NodeId(0); 2 * ports.len()];
        self.back_ports = vec![0; 2 * ports.len()];
        self.links = vec![UNUSED; 2 * ports.len()];
        for (link, (ends, ports)) in self.ends.iter().zip(ports).enumerate() {
            for (near, far) in [(0, 1), (1, 0)] {
                let slot = self.slots(ends[near]).nth(ports[near] as usize);
                let slot = slot.filter(|&slot| self.links[slot] == UNUSED);
                let slot = slot.ok_or(NetworkError::BadPorts)?;
                self.neighbours[slot] = ends[far];
                self.back_ports[slot] = ports[far];
                self.links[slot] = LinkId(link as u32);
            }
        }
        Ok(self)
    }

    /// Gives every node's ports a new order, drawn from `seed`.
    pub fn with_shuffled_ports(self, seed: u64) -> Self {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let mut ports = vec![[0; 2]; self.ends.len()];
        for node in self.nodes() {
            let mut links = self.links_at(node).to_vec();
            links.shuffle(&mut rng);
            for (port, link) in links.into_iter().enumerate() {
                ports[link.index()][usize::from(self.ends(link)[1] == node)] = port as u32;
            }
        }
        self.with_ports(&ports).expect("a shuffle uses each port once")
    }

    /// Names the nodes with consecutive numbers, starting at `first`.
    pub(crate) fn numbered_from(mut self, first: u32) -> Self {
        self.names = Names::From(first);
        self
    }

    /// Gives each node its name, which should be its alone.
    pub fn with_names(mut self, names: Vec<String>) -> Result<Self, NetworkError> {
        self.names = Names::Listed(self.one_each(names)?);
        Ok(self)
    }

    /// Gives nodes labels for display, which may repeat.
    pub fn with_labels(mut self, labels: Vec<Option<String>>) -> Result<Self, NetworkError> {
        self.labels = self.one_each(labels)?;
        Ok(self)
    }

    /// Gives nodes their places in a picture.
    pub fn with_positions(mut self, places: Vec<Option<Position>>) -> Result<Self, NetworkError> {
        self.positions = self.one_each(places)?;
        Ok(self)
    }

    /// Says whether the positions are longitudes and latitudes, in degrees.
    pub fn with_geographic(mut self, is_geographic: bool) -> Self {
        self.is_geographic = is_geographic;
        self
    }

    /// Whether the positions are longitudes and latitudes, in degrees.
    pub fn is_geographic(&self) -> bool {
        self.is_geographic
    }

    fn one_each<T>(&self, list: Vec<T>) -> Result<Vec<T>, NetworkError> {
        let (given, nodes) = (list.len(), self.node_count());
        if given == nodes { Ok(list) } else { Err(NetworkError::BadLength { given, nodes }) }
    }

    /// The number of nodes.
    #[inline]
    pub fn node_count(&self) -> usize {
        self.first.len() - 1
    }

    /// The number of links, each parallel link counted.
    #[inline]
    pub fn link_count(&self) -> usize {
        self.ends.len()
    }

    /// Every node, in order.
    pub fn nodes(
        &self,
    ) -> impl ExactSizeIterator<Item = NodeId> + DoubleEndedIterator + Clone + use<> {
        (0..self.node_count() as u32).map(NodeId)
    }

    /// Every link, in the order given.
    pub fn links(
        &self,
    ) -> impl ExactSizeIterator<Item = LinkId> + DoubleEndedIterator + Clone + use<> {
        (0..self.link_count() as u32).map(LinkId)
    }

    /// The two nodes that `link` joins.
    #[inline]
    pub fn ends(&self, link: LinkId) -> [NodeId; 2] {
        self.ends[link.index()]
    }

    #[inline]
    fn slots(&self, node: NodeId) -> Range<usize> {
        self.first[node.index()] as usize..self.first[node.index() + 1] as usize
    }

    /// The node at the far end of each of `node`'s ports.
    #[inline]
    pub fn neighbours(&self, node: NodeId) -> &[NodeId] {
        &self.neighbours[self.slots(node)]
    }

    /// For each of `node`'s ports, the same link's port at the far end.
    #[inline]
    pub fn back_ports(&self, node: NodeId) -> &[u32] {
        &self.back_ports[self.slots(node)]
    }

    /// The link on each of `node`'s ports.
    #[inline]
    pub fn links_at(&self, node: NodeId) -> &[LinkId] {
        &self.links[self.slots(node)]
    }

    /// The node's id in its file or generator.
    pub fn name(&self, node: NodeId) -> Cow<'_, str> {
        match &self.names {
            Names::From(first) => (first + node.0).to_string().into(),
            Names::Moved(first, offsets) => (first + offsets[node.index()]).to_string().into(),
            Names::Listed(names) => names[node.index()].as_str().into(),
        }
    }

    /// The number that [`Self::name`] spells, if the names are stored as numbers.
    #[doc(hidden)]
    #[inline]
    pub fn number(&self, node: NodeId) -> Option<u32> {
        match &self.names {
            Names::From(first) => Some(first + node.0),
            Names::Moved(first, offsets) => Some(first + offsets[node.index()]),
            Names::Listed(_) => None,
        }
    }

    /// The node's label, if its file gave one.
    pub fn label(&self, node: NodeId) -> Option<&str> {
        self.labels.get(node.index())?.as_deref()
    }

    /// The node's place, if its file or generator gave one.
    pub fn position(&self, node: NodeId) -> Option<Position> {
        *self.positions.get(node.index())?
    }
}
