//! One serial order of a run's writes, for a protocol that is not silent.
//!
//! Registers that keep moving cannot be sampled: values read one after another may never have
//! existed together. So each write is made with the journal locked, and is entered before the
//! unlock. Reads take no lock. `docs/monitor.md` has the argument.

use std::sync::Arc;

use selfstab_graph::{LinkId, NodeId};

use crate::base::sync::{Mutex, MutexGuard};
use crate::model::configuration::Versioned;

pub(crate) enum JournalEntry<R> {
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
    /// The entries so far give a configuration of the run.
    EndOfStep(Checkpoint),
}

/// When a configuration was reached, and the work of the whole run up to it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Checkpoint {
    /// On the run's clock.
    pub time: u64,
    /// A loop that begins in this epoch or a later one reads no earlier configuration.
    pub epoch: u64,
    /// Each thread's steps and loops, up to its own last write.
    pub steps: u64,
    pub loops: u64,
    /// The round of the last write within its phase, if the engine counts rounds.
    pub round: u64,
}

/// Which moves the journal admits. It bounds the journal's memory, and stops the processors at the
/// end of a window.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct MoveLimit {
    /// Anyone may move until the run has made this many moves.
    pub moves: u64,
    /// After that, only a processor that has not yet confirmed this epoch.
    pub epoch: u64,
}

pub(crate) struct Journal<R>(Mutex<JournalState<R>>);

struct JournalState<R> {
    /// Those that the monitor has not taken.
    entries: Vec<JournalEntry<R>>,
    /// The number of steps that have ended.
    position: u64,
    steps: u64,
    loops: u64,
    moves: u64,
    limit: MoveLimit,
    /// Who was refused since the limit last changed, each once, in the order of asking.
    refused: Vec<NodeId>,
    is_refused: Vec<bool>,
}

/// The locked journal, which is the right to write a register.
pub(crate) struct JournalGuard<'a, R>(MutexGuard<'a, JournalState<R>>);

impl<R> Journal<R> {
    /// A journal that admits no move until it is [given a limit](Self::set_limit).
    pub(crate) fn new(nodes: usize) -> Self {
        Self(Mutex::new(JournalState {
            entries: Vec::new(),
            position: 0,
            steps: 0,
            loops: 0,
            moves: 0,
            limit: MoveLimit::default(),
            refused: Vec::new(),
            is_refused: vec![false; nodes],
        }))
    }

    pub(crate) fn lock(&self) -> JournalGuard<'_, R> {
        JournalGuard(self.0.lock())
    }

    /// The entries since the last call, up to the last step that has ended.
    pub(crate) fn take(&self) -> Vec<JournalEntry<R>> {
        let entries = &mut self.0.lock().entries;
        let last_end =
            entries.iter().rposition(|entry| matches!(entry, JournalEntry::EndOfStep(_)));
        let unfinished = entries.split_off(last_end.map_or(0, |index| index + 1));
        std::mem::replace(entries, unfinished)
    }

    /// Returns the processors that were refused under the old limit. The caller must wake them.
    pub(crate) fn set_limit(&self, limit: MoveLimit) -> Vec<NodeId> {
        let mut state = self.0.lock();
        state.limit = limit;
        let refused = std::mem::take(&mut state.refused);
        refused.iter().for_each(|node| state.is_refused[node.index()] = false);
        refused
    }
}

impl<R> JournalGuard<'_, R> {
    /// Whether the run has made as many moves as everyone may.
    pub(crate) fn is_full(&self) -> bool {
        self.0.moves >= self.0.limit.moves
    }

    /// Whether `node` may move. If not, it is woken when the limit changes.
    pub(crate) fn admits(&mut self, node: NodeId, has_confirmed: impl Fn(u64) -> bool) -> bool {
        let admitted = !self.is_full() || !has_confirmed(self.0.limit.epoch);
        if !admitted && !std::mem::replace(&mut self.0.is_refused[node.index()], true) {
            self.0.refused.push(node);
        }
        admitted
    }

    /// The current step's place in the journal's order.
    pub(crate) fn position(&self) -> u64 {
        self.0.position
    }

    pub(crate) fn push(&mut self, entry: JournalEntry<R>) {
        self.0.moves += u64::from(matches!(entry, JournalEntry::Move { .. }));
        self.0.entries.push(entry);
    }

    /// Adds work that the journal has not been told of.
    pub(crate) fn add_work(&mut self, steps: u64, loops: u64) {
        self.0.steps += steps;
        self.0.loops += loops;
    }

    /// Makes the entries since the last call one atomic step of the run.
    pub(crate) fn end_step(mut self, time: u64, epoch: u64, round: u64) {
        let JournalState { steps, loops, .. } = *self.0;
        self.0.entries.push(JournalEntry::EndOfStep(Checkpoint {
            time,
            epoch,
            steps,
            loops,
            round,
        }));
        self.0.position += 1;
    }
}
