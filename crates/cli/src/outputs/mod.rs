//! The files that `run` and `replay` write beside their report.
//!
//! Each has a flag in [`OutputArgs`], an entry in [`OutputArgs::paths`], a line in
//! [`OutputArgs::write`] and a module that makes its contents.

mod file;
mod nodes_csv;

use std::path::{Path, PathBuf};

use clap::Args;
use selfstab_protocol::Connectivity;

pub(crate) use self::file::{OutputFile, check_paths};
use crate::exit::Result;
use crate::report::Report;

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct OutputArgs {
    /// Write a table with a row for each node
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
}

impl OutputArgs {
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        [&self.csv].into_iter().filter_map(|path| path.as_deref())
    }

    /// Whether some output is made from the run's recording.
    pub(crate) fn need_recording(&self) -> bool {
        false
    }

    /// Writes every file, also after one has failed, and returns the first failure.
    pub(crate) fn write<P: Connectivity>(&self, report: &Report<P>) -> Result<()> {
        let results = [self.csv.as_ref().map(|path| nodes_csv::write(path, report))];
        results.into_iter().flatten().collect()
    }
}
