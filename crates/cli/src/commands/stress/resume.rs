//! `--resume`: the trials of this campaign that `--out` holds already.

use std::collections::{BTreeSet, HashSet};
use std::path::Path;

use selfstab_runtime::campaign::{Plan, Summary};

use super::lines::{self, Line};
use crate::numbers::counted;
use crate::output::files::stream::is_stream;
use crate::process::console;
use crate::process::exit::{Failure, Result};

#[derive(Default)]
pub(super) struct Done {
    pub numbers: HashSet<u64>,
    /// The campaign goes on from this, so that a failure from before still fails it.
    pub summary: Summary,
}

/// The seed of the stored campaign that has these flags. `label` gives their label for a seed.
pub(super) fn seed(path: &Path, label: impl Fn(u64) -> String) -> Result<Option<u64>> {
    let mut seeds = BTreeSet::new();
    read(path, |Line { trial, .. }| {
        if !seeds.contains(&trial.campaign_seed) && trial.label == label(trial.campaign_seed) {
            seeds.insert(trial.campaign_seed);
        }
    })?;
    match Vec::from_iter(seeds)[..] {
        [] => Ok(None),
        [seed] => Ok(Some(seed)),
        [a, b, ..] => Err(Failure::file(
            path,
            format!("it holds these flags with several seeds, such as {a} and {b}; give --seed"),
        )),
    }
}

pub(super) fn done(path: &Path, plan: &Plan) -> Result<Done> {
    let (mut done, mut other) = (Done::default(), None);
    let planned = |number: u64| {
        plan.trials.contains(&number) && plan.shard.numbers(number..number + 1).next().is_some()
    };
    read(path, |Line { trial, .. }| {
        if trial.label != plan.label {
            other = Some(trial.label);
        } else if planned(trial.number) && (done.numbers.insert(trial.number) || trial.failed()) {
            done.summary.add(&trial);
        }
    })?;
    let (name, held) = (path.display(), done.numbers.len());
    match other {
        _ if held > 0 => {
            console::note(format!("{name}: resuming after {}", counted(held, "trial")))
        }
        Some(other) => console::note(format!(
            "{name}: there is nothing to resume, as it holds another campaign: {other}"
        )),
        None => {}
    }
    Ok(done)
}

/// A file that is not there yet holds nothing, so one command can both start and resume.
fn read(path: &Path, each: impl FnMut(Line)) -> Result<()> {
    if path == "-" || is_stream(path) {
        return Err(Failure::usage("--resume reads --out, which must then be a plain file"));
    }
    if path.exists() { lines::read_file(path, each) } else { Ok(()) }
}
