//! The network as the rules see it: simple, with each node's neighbours in numbered slots.

use std::ops::Range;
use std::sync::OnceLock;

use selfstab_protocol::internal::Layout;

/// Lists of different lengths, stored end to end.
#[derive(Debug)]
struct Jagged<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Jagged<T> {
    fn new() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }

    /// Ends the list that items are being added to.
    fn close(&mut self) {
        self.starts.push(self.items.len() as u32);
    }

    #[inline]
    fn range(&self, list: u32) -> Range<usize> {
        self.starts[list as usize] as usize..self.starts[list as usize + 1] as usize
    }

    #[inline]
    fn get(&self, list: u32) -> &[T] {
        &self.items[self.range(list)]
    }
}

/// A network before any fault. A neighbour's slot is its place in port order, with parallel links
/// counted once.
#[derive(Debug)]
pub(crate) struct Adjacency {
    neighbours: Jagged<u32>,
    /// Beside each neighbour, this node's slot there.
    back: Vec<u32>,
    /// The slot of each port, unless no links are parallel and the two are the same.
    slots: Option<Jagged<u32>>,
    /// Each node's slots, sorted by the neighbours in them.
    sorted_slots: OnceLock<Vec<u32>>,
    roots: Vec<bool>,
    /// The slot of each node's `succ`, once the network is known to be a ring.
    succ: Vec<u8>,
    names: Jagged<u8>,
}

impl Adjacency {
    pub(crate) fn new(layout: &dyn Layout) -> Self {
        let nodes = layout.nodes();
        let (mut neighbours, mut slots, mut names) = (Jagged::new(), Jagged::new(), Jagged::new());
        // For each node, the last node that had it as a neighbour, and in which slot.
        let mut met = vec![(u32::MAX, 0); nodes as usize];
        for node in 0..nodes {
            let start = neighbours.items.len();
            for far in layout.neighbours(node) {
                if met[far as usize].0 != node {
                    met[far as usize] = (node, (neighbours.items.len() - start) as u32);
                    neighbours.items.push(far);
                }
                slots.items.push(met[far as usize].1);
            }
            names.items.extend(layout.name(node).bytes());
            neighbours.close();
            slots.close();
            names.close();
        }
        Self {
            back: back_slots(&neighbours),
            slots: (slots.items.len() > neighbours.items.len()).then_some(slots),
            neighbours,
            sorted_slots: OnceLock::new(),
            roots: (0..nodes).map(|node| layout.is_root(node)).collect(),
            succ: Vec::new(),
            names,
        }
    }

    #[inline]
    pub(crate) fn nodes(&self) -> u32 {
        self.roots.len() as u32
    }

    /// The pairs of neighbours.
    #[inline]
    pub(crate) fn links(&self) -> usize {
        self.back.len() / 2
    }

    /// The links that repeat an earlier one.
    pub(crate) fn parallel_links(&self) -> usize {
        self.slots.as_ref().map_or(0, |slots| slots.items.len() / 2 - self.links())
    }

    pub(crate) fn max_degree(&self) -> usize {
        (0..self.nodes()).map(|node| self.neighbours(node).len()).max().unwrap_or(0)
    }

    /// The node in each slot.
    #[inline]
    pub(crate) fn neighbours(&self, node: u32) -> &[u32] {
        self.neighbours.get(node)
    }

    /// Where `node`'s slots lie in a list of every node's.
    #[inline]
    pub(crate) fn slot_range(&self, node: u32) -> Range<usize> {
        self.neighbours.range(node)
    }

    /// The slot that `node` has at its neighbour in `slot`.
    #[inline]
    pub(crate) fn back(&self, node: u32, slot: usize) -> u32 {
        self.back[self.slot_range(node).start + slot]
    }

    /// The slot of `far` at `node`, if the two are neighbours.
    pub(crate) fn slot_of(&self, node: u32, far: u32) -> Option<usize> {
        let sorted = self.sorted_slots.get_or_init(|| {
            let sorted_at = |node| {
                let neighbours = self.neighbours(node);
                let mut slots = Vec::from_iter(0..neighbours.len() as u32);
                slots.sort_unstable_by_key(|&slot| neighbours[slot as usize]);
                slots
            };
            (0..self.nodes()).flat_map(sorted_at).collect()
        });
        let (slots, neighbours) = (&sorted[self.slot_range(node)], self.neighbours(node));
        let found = slots.binary_search_by_key(&far, |&slot| neighbours[slot as usize]);
        found.ok().map(|index| slots[index] as usize)
    }

    pub(crate) fn ports(&self, node: u32) -> u32 {
        self.slots.as_ref().unwrap_or(&self.neighbours).range(node).len() as u32
    }

    #[inline]
    pub(crate) fn slot(&self, node: u32, port: u32) -> usize {
        self.slots.as_ref().map_or(port, |slots| slots.get(node)[port as usize]) as usize
    }

    #[inline]
    pub(crate) fn is_root(&self, node: u32) -> bool {
        self.roots[node as usize]
    }

    /// On a ring, the slot of `succ`. That of `pred` is the other.
    #[inline]
    pub(crate) fn succ(&self, node: u32) -> usize {
        self.succ[node as usize].into()
    }

    pub(crate) fn name(&self, node: u32) -> &str {
        str::from_utf8(self.names.get(node)).unwrap_or_default()
    }

    /// Finds each node's `succ`, or says why the network is no ring.
    pub(crate) fn orient_ring(&mut self) -> Result<(), String> {
        if self.nodes() < 3 {
            return Err("it has fewer than 3 nodes".into());
        }
        if let Some(odd) = (0..self.nodes()).find(|&node| self.neighbours(node).len() != 2) {
            let (name, degree) = (self.name(odd), self.neighbours(odd).len());
            return Err(format!("node {name} has degree {degree}"));
        }
        self.require_connected()?;
        self.succ = vec![0; self.roots.len()];
        let mut node = self.roots.iter().position(|&is_root| is_root).unwrap_or(0) as u32;
        for _ in 1..self.nodes() {
            let onward = self.succ(node);
            let came_by = self.back(node, onward);
            node = self.neighbours(node)[onward];
            self.succ[node as usize] = 1 - came_by as u8;
        }
        Ok(())
    }

    /// Says why the network is no tree, if it is none.
    pub(crate) fn require_tree(&self) -> Result<(), String> {
        self.require_connected()?;
        if self.links() < self.roots.len() { Ok(()) } else { Err("it has a cycle".into()) }
    }

    fn require_connected(&self) -> Result<(), String> {
        // Each connected component has one root.
        match self.roots.iter().filter(|&&is_root| is_root).count() {
            1 => Ok(()),
            parts => Err(format!("it has {parts} connected components")),
        }
    }
}

/// Takes linear time, whatever the degrees.
fn back_slots(neighbours: &Jagged<u32>) -> Vec<u32> {
    let nodes = neighbours.starts.len() - 1;
    // First each node is told who has it in which slot, in any order.
    let (mut told, mut next) = (vec![(0, 0); neighbours.items.len()], neighbours.starts.clone());
    for node in 0..nodes as u32 {
        for (slot, &far) in (0..).zip(neighbours.get(node)) {
            told[next[far as usize] as usize] = (node, slot);
            next[far as usize] += 1;
        }
    }
    let (mut slot_at, mut back) = (vec![0; nodes], Vec::with_capacity(told.len()));
    for node in 0..nodes as u32 {
        told[neighbours.range(node)].iter().for_each(|&(far, slot)| slot_at[far as usize] = slot);
        back.extend(neighbours.get(node).iter().map(|&far| slot_at[far as usize]));
    }
    back
}
