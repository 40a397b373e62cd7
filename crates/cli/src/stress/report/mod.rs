//! The summary that ends `stress` and `summarize`, as text or as JSON.

mod histogram;
mod json;
mod text;

use std::time::Duration;

use selfstab_runtime::campaign::Summary;

pub(super) use self::text::account;
use crate::console;
use crate::exit::{self, Result};

/// The percentiles that a summary gives, by name.
const PERCENTILES: [(&str, f64); 5] =
    [("min", 0.0), ("p50", 0.5), ("p90", 0.9), ("p99", 0.99), ("max", 1.0)];

pub(super) struct Report {
    /// The label and the seed of each campaign.
    pub campaigns: Vec<(String, u64)>,
    pub summary: Summary,
    /// Stored lines do not tell it.
    pub elapsed: Option<Duration>,
    pub interrupted: bool,
}

impl Report {
    pub(super) fn deliver(mut self, json: bool) -> Result {
        self.summary.failed.sort_by_key(|trial| trial.number);
        console::print(|out| if json { json::write(out, &self) } else { text::write(out, &self) })?;
        self.exit()
    }

    pub(super) fn exit(&self) -> Result {
        exit::of_trials(self.summary.failures, self.summary.timeouts, self.interrupted)
    }
}
