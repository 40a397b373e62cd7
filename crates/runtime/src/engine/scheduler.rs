//! What the monitor needs of an engine.

use std::collections::BTreeMap;

use selfstab_graph::{LinkId, NodeId};

use crate::base::counters::Counters;
use crate::base::live::LiveControl;
use crate::base::seed::{Stream, rng};
use crate::machine::delay::Delay;

/// Whether a sample of the registers is worth its cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Activity {
    Busy,
    /// A hint and no more: the monitor trusts only the registers.
    Calm,
}

/// An engine's counts so far.
#[derive(Clone, Debug, Default)]
pub(crate) struct EngineCounters {
    pub counters: Counters,
    /// Only an engine that orders all steps knows these.
    pub exact: Option<ExactCounts>,
}

/// The counts from the last [`Scheduler::begin_phase`] to the last move.
#[derive(Clone, Debug, Default)]
pub(crate) struct ExactCounts {
    pub steps: u64,
    pub loops: u64,
    pub rounds: u64,
    /// For each field that moved, the round of its last move.
    pub settled: BTreeMap<&'static str, u64>,
}

impl ExactCounts {
    /// VisitResults a move made in `round`, at `counters`, in a phase that began at `base`.
    #[inline]
    pub(crate) fn note_move(&mut self, counters: &Counters, base: &Counters, round: u64) {
        (self.steps, self.loops) = (counters.steps - base.steps, counters.loops - base.loops);
        self.rounds = round;
    }
}

/// How the engines on real threads behave.
#[derive(Clone, Copy, Default)]
pub(crate) struct ThreadOptions<'a> {
    /// The seed of random delays between steps, if there are any.
    pub jitter: Option<u64>,
    pub live: Option<&'a LiveControl>,
    /// There is no periodic wake-up, so a sleeping processor runs only when it is notified.
    pub strict: bool,
}

impl<'a> ThreadOptions<'a> {
    /// The delay between the steps of the thread with this index.
    pub(crate) fn delay(&self, thread: usize) -> Option<Delay<'a>> {
        let jitter =
            self.jitter.map(|seed| Delay::Jitter(rng(seed, Stream::Jitter, thread as u64)));
        self.live.map(Delay::Live).or(jitter)
    }
}

/// A running engine, as the monitor sees it.
pub(crate) trait Scheduler {
    /// Lets all the processors go at once. None takes a step before this.
    fn release(&mut self);

    /// Sees to it that each of `nodes` begins another loop, or goes on with one that was held.
    fn wake(&mut self, nodes: &[NodeId]);

    fn wake_all(&mut self);

    /// Lets the processors run for a short while. Any longer work ends once `halt` says so.
    fn pause(&mut self, halt: &dyn Fn() -> bool) -> Activity;

    /// Whether every processor is asleep and none has been woken, so that no step will ever be
    /// taken unless the caller wakes one. The caller then sees all that they have done. It is
    /// never true of an engine with a periodic wake-up.
    fn is_stalled(&self) -> bool {
        false
    }

    fn counters(&self) -> EngineCounters;

    /// A fault is about to strike.
    fn begin_phase(&mut self) {}

    /// Calls `change` at a moment when no composite step is reading these `links`. It gets the
    /// timestamp for the log of a change that is asked for at the time `now`.
    fn between_steps(&mut self, _links: &[LinkId], now: u64, change: &mut dyn FnMut(u64)) {
        change(now);
    }
}

/// Releases the processors, supervises them, and returns when it is over.
pub(crate) type Supervisor<'a> = &'a mut (dyn FnMut(&mut dyn Scheduler) + Send);
