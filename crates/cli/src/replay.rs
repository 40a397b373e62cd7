//! `replay`: a recorded run, taken again on one thread.

use std::fs::File;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use selfstab_protocol::Connectivity;
use selfstab_runtime::{RecordingFile, Replay, ReplayError};

use crate::exit::{Exit, Failure, Result};
use crate::numbers::counted;
use crate::protocols::{ProtocolName, with_protocol};
use crate::report::{Origin, Report, ReportArgs, judge};
use crate::{console, outputs};

const EXAMPLES: &str = "\
Examples:
  selfstab-threads run --graph grid:4x4 --record run.rec
  selfstab-threads replay run.rec --json
  selfstab-threads replay run.rec -vv --html run.html";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct ReplayArgs {
    /// A recording from `run --record` or from `stress`, or - for standard input
    file: PathBuf,

    #[command(flatten)]
    report: ReportArgs,
}

pub(crate) fn command(args: &ReplayArgs) -> Result {
    let path = args.file.as_path();
    outputs::check_paths(args.report.outputs.paths(), [path])?;
    let file = if path == Path::new("-") {
        RecordingFile::read(std::io::stdin().lock())
    } else {
        File::open(path).map_err(ReplayError::Io).and_then(RecordingFile::read)
    };
    let file = file.map_err(|cause| failure(path, &cause))?;
    let name = ProtocolName::from_str(file.protocol(), false).map_err(|_| {
        let name = file.protocol();
        Failure::file(
            path,
            format!("{name:?} is not built in; replay it with the program that ran it"),
        )
    })?;
    with_protocol!(name, P => replay::<P>(args, file))
}

fn replay<P: Connectivity>(args: &ReplayArgs, file: RecordingFile) -> Result {
    args.report.validate::<P>()?;
    let failed = |cause| failure(&args.file, &cause);
    let recording = file.parse::<P>().map_err(failed)?;
    args.report.outputs.check_size(recording.network())?;
    let mut answers = None;
    let outcome = Replay::new(&recording).check(judge(&mut answers)).execute().map_err(failed)?;
    console::note(format!(
        "one serial order explains the logs; the replay made their {}, and every value matched",
        counted(recording.moves(), "move")
    ));
    let (origin, settings) = (Origin::from_tags(&recording.tags), recording.settings());
    Report::new(&origin, &settings, &outcome, Some(&recording), answers).deliver(&args.report)
}

/// Logs that no execution explains are a finding about the run, and not bad input.
fn failure(path: &Path, cause: &ReplayError) -> Failure {
    let finding = matches!(cause, ReplayError::Cycle(_) | ReplayError::Mismatch(_));
    Failure { exit: if finding { Exit::Wrong } else { Exit::Usage }, ..Failure::file(path, cause) }
}
