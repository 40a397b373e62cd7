//! The barrier of the synchronous model. Each step passes it twice: after the reads, and after the
//! writes. `docs/monitor.md` has the argument.

use std::time::Duration;

use crate::base::sync::{Condvar, Mutex, MutexGuard};

/// What a processor can do in a step, once it has read its neighbours. The greatest decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Vote {
    /// It is not enabled, or the journal has refused its move.
    Nothing,
    Move,
    /// It is the victim of a fault that is being injected, so nobody may move.
    Hold,
    /// It has a corruption to apply, or a link has changed under the reads. Nobody may move, and
    /// everyone must read again.
    Fault,
}

/// What all the processors do between the two passes.
#[derive(Clone, Copy)]
pub(super) struct Decision {
    pub vote: Vote,
    /// The timestamp of the step's writes.
    pub timestamp: u64,
}

pub(crate) struct StepBarrier {
    threads: usize,
    /// Whether the threads sleep after a step in which nothing happened, and for how long at most.
    sleeps: bool,
    max_sleep: Option<Duration>,
    state: Mutex<State>,
    changed: Condvar,
}

struct State {
    arrived: usize,
    /// Rises with each pass. It is even while the threads read, and odd while they write.
    generation: u64,
    /// The greatest vote of the current step so far.
    vote: Vote,
    decision: Decision,
    /// The monitor has asked for another step since the reads of this one began.
    woken: bool,
    /// Every thread waits for the monitor to ask.
    asleep: bool,
    stopped: bool,
}

impl StepBarrier {
    pub(super) fn new(threads: usize, sleeps: bool, max_sleep: Option<Duration>) -> Self {
        let state = Mutex::new(State {
            arrived: 0,
            generation: 0,
            vote: Vote::Nothing,
            decision: Decision { vote: Vote::Nothing, timestamp: 0 },
            woken: false,
            asleep: false,
            stopped: false,
        });
        Self { threads, sleeps, max_sleep, state, changed: Condvar::new() }
    }

    /// Waits until every thread has read and voted. Either all get the decision, or the run has
    /// stopped and none does, so no step is left half written.
    pub(super) fn finish_reads(&self, vote: Vote) -> Option<Decision> {
        let mut state = self.state.lock();
        state.vote = state.vote.max(vote);
        let decide = |state: &mut MutexGuard<State>| {
            state.decision.vote = std::mem::replace(&mut state.vote, Vote::Nothing);
            state.decision.timestamp += 1;
        };
        self.pass(&mut state, decide).then_some(state.decision)
    }

    /// Waits until every thread has written. The last to arrive calls `end_step`. If nothing has
    /// happened, all then sleep until they are woken. Returns false if the run has stopped.
    pub(super) fn finish_writes(&self, end_step: &mut dyn FnMut()) -> bool {
        self.pass(&mut self.state.lock(), |state| {
            end_step();
            if self.sleeps && matches!(state.decision.vote, Vote::Nothing | Vote::Hold) {
                self.sleep(state);
            }
            state.woken = false;
        })
    }

    /// One pass of the barrier. The last thread to arrive calls `on_last` before any goes on.
    fn pass(
        &self,
        state: &mut MutexGuard<State>,
        on_last: impl FnOnce(&mut MutexGuard<State>),
    ) -> bool {
        if state.stopped {
            return false;
        }
        let generation = state.generation;
        state.arrived += 1;
        if state.arrived == self.threads {
            on_last(state);
            (state.arrived, state.generation) = (0, generation + 1);
            self.changed.notify_all();
        }
        while state.generation == generation && !state.stopped {
            self.changed.wait(state);
        }
        state.generation != generation
    }

    fn sleep(&self, state: &mut MutexGuard<State>) {
        state.asleep = true;
        // The monitor may be waiting to change a link.
        self.changed.notify_all();
        while !state.woken && !state.stopped {
            if let Some(limit) = self.max_sleep {
                self.changed.wait_for(state, limit);
                break;
            }
            self.changed.wait(state);
        }
        state.asleep = false;
    }

    /// Sees to it that another step begins after this call.
    pub(super) fn wake(&self) {
        let mut state = self.state.lock();
        state.woken = true;
        if state.asleep {
            self.changed.notify_all();
        }
    }

    pub(super) fn is_asleep(&self) -> bool {
        let state = self.state.lock();
        state.asleep && !state.woken
    }

    /// Calls `change`, with a timestamp, while no thread is writing. Reads that are under way may
    /// have seen only a part of the change, so their step makes no move.
    pub(super) fn between_steps(&self, change: &mut dyn FnMut(u64)) {
        let mut state = self.state.lock();
        while state.generation % 2 == 1 && !state.asleep && !state.stopped {
            self.changed.wait(&mut state);
        }
        state.vote = Vote::Fault;
        state.decision.timestamp += 1;
        change(state.decision.timestamp);
    }

    pub(super) fn stop(&self) {
        self.state.lock().stopped = true;
        self.changed.notify_all();
    }
}
