//! The stretch of a run from its start, or from a fault, up to the next fault.

use selfstab_graph::{Answers, LinkId, NodeId};

/// What began a phase.
pub(super) enum Cause {
    Start,
    Fault(String),
    Skip,
}

/// One state that the page can show, as its difference from the one before.
pub(super) struct Frame<R> {
    /// How many moves lead here from the frame before.
    pub(super) moves: u64,
    /// The latest register of each node that changed, in the order of the nodes.
    pub(super) changes: Vec<(NodeId, R)>,
}

impl<R> Frame<R> {
    fn set(&mut self, node: NodeId, register: R) {
        match self.changes.binary_search_by_key(&node, |change| change.0) {
            Ok(place) => self.changes[place].1 = register,
            Err(place) => self.changes.insert(place, (node, register)),
        }
    }
}

pub(super) struct Phase<R> {
    pub(super) cause: Cause,
    /// In ascending order.
    pub(super) down: Vec<LinkId>,
    /// The first is the state before any move. Each other covers `stride` events, the last at most.
    pub(super) frames: Vec<Frame<R>>,
    pub(super) stride: u64,
    /// The answers, if the last frame is stable.
    pub(super) stable: Option<Answers>,
    /// The moves and corruptions after the first frame.
    events: u64,
    stored: usize,
}

impl<R: Clone> Phase<R> {
    /// A phase that opens by giving the first nodes these `registers`.
    pub(super) fn new(cause: Cause, registers: &[R], mut down: Vec<LinkId>) -> Self {
        down.sort_unstable();
        let changes = (0..).map(NodeId).zip(registers.iter().cloned()).collect();
        let frames = vec![Frame { moves: 0, changes }];
        Self { cause, down, frames, stride: 1, stable: None, events: 0, stored: registers.len() }
    }

    /// How many registers the frames hold.
    pub(super) fn stored(&self) -> usize {
        self.stored
    }

    pub(super) fn flip(&mut self, link: LinkId) {
        match self.down.binary_search(&link) {
            Ok(place) => drop(self.down.remove(place)),
            Err(place) => self.down.insert(place, link),
        }
    }

    pub(super) fn add_move(&mut self, node: NodeId, register: R) {
        self.count_event();
        self.store(node, register, 1);
    }

    /// On real threads one victim may move before the fault has reached the next.
    pub(super) fn add_corruption(&mut self, node: NodeId, register: R) {
        if self.events > 0 {
            self.count_event();
        }
        self.store(node, register, 0);
    }

    fn count_event(&mut self) {
        if self.events.is_multiple_of(self.stride) {
            self.frames.push(Frame { moves: 0, changes: Vec::with_capacity(1) });
        }
        self.events += 1;
    }

    fn store(&mut self, node: NodeId, register: R, moves: u64) {
        let frame = self.frames.last_mut().expect("a phase has its first frame");
        self.stored -= frame.changes.len();
        frame.set(node, register);
        frame.moves += moves;
        self.stored += frame.changes.len();
        self.stable = None;
    }

    pub(super) fn can_halve(&self) -> bool {
        self.frames.len() > 2
    }

    /// Drops every other frame, but never the first or the last.
    pub(super) fn halve(&mut self) {
        let mut later = self.frames.split_off(1).into_iter();
        while let Some(mut frame) = later.next() {
            if let Some(next) = later.next() {
                frame.moves += next.moves;
                next.changes.into_iter().for_each(|(node, register)| frame.set(node, register));
            }
            self.frames.push(frame);
        }
        self.stride *= 2;
        self.stored = self.frames.iter().map(|frame| frame.changes.len()).sum();
    }
}
