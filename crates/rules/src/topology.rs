//! Which links are live, and the distances over them.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use selfstab_protocol::Port;

use crate::adjacency::Adjacency;
use crate::limits::MAX_DISTANCES;

/// All that the predicate needs besides the registers. It holds until a link goes down or up.
#[derive(Debug)]
pub(crate) struct LiveTopology {
    /// For each node's slots, end to end: whether some link to that neighbour is up.
    live: Vec<bool>,
    degrees: Vec<u32>,
    from_roots: OnceLock<Vec<u32>>,
    /// The distances from each node, for those that have been asked about.
    from_node: OnceLock<Vec<OnceLock<Vec<u32>>>>,
    /// How many of those distances are kept. It orders nothing.
    kept: AtomicUsize,
}

impl LiveTopology {
    pub(crate) fn new(adjacency: &Adjacency, is_down: impl Fn(u32, Port) -> bool) -> Self {
        let mut live = vec![false; 2 * adjacency.links()];
        for node in 0..adjacency.nodes() {
            for port in 0..adjacency.ports(node) {
                live[adjacency.slot_range(node).start + adjacency.slot(node, port)] |=
                    !is_down(node, Port(port));
            }
        }
        let degree =
            |node| live[adjacency.slot_range(node)].iter().filter(|&&live| live).count() as u32;
        let degrees = (0..adjacency.nodes()).map(degree).collect();
        Self {
            live,
            degrees,
            from_roots: OnceLock::new(),
            from_node: OnceLock::new(),
            kept: 0.into(),
        }
    }

    #[inline]
    pub(crate) fn degree(&self, node: u32) -> usize {
        self.degrees[node as usize] as usize
    }

    /// The live neighbours, in port order.
    #[inline]
    pub(crate) fn neighbours(&self, adjacency: &Adjacency, node: u32) -> impl Iterator<Item = u32> {
        let slots = adjacency.neighbours(node).iter().zip(&self.live[adjacency.slot_range(node)]);
        slots.filter_map(|(&far, &live)| live.then_some(far))
    }

    /// The hops from `node`'s root, or the number of nodes if there is no way.
    #[inline]
    pub(crate) fn depth(&self, adjacency: &Adjacency, node: u32) -> u32 {
        let roots = (0..adjacency.nodes()).filter(|&node| adjacency.is_root(node));
        self.from_roots.get_or_init(|| self.search(adjacency, roots.collect()))[node as usize]
    }

    /// The same between two nodes, unless too many have been asked for.
    pub(crate) fn distance(&self, adjacency: &Adjacency, one: u32, other: u32) -> Option<u32> {
        let nodes = adjacency.nodes() as usize;
        let rows = self.from_node.get_or_init(|| (0..nodes).map(|_| OnceLock::new()).collect());
        let known = |from: u32, to: u32| Some(rows[from as usize].get()?[to as usize]);
        known(one, other).or_else(|| known(other, one)).or_else(|| {
            // One of the two usually stays while the other runs through a fold, so keep both.
            for from in [one, other] {
                if self.kept.load(Ordering::Relaxed) + nodes <= MAX_DISTANCES {
                    rows[from as usize].get_or_init(|| {
                        self.kept.fetch_add(nodes, Ordering::Relaxed);
                        self.search(adjacency, vec![from])
                    });
                }
            }
            known(one, other)
        })
    }

    /// A breadth-first search from the nodes in `reached`.
    fn search(&self, adjacency: &Adjacency, mut reached: Vec<u32>) -> Vec<u32> {
        let unreachable = adjacency.nodes();
        let mut hops = vec![unreachable; unreachable as usize];
        reached.iter().for_each(|&node| hops[node as usize] = 0);
        let mut next = 0;
        while next < reached.len() && reached.len() < hops.len() {
            let node = reached[next];
            for far in self.neighbours(adjacency, node) {
                if hops[far as usize] == unreachable {
                    hops[far as usize] = hops[node as usize] + 1;
                    reached.push(far);
                }
            }
            next += 1;
        }
        hops
    }
}
