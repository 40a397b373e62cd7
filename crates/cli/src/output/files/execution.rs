//! `--record` and `--html` for an execution that a search found.

use std::path::Path;

use selfstab_runtime::Recording;

use super::file::OutputFile;
use super::page;
use super::pictures::Wanted;
use crate::output::report::{Origin, Report};
use crate::process::exit::{Exit, Failure, Result};
use crate::protocols::subject::{self, Subject};

/// Confirms the execution by a replay, and writes both files. `graph` names its network.
pub(crate) fn write<S: Subject>(
    subject: &S,
    mut recording: Recording<S::Program>,
    graph: &str,
    record: Option<&Path>,
    html: Option<&Path>,
) -> Result<()> {
    let origin = Origin { source: graph.into(), ..Origin::of(&recording) };
    recording.tags = origin.tags();
    let mut kept = S::Kept::default();
    let outcome = subject::replay(subject, &recording, &mut kept).execute().map_err(|cause| {
        Failure { exit: Exit::Wrong, message: format!("the execution does not replay: {cause}") }
    })?;
    let settings = recording.settings();
    let report = Report::new(subject, &origin, &settings, &outcome, kept);
    let saved = record.map(|path| OutputFile::new(path)?.write(|out| recording.write(out)));
    let drawn = html.map(|path| {
        page::write(
            Wanted { path, colour: None },
            subject,
            &recording,
            &outcome.configuration,
            &report,
        )
    });
    saved.into_iter().chain(drawn).collect()
}
