//! One serial order of a run's writes, for a protocol that never rests.
//!
//! Registers that keep moving cannot be sampled: what one reads of them, one after another, may
//! never have existed. So each write is made with the journal locked, and entered before it is
//! unlocked. Reads take no lock. `docs/monitor.md` has the argument.

use std::sync::Arc;

use selfstab_graph::{LinkId, NodeId};

use crate::base::sync::{Mutex, MutexGuard};
use crate::model::configuration::Versioned;

/// A line of the journal.
pub(crate) enum Line<R> {
    Move {
        node: NodeId,
        register: Arc<Versioned<R>>,
        field: &'static str,
    },
    Corruption {
        node: NodeId,
        register: Arc<Versioned<R>>,
    },
    Flip(LinkId),
    /// The lines so far give a configuration of the run, which was reached at this cost.
    Reached(Cost),
}

/// The work of a whole run, up to some configuration.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cost {
    /// On the board's clock.
    pub time: u64,
    /// Each thread's steps and loops, up to its own last write.
    pub steps: u64,
    pub loops: u64,
    /// The round of the last write within its phase, if the engine counts rounds.
    pub round: u64,
}

pub(crate) struct Journal<R>(Mutex<Book<R>>);

struct Book<R> {
    /// Those that the monitor has not taken.
    lines: Vec<Line<R>>,
    /// How many configurations have been reached.
    reached: u64,
    cost: Cost,
    moves: u64,
    /// No move is admitted once `moves` has come this far. That bounds the memory, and stops the
    /// run at the very end of a window.
    allowance: u64,
    /// Who was refused since the allowance last rose, each once, in the order of asking.
    refused: Vec<NodeId>,
    is_refused: Vec<bool>,
}

/// The right to write. Everything written with one pen is one atomic step of the run.
pub(crate) struct Pen<'a, R>(MutexGuard<'a, Book<R>>);

impl<R> Journal<R> {
    /// A journal that admits no move until it is told to [allow](Self::allow) some.
    pub(crate) fn new(nodes: usize) -> Self {
        Self(Mutex::new(Book {
            lines: Vec::new(),
            reached: 0,
            cost: Cost::default(),
            moves: 0,
            allowance: 0,
            refused: Vec::new(),
            is_refused: vec![false; nodes],
        }))
    }

    /// A pen for a move by `node`. If there is none, `node` is woken once there may be.
    pub(crate) fn admit(&self, node: NodeId) -> Option<Pen<'_, R>> {
        let mut book = self.0.lock();
        if book.moves < book.allowance {
            return Some(Pen(book));
        }
        if !std::mem::replace(&mut book.is_refused[node.index()], true) {
            book.refused.push(node);
        }
        None
    }

    /// A pen for a fault, which is never refused.
    pub(crate) fn pen(&self) -> Pen<'_, R> {
        Pen(self.0.lock())
    }

    pub(crate) fn is_full(&self) -> bool {
        let book = self.0.lock();
        book.moves >= book.allowance
    }

    /// The lines since the last call.
    pub(crate) fn take(&self) -> Vec<Line<R>> {
        std::mem::take(&mut self.0.lock().lines)
    }

    /// Admits moves until the run has made `moves` in all, and returns those to be woken.
    pub(crate) fn allow(&self, moves: u64) -> Vec<NodeId> {
        let mut book = self.0.lock();
        book.allowance = moves;
        let refused = std::mem::take(&mut book.refused);
        refused.iter().for_each(|node| book.is_refused[node.index()] = false);
        refused
    }
}

impl<R> Pen<'_, R> {
    /// This step's place in the journal's order.
    pub(crate) fn place(&self) -> u64 {
        self.0.reached
    }

    pub(crate) fn write(&mut self, line: Line<R>) {
        self.0.moves += u64::from(matches!(line, Line::Move { .. }));
        self.0.lines.push(line);
    }

    /// Ends the step. The steps and loops of `work` are those that the journal has not been told.
    pub(crate) fn finish(mut self, work: Cost) {
        let book = &mut *self.0;
        book.cost = Cost {
            steps: book.cost.steps + work.steps,
            loops: book.cost.loops + work.loops,
            ..work
        };
        book.lines.push(Line::Reached(book.cost));
        book.reached += 1;
    }
}
