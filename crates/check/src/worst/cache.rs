//! A lock-free cache from 64-bit fingerprints to small numbers, which all trials share.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A key's value never changes, so the threads need no ordering among them, and an entry that is
/// overwritten costs only time.
///
/// The lowest byte of a slot is the value, and the rest is the key. The slot's index stands for the
/// key's lowest byte.
pub(super) struct Cache(Vec<AtomicU64>);

impl Cache {
    const SLOTS: usize = 1 << 17;

    pub(super) fn new() -> Self {
        Self((0..Self::SLOTS).map(|_| AtomicU64::new(0)).collect())
    }

    #[inline]
    pub(super) fn get(&self, key: u64) -> Option<i8> {
        let entry = self.slot(key).load(Relaxed);
        (entry >> 8 == key >> 8).then_some(entry as i8)
    }

    #[inline]
    pub(super) fn insert(&self, key: u64, value: i8) {
        self.slot(key).store(key & !0xff | u64::from(value as u8), Relaxed);
    }

    #[inline]
    fn slot(&self, key: u64) -> &AtomicU64 {
        &self.0[key as usize % Self::SLOTS]
    }
}
