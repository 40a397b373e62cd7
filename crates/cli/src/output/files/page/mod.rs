//! `--html`: the run's recording, replayed into a page.

mod standing;
mod windows;

use indicatif::ProgressBar;
use selfstab_protocol::Path;
use selfstab_runtime::{Configuration, Event, Recording, Replay, Verdict};
use selfstab_view::Outcome;
use selfstab_view::page::{self, Firing, Page, Story};

use self::standing::Standing;
use self::windows::Windows;
use super::pictures::{self, Wanted};
use crate::output::report::Report;
use crate::process::exit::{Exit, Failure, Result};
use crate::process::{console, progress};
use crate::protocols::subject::{Register, Subject};

/// With fewer moves and fewer nodes than these, the page is made too soon to show progress.
const QUICK: (u64, usize) = (20_000, 300);

/// The progress line is told of one move in so many.
const MOVES_A_TICK: u64 = 1 << 10;

/// `end` is where the run ended, which a recording that filled up does not know.
pub(crate) fn write<S: Subject>(
    wanted: Wanted,
    subject: &S,
    recording: &Recording<S::Program>,
    end: &Configuration<S::Program>,
    report: &Report,
) -> Result<()> {
    let path = wanted.path;
    let mut scribe = Scribe {
        subject,
        page: Page::new(recording.network(), recording.start_registers())?,
        standing: subject.paths().is_none().then(|| Standing::new(report.network)),
        windows: Windows::of(report),
        progress: progress_line(recording.moves(), report),
        moves: 0,
    };
    let replayed = Replay::new(recording).observe(|event| scribe.add(event)).execute();
    let replayed = replayed.map_err(|cause| Failure {
        exit: Exit::Wrong,
        ..Failure::file(path, format!("the run cannot be replayed: {cause}"))
    })?;
    if replayed.verdict == Verdict::Incomplete && *report.verdict != Verdict::Incomplete {
        let note = "skips to the end of the run, as the recording filled up; see --record-cap";
        scribe.progress.suspend(|| console::note(format!("{} {note}", path.display())));
        scribe.skip_to(end, report);
    }

    let Scribe { mut page, progress, .. } = scribe;
    progress.set_message("drawing");
    page.tell(story(report));
    pictures::write(wanted, report, |picture| {
        let html = match subject.paths() {
            Some(paths) => page.html_of_paths(picture, paths.fields, paths.spell, Path::split),
            None => page.html_of_variables(picture, |node, register| {
                pictures::named(subject.fields(end, node, register))
            }),
        };
        progress.finish_and_clear();
        html.map_err(|cause| Failure::file(path, cause))
    })
}

fn progress_line(moves: u64, report: &Report) -> ProgressBar {
    if moves < QUICK.0 && report.network.node_count() < QUICK.1 {
        return ProgressBar::hidden();
    }
    let line = progress::line("making the page: {human_pos} of {human_len} moves, {wide_msg}");
    line.set_length(moves);
    line.set_message("replaying");
    line
}

/// A page with answers needs no words on how an ordinary run ended.
fn story(report: &Report) -> Story {
    let tells_ending = report.findings.is_none() || report.origin.scripted;
    Story {
        source: report.about.rules.map(str::to_owned),
        copies: pictures::composite_daemon(report.settings).is_none(),
        ending: tells_ending.then(|| report.message.clone()),
        failed: !matches!(report.verdict, Verdict::Verified | Verdict::Incomplete),
    }
}

/// Turns the events of a replay into those of a page.
struct Scribe<'a, S: Subject> {
    subject: &'a S,
    page: Page<Register<S>>,
    /// `None` if the page judges the registers itself, as it does paths.
    standing: Option<Standing>,
    windows: Windows,
    progress: ProgressBar,
    moves: u64,
}

impl<S: Subject> Scribe<'_, S> {
    fn add(&mut self, event: Event<S::Program>) {
        if let Some(standing) = &mut self.standing {
            standing.note(&event);
        }
        let page = &mut self.page;
        match event {
            Event::Fired(_, firing) => {
                let (rule, reads) = (firing.rule.clone(), firing.reads.clone());
                page.push(page::Event::Fired(Firing { rule, line: firing.line, reads }));
            }
            Event::Move(node, register) => {
                if self.windows.opens_after(self.moves) {
                    page.push(page::Event::Window);
                }
                page.push(page::Event::Move(node, register));
                self.moves += 1;
                if self.moves.is_multiple_of(MOVES_A_TICK) {
                    self.progress.set_position(self.moves);
                }
            }
            Event::Fault(fault) => page.push(page::Event::Fault(&fault.to_string())),
            Event::Corruption(node, register) => page.push(page::Event::Corruption(node, register)),
            Event::Flip(link) => page.push(page::Event::Flip(link)),
            Event::Cycle => page.push(page::Event::Cycle),
            Event::Reached(now) => self.reach(now),
            Event::Stable(stable) => {
                self.windows.next_phase(self.moves);
                if let Some(paths) = self.subject.paths() {
                    page.push(page::Event::Stable(&(paths.answers)(stable)));
                }
            }
            _ => {}
        }
    }

    fn reach(&mut self, now: &Configuration<S::Program>) {
        let mut legitimate = None;
        if let Some(standing) = &mut self.standing {
            standing.update(now, |node, is| self.page.push(page::Event::Enabled(node, is)));
            legitimate = standing.is_legitimate(self.subject, now);
        }
        self.page.push(page::Event::Reached(legitimate));
    }

    /// A recording that filled up lacks the end of the run, which the run itself still knows.
    fn skip_to(&mut self, end: &Configuration<S::Program>, report: &Report) {
        let registers: Vec<_> = end.network().nodes().map(|v| end.register(v).clone()).collect();
        self.page.push(page::Event::Skip(&registers, end.down()));
        self.standing.iter_mut().for_each(Standing::forget);
        self.reach(end);
        let marks = report.findings.as_ref().map(|findings| findings.marks());
        if let Some(Outcome::Tree(answers) | Outcome::Connectivity(answers)) = marks {
            self.page.push(page::Event::Stable(answers));
        }
    }
}
