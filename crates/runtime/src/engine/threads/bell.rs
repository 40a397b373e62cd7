//! How a processor's thread sleeps and is woken. `docs/monitor.md` shows that no wake-up is lost.

use std::sync::Arc;
use std::sync::atomic::Ordering::{AcqRel, Relaxed};
use std::time::Duration;

use crossbeam::utils::CachePadded;

use crate::sync::{AtomicU32, Parker, Unparker};

const SILENT: u32 = 0;
const SOFT: u32 = 1;
const LOUD: u32 = 3;

/// The end that anyone may ring.
pub(crate) struct Bell {
    rung: Arc<CachePadded<AtomicU32>>,
    unparker: Unparker,
}

/// The end that the processor's thread listens on.
pub(crate) struct Ear {
    rung: Arc<CachePadded<AtomicU32>>,
    parker: Parker,
}

pub(crate) fn pair() -> (Bell, Ear) {
    let (rung, parker) = (Arc::new(CachePadded::new(AtomicU32::new(SILENT))), Parker::new());
    (Bell { rung: rung.clone(), unparker: parker.unparker().clone() }, Ear { rung, parker })
}

impl Bell {
    pub(crate) fn ring(&self) {
        self.sound(LOUD);
    }

    /// Wakes the thread, and tells it that there is no hurry.
    pub(crate) fn ring_softly(&self) {
        self.sound(SOFT);
    }

    /// A write even when the bell has rung already: a plain load would leave nothing for
    /// [`Ear::reset`] to acquire, and the loop that follows could miss the caller's move.
    fn sound(&self, volume: u32) {
        if self.rung.fetch_or(volume, AcqRel) == SILENT {
            self.unparker.unpark();
        }
    }
}

impl Ear {
    /// Call before a loop. That loop sees whatever was written before any ring that this clears.
    pub(crate) fn reset(&self) {
        self.rung.swap(SILENT, AcqRel);
    }

    /// Sleeps until the bell has rung or `limit` passes. It may return early.
    pub(crate) fn sleep(&self, limit: Duration) {
        self.parker.park_timeout(limit);
    }

    /// Whether it has rung since the reset, and only softly.
    pub(crate) fn is_soft(&self) -> bool {
        self.rung.load(Relaxed) == SOFT
    }
}
