//! The controls of a run that a person is watching.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex};

use crate::base::fault::Fault;

/// Slows a run, pauses it and asks for faults, from any thread.
#[derive(Default)]
pub struct LiveControl {
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    pace: Duration,
    paused: bool,
    finished: bool,
    requests: VecDeque<Fault>,
}

impl LiveControl {
    fn update(&self, change: impl FnOnce(&mut State)) {
        change(&mut self.state.lock());
        self.changed.notify_all();
    }

    /// Makes every processor wait this long before each of its steps.
    pub fn set_pace(&self, pace: Duration) {
        self.update(|state| state.pace = pace);
    }

    /// Keeps every processor from its next step, or lets them go on.
    pub fn set_paused(&self, paused: bool) {
        self.update(|state| state.paused = paused);
    }

    /// Asks for a fault, which strikes once the network has stabilized after the earlier ones.
    pub fn request(&self, fault: Fault) {
        self.state.lock().requests.push_back(fault);
    }

    /// Lets the run end at full speed, after the faults that have been requested.
    pub fn finish(&self) {
        self.update(|state| state.finished = true);
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.state.lock().finished
    }

    /// Whether the run should stay as it is, because no fault and no end has been asked for.
    pub(crate) fn is_idle(&self) -> bool {
        let state = self.state.lock();
        !state.finished && state.requests.is_empty()
    }

    pub(crate) fn take_request(&self) -> Option<Fault> {
        self.state.lock().requests.pop_front()
    }

    /// A processor's wait before one step.
    pub(crate) fn wait_for_step(&self) {
        let (began, mut state) = (Instant::now(), self.state.lock());
        while !state.finished {
            let remaining = state.pace.saturating_sub(began.elapsed());
            if state.paused {
                self.changed.wait(&mut state);
            } else if remaining.is_zero() {
                return;
            } else {
                self.changed.wait_for(&mut state, remaining);
            }
        }
    }
}
