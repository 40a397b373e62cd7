//! Every concurrency primitive is imported from here, so that loom can check the code that ships.
//!
//! Both sides offer the same items. loom cannot see inside arc-swap, crossbeam or parking_lot, so
//! its side states what the runtime assumes of them.

#[cfg(loom)]
mod mock;
#[cfg(loom)]
pub(crate) use mock::*;

#[cfg(not(loom))]
mod real;
#[cfg(not(loom))]
pub(crate) use real::*;
