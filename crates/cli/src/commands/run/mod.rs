//! `run`: one protocol on one network.

mod args;
pub(crate) mod auto;
pub(crate) mod saved_start;
mod setup;

use std::path::Path;

use selfstab_protocol::Model;
use selfstab_protocol::internal::Program;
use selfstab_runtime::{Recording, Recovery, Settings, Verdict};

pub(crate) use self::args::{Ports, RunArgs, StartChoice};
use self::setup::Setup;
use crate::numbers::counted;
use crate::output::files::{self, OutputFile};
use crate::output::report::Report;
use crate::process::exit::Result;
use crate::process::{console, interrupt, progress};
use crate::protocols::subject::{self, About, Kind, Subject};

pub(crate) fn command<S: Subject>(subject: &S, args: &RunArgs) -> Result {
    let about = subject.about();
    let Setup { network, settings, origin } = Setup::new(args, about)?;
    args.report.outputs.check_colour(subject, &network, &settings)?;
    let read = |file| saved_start::read(subject, file, &network, &settings, args.ports);
    let saved = args.start.file().map(read).transpose()?;
    if about.kind == Kind::Rules {
        let clean = subject::bind(subject, network.clone(), &settings)?;
        subject.notes(&clean).into_iter().for_each(console::note);
    }
    about.costs.iter().flat_map(|it| it.warnings(&network, &settings)).for_each(console::note);

    let mut kept = subject.prepare(&network, &settings);
    let check = |stable: &_| subject.check(stable, &mut kept);
    let mut run = subject::run(subject, network.clone(), settings.clone(), check)
        .last_of_the_process()
        .interrupt_on(interrupt::flag())
        .on_progress(progress::of_run(settings.faults.len()));
    if let Some(registers) = saved {
        run = run.start_from(registers);
    }
    let task = interrupt::awaiting("the processors to stop");
    let mut outcome = run.execute()?;
    drop(task);
    interrupt::stop_watching(outcome.verdict == Verdict::Interrupted);

    let mut saving = Ok(());
    if let (Some(path), Some(recording)) = (&args.record, &mut outcome.recording) {
        recording.tags = origin.tags();
        saving = save(path, recording, args);
    }
    let report = Report::new(subject, &origin, &settings, &outcome, kept);
    let exit = args.report.deliver(&report, &|wanted| {
        let recording = outcome.recording.as_ref().expect("a run with --html is recorded");
        let _task = interrupt::awaiting("the replay page to be drawn");
        files::page::write(wanted, subject, recording, &outcome.configuration, &report)
    });
    if outcome.verdict == Verdict::TimedOut {
        advise_after_timeout(about, args.engine.model(about), &settings, &outcome.faults);
    }
    // The process is about to end, and frees a million registers faster than their destructors.
    std::mem::forget(report);
    std::mem::forget(outcome);
    saving.and(exit)
}

fn advise_after_timeout(about: About, model: Model, settings: &Settings, faults: &[Recovery]) {
    if let Some(intended) = about.intended_model_unless(model) {
        console::note(format!(
            "try --model {intended}, or --engine sim --daemon {intended} to simulate that model"
        ));
    }
    let general = "--timeout allows more time; `check` on a small network says whether the \
                   protocol stabilizes at all";
    match about.costs {
        Some(costs) => costs.advice(settings, faults).into_iter().for_each(console::note),
        None => console::note(general),
    }
}

fn save<P: Program>(path: &Path, recording: &Recording<P>, args: &RunArgs) -> Result<()> {
    if files::is_spared(path) {
        return Ok(());
    }
    if recording.is_capped() {
        console::note(format!(
            "the recording reached its cap of {} MiB, and holds the run's first {}; \
             --record-cap raises it",
            args.record_cap,
            counted(recording.moves(), "move")
        ));
    }
    OutputFile::new(path)?.write(|out| recording.write(out))
}
