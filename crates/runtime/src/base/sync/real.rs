//! The primitives of a normal build.

use std::sync::Arc;
pub(crate) use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, fence};
pub(crate) use std::thread::{sleep, yield_now};

pub(crate) use crossbeam::queue::SegQueue as Queue;
pub(crate) use crossbeam::sync::{Parker, Unparker};
pub(crate) use parking_lot::{Condvar, Mutex, MutexGuard};

/// An `Arc` that can be read and replaced without a lock.
pub(crate) struct ArcSwap<T>(arc_swap::ArcSwap<T>);

impl<T> ArcSwap<T> {
    pub(crate) fn new(value: Arc<T>) -> Self {
        Self(arc_swap::ArcSwap::new(value))
    }

    #[inline(always)]
    pub(crate) fn peek<U>(&self, look: impl FnOnce(&Arc<T>) -> U) -> U {
        look(&self.0.load())
    }

    #[inline]
    pub(crate) fn store(&self, value: Arc<T>) {
        self.0.store(value);
    }
}
