//! What a thread keeps for the processors that it runs: its counters, its clock and spare loops.

use selfstab_protocol::internal::{Firing, LoadedDice, Program};

use super::delay::Delay;
use super::journal::JournalGuard;
use super::program_loop::Loop;
use super::shared_state::SharedState;
use crate::base::counters::{Counters, SharedCounters};

const LONG_STRIDE: u64 = 64;

/// What gives the writes in a log their timestamps.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Clock {
    /// The run's own.
    Real,
    /// The count of steps.
    Steps,
    /// The engine sets it.
    At(u64),
}

/// What a replay tells a step, and what it asks of it.
#[derive(Default)]
pub(crate) struct ReplayHooks {
    /// These stand in for the run's own.
    pub dice: Option<LoadedDice>,
    pub explains: bool,
    /// The reason for the step's move, if it `explains`.
    pub firing: Option<Firing>,
}

pub(crate) struct WorkerContext<'a, P: Program> {
    pub counters: Counters,
    pub clock: Clock,
    /// The current round, if the engine counts them.
    pub round: u64,
    /// A processor stops running once the counters have this many steps.
    pub max_steps: u64,
    /// How many steps may pass between two checks of the mailbox and the stop flag, and how many
    /// moves between two reads of the clock. The steps and their order are the same at any stride.
    pub stride: u64,
    pub replay: Option<Box<ReplayHooks>>,
    delay: Option<Delay<'a>>,
    shared_counters: &'a SharedCounters,
    /// The moves made since the clock was last read.
    untimed_moves: u64,
    /// The counters when the journal was last told of them.
    journaled: Counters,
    /// A processor between loops holds no locals, so a million of them can share a few.
    spare_loops: Vec<Box<Loop<P>>>,
}

impl<'a, P: Program> WorkerContext<'a, P> {
    pub(crate) fn new(shared_counters: &'a SharedCounters, delay: Option<Delay<'a>>) -> Self {
        Self {
            counters: Counters::default(),
            clock: Clock::Real,
            round: 0,
            max_steps: u64::MAX,
            stride: 1,
            replay: None,
            delay,
            shared_counters,
            untimed_moves: 0,
            journaled: Counters::default(),
            spare_loops: Vec::new(),
        }
    }

    /// Takes a long stride, unless a delay must come between the steps. The thread must then
    /// [time its moves](Self::time_moves) before it waits.
    pub(crate) fn with_long_stride(mut self) -> Self {
        self.stride = if self.delay.is_some() { 1 } else { LONG_STRIDE };
        self
    }

    #[inline]
    pub(crate) fn delay(&mut self) {
        if let Some(delay) = &mut self.delay {
            delay.before_step();
        }
    }

    /// Counts a move, and times it at once if it `needs_timestamp`.
    #[inline]
    pub(crate) fn count_move(&mut self, shared: &SharedState<P>, needs_timestamp: bool) {
        self.counters.moves += 1;
        self.untimed_moves += 1;
        if needs_timestamp || self.untimed_moves >= self.stride {
            self.time_moves(shared);
        }
    }

    /// Takes the present for the time of the last move, if that has none yet.
    #[inline]
    pub(crate) fn time_moves(&mut self, shared: &SharedState<P>) {
        if std::mem::take(&mut self.untimed_moves) > 0 {
            self.counters.last_move = shared.now();
        }
    }

    /// The timestamp of a write made at the time `now`. The journal's order comes before every
    /// clock, so that a replay passes through the configurations that the monitor saw.
    pub(crate) fn timestamp(&self, now: u64, journal: Option<&JournalGuard<P::Register>>) -> u64 {
        match (journal, self.clock) {
            (Some(journal), _) => journal.position(),
            (None, Clock::Real) => now,
            (None, Clock::Steps) => self.counters.steps,
            (None, Clock::At(time)) => time,
        }
    }

    /// Tells `journal` of the steps and loops since the last call.
    pub(crate) fn report_work(&mut self, journal: &mut JournalGuard<P::Register>) {
        let work = self.counters.since(&self.journaled);
        self.journaled = self.counters;
        journal.add_work(work.steps, work.loops);
    }

    /// A loop at the top of the program.
    #[inline]
    pub(crate) fn begin_loop(&mut self, epoch: u64) -> Box<Loop<P>> {
        let mut fresh =
            self.spare_loops.pop().unwrap_or_else(|| Loop::corrupt(P::Locals::default()));
        (fresh.epoch, fresh.was_held, fresh.output.rolled) = (Some(epoch), false, 0);
        fresh
    }

    #[inline(always)]
    pub(crate) fn recycle(&mut self, mut finished: Box<Loop<P>>) {
        P::restart(&mut finished.locals);
        self.spare_loops.push(finished);
    }

    /// Lets the monitor see the counters.
    #[inline]
    pub(crate) fn publish_counters(&self) {
        self.shared_counters.store(&self.counters);
    }
}

impl<P: Program> Drop for WorkerContext<'_, P> {
    fn drop(&mut self) {
        self.publish_counters();
    }
}
