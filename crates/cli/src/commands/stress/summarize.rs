//! `summarize`: one summary of the lines that any number of campaigns or shards wrote.

use std::path::PathBuf;

use clap::Args;
use selfstab_graph::internal::{counted, grouped};
use selfstab_runtime::campaign::Summary;

use super::coverage::Coverage;
use super::lines::{self, Line};
use super::report::{Origin, Report};
use crate::process::console;
use crate::process::exit::{Failure, Result};

/// The missing trials that a note names.
const MAX_NAMED: usize = 8;

const EXAMPLES: &str = "\
Examples:
  selfstab-threads summarize part-*.jsonl
  cat part-*.jsonl | selfstab-threads summarize - --json";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct SummarizeArgs {
    /// Files that `stress --out` wrote, or - for standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
}

pub(crate) fn command(args: &SummarizeArgs) -> Result {
    let (mut summary, mut coverage) = (Summary::default(), Coverage::default());
    let mut models = Vec::new();
    for path in &args.files {
        let add = |line: Line| {
            summary.add(&line.trial);
            coverage.add(&line);
            models.extend(line.trial.model.filter(|model| !models.contains(model)));
        };
        if path.as_os_str() == "-" {
            lines::read(std::io::stdin().lock(), "standard input", add)?;
        } else {
            lines::read_file(path, add)?;
        }
    }
    if summary.trials == 0 {
        return Err(Failure::usage("there is no trial to summarize"));
    }
    if let repeats @ 1.. = summary.trials - coverage.distinct() {
        let repeats = grouped(repeats);
        console::note(format!("lines that repeat an earlier trial, and count again: {repeats}"));
    }
    for (label, what) in coverage.changes() {
        console::note(format!("the trials of `{label}` ran on different versions of {what}"));
    }
    for (label, count, numbers) in coverage.gaps() {
        let first = Vec::from_iter(numbers.take(MAX_NAMED).map(|number| number.to_string()));
        let more = if count > MAX_NAMED as u64 { ", ..." } else { "" };
        let (count, first) = (counted(count, "trial"), first.join(", "));
        console::note(format!("{count} missing from `{label}`: {first}{more}; --resume runs them"));
    }
    let (campaigns, distinct, missing) =
        (coverage.campaigns(), coverage.distinct(), coverage.missing());
    Report { campaigns, models, summary, origin: Origin::Stored { distinct, missing } }
        .deliver(args.json)
}
