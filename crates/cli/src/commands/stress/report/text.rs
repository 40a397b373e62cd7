//! The summary for people: what ran, the verdict, percentiles, a histogram, and trials to look at.

use std::io::{self, Write};

use selfstab_graph::internal::{counted, grouped};
use selfstab_graph::printable;
use selfstab_runtime::Engine;
use selfstab_runtime::campaign::{Distribution, Summary, Trial};

use super::{Origin, PERCENTILES, Report, histogram};
use crate::args::engine::describe;
use crate::commands::stress::commands;
use crate::numbers::duration;
use crate::process::console::{BAD, BOLD, GOOD, styled};

const MAX_CAMPAIGNS: usize = 5;
const BAR_WIDTH: u64 = 40;

pub(super) fn write(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let Report { campaigns, models, summary, .. } = report;
    for (label, _) in campaigns.iter().take(MAX_CAMPAIGNS) {
        writeln!(out, "{}", styled(BOLD, printable(label)))?;
    }
    if let more @ 1.. = campaigns.len().saturating_sub(MAX_CAMPAIGNS) {
        writeln!(out, "and {}", counted(more, "more campaign"))?;
    }
    if !models.is_empty() {
        let names = Vec::from_iter(models.iter().map(|model| model.name()));
        writeln!(out, "Model: {}", names.join(", "))?;
    }
    write_trial_count(out, report)?;
    write_verdict(out, summary)?;
    if summary.moves.count() > 0 {
        write_percentiles(out, summary)?;
        write_means(out, summary)?;
        write_histogram(out, &summary.moves)?;
    }
    let Some(worst) = &summary.worst else { return Ok(()) };
    writeln!(out, "\n{} {}", styled(BOLD, "Worst:"), describe_trial(worst))?;
    let others = summary.failed.iter().filter(|&trial| trial != worst);
    let mut listed = u64::from(worst.failed());
    for trial in others {
        writeln!(out, "{} {}", styled(BAD, "Failed:"), describe_trial(trial))?;
        listed += 1;
    }
    match summary.failures - listed {
        0 => Ok(()),
        more => writeln!(out, "and {}", counted(more, "more failure")),
    }
}

/// How many trials there are, and what ended them.
fn write_trial_count(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let summary = &report.summary;
    write!(out, "\n{}", counted(summary.trials, "trial"))?;
    match &report.origin {
        Origin::Run { elapsed, interrupted, resumed, error } => {
            if *resumed > 0 {
                write!(out, ", {} from before and the rest", grouped(*resumed))?;
            }
            write!(out, " in {}", duration(elapsed.as_secs_f64()))?;
            match (interrupted, error) {
                (true, _) => write!(out, ", then interrupted")?,
                (_, Some(_)) => write!(out, ", then stopped by an error")?,
                _ => {}
            }
        }
        Origin::Stored { distinct, missing } => {
            if *distinct < summary.trials {
                write!(out, ", of which {} distinct", grouped(*distinct))?;
            }
            if let Some(missing @ 1..) = *missing {
                write!(out, ", and {}", styled(BAD, format!("{} missing", grouped(missing))))?;
            }
        }
    }
    Ok(())
}

fn write_verdict(out: &mut dyn Write, summary: &Summary) -> io::Result<()> {
    match summary.failures {
        _ if summary.trials == 0 => return writeln!(out),
        0 => writeln!(out, ": {}", styled(GOOD, "no failure"))?,
        failures => {
            let failures = styled(BAD, counted(failures, "failure"));
            write!(out, ": {failures}, of which {} timed out", grouped(summary.timeouts))?;
            if summary.lost_wake_ups > 0 {
                write!(out, " and {} lost a wake-up", grouped(summary.lost_wake_ups))?;
            }
            writeln!(out)?;
        }
    }
    let caveats = [
        (summary.unchecked, "stabilized with no check to look at the values"),
        (summary.observed, "stayed legitimate for a window: observed, not proved"),
        (summary.with_unseen_conditions, "never saw some `recurrent` condition hold; try `check`"),
    ];
    for (trials, caveat) in caveats.into_iter().filter(|&(trials, _)| trials > 0) {
        writeln!(out, "  {} {caveat}", counted(trials, "trial"))?;
    }
    let early = counted(summary.early_faults, "fault");
    let later = grouped(summary.recovery_moves.count());
    writeln!(out, "  {early} struck early, and {later} later ones were repaired")
}

#[derive(Clone, Copy, PartialEq)]
enum Unit {
    Seconds,
    Count,
}

/// The measurements that have any values, each with its heading.
fn measurements(summary: &Summary) -> impl Iterator<Item = (&str, &Distribution, Unit)> {
    let all = [
        ("time to stabilize", &summary.seconds, Unit::Seconds),
        ("  moves", &summary.moves, Unit::Count),
        ("  rounds", &summary.rounds, Unit::Count),
        ("  steps", &summary.steps, Unit::Count),
        ("time to recover", &summary.recovery_seconds, Unit::Seconds),
        ("  moves", &summary.recovery_moves, Unit::Count),
    ];
    all.into_iter().filter(|(_, values, _)| values.count() > 0)
}

fn write_percentiles(out: &mut dyn Write, summary: &Summary) -> io::Result<()> {
    let row = |name: &str, cells: [String; 5]| {
        format!("{name:18}{}", cells.map(|cell| format!(" {cell:>11}")).concat())
    };
    writeln!(out, "\n{}", styled(BOLD, row("", PERCENTILES.map(|(name, _)| name.into()))))?;
    for (name, values, unit) in measurements(summary) {
        let show =
            |value| if unit == Unit::Seconds { duration(value) } else { grouped(value as u64) };
        let cell = |(_, share)| values.quantile(share).map(show).unwrap_or_default();
        writeln!(out, "{}", row(name, PERCENTILES.map(cell)))?;
    }
    Ok(())
}

fn write_means(out: &mut dyn Write, summary: &Summary) -> io::Result<()> {
    writeln!(
        out,
        "\n{}",
        styled(BOLD, format!("{:18} {:>11}   95% confidence interval", "", "mean"))
    )?;
    for (name, values, unit) in measurements(summary) {
        let mean = values.mean().unwrap_or_default();
        let show = |value: f64| match unit {
            Unit::Seconds => duration(value),
            Unit::Count if mean < 1000.0 => format!("{value:.2}"),
            Unit::Count => grouped(value.round() as u64),
        };
        let interval = values.margin_of_error().map_or("none, from one value".into(), |margin| {
            format!("{} to {}", show((mean - margin).max(0.0)), show(mean + margin))
        });
        writeln!(out, "{name:18} {:>11}   {interval}", show(mean))?;
    }
    Ok(())
}

fn write_histogram(out: &mut dyn Write, moves: &Distribution) -> io::Result<()> {
    let bins = histogram::bins(moves);
    let [_, .., last] = &bins[..] else { return Ok(()) };
    let (width, tallest) = (grouped(last.to).len(), bins.iter().map(|bin| bin.trials).max());
    writeln!(out, "\n{}", styled(BOLD, "Trials by their moves to stabilize"))?;
    for bin in &bins {
        let bar = (bin.trials * BAR_WIDTH).div_ceil(tallest.unwrap_or(1));
        let [from, to, trials] = [bin.from, bin.to, bin.trials].map(grouped);
        writeln!(out, "  {from:>width$} to {to:>width$} |{} {trials}", "#".repeat(bar as usize))?;
    }
    Ok(())
}

/// What a trial drew, how it ended, and the commands that show it again.
pub(in crate::commands::stress) fn describe_trial(trial: &Trial) -> String {
    let Trial { number, graph, root, start, metrics, .. } = trial;
    let engine = match trial.model {
        // A composite daemon has its model's name already.
        Some(model) if model.is_composite() && !matches!(trial.engine, Engine::Sim(_)) => {
            format!("{} in the {model} model", describe(trial.engine))
        }
        _ => describe(trial.engine),
    };
    let start = if trial.given_start { "given" } else { start.name() };
    let (moves, time) = (counted(metrics.moves, "move"), duration(metrics.seconds));
    let cost = match trial.faults.last().filter(|last| !last.recovered) {
        Some(last) => format!("after {}", last.fault),
        None => format!("{moves} in {time}"),
    };
    let caveat = match (commands::reads_input(trial), trial.engine) {
        (true, _) => ", given the same standard input",
        (false, Engine::Sim(_)) => "",
        (false, _) => ", with a new schedule from the OS",
    };
    let mut lines = vec![
        format!("trial {number}, {graph} from root {root}, {start} start, on {engine}"),
        format!("{}; {cost}", trial.message()),
        format!("repeat it{caveat}: {}", commands::repeat(trial)),
    ];
    lines.extend(commands::replay(trial).map(|command| format!("replay its steps: {command}")));
    lines.extend(trial.unsaved.as_ref().map(|cause| format!("not saved: {cause}")));
    Vec::from_iter(lines.iter().map(|line| printable(line))).join("\n  ")
}
