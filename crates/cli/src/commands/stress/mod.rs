//! `stress`: a campaign of varied trials.

mod args;
mod commands;
mod coverage;
mod lines;
mod networks;
mod plan;
mod report;
mod resume;
pub(crate) mod summarize;

use std::collections::HashSet;
use std::io::{self, ErrorKind};
use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use indicatif::ProgressBar;
use selfstab_runtime::Error;
use selfstab_runtime::campaign::{Campaign, Plan, Summary, Trial};

pub(crate) use self::args::StressArgs;
use self::report::{Origin, Report};
use self::resume::Done;
use crate::numbers::counted;
use crate::output::files;
use crate::process::exit::{Failure, Result};
use crate::process::{console, interrupt, progress};
use crate::protocols::subject::{self, About, Subject};

/// The first failures are told at once, as the summary may be hours away.
const MOST_TOLD: u64 = 3;

pub(crate) fn command<S: Subject>(subject: &S, args: &StressArgs) -> Result {
    validate(args, subject.about())?;
    let seed = plan::seed(args)?;
    let networks = networks::load(args, &|candidate| networks::admit(subject, candidate), seed)?;
    let plan = plan::from_flags(args, subject.about(), &networks, seed)?;
    let read = |file| plan::registers(subject, file, args, &networks, seed);
    let registers = args.start_file().map(read).transpose()?;
    drop(networks);

    conduct(args, &plan, &mut |done, observer, summary| {
        let check = |stable: &_| subject.check(stable, &mut S::Kept::default());
        let make = |network, settings| subject::run(subject, network, settings, check);
        let mut campaign = Campaign::of(subject.source(), plan.clone(), make)
            .skip(|number| done.contains(&number))
            .interrupt_on(interrupt::flag())
            .on_trial(observer);
        if let Some(registers) = &registers {
            campaign = campaign.start_from(registers.clone());
        }
        campaign.execute_into(summary)
    })
}

fn validate(args: &StressArgs, about: About) -> Result<()> {
    if args.prints_lines() && args.json {
        return Err(Failure::usage("--json and `--out -` both need standard output; drop one"));
    }
    args.engine.validate(about)?;
    let inputs = args.graphs.iter().map(Path::new).chain(about.paths()).chain(args.start_file());
    files::check_paths(args.out.as_deref().filter(|_| !args.prints_lines()), inputs)
}

type Observer<'a> = dyn FnMut(&Trial) -> io::Result<()> + 'a;
/// Runs the trials that are not done, shows each to the observer, and adds it to the summary.
type Execute<'a> =
    dyn FnMut(&HashSet<u64>, &mut Observer, &mut Summary) -> std::result::Result<(), Error> + 'a;

/// All of a campaign that is the same for every protocol: resuming, progress, lines and summary.
fn conduct(args: &StressArgs, plan: &Plan, execute: &mut Execute) -> Result {
    let done = args.resumes().map(|path| resume::done(path, plan)).transpose()?;
    let Done { numbers, mut summary } = done.unwrap_or_default();
    let mut out = args.out.as_deref().map(|path| open(path, args, plan)).transpose()?;
    let (resumed, mut failures) = (summary.trials, summary.failures);
    let bar = progress_bar(plan, numbers.len() as u64, failures);
    let mut observe = |trial: &Trial| {
        if trial.failed() {
            failures += 1;
            bar.set_message(counted(failures, "failure"));
            if failures <= MOST_TOLD {
                bar.suspend(|| console::error(report::account(trial)));
            }
        }
        bar.inc(1);
        out.as_mut().map_or(Ok(()), |out| out.add(trial))
    };
    let (campaigns, began) = (vec![(plan.label.clone(), plan.seed)], Instant::now());
    let task = interrupt::awaiting("the trials under way to stop");
    let ended = execute(&numbers, &mut observe, &mut summary);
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
    let (elapsed, interrupted) = (began.elapsed(), interrupt::flag().load(Relaxed));
    let report =
        Report { campaigns, summary, origin: Origin::Run { elapsed, interrupted, resumed, error } };
    if args.prints_lines() { report.exit(Ok(())) } else { report.deliver(args.json) }
}

fn open(path: &Path, args: &StressArgs, plan: &Plan) -> Result<lines::Writer> {
    let adds = !args.resume && lines::holds_something(path);
    let planned = Some(plan.trials.end).filter(|&end| args.only.is_none() && end != u64::MAX);
    let writer = lines::Writer::open(path, planned)?;
    if adds {
        let name = path.display();
        console::note(format!("{name}: adding to the trials that it holds; --resume repeats none"));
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
