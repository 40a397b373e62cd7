//! `summarize`: one summary of the lines that any number of campaigns or shards wrote.

use std::collections::{BTreeMap, HashSet};
use std::fs::File;
use std::path::PathBuf;

use clap::Args;
use selfstab_runtime::campaign::{Summary, Trial};

use super::lines;
use super::report::Report;
use crate::console;
use crate::exit::{Failure, Result};
use crate::numbers::grouped;

const EXAMPLES: &str = "\
Examples:
  selfstab-threads summarize part-*.jsonl
  cat part-*.jsonl | selfstab-threads summarize - --json";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct SummarizeArgs {
    /// Lines from `stress --out`, or - for standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
}

pub(crate) fn command(args: &SummarizeArgs) -> Result {
    let (mut summary, mut repeats) = (Summary::default(), 0u64);
    // For each campaign's label and seed, the numbers of its trials.
    let mut seen = BTreeMap::<_, HashSet<u64>>::new();
    for path in &args.files {
        let add = |trial: Trial| {
            summary.add(&trial);
            let numbers = seen.entry((trial.label, trial.campaign_seed)).or_default();
            repeats += u64::from(!numbers.insert(trial.number));
        };
        if path.as_os_str() == "-" {
            lines::read(std::io::stdin().lock(), "standard input", add)?;
        } else if path.is_dir() {
            return Err(Failure::file(path, "this is a folder; name the files in it"));
        } else {
            let file = File::open(path).map_err(|cause| Failure::file(path, cause))?;
            lines::read(file, &path.to_string_lossy(), add)?;
        }
    }
    if summary.trials == 0 {
        return Err(Failure::usage("there is no trial to summarize"));
    }
    if repeats > 0 {
        let repeats = grouped(repeats);
        console::note(format!("lines that repeat an earlier trial, and count again: {repeats}"));
    }
    let campaigns = seen.into_keys().collect();
    Report { campaigns, summary, elapsed: None, interrupted: false }.deliver(args.json)
}
