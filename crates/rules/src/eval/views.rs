//! What a term can see: a neighbourhood for a rule, and everything for the predicate.

use selfstab_protocol::internal::Snapshot;

use crate::adjacency::Adjacency;
use crate::register::Register;
use crate::term::NONE;
use crate::topology::LiveTopology;

/// Answers a term's questions about nodes, which it numbers as it likes. No node is `none`.
///
/// The type checker lets no term ask what its view cannot answer.
pub(crate) trait View: Copy {
    fn register(&self, _node: i64) -> &Register {
        out_of_view()
    }
    /// A `neighbour` variable, as a node.
    fn pointer(self, _node: i64, _variable: u32) -> i64 {
        out_of_view()
    }
    fn id(self, _node: i64) -> u32 {
        out_of_view()
    }
    /// The live ones, in port order.
    fn neighbours(self, _node: i64) -> impl Iterator<Item = i64> {
        std::iter::from_fn(out_of_view)
    }
    fn degree(self, _node: i64) -> usize {
        out_of_view()
    }
    /// The slot of `far` at `node`, if the two are neighbours.
    fn slot(self, _node: i64, _far: i64) -> Option<usize> {
        out_of_view()
    }
    /// `succ` if `onward`, and else `pred`.
    fn along_ring(self, _node: i64, _onward: bool) -> i64 {
        out_of_view()
    }
    fn is_enabled(self, _node: i64) -> bool {
        out_of_view()
    }
    fn depth(self, _node: i64) -> u32 {
        out_of_view()
    }
    /// `None` past the limit on distances.
    fn distance(self, _one: i64, _other: i64) -> Option<u32> {
        out_of_view()
    }
    /// The value of a [`Total`](crate::term::Total), if it is known already.
    fn total(self, _index: usize) -> Option<i64> {
        None
    }
}

fn out_of_view<T>() -> T {
    unreachable!("the type checker keeps a term within its view")
}

/// The view of a constant.
#[derive(Clone, Copy)]
pub(crate) struct NoNodes;

impl View for NoNodes {}

/// In a [`Local`] view, the processor itself.
pub(crate) const ME: i64 = -2;
/// There, any neighbour's neighbour but the processor.
const FAR: i64 = -3;

/// A processor's register and its copies. A neighbour is its slot.
#[derive(Clone, Copy)]
pub(crate) struct Local<'a> {
    adjacency: &'a Adjacency,
    pub id: u32,
    own: &'a Register,
    pub copies: &'a [Register],
    /// How many of the copies came over a link that is up.
    degree: usize,
}

impl<'a> Local<'a> {
    #[inline]
    pub(crate) fn new(
        adjacency: &'a Adjacency,
        id: u32,
        own: &'a Register,
        copies: &'a [Register],
    ) -> Self {
        let degree = copies.iter().filter(|copy| !copy.is_down()).count();
        Self { adjacency, id, own, copies, degree }
    }
}

impl View for &Local<'_> {
    #[inline(always)]
    fn register(&self, node: i64) -> &Register {
        self.copies.get(node as usize).unwrap_or(self.own)
    }

    #[inline]
    fn pointer(self, node: i64, variable: u32) -> i64 {
        match self.register(node).get(variable as usize) {
            slot if node == ME || slot == NONE => slot,
            slot if slot == self.adjacency.back(self.id, node as usize).into() => ME,
            _ => FAR,
        }
    }

    #[inline]
    fn id(self, node: i64) -> u32 {
        if node == ME { self.id } else { self.adjacency.neighbours(self.id)[node as usize] }
    }

    #[inline]
    fn neighbours(self, _: i64) -> impl Iterator<Item = i64> {
        (0..).zip(self.copies).filter_map(|(slot, copy)| (!copy.is_down()).then_some(slot))
    }

    #[inline]
    fn degree(self, _: i64) -> usize {
        self.degree
    }

    #[inline]
    fn slot(self, node: i64, far: i64) -> Option<usize> {
        match (node, far) {
            (ME, 0..) => Some(far as usize),
            (0.., ME) => Some(self.adjacency.back(self.id, node as usize) as usize),
            _ => None,
        }
    }

    #[inline]
    fn along_ring(self, _: i64, onward: bool) -> i64 {
        (self.adjacency.succ(self.id) ^ usize::from(!onward)) as i64
    }
}

/// A whole configuration. A node is its id.
pub(crate) struct Global<'a, S: ?Sized> {
    pub adjacency: &'a Adjacency,
    pub topology: &'a LiveTopology,
    pub snapshot: &'a S,
    /// The totals that a tracker knows.
    pub totals: &'a [Option<i64>],
}

impl<S: Snapshot<Register> + ?Sized> View for &Global<'_, S> {
    #[inline(always)]
    fn register(&self, node: i64) -> &Register {
        self.snapshot.register(node as u32)
    }

    #[inline]
    fn pointer(self, node: i64, variable: u32) -> i64 {
        let slot = self.register(node).get(variable as usize) as usize;
        self.adjacency.neighbours(node as u32).get(slot).map_or(NONE, |&far| far.into())
    }

    #[inline]
    fn id(self, node: i64) -> u32 {
        node as u32
    }

    #[inline]
    fn neighbours(self, node: i64) -> impl Iterator<Item = i64> {
        self.topology.neighbours(self.adjacency, node as u32).map(i64::from)
    }

    #[inline]
    fn degree(self, node: i64) -> usize {
        self.topology.degree(node as u32)
    }

    fn slot(self, node: i64, far: i64) -> Option<usize> {
        self.adjacency.slot_of(node as u32, far as u32)
    }

    #[inline]
    fn along_ring(self, node: i64, onward: bool) -> i64 {
        let slot = self.adjacency.succ(node as u32) ^ usize::from(!onward);
        self.adjacency.neighbours(node as u32)[slot].into()
    }

    #[inline]
    fn is_enabled(self, node: i64) -> bool {
        self.snapshot.is_enabled(node as u32)
    }

    #[inline]
    fn depth(self, node: i64) -> u32 {
        self.topology.depth(self.adjacency, node as u32)
    }

    fn distance(self, one: i64, other: i64) -> Option<u32> {
        self.topology.distance(self.adjacency, one as u32, other as u32)
    }

    #[inline]
    fn total(self, index: usize) -> Option<i64> {
        self.totals.get(index).copied().flatten()
    }
}

/// What a term has read of a node. That of a link comes with the link's slot there.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Read {
    Variable(u32),
    LinkVariable(u32, usize),
    Input(u32),
    LinkInput(u32, usize),
    Id,
}

/// Hears of each read. `()` ignores them, at no cost.
pub(crate) trait Observer {
    #[inline(always)]
    fn read(&mut self, _node: i64, _read: Read) {}
}

impl Observer for () {}
