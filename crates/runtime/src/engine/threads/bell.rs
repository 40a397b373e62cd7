//! How a processor's thread sleeps and is woken. `docs/monitor.md` shows that no wake-up is lost.

use std::sync::Arc;
use std::sync::atomic::Ordering::{AcqRel, Relaxed};
use std::time::Duration;

use crossbeam::utils::CachePadded;

use crate::sync::{AtomicBool, Parker, Unparker};

/// The end that anyone may ring.
pub(crate) struct Bell {
    rung: Arc<CachePadded<AtomicBool>>,
    unparker: Unparker,
}

/// The end that the processor's thread listens on.
pub(crate) struct Ear {
    rung: Arc<CachePadded<AtomicBool>>,
    parker: Parker,
}

pub(crate) fn pair() -> (Bell, Ear) {
    let (rung, parker) = (Arc::new(CachePadded::new(AtomicBool::new(false))), Parker::new());
    (Bell { rung: rung.clone(), unparker: parker.unparker().clone() }, Ear { rung, parker })
}

impl Bell {
    /// A swap even when the bell has rung already: a plain load would leave nothing for
    /// [`Ear::reset`] to acquire, and the loop that follows could miss the caller's write.
    pub(crate) fn ring(&self) {
        if !self.rung.swap(true, AcqRel) {
            self.unparker.unpark();
        }
    }
}

impl Ear {
    /// Call before a loop. That loop sees whatever was written before any ring that this clears.
    pub(crate) fn reset(&self) {
        self.rung.swap(false, AcqRel);
    }

    pub(crate) fn has_rung(&self) -> bool {
        self.rung.load(Relaxed)
    }

    /// Sleeps until the bell rings or `limit` passes. It may return early.
    pub(crate) fn sleep(&self, limit: Duration) {
        if !self.has_rung() {
            self.parker.park_timeout(limit);
        }
    }
}
