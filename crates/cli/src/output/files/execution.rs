//! `--record`, `--html` and `--svg` for an execution that a search found.

use std::path::Path;

use selfstab_runtime::{Recording, ReplayError};
use selfstab_view::internal::{ExecutionFigure, Row, is_row_shown};

use super::file::OutputFile;
use super::page::ending::{DESCRIPTION_TAG, Length, ending};
use super::page::playback::{Event, Playback, Recorded};
use super::pictures::{self, PictureRequest};
use super::{extension, page};
use crate::output::report::{Origin, Report};
use crate::process::exit::{Exit, Failure, Result};
use crate::protocols::subject::{self, Subject};

/// The files to write, and what they say besides the execution.
pub(crate) struct ExecutionFiles<'a> {
    pub record: Option<&'a Path>,
    pub html: Option<&'a Path>,
    pub svg: Option<&'a Path>,
    /// The name of the network.
    pub graph: &'a str,
    /// A sentence on what the execution shows. By default it follows from how it ends.
    pub description: Option<&'a str>,
}

/// Confirms the execution by a replay, and writes every file, also after one has failed.
pub(crate) fn save<S: Subject>(
    subject: &S,
    mut recording: Recording<S::Program>,
    files: &ExecutionFiles,
) -> Result<()> {
    let origin = Origin { source: files.graph.into(), ..Origin::of(&recording) };
    recording.tags = origin.tags();
    if let Some(description) = files.description {
        recording.tags.insert(DESCRIPTION_TAG.into(), description.into());
    }
    let (recording, mut check_state) = (&recording, S::CheckState::default());
    let outcome =
        subject::replay(subject, recording, &mut check_state).execute().map_err(not_replayed)?;
    let (settings, end) = (recording.settings(), &outcome.configuration);
    let report = Report::new(subject, &origin, &settings, &outcome, check_state);

    let saved = files
        .record
        .map_or(Ok(()), |path| OutputFile::new(path)?.write(|out| recording.write(out)));
    let page = files.html.map_or(Ok(()), |path| {
        page::write(PictureRequest { path, colour: None }, subject, recording, end, &report)
    });
    let figure = files.svg.map_or(Ok(()), |path| {
        write_figure(path, &Recorded { subject, recording, end }, &report, files.description)
    });
    saved.and(page).and(figure)
}

fn not_replayed(cause: ReplayError) -> Failure {
    Failure { exit: Exit::Wrong, message: format!("the execution does not replay: {cause}") }
}

/// One replay measures the execution, so that a second need keep only the rows that are shown.
fn write_figure(
    path: &Path,
    playback: &dyn Playback,
    report: &Report,
    description: Option<&str>,
) -> Result<()> {
    extension::note_mismatch(path, "SVG");
    let mut length = Length::default();
    playback.play(false, &mut |event| length.count(&event)).map_err(not_replayed)?;

    let Report { network, roots, model, .. } = *report;
    let protocol = report.parameters.after(report.about.name);
    let inputs = network.nodes().map(|node| pictures::named(report.registers.inputs(node)));
    let figure = ExecutionFigure {
        network,
        roots,
        inputs: &Vec::from_iter(inputs),
        model,
        rows: rows(playback, report, length).map_err(not_replayed)?,
        cycle_from: length.cycle_from,
        title: &format!("{protocol} on {}, {model} model", pictures::title(&report.origin.source)),
        description: &ending(report, length, description),
    };
    OutputFile::new(path)?.write(|out| out.write_all(figure.svg().as_bytes()))
}

fn rows(playback: &dyn Playback, report: &Report, length: Length) -> Result<Vec<Row>, ReplayError> {
    let (mut registers, mut enabled) = (playback.start(), vec![false; report.network.node_count()]);
    let (mut rows, mut moves, mut step) = (Vec::new(), Vec::new(), 0);
    playback.play(true, &mut |event| match event {
        Event::Move(node, register, firing) => {
            registers[node.index()] = register;
            moves.push((node, firing));
        }
        Event::Enabled(node, is_enabled) => enabled[node.index()] = is_enabled,
        Event::Reached(legitimate) => {
            let moves = std::mem::take(&mut moves);
            if is_row_shown(step, length.steps, length.cycle_from) {
                let each = report.network.nodes().zip(&registers);
                let named = each.map(|(node, it)| pictures::named(playback.fields(node, it)));
                let (registers, enabled) = (named.collect(), enabled.clone());
                rows.push(Row { step, moves, registers, enabled, legitimate });
            }
            step += 1;
        }
        _ => {}
    })?;
    Ok(rows)
}
