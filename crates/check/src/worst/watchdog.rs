//! Stops trials on time, whatever a step of the protocol costs.
//!
//! A step may take 20 ns or a large part of a second, so neither reading the clock at every step
//! nor at every thousandth will do. A thread watches the limits, and a step reads only a flag.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use selfstab_runtime::internal::Limits;

const POLL_INTERVAL: Duration = Duration::from_millis(20);

/// How long the trials that are under way get to finish once a limit is reached.
const GRACE_PERIOD: Duration = Duration::from_millis(100);

pub(super) struct Watchdog<'a> {
    limits: Limits<'a>,
    /// Set once the grace period is over, or at once if there is no thread to set it.
    alert: AtomicBool,
}

impl<'a> Watchdog<'a> {
    pub(super) fn new(limits: Limits<'a>) -> Self {
        Self { limits, alert: AtomicBool::new(false) }
    }

    /// Whether a limit has been reached, so that no trial should begin.
    pub(super) fn is_over(&self) -> bool {
        self.limits.check().is_err()
    }

    /// Whether a trial must be abandoned. This is cheap, and works only within [`Self::during`].
    #[inline]
    pub(super) fn must_stop(&self) -> bool {
        self.alert.load(Relaxed) && self.is_over()
    }

    /// Watches the limits while `work` runs.
    pub(super) fn during<T>(&self, work: impl FnOnce() -> T) -> T {
        thread::scope(|scope| {
            let (_working, finished) = mpsc::channel();
            if thread::Builder::new().spawn_scoped(scope, || self.watch(finished)).is_err() {
                self.alert.store(true, Relaxed);
            }
            work()
        })
    }

    /// `finished` gets no message. It is disconnected when the work ends.
    fn watch(&self, finished: Receiver<()>) {
        let still_working = |time| finished.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
        while still_working(POLL_INTERVAL) {
            if self.is_over() && still_working(GRACE_PERIOD) {
                self.alert.store(true, Relaxed);
            }
        }
    }
}
