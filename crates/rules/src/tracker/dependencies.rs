//! Which cached results depend on which nodes.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use selfstab_protocol::internal::Snapshot;

use crate::register::Register;

/// The nodes that an evaluation has read, each once.
pub(super) struct ReadSet {
    nodes: Vec<u32>,
    is_member: Vec<bool>,
    /// How many more dependencies may be stored, in all tables together.
    capacity: usize,
}

impl ReadSet {
    pub(super) fn new(nodes: usize, capacity: usize) -> Self {
        Self { nodes: Vec::new(), is_member: vec![false; nodes], capacity }
    }
}

/// A configuration that records which of its nodes are read.
pub(super) struct Recorded<'a> {
    pub snapshot: &'a dyn Snapshot<Register>,
    pub reads: RefCell<&'a mut ReadSet>,
}

impl Recorded<'_> {
    fn record(&self, node: u32) {
        let mut reads = self.reads.borrow_mut();
        if !std::mem::replace(&mut reads.is_member[node as usize], true) {
            reads.nodes.push(node);
        }
    }
}

impl Snapshot<Register> for Recorded<'_> {
    fn register(&self, node: u32) -> &Register {
        self.record(node);
        self.snapshot.register(node)
    }

    fn is_enabled(&self, node: u32) -> bool {
        self.record(node);
        self.snapshot.is_enabled(node)
    }
}

/// The members that must be evaluated again, taken in increasing order.
pub(super) struct DirtySet {
    heap: BinaryHeap<Reverse<u32>>,
    is_dirty: Vec<bool>,
}

impl DirtySet {
    fn full(members: usize) -> Self {
        Self { heap: (0..members as u32).map(Reverse).collect(), is_dirty: vec![true; members] }
    }

    pub(super) fn insert(&mut self, member: u32) {
        if !std::mem::replace(&mut self.is_dirty[member as usize], true) {
            self.heap.push(Reverse(member));
        }
    }

    pub(super) fn first(&self) -> Option<u32> {
        self.heap.peek().map(|&Reverse(member)| member)
    }

    pub(super) fn remove_first(&mut self) {
        if let Some(Reverse(member)) = self.heap.pop() {
            self.is_dirty[member as usize] = false;
        }
    }
}

/// For the members of one fold or one `recurrent` line: which must be evaluated again.
pub(super) struct Dependencies {
    pub dirty: DirtySet,
    /// For each member, every node that it has ever read. Forgetting none costs a few needless
    /// evaluations, and spares a search in a hub's long list of readers.
    reads: Vec<Vec<u32>>,
    /// The inverse of `reads`.
    readers: Vec<Vec<u32>>,
    /// The members whose reads did not fit, and which count as reading every node.
    unrecorded: Vec<u32>,
    /// The values that the inner totals had. Every member counts as reading those.
    totals: Vec<Option<i64>>,
}

impl Dependencies {
    /// Every member starts dirty.
    pub(super) fn new(members: usize, nodes: usize) -> Self {
        Self {
            dirty: DirtySet::full(members),
            reads: vec![Vec::new(); members],
            readers: vec![Vec::new(); nodes],
            unrecorded: Vec::new(),
            totals: Vec::new(),
        }
    }

    pub(super) fn invalidate(&mut self, node: u32) {
        let readers = self.readers[node as usize].iter().copied();
        readers.chain(self.unrecorded.drain(..)).for_each(|member| self.dirty.insert(member));
    }

    /// Makes every member dirty if an inner total has changed. One that is not known is
    /// evaluated in place, so its reads are the member's own.
    pub(super) fn follow_totals(&mut self, totals: &[Option<i64>]) {
        if self.totals != totals {
            self.totals = totals.into();
            self.dirty = DirtySet::full(self.reads.len());
            self.unrecorded.clear();
        }
    }

    /// Stores what `member` has just read, and empties `reads` for the next.
    pub(super) fn record(&mut self, member: u32, reads: &mut ReadSet) {
        let ReadSet { nodes, is_member, capacity } = reads;
        let known = &mut self.reads[member as usize];
        known.iter().for_each(|&node| is_member[node as usize] = false);
        nodes.retain(|&node| std::mem::take(&mut is_member[node as usize]));
        match capacity.checked_sub(nodes.len()) {
            Some(left) => {
                *capacity = left;
                nodes.iter().for_each(|&node| self.readers[node as usize].push(member));
                known.append(nodes);
            }
            None => {
                self.unrecorded.push(member);
                nodes.clear();
            }
        }
    }
}
