//! Where each window of a run opened, so that the page's phases have the report's moves.

use std::collections::VecDeque;
use std::iter::once;

use selfstab_runtime::Verdict;

use crate::output::report::Report;

pub(super) struct Windows {
    /// The moves that each later phase took to reach its window.
    costs: VecDeque<u64>,
    /// The moves of the whole run before this phase's window, if it has one.
    opening: Option<u64>,
}

impl Windows {
    pub(super) fn of(report: &Report) -> Self {
        let mut costs = VecDeque::new();
        if report.window.is_some() {
            let phases = once(report.metrics).chain(report.faults.iter().map(|it| &it.metrics));
            costs.extend(phases.map(|metrics| metrics.moves));
        }
        if *report.verdict != Verdict::Verified {
            costs.pop_back();
        }
        Self { opening: costs.pop_front(), costs }
    }

    pub(super) fn opens_after(&self, moves: u64) -> bool {
        self.opening == Some(moves)
    }

    /// The window is complete, after this many moves of the whole run.
    pub(super) fn next_phase(&mut self, moves: u64) {
        self.opening = self.costs.pop_front().map(|cost| moves + cost);
    }
}
