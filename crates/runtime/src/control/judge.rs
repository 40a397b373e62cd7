//! Follows the journal of a protocol that never rests, and judges every configuration in it.

use std::collections::BTreeMap;
use std::time::Duration;

use selfstab_graph::NodeId;
use selfstab_protocol::internal::Program;

use super::window::{Predicate, Window};
use crate::base::tally::Tally;
use crate::base::verdict::Verdict;
use crate::base::watch::Watch;
use crate::engine::scheduler::{Exact, Scheduler};
use crate::machine::board::Board;
use crate::machine::journal::{Cost, Journal, Line};
use crate::model::configuration::Configuration;

/// How far the processors may run ahead of the judge, in moves.
const MOST_AHEAD: u64 = 1 << 16;

/// A configuration of the run, by what it cost to get there.
#[derive(Clone, Default)]
struct Point {
    cost: Cost,
    moves: u64,
    /// For each field that has moved in this phase, the round of its last move.
    settled: BTreeMap<&'static str, u64>,
}

pub(crate) struct Judge<'a, P: Program> {
    predicate: Predicate<'a, P>,
    /// The last that the journal has given.
    pub configuration: Configuration<P>,
    window: Window,
    /// The moves that the journal admits in all.
    allowance: u64,
    /// The processors go on past the window's end, as a fault is being dealt or time is owed.
    keep_open: bool,
    phase_began: Point,
    now: Point,
    window_opened: Point,
    /// For each processor that has moved in this phase, the run's moves before its first.
    first_moves: Vec<Option<u64>>,
}

impl<'a, P: Program> Judge<'a, P> {
    /// Gives `board` a journal, and enters the start in it.
    pub(crate) fn new(board: &mut Board<P>, predicate: Predicate<'a, P>, window: u64) -> Self {
        let nodes = board.topology().network.node_count();
        board.journal.insert(Journal::new(nodes)).pen().finish(Cost::default());
        Self {
            predicate,
            configuration: board.collect(),
            window: Window::new(window),
            allowance: 0,
            keep_open: false,
            phase_began: Point::default(),
            now: Point::default(),
            window_opened: Point::default(),
            first_moves: vec![None; nodes],
        }
    }

    pub(crate) fn begin_phase(&mut self) {
        self.now.settled.clear();
        self.now.cost.round = 0;
        self.phase_began = self.now.clone();
        self.first_moves.fill(None);
    }

    /// Judges what the journal has gained, and lets the processors go as far as the window needs.
    /// Says whether that woke anyone.
    pub(crate) fn catch_up(
        &mut self,
        board: &Board<P>,
        scheduler: &mut dyn Scheduler,
        watch: &Watch,
    ) -> Result<bool, Verdict> {
        let journal = board.journal.as_ref().expect("a judge gives its board a journal");
        let mut fields = Vec::new();
        for line in journal.take() {
            match line {
                Line::Move { node, register, field } => {
                    self.configuration.set(node, register);
                    self.first_moves[node.index()].get_or_insert(self.window.moves);
                    self.window.moves += 1;
                    fields.push(field);
                }
                Line::Corruption { node, register } => {
                    self.configuration.set(node, register);
                    self.note_fault();
                }
                Line::Flip(link) => {
                    self.configuration.flip(link);
                    self.note_fault();
                }
                Line::Reached(cost) => {
                    watch.check()?;
                    self.reach(cost, &mut fields)?;
                }
            }
        }
        let ahead = match self.window.remaining() {
            0 if self.keep_open || !self.window.is_complete() => self.window.length.max(1),
            remaining => remaining,
        };
        let allowance = self.window.moves + ahead.min(MOST_AHEAD);
        if ahead == 0 || allowance <= self.allowance {
            return Ok(false);
        }
        self.allowance = allowance;
        let refused = journal.allow(allowance);
        if !refused.is_empty() {
            scheduler.wake(&refused);
        }
        Ok(!refused.is_empty())
    }

    fn note_fault(&mut self) {
        self.window.restart();
        self.keep_open = true;
    }

    /// `fields` are those that moved in the step to this configuration. A fault moves none.
    fn reach(&mut self, cost: Cost, fields: &mut Vec<&'static str>) -> Result<(), Verdict> {
        let round = if fields.is_empty() { self.now.cost.round } else { cost.round };
        (self.now.cost, self.now.moves) = (Cost { round, ..cost }, self.window.moves);
        self.now.settled.extend(fields.drain(..).map(|field| (field, round)));
        let legitimate = (self.predicate)(&self.configuration)
            .map_err(|error| Verdict::Panicked(format!("the predicate: {error}")))?;
        if self.window.observe(legitimate) {
            self.window_opened = self.now.clone();
        }
        Ok(())
    }

    /// Lets the window close, once it has lasted `least` at the board's time `now`.
    pub(crate) fn close_after(&mut self, least: Duration, now: u64) {
        let lasted = Duration::from_nanos(now.saturating_sub(self.window_opened.cost.time));
        self.keep_open = lasted < least;
    }

    /// Whether the window is complete, and the journal admits no move that has not been judged.
    pub(crate) fn is_closed(&self) -> bool {
        !self.keep_open && self.window.is_complete() && self.window.moves >= self.allowance
    }

    /// The work of this phase up to the window's start.
    pub(crate) fn cost(&self) -> (Tally, Exact) {
        let (from, to) = (&self.phase_began, &self.window_opened);
        let (steps, loops) = (to.cost.steps - from.cost.steps, to.cost.loops - from.cost.loops);
        let (moves, last_move) = (to.moves - from.moves, to.cost.time);
        let exact = Exact { steps, loops, rounds: to.cost.round, settled: to.settled.clone() };
        (Tally { steps, moves, loops, last_move, peak_bits: 0 }, exact)
    }

    /// Whether `node` moved in this phase before the window's start.
    pub(crate) fn has_moved(&self, node: NodeId) -> bool {
        self.first_moves[node.index()].is_some_and(|first| first < self.window_opened.moves)
    }
}
