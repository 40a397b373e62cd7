//! When long work must stop: at an interrupt, or at a deadline.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

/// What ends a run or a search early.
#[derive(Clone, Copy, Debug, Default)]
pub struct Limits<'a> {
    /// Work stops soon after this is set.
    pub interrupt: Option<&'a AtomicBool>,
    /// Work stops soon after this time.
    pub deadline: Option<Instant>,
}

/// The limit that was reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stopped {
    /// The interrupt flag was set.
    Interrupted,
    /// The deadline has passed.
    TimedOut,
}

impl Limits<'_> {
    /// Fails once a limit is reached. With a deadline it reads the clock, in about 25 ns.
    #[inline]
    pub fn check(&self) -> Result<(), Stopped> {
        if self.interrupt.is_some_and(|flag| flag.load(Relaxed)) {
            Err(Stopped::Interrupted)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Stopped::TimedOut)
        } else {
            Ok(())
        }
    }
}
