//! `stress`: a campaign of varied trials.

mod args;
mod commands;
mod lines;
mod plan;
mod report;
pub(crate) mod summarize;

use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use indicatif::ProgressBar;
use selfstab_protocol::Connectivity;
use selfstab_runtime::campaign::{Campaign, Plan, Trial};

pub(crate) use self::args::StressArgs;
use self::report::Report;
use crate::exit::Result;
use crate::numbers::counted;
use crate::protocols::with_protocol;
use crate::{console, interrupt, outputs, progress};

/// The first failures are told at once, as the summary may be hours away.
const MOST_TOLD: u64 = 3;

pub(crate) fn command(args: &StressArgs) -> Result {
    outputs::check_paths(args.out.as_deref(), args.graphs.iter().map(Path::new))?;
    let plan = plan::from_flags(args)?;
    with_protocol!(args.protocol, P => stress::<P>(args, plan))
}

fn stress<P: Connectivity>(args: &StressArgs, plan: Plan) -> Result {
    let mut out = args.out.as_deref().map(lines::Writer::open).transpose()?;
    let (bar, mut failures) = (progress_bar(&plan), 0);
    let observe = |trial: &Trial| {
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
    let summary = Campaign::<P>::new(plan)
        .check(|stable| stable.verify(&stable.answers()))
        .interrupt_on(interrupt::flag())
        .on_trial(observe)
        .execute();
    bar.finish_and_clear();
    let (elapsed, interrupted) = (Some(began.elapsed()), interrupt::flag().load(Relaxed));
    Report { campaigns, summary: summary?, elapsed, interrupted }.deliver(args.json)
}

fn progress_bar(plan: &Plan) -> ProgressBar {
    let bar = progress::line(match plan.duration {
        Some(_) => "{spinner} {elapsed_precise} {human_pos} trials, {msg}",
        None => "{elapsed_precise} {wide_bar} {human_pos}/{human_len} trials, {msg}, {eta} left",
    });
    bar.set_length(plan.shard.numbers(plan.trials.clone()).size_hint().0 as u64);
    bar.set_message("no failure");
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(200));
    }
    bar
}
