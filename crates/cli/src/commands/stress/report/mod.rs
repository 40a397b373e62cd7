//! The summary that ends `stress` and `summarize`, as text or as JSON.

mod histogram;
mod json;
mod text;

use std::time::Duration;

use selfstab_protocol::Model;
use selfstab_runtime::campaign::Summary;

pub(super) use self::text::describe_trial;
use crate::process::console;
use crate::process::exit::{self, Failure, Result};

/// The percentiles that a summary gives, by name.
const PERCENTILES: [(&str, f64); 5] =
    [("min", 0.0), ("p50", 0.5), ("p90", 0.9), ("p99", 0.99), ("max", 1.0)];

pub(super) struct Report {
    /// The label and the seed of each campaign.
    pub campaigns: Vec<(String, u64)>,
    /// The models that the trials ran in.
    pub models: Vec<Model>,
    pub summary: Summary,
    pub origin: Origin,
}

pub(super) enum Origin {
    Run {
        elapsed: Duration,
        interrupted: bool,
        /// The trials that `--resume` found done. The summary includes them.
        resumed: u64,
        /// What ended the campaign early.
        error: Option<Failure>,
    },
    Stored {
        distinct: u64,
        missing: Option<u64>,
    },
}

impl Report {
    pub(super) fn deliver(mut self, json: bool) -> Result {
        self.summary.failed.sort_by_key(|trial| trial.number);
        let write = if json { json::write } else { text::write };
        let printed = console::print(|out| write(out, &self));
        self.exit(printed)
    }

    pub(super) fn exit(self, printed: Result<()>) -> Result {
        let (interrupted, error) = match self.origin {
            Origin::Run { interrupted, error, .. } => (interrupted, error),
            Origin::Stored { .. } => (false, None),
        };
        let verdict = exit::of_trials(self.summary.failures, self.summary.timeouts, interrupted);
        exit::with_errors(verdict, error.into_iter().chain(printed.err()))
    }
}
