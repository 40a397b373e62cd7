//! Ends a run at its time limit or at an interrupt, and reports its progress.

use std::time::{Duration, Instant};

use crate::base::limits::{Limits, Stopped};
use crate::base::verdict::Verdict;

const REPORT_EVERY: Duration = Duration::from_millis(100);

/// A thread that takes the protocol's steps itself checks the limits this often. Most steps are
/// quicker than reading the clock, but one of a rules file may take a tenth of a second.
pub(crate) const STEPS_BETWEEN_CHECKS: u64 = 32;

/// How far a run has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The moves so far.
    pub moves: u64,
    /// The faults that have struck so far.
    pub faults: usize,
}

#[derive(Default)]
pub(crate) struct Watchdog<'a> {
    pub limits: Limits<'a>,
    pub reporter: Option<Box<dyn FnMut(Progress) + Send + 'a>>,
    pub faults: usize,
    last_report: Option<Instant>,
}

impl From<Stopped> for Verdict {
    fn from(stopped: Stopped) -> Self {
        match stopped {
            Stopped::Interrupted => Self::Interrupted,
            Stopped::TimedOut => Self::TimedOut,
        }
    }
}

impl Watchdog<'_> {
    /// Starts a new time limit, or lifts it.
    pub(crate) fn allow(&mut self, time: Option<Duration>) {
        self.limits.deadline = time.and_then(|time| Instant::now().checked_add(time));
    }

    pub(crate) fn check(&self) -> Result<(), Verdict> {
        Ok(self.limits.check()?)
    }

    pub(crate) fn report(&mut self, moves: &dyn Fn() -> u64) {
        if let Some(reporter) = &mut self.reporter
            && self.last_report.is_none_or(|then| then.elapsed() >= REPORT_EVERY)
        {
            self.last_report = Some(Instant::now());
            reporter(Progress { moves: moves(), faults: self.faults });
        }
    }
}
