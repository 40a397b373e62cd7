//! `replay`: repeats a recorded run on one thread.

use std::fs::File;
use std::path::{Path, PathBuf};

use clap::Args;
use selfstab_protocol::internal::Program;
use selfstab_runtime::{Recording, RecordingFile, ReplayError};

use crate::numbers::counted;
use crate::output::delivery::ReportArgs;
use crate::output::files;
use crate::output::report::{Origin, Report};
use crate::process::console;
use crate::process::exit::{Exit, Failure, Result, with_flags};
use crate::protocols::subject::{self, Subject};

const EXAMPLES: &str = "\
Examples:
  selfstab-threads run --graph grid:4x4 --record run.rec
  selfstab-threads replay run.rec --json
  selfstab-threads replay run.rec -vv --html run.html";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct ReplayArgs {
    /// A recording from --record or from a failed `stress` trial, or - for standard input
    pub file: PathBuf,

    #[command(flatten)]
    report: ReportArgs,
}

/// Reads the file, whose header names the protocol that can parse the rest.
pub(crate) fn read(args: &ReplayArgs) -> Result<RecordingFile> {
    let path = args.file.as_path();
    files::check_paths(args.report.outputs.paths(), [path])?;
    let file = if path == Path::new("-") {
        RecordingFile::read(std::io::stdin().lock())
    } else {
        File::open(path).map_err(ReplayError::Io).and_then(RecordingFile::read)
    };
    file.map_err(|cause| failure(path, &cause))
}

pub(crate) fn parse<P: Program>(args: &ReplayArgs, file: RecordingFile) -> Result<Recording<P>> {
    file.parse().map_err(|cause| failure(&args.file, &cause))
}

pub(crate) fn command<S: Subject>(
    subject: &S,
    args: &ReplayArgs,
    recording: &Recording<S::Program>,
) -> Result {
    args.report.validate(subject.about())?;
    args.report.outputs.check_size(recording.network())?;
    args.report.outputs.check_colour(subject, recording.network(), &recording.settings())?;
    let mut check_state = S::CheckState::default();
    let outcome = subject::replay(subject, recording, &mut check_state).execute();
    let outcome = outcome.map_err(|cause| failure(&args.file, &cause))?;
    let (origin, settings) = (Origin::of(recording), recording.settings());
    let report = Report::new(subject, &origin, &settings, &outcome, check_state);
    note_success(&report, recording.moves());
    args.report.deliver(&report, &|request| {
        files::page::write(request, subject, recording, &outcome.configuration, &report)
    })
}

fn note_success(report: &Report, moves: u64) {
    let (moves, model) = (counted(moves, "move"), report.model);
    console::note(if report.origin.scripted {
        format!("the replay made the execution's {moves}, and it ends as the search said")
    } else {
        format!(
            "one serial order of the {model} model explains the logs; the replay made their \
             {moves}, and every value matched"
        )
    });
}

/// If no execution explains the logs, the recorded run was wrong. Any other error is bad input.
fn failure(path: &Path, cause: &ReplayError) -> Failure {
    let finding = matches!(cause, ReplayError::Cycle(_) | ReplayError::Mismatch(_));
    Failure {
        exit: if finding { Exit::Wrong } else { Exit::Usage },
        ..Failure::file(path, with_flags(cause))
    }
}
