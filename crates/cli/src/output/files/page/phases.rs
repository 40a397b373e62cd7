//! Compares a replay's phases with the report's: where each window opens, and whether a capped
//! recording has ended.

use std::iter::once;

use selfstab_runtime::Verdict;

use crate::numbers::counted;
use crate::output::report::Report;

pub(super) struct Phases<'a> {
    report: &'a Report<'a>,
    /// The faults yet to come that do not wait for the network to stabilize, and so begin no phase.
    early_faults: usize,
    /// 0 for the start, and then 1 more for each fault.
    current: usize,
    /// The moves replayed in the current phase.
    moves: u64,
}

impl<'a> Phases<'a> {
    pub(super) fn new(report: &'a Report<'a>) -> Self {
        Self { report, early_faults: report.settings.early_faults.len(), current: 0, moves: 0 }
    }

    /// The moves that the current phase took, up to its window if it has one.
    fn cost(&self) -> Option<u64> {
        let recoveries = self.report.faults.iter().map(|fault| &fault.metrics);
        Some(once(self.report.metrics).chain(recoveries).nth(self.current)?.moves)
    }

    /// Counts a move, and returns whether it is the first of a window.
    pub(super) fn count_move(&mut self) -> bool {
        let stabilized =
            self.current < self.report.faults.len() || *self.report.verdict == Verdict::Verified;
        let opens = self.report.window.is_some() && stabilized && self.cost() == Some(self.moves);
        self.moves += 1;
        opens
    }

    /// Whether all moves of the current phase have been replayed.
    pub(super) fn is_complete(&self) -> bool {
        let window = self.report.window.unwrap_or(0);
        self.cost().is_some_and(|cost| self.moves >= cost.saturating_add(window))
    }

    /// Whether the next fault is at its true place in the run.
    pub(super) fn expects_fault(&self) -> bool {
        self.early_faults > 0 || self.is_complete()
    }

    pub(super) fn count_fault(&mut self) {
        match self.early_faults {
            0 => (self.current, self.moves) = (self.current + 1, 0),
            _ => self.early_faults -= 1,
        }
    }

    /// What the run did after the moves replayed so far, with the report's costs.
    pub(super) fn remainder(&self) -> String {
        let rest = match self.cost().filter(|&cost| cost > self.moves) {
            Some(cost) => Some(counted(cost - self.moves, "more move")),
            None => (!self.is_complete()).then(|| "the rest of the window".to_owned()),
        };
        let later = self.report.faults.iter().skip(self.current);
        let later = later.map(|it| format!("{} ({})", it.fault, counted(it.metrics.moves, "move")));
        Vec::from_iter(rest.into_iter().chain(later)).join(", then ")
    }
}
