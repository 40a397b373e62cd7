//! `run`: one protocol on one network.

mod args;
pub(crate) mod auto;
pub(crate) mod saved_start;
mod setup;
mod watch;

use std::io::{self, Write};
use std::path::Path;

use selfstab_runtime::Verdict;

pub(crate) use self::args::{Ports, RunArgs, StartChoice};
use self::setup::Setup;
use crate::numbers::counted;
use crate::output::files::{self, OutputFile};
use crate::output::report::Report;
use crate::process::exit::Result;
use crate::process::{console, interrupt, progress};
use crate::protocols::subject::{self, Kind, Subject};

pub(crate) fn command<S: Subject>(subject: &S, args: &RunArgs) -> Result {
    let about = subject.about();
    let Setup { network, mut settings, origin, saved_start } = Setup::new(args, about)?;
    args.report.outputs.check_colour(subject, &network, &settings)?;
    // Binding a large network takes time, and only a rules file has notes.
    if about.kind == Kind::Rules {
        let clean = subject::bind(subject, network.clone(), &settings)?;
        subject.notes(&clean).into_iter().for_each(console::note);
    }

    let mut check_state = subject.prepare(&network, &settings);
    let check = |stable: &_| subject.check(stable, &mut check_state);
    let mut run = subject::run(subject, network.clone(), settings.clone(), check)
        .last_of_the_process()
        .interrupt_on(interrupt::flag());
    if let Some(saved) = saved_start {
        run = run.start_from(saved.registers(subject, &network, &settings, args.ports)?);
    }
    let task = interrupt::awaiting("the processors to stop");
    let mut outcome = if args.watch {
        watch::execute(subject, run, args.network.graph(), &network, &mut settings)?
    } else {
        run.on_progress(progress::of_run(settings.faults.len())).execute()?
    };
    drop(task);
    interrupt::stop_watching(outcome.verdict == Verdict::Interrupted);

    let mut saving = Ok(());
    if let (Some(path), Some(recording)) = (&args.record, &mut outcome.recording) {
        recording.tags = origin.tags();
        let capped_at = recording.is_capped().then(|| recording.moves());
        saving = save_recording(path, args, capped_at, &|out| recording.write(out));
    }
    let report = Report::new(subject, &origin, &settings, &outcome, check_state);
    let exit = args.report.deliver(&report, &|request| {
        let recording = outcome.recording.as_ref().expect("a run with --html is recorded");
        let _task = interrupt::awaiting("the replay page to be drawn");
        files::page::write(request, subject, recording, &outcome.configuration, &report)
    });
    if outcome.verdict == Verdict::TimedOut {
        advise_after_timeout(&report);
    }
    // The process is about to end, and frees a million registers faster than their destructors.
    std::mem::forget(report);
    std::mem::forget(outcome);
    saving.and(exit)
}

fn advise_after_timeout(report: &Report) {
    if let Some(intended) = report.about.intended_model_unless(report.model) {
        console::note(format!(
            "try --model {intended}, or --engine sim --daemon {intended} to simulate that model"
        ));
    }
    let general = "--timeout allows more time; `check` on a small network says whether the \
                   protocol stabilizes at all";
    match report.about.costs {
        Some(costs) => costs.advice(report.settings, report.faults).iter().for_each(console::note),
        None => console::note(general),
    }
}

/// `capped_at` is the number of moves in a recording that has reached `--record-cap`.
fn save_recording(
    path: &Path,
    args: &RunArgs,
    capped_at: Option<u64>,
    write: &dyn Fn(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    if files::is_spared(path) {
        return Ok(());
    }
    if let Some(moves) = capped_at {
        console::note(format!(
            "the recording reached its cap of {} MiB, and holds the run's first {}; \
             --record-cap raises it",
            args.record_cap,
            counted(moves, "move")
        ));
    }
    OutputFile::new(path)?.write(|out| write(out))
}
