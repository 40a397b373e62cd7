//! `stress`: a campaign of varied trials.

mod args;
mod commands;
mod coverage;
mod digest;
mod lines;
mod networks;
mod plan;
mod report;
mod resume;
pub(crate) mod summarize;

use std::collections::HashSet;
use std::io::{self, ErrorKind};
use std::path::Path;
use std::time::{Duration, Instant};

use indicatif::ProgressBar;
use selfstab_graph::internal::counted;
use selfstab_runtime::campaign::{Campaign, Plan, Summary, Trial};
use selfstab_runtime::{Error, Settings};

pub(crate) use self::args::StressArgs;
use self::digest::Digests;
use self::networks::Candidate;
use self::report::{Origin, Report};
use self::resume::Completed;
use crate::commands::run::Ports;
use crate::commands::run::saved_start::SavedStart;
use crate::output::files;
use crate::process::exit::{Failure, Result};
use crate::process::{console, interrupt, progress};
use crate::protocols::subject::{self, About, Subject};

/// The first few failures are printed at once, as the summary may be hours away.
const MAX_PRINTED_EARLY: u64 = 3;

type Observer<'a> = &'a mut dyn FnMut(&Trial) -> io::Result<()>;

/// What the part of the command that knows the protocol's types needs to run the trials.
struct Execution<'a> {
    skip: &'a HashSet<u64>,
    on_verdict: Observer<'a>,
    on_trial: Observer<'a>,
    summary: &'a mut Summary,
}

pub(crate) fn command<S: Subject>(subject: &S, args: &StressArgs) -> Result {
    let admit = |network: &_| {
        let clean = subject::bind(subject, Clone::clone(network), &Settings::default())?;
        Ok(subject.notes(&clean))
    };
    let (plan, networks, saved_start) = prepare(args, subject.about(), &admit)?;
    let (mut registers, mut registers_json) = (None, None);
    if let Some(saved) = saved_start {
        let (network, settings) = plan::start_network(args, &networks, plan.seed)?;
        let given = saved.registers(subject, network, &settings, Ports::Input)?;
        registers_json = Some(serde_json::to_string(&given)?);
        registers = Some(given);
    }
    let (name, source) = (subject.about().name, serde_json::to_string(&subject.source())?);
    let digests =
        Digests::new(name, &source, &networks::from_files(&networks), registers_json.as_deref());
    drop((networks, registers_json));

    execute(args, &plan, &digests, &mut |Execution { skip, on_verdict, on_trial, summary }| {
        let check = |stable: &_| subject.check(stable, &mut S::CheckState::default());
        let mut campaign = Campaign::of(subject.source(), plan.clone())
            .run_factory(|network, settings| subject::run(subject, network, settings, check))
            .skip(|number| skip.contains(&number))
            .interrupt_on(interrupt::flag())
            .abandon_saves_on(interrupt::sigterm_flag())
            .on_verdict(on_verdict)
            .on_trial(on_trial);
        if let Some(registers) = registers.take() {
            campaign = campaign.start_from(registers);
        }
        campaign.execute_into(summary)
    })
}

/// Checks the flags, and loads the networks and the report that `--start` names.
fn prepare<'a>(
    args: &'a StressArgs,
    about: About,
    admit: networks::Admit,
) -> Result<(Plan, Vec<Candidate>, Option<SavedStart<'a>>)> {
    if args.prints_lines() && args.json {
        return Err(Failure::usage("--json and `--out -` both need standard output; drop one"));
    }
    args.engine.validate(about)?;
    let graphs = args.graphs.iter().map(Path::new);
    let inputs = graphs.chain(about.paths()).chain(args.start_file()).chain(args.input.files());
    files::check_paths(args.out.as_deref().filter(|_| !args.prints_lines()), inputs)?;
    let seed = plan::seed(args)?;
    let saved = args.start_file().map(|file| SavedStart::open(file, about.name)).transpose()?;
    let networks = networks::load(args, about, admit, seed, saved.as_ref())?;
    Ok((plan::from_flags(args, about, &networks, seed)?, networks, saved))
}

/// Resumes the campaign if asked to, calls `run_trials`, and delivers the lines and the summary.
fn execute(
    args: &StressArgs,
    plan: &Plan,
    digests: &Digests,
    run_trials: &mut dyn FnMut(Execution) -> Result<(), Error>,
) -> Result {
    let completed = args.resumes().map(|path| resume::completed(path, plan, digests));
    let Completed { numbers, mut summary } = completed.transpose()?.unwrap_or_default();
    let mut out = args.out.as_deref().map(|path| open(path, args, plan, digests)).transpose()?;
    let (resumed, mut failures) = (summary.trials, summary.failures);
    let bar = progress_bar(plan, numbers.len() as u64, failures);
    let on_verdict = &mut |trial: &Trial| out.as_mut().map_or(Ok(()), |out| out.add(trial));
    let on_trial = &mut |trial: &Trial| {
        if trial.failed() {
            failures += 1;
            bar.set_message(counted(failures, "failure"));
            if failures <= MAX_PRINTED_EARLY {
                bar.suspend(|| console::error(report::describe_trial(trial)));
            }
        }
        bar.inc(1);
        Ok(())
    };
    let began = Instant::now();
    let task = interrupt::awaiting("the running trials to stop, and failures to be saved");
    let ended =
        run_trials(Execution { skip: &numbers, on_verdict, on_trial, summary: &mut summary });
    drop(task);
    bar.finish_and_clear();

    let error = match ended {
        Ok(()) => None,
        // Whoever reads `--out -` has seen enough. Any other pipe was meant to take every line.
        Err(Error::Observer(cause))
            if args.prints_lines() && cause.kind() == ErrorKind::BrokenPipe =>
        {
            None
        }
        Err(error) if summary.trials == 0 => return Err(error.into()),
        Err(error) => Some(error.into()),
    };
    let (elapsed, interrupted) = (began.elapsed(), interrupt::is_pressed());
    let report = Report {
        campaigns: vec![(plan.label.clone(), plan.seed)],
        models: Vec::from_iter(plan.model),
        summary,
        origin: Origin::Run { elapsed, interrupted, resumed, error },
    };
    if args.prints_lines() { report.exit(Ok(())) } else { report.deliver(args.json) }
}

fn open(path: &Path, args: &StressArgs, plan: &Plan, digests: &Digests) -> Result<lines::Writer> {
    let appends = !args.resume && lines::is_nonempty_file(path);
    let planned = Some(plan.trials.end).filter(|&end| args.only.is_none() && end != u64::MAX);
    let writer = lines::Writer::open(path, planned, digests.clone())?;
    if appends {
        let name = path.display();
        console::note(format!("{name}: adding to the trials that it holds; --resume skips those"));
    }
    Ok(writer)
}

fn progress_bar(plan: &Plan, done: u64, failures: u64) -> ProgressBar {
    let bar = progress::line(match plan.duration {
        Some(_) => "{spinner} {elapsed_precise} {human_pos} trials, {msg}",
        None => "{elapsed_precise} {wide_bar} {human_pos}/{human_len} trials, {msg}, {eta} left",
    });
    bar.set_message(if failures == 0 { "no failure".into() } else { counted(failures, "failure") });
    bar.set_length(plan.shard.numbers(plan.trials.clone()).size_hint().0 as u64 - done);
    if !bar.is_hidden() {
        // The bar's own ticker panics if its thread is refused. Without this one, trials move it.
        let weak = bar.downgrade();
        let _ = std::thread::Builder::new().spawn(move || {
            while weak.upgrade().filter(|bar| !bar.is_finished()).map(|bar| bar.tick()).is_some() {
                std::thread::sleep(Duration::from_millis(200));
            }
        });
    }
    bar
}
