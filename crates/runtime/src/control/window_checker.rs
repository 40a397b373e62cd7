//! Decides when a protocol that is not silent has stabilized, by following the run's journal.
//!
//! The window is complete when every configuration in it is legitimate, it has enough moves, and
//! every processor has run a whole loop that began inside it. The checker lets the processors make
//! only the moves that this needs, so the run stops in a configuration that has been tested.

use std::collections::BTreeMap;
use std::time::Duration;

use selfstab_graph::NodeId;
use selfstab_protocol::internal::Program;

use super::run_goal::Test;
use super::window::Window;
use crate::base::counters::Counters;
use crate::base::limits::Limits;
use crate::base::verdict::Verdict;
use crate::engine::scheduler::{ExactCounts, Scheduler};
use crate::machine::journal::{Checkpoint, Journal, JournalEntry, MoveLimit};
use crate::machine::shared_state::SharedState;
use crate::model::configuration::Configuration;

/// How far the processors may run ahead of the checker, in moves.
const MAX_MOVES_AHEAD: u64 = 1 << 16;

/// The work of the run up to one of its configurations.
#[derive(Clone, Default)]
struct WorkDone {
    checkpoint: Checkpoint,
    moves: u64,
    /// For each field that has moved in this phase, the round of its last move.
    settled: BTreeMap<&'static str, u64>,
}

pub(crate) struct WindowChecker<'a, P: Program> {
    /// The last configuration that the journal has given.
    pub configuration: Configuration<P>,
    pub window: Window<'a, P>,
    /// How many moves to admit at a time, while a window that is long enough is kept open.
    pub extension: u64,
    /// What the journal admits.
    limit: MoveLimit,
    /// The processors go on past the window's end: a fault is being injected, or the run is held.
    keep_open: bool,
    /// Those who have not yet run a whole loop inside the window. `None` until it is long enough.
    lagging: Option<Vec<NodeId>>,
    phase_start: WorkDone,
    window_start: WorkDone,
    now: WorkDone,
    /// For each processor that has moved in this phase, the run's moves before its first.
    first_moves: Vec<Option<u64>>,
}

impl<'a, P: Program> WindowChecker<'a, P> {
    /// Gives the run a journal, and enters the start in it.
    pub(crate) fn new(
        shared: &mut SharedState<P>,
        predicate: Option<Test<'a, P>>,
        length: u64,
    ) -> Self {
        let nodes = shared.topology().network.node_count();
        shared.journal = Some(Journal::new(nodes));
        shared.end_step(shared.lock_journal(), 0, 0);
        let configuration = shared.collect();
        Self {
            window: Window::new(length, &configuration, predicate),
            configuration,
            extension: length.max(1),
            limit: MoveLimit::default(),
            keep_open: false,
            lagging: None,
            phase_start: WorkDone::default(),
            window_start: WorkDone::default(),
            now: WorkDone::default(),
            first_moves: vec![None; nodes],
        }
    }

    pub(crate) fn begin_phase(&mut self) {
        self.now.settled.clear();
        self.now.checkpoint.round = 0;
        self.phase_start = self.now.clone();
        self.first_moves.fill(None);
    }

    /// Tests what the journal has gained, and lets the processors go as far as the window needs.
    /// Says whether that woke anyone.
    pub(crate) fn catch_up(
        &mut self,
        shared: &SharedState<P>,
        scheduler: &mut dyn Scheduler,
        limits: Limits,
    ) -> Result<bool, Verdict> {
        let journal = shared.journal.as_ref().expect("the checker gives the run a journal");
        self.apply(journal.take(), limits)?;
        if self.window.is_long_enough() {
            let epoch = self.window_start.checkpoint.epoch;
            let everyone = || shared.topology().network.nodes().collect();
            let lagging = self.lagging.get_or_insert_with(everyone);
            lagging.retain(|&node| !shared.mailbox(node).has_confirmed(epoch));
            // The loops that were just confirmed may have made moves, which must be tested too.
            self.apply(journal.take(), limits)?;
        }

        let limit = self.next_limit();
        if limit == self.limit {
            return Ok(false);
        }
        let mut sleepers = journal.set_limit(limit);
        if limit.epoch != self.limit.epoch {
            sleepers.extend(self.lagging.iter().flatten());
        }
        self.limit = limit;
        if !sleepers.is_empty() {
            scheduler.wake(&sleepers);
        }
        Ok(!sleepers.is_empty())
    }

    /// Everyone may make the moves that the window still lacks. After those, only the processors
    /// that are lagging may move, so that a fast one cannot crowd them out.
    fn next_limit(&self) -> MoveLimit {
        let wanted = match self.window.remaining() {
            0 if self.keep_open || self.window.opened.is_none() => self.extension,
            remaining => remaining,
        };
        let mut limit = self.limit;
        if wanted > 0 {
            limit.moves = limit.moves.max(self.window.moves + wanted.min(MAX_MOVES_AHEAD));
        }
        if self.lagging.as_ref().is_some_and(|lagging| !lagging.is_empty()) {
            limit.epoch = self.window_start.checkpoint.epoch;
        }
        limit
    }

    fn apply(
        &mut self,
        entries: Vec<JournalEntry<P::Register>>,
        limits: Limits,
    ) -> Result<(), Verdict> {
        // The fields that have moved in the current step.
        let mut fields = Vec::new();
        for entry in entries {
            match entry {
                JournalEntry::Move { node, register, field } => {
                    self.configuration.set(node, register);
                    self.first_moves[node.index()].get_or_insert(self.window.moves);
                    self.window.note_move(&self.configuration, node);
                    fields.push(field);
                }
                JournalEntry::Corruption { node, register } => {
                    self.configuration.set(node, register);
                    self.window.note_fault(&self.configuration, Some(node));
                    self.keep_open = true;
                }
                JournalEntry::Flip(link) => {
                    self.configuration.flip(link);
                    self.window.note_fault(&self.configuration, None);
                    self.keep_open = true;
                }
                JournalEntry::EndOfStep(checkpoint) => {
                    limits.check()?;
                    self.now.advance(checkpoint, self.window.moves, &mut fields);
                    if self.window.observe(&self.configuration, limits)? {
                        self.window_start = self.now.clone();
                        self.lagging = None;
                    } else if self.window.opened.is_none() {
                        self.lagging = None;
                    }
                }
            }
        }
        Ok(())
    }

    /// Lets the window close once it has lasted `min_time`. `now` is the time on the run's clock.
    pub(crate) fn close_after(&mut self, min_time: Duration, now: u64) {
        let lasted = Duration::from_nanos(now.saturating_sub(self.window_start.checkpoint.time));
        self.keep_open = lasted < min_time;
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.window.is_long_enough() && self.lagging.as_ref().is_some_and(Vec::is_empty)
    }

    /// Whether the window is complete, and the journal admits no move that has not been tested.
    pub(crate) fn is_closed(&self) -> bool {
        !self.keep_open && self.is_complete() && self.window.moves >= self.limit.moves
    }

    /// The work of this phase up to the window's start.
    pub(crate) fn cost(&self) -> (Counters, ExactCounts) {
        self.window_start.since(&self.phase_start)
    }

    /// Whether `node` moved in this phase before the window's start.
    pub(crate) fn has_moved(&self, node: NodeId) -> bool {
        self.first_moves[node.index()].is_some_and(|first| first < self.window_start.moves)
    }
}

impl WorkDone {
    /// Takes in a step, and the `fields` that moved in it. A fault moves none, and is in no round.
    fn advance(&mut self, checkpoint: Checkpoint, moves: u64, fields: &mut Vec<&'static str>) {
        let round = if fields.is_empty() { self.checkpoint.round } else { checkpoint.round };
        (self.checkpoint, self.moves) = (Checkpoint { round, ..checkpoint }, moves);
        self.settled.extend(fields.drain(..).map(|field| (field, round)));
    }

    fn since(&self, earlier: &Self) -> (Counters, ExactCounts) {
        let (from, to) = (earlier.checkpoint, self.checkpoint);
        let (steps, loops, moves) =
            (to.steps - from.steps, to.loops - from.loops, self.moves - earlier.moves);
        let exact = ExactCounts { steps, loops, rounds: to.round, settled: self.settled.clone() };
        (Counters { steps, moves, loops, last_move: to.time, peak_bits: 0 }, exact)
    }
}
