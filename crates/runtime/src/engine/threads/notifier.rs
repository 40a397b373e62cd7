//! How a processor's thread sleeps and is woken. `docs/monitor.md` shows that no wake-up is lost.

use std::sync::Arc;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::time::Duration;

use crossbeam::utils::CachePadded;

use crate::base::sync::{AtomicU32, Parker, Unparker};

// The values of the flag. `URGENT` includes the bit of `LOW_PRIORITY`, so that
// `fetch_or` can only raise it.
const CLEAR: u32 = 0;
const LOW_PRIORITY: u32 = 1;
const URGENT: u32 = 3;

struct State {
    flag: AtomicU32,
    /// Rises as a sleep with no time limit begins, and again as it ends, so it is odd in between.
    sleeps: AtomicU32,
}

/// The end through which anyone may wake the thread.
pub(crate) struct Notifier {
    state: Arc<CachePadded<State>>,
    unparker: Unparker,
}

/// The end on which the processor's thread sleeps.
pub(crate) struct Waiter {
    state: Arc<CachePadded<State>>,
    parker: Parker,
}

pub(crate) fn pair() -> (Notifier, Waiter) {
    let state = State { flag: AtomicU32::new(CLEAR), sleeps: AtomicU32::new(0) };
    let (state, parker) = (Arc::new(CachePadded::new(state)), Parker::new());
    (
        Notifier { state: state.clone(), unparker: parker.unparker().clone() },
        Waiter { state, parker },
    )
}

/// Whether at some moment every thread slept with no time limit, and none had been notified.
///
/// One pass would not do: a thread could notify one that has been checked, and be asleep by the time
/// of its own check. So the flags are read between two reads of the sleep counts. Acquire: a thread
/// notifies before it counts a sleep, and counts the sleep's end before it clears its flag.
pub(crate) fn all_asleep(notifiers: &[Notifier]) -> bool {
    let sleeps = || notifiers.iter().map(|notifier| notifier.state.sleeps.load(Acquire));
    let before: Vec<_> = sleeps().take_while(|count| count % 2 == 1).collect();
    before.len() == notifiers.len()
        && notifiers.iter().all(|notifier| notifier.state.flag.load(Acquire) == CLEAR)
        && sleeps().eq(before)
}

impl Notifier {
    pub(crate) fn notify(&self) {
        self.raise(URGENT);
    }

    /// Wakes the thread, and tells it that there is no hurry.
    pub(crate) fn notify_low_priority(&self) {
        self.raise(LOW_PRIORITY);
    }

    /// This writes even if the flag is set already. A plain load would leave nothing for
    /// [`Waiter::reset`] to synchronize with, and the next loop could miss the caller's move.
    fn raise(&self, level: u32) {
        if self.state.flag.fetch_or(level, AcqRel) == CLEAR {
            self.unparker.unpark();
        }
    }
}

impl Waiter {
    /// Call before a loop. That loop sees all that was written before a notification cleared here.
    pub(crate) fn reset(&self) {
        self.state.flag.swap(CLEAR, AcqRel);
    }

    /// Sleeps until it is notified or `limit` passes. With a limit it may return early.
    pub(crate) fn sleep(&self, limit: Option<Duration>) {
        if let Some(limit) = limit {
            return self.parker.park_timeout(limit);
        }
        self.state.sleeps.fetch_add(1, Release);
        // The parker may hold a token from an earlier notification. That must not end this sleep,
        // because the extra loop could hide a lost wake-up.
        while self.state.flag.load(Relaxed) == CLEAR {
            self.parker.park();
        }
        self.state.sleeps.fetch_add(1, Release);
    }

    /// Whether it has been notified since the reset, and only with low priority.
    pub(crate) fn is_low_priority(&self) -> bool {
        self.state.flag.load(Relaxed) == LOW_PRIORITY
    }
}
