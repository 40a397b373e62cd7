//! The summary as JSON. `docs/stress.md` lists the fields, and none may be renamed or dropped.

use std::io::{self, Write};

use selfstab_runtime::campaign::{Distribution, Summary, Trial};
use serde::{Serialize, Serializer};

use super::{Origin, PERCENTILES, Report, histogram};
use crate::commands::stress::commands;
use crate::print::JsonObject;

const SCHEMA: u64 = 1;

/// Null if there are no values.
struct Percentiles<'a, T>(&'a Distribution, fn(f64) -> T);

impl<T: Serialize> Serialize for Percentiles<'_, T> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let Self(values, number) = self;
        if values.count() == 0 {
            return to.serialize_none();
        }
        to.collect_map(PERCENTILES.map(|(name, share)| (name, values.quantile(share).map(number))))
    }
}

/// A mean and its 95% confidence interval, whose ends are null for a single value.
#[derive(Serialize)]
struct Mean {
    mean: f64,
    low: Option<f64>,
    high: Option<f64>,
}

impl Mean {
    fn of(values: &Distribution) -> Option<Self> {
        let (mean, margin) = (values.mean()?, values.margin_of_error());
        Some(Self {
            mean,
            low: margin.map(|it| (mean - it).max(0.0)),
            high: margin.map(|it| mean + it),
        })
    }
}

struct Means<'a>(&'a Summary);

impl Serialize for Means<'_> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let Self(summary) = self;
        to.collect_map([
            ("seconds", Mean::of(&summary.seconds)),
            ("moves", Mean::of(&summary.moves)),
            ("rounds", Mean::of(&summary.rounds)),
            ("steps", Mean::of(&summary.steps)),
            ("recovery_seconds", Mean::of(&summary.recovery_seconds)),
            ("recovery_moves", Mean::of(&summary.recovery_moves)),
        ])
    }
}

/// A trial, with the commands that show it again.
#[derive(Serialize)]
struct Case<'a> {
    #[serde(flatten)]
    trial: &'a Trial,
    repeat: String,
    replay: Option<String>,
}

pub(super) fn write(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let Report { campaigns, models, summary, origin } = report;
    let (elapsed, interrupted) = match origin {
        Origin::Run { elapsed, interrupted, .. } => (Some(elapsed), *interrupted),
        Origin::Stored { .. } => (None, false),
    };
    let seconds = |values| Percentiles(values, |value| value);
    let counts = |values| Percentiles(values, |value| value as u64);
    let case =
        |trial| Case { trial, repeat: commands::repeat(trial), replay: commands::replay(trial) };
    let seed = campaigns.first().map(|&(_, seed)| seed);

    let mut object = JsonObject::new(out);
    object.field("schema", SCHEMA)?;
    object.field("campaigns", Vec::from_iter(campaigns.iter().map(|(label, _)| label)))?;
    object.field("seed", seed.filter(|seed| campaigns.iter().all(|(_, each)| each == seed)))?;
    object.field("model", models.first().filter(|_| models.len() == 1))?;
    object.field("trials", summary.trials)?;
    match origin {
        Origin::Run { resumed, error, .. } => {
            unless_zero(&mut object, "resumed_trials", *resumed)?;
            error.iter().try_for_each(|error| object.field("error", &error.message))?;
        }
        Origin::Stored { distinct, missing } => {
            object.field("distinct_trials", distinct)?;
            missing.map_or(Ok(()), |missing| object.field("missing_trials", missing))?;
        }
    }
    object.field("failures", summary.failures)?;
    object.field("timeouts", summary.timeouts)?;
    unless_zero(&mut object, "lost_wake_ups", summary.lost_wake_ups)?;
    unless_zero(&mut object, "unchecked", summary.unchecked)?;
    unless_zero(&mut object, "observed", summary.observed)?;
    unless_zero(&mut object, "with_unseen_conditions", summary.with_unseen_conditions)?;
    object.field("interrupted", interrupted)?;
    object.field("elapsed_seconds", elapsed.map(|time| time.as_secs_f64()))?;
    object.field("early_faults", summary.early_faults)?;
    object.field("recoveries", summary.recovery_moves.count())?;
    object.field("seconds", seconds(&summary.seconds))?;
    object.field("moves", counts(&summary.moves))?;
    object.field("rounds", counts(&summary.rounds))?;
    object.field("steps", counts(&summary.steps))?;
    object.field("recovery_seconds", seconds(&summary.recovery_seconds))?;
    object.field("recovery_moves", counts(&summary.recovery_moves))?;
    object.field("means", Means(summary))?;
    object.field("histogram", histogram::bins(&summary.moves))?;
    object.field("worst", summary.worst.as_ref().map(case))?;
    object.field("failed", Vec::from_iter(summary.failed.iter().map(case)))?;
    object.end()
}

fn unless_zero(object: &mut JsonObject, name: &str, count: u64) -> io::Result<()> {
    if count == 0 { Ok(()) } else { object.field(name, count) }
}
