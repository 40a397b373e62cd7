//! `--html`: the run's recording, replayed into a page.

pub(super) mod ending;
mod phases;
pub(super) mod playback;

use indicatif::ProgressBar;
use selfstab_protocol::Path;
use selfstab_runtime::{Configuration, Recording, Verdict};
use selfstab_view::Outcome;
use selfstab_view::internal::{Cause, PageBuilder, RunInfo, Snapshot, SourceFile};

use self::ending::{DESCRIPTION_TAG, Length, ending};
use self::phases::Phases;
use self::playback::{AnyRegister, Event, Playback, Recorded};
use super::pictures::{self, PictureRequest};
use crate::output::report::Report;
use crate::process::exit::{Exit, Failure, Result};
use crate::process::{console, progress};
use crate::protocols::subject::Subject;

/// With fewer moves and fewer nodes than these, the page is made too soon to show progress.
const MIN_MOVES_FOR_PROGRESS: u64 = 20_000;
const MIN_NODES_FOR_PROGRESS: usize = 300;

const MOVES_PER_PROGRESS_UPDATE: u64 = 1 << 10;

/// `end` is where the run ended, which a recording that filled up does not know.
pub(crate) fn write<S: Subject>(
    request: PictureRequest,
    subject: &S,
    recording: &Recording<S::Program>,
    end: &Configuration<S::Program>,
    report: &Report,
) -> Result<()> {
    let facts = RecordingFacts {
        moves: recording.moves(),
        is_capped: recording.is_capped(),
        description: recording.tags.get(DESCRIPTION_TAG).map(String::as_str),
    };
    write_page(request, &Recorded { subject, recording, end }, facts, report)
}

#[derive(Clone, Copy)]
struct RecordingFacts<'a> {
    moves: u64,
    is_capped: bool,
    description: Option<&'a str>,
}

fn write_page(
    request: PictureRequest,
    playback: &dyn Playback,
    recording: RecordingFacts,
    report: &Report,
) -> Result<()> {
    let (path, path_fields) = (request.path, playback.path_fields());
    let mut collector = Collector {
        page: PageBuilder::new(report.network, &playback.start())?,
        phases: Phases::new(report),
        length: Length::default(),
        is_capped: recording.is_capped,
        is_past_the_end: false,
        progress: progress_line(recording.moves, report),
    };
    // The page itself judges registers that hold paths.
    let replayed = playback.play(path_fields.is_none(), &mut |event| collector.add(event));
    let verdict = replayed.map_err(|cause| Failure {
        exit: Exit::Wrong,
        ..Failure::file(path, format!("the run cannot be replayed: {cause}"))
    })?;
    let end = match path_fields {
        Some(_) => Snapshot::default(),
        None => pictures::snapshot(report, request.colour),
    };
    if recording.is_capped && (verdict == Verdict::Incomplete || collector.is_past_the_end) {
        if !collector.phases.is_complete() {
            collector.page.set_truncated();
        }
        if *report.verdict != Verdict::Incomplete {
            let note = "skips to the end of the run, as the recording filled up; see --record-cap";
            collector.progress.suspend(|| console::note(format!("{} {note}", path.display())));
            collector.skip_to(&playback.end(), &end, report);
        }
    }

    let Collector { page, progress, length, .. } = collector;
    progress.set_message("drawing");
    let info = run_info(report, length, recording.description);
    pictures::write(request, report, |picture| {
        let html = match path_fields {
            Some(fields) => {
                let convert = |register: &AnyRegister| playback.paths(register);
                page.connectivity_html(picture, &info, fields, &convert, Path::split)
            }
            None => page.variables_html(picture, &info, &end, &|node, register| {
                pictures::named(playback.fields(node, register))
            }),
        };
        progress.finish_and_clear();
        html.map_err(|cause| Failure::file(path, cause))
    })
}

fn progress_line(moves: u64, report: &Report) -> ProgressBar {
    if moves < MIN_MOVES_FOR_PROGRESS && report.network.node_count() < MIN_NODES_FOR_PROGRESS {
        return ProgressBar::hidden();
    }
    let line = progress::line("making the page: {human_pos} of {human_len} moves, {wide_msg}");
    line.set_length(moves);
    line.set_message("replaying");
    line
}

fn run_info(report: &Report, length: Length, description: Option<&str>) -> RunInfo {
    let source =
        |(name, text): &(String, String)| SourceFile { name: name.clone(), text: text.clone() };
    // A page with answers needs no words on how an ordinary run ended.
    let has_ending = report.findings.is_none() || report.origin.scripted;
    RunInfo {
        sources: report.about.sources.iter().map(source).collect(),
        copies: !report.model.is_composite(),
        ending: has_ending.then(|| ending(report, length, description)),
        failed: !matches!(report.verdict, Verdict::Verified | Verdict::Incomplete),
    }
}

/// Adds the events of a replay to a page.
struct Collector<'a> {
    page: PageBuilder<AnyRegister>,
    phases: Phases<'a>,
    length: Length,
    is_capped: bool,
    /// A capped recording keeps faults that struck after its last move. A replay without the
    /// protocol's predicate cannot tell, and would show them strike a state that they never met.
    is_past_the_end: bool,
    progress: ProgressBar,
}

impl Collector<'_> {
    fn add(&mut self, event: Event) {
        self.is_past_the_end |=
            matches!(event, Event::Fault(_)) && self.is_capped && !self.phases.expects_fault();
        if self.is_past_the_end {
            return;
        }
        self.length.count(&event);
        let page = &mut self.page;
        match event {
            Event::Move(node, register, firing) => {
                if self.phases.count_move() {
                    page.begin(Cause::Window);
                }
                page.add_move(node, register, firing);
                if self.length.moves.is_multiple_of(MOVES_PER_PROGRESS_UPDATE) {
                    self.progress.set_position(self.length.moves);
                }
            }
            Event::Fault(fault) => {
                self.phases.count_fault();
                page.begin(Cause::Fault(fault.to_string()));
            }
            Event::Corruption(node, register) => page.add_corruption(node, register),
            Event::Flip(link) => page.flip(link),
            Event::Cycle => page.begin(Cause::Cycle),
            Event::Enabled(node, enabled) => page.set_enabled(node, enabled),
            Event::Reached(legitimate) => page.end_step(legitimate),
            Event::Stable(answers) => page.set_stable(answers),
        }
    }

    /// A recording that filled up lacks the end of the run, which the run itself still knows.
    fn skip_to(&mut self, registers: &[AnyRegister], end: &Snapshot, report: &Report) {
        self.page.skip_to(registers, report.down, self.phases.remainder());
        for (node, &enabled) in report.network.nodes().zip(&end.enabled) {
            self.page.set_enabled(node, enabled);
        }
        self.page.end_step(end.legitimate);
        let marks = report.findings.as_ref().map(|findings| findings.marks());
        if let Some(Outcome::Tree(answers) | Outcome::Connectivity(answers)) = marks {
            self.page.set_stable(answers.clone());
        }
    }
}
