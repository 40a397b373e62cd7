//! `--resume`: the trials of this campaign that `--out` holds already.

use std::collections::{BTreeSet, HashSet};
use std::path::Path;

use selfstab_graph::internal::counted;
use selfstab_runtime::campaign::{Plan, Summary, Trial};

use super::digest::Digests;
use super::lines::{self, Line};
use crate::output::files::stream::is_stream;
use crate::process::console;
use crate::process::exit::{Failure, Result};

#[derive(Default)]
pub(super) struct Completed {
    pub numbers: HashSet<u64>,
    /// The campaign adds to this, so that an earlier failure still fails it.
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

/// Trials that ran on another version of the campaign's files do not count. If the file holds
/// only such trials, that is an error, as the user expects to go on from them.
pub(super) fn completed(path: &Path, plan: &Plan, digests: &Digests) -> Result<Completed> {
    let mut completed = Completed::default();
    let (mut other_campaign, mut changed, mut current, mut unverified) = (None, None, false, false);
    let planned = |number: u64| {
        plan.trials.contains(&number) && plan.shard.numbers(number..number + 1).next().is_some()
    };
    read(path, |line| {
        let mut trial = line.trial;
        if trial.label != plan.label {
            other_campaign = Some(trial.label);
        } else if let Some(what) = line.digests.difference(digests) {
            changed = Some(what);
        } else {
            current |= line.digests.are_known();
            unverified |= !line.digests.are_known();
            if planned(trial.number) && (completed.numbers.insert(trial.number) || trial.failed()) {
                forget_missing_recording(&mut trial);
                completed.summary.add(&trial);
            }
        }
    })?;

    let note = |message: &str| console::note(format!("{}: {message}", path.display()));
    match changed {
        Some(what) if current => note(&format!("trials on another version of {what} are left out")),
        Some(what) => {
            let cause = format!(
                "cannot resume: {what} changed after its trials ran; undo the change, or name \
                 another file with --out"
            );
            return Err(Failure::file(path, cause));
        }
        None => {}
    }
    if unverified {
        note("some lines have no digests, so a change to the campaign's files cannot be detected");
    }
    match (completed.numbers.len(), other_campaign) {
        (0, None) => {}
        (0, Some(other)) => {
            note(&format!("there is nothing to resume, as it holds another campaign: {other}"));
        }
        (trials, _) => note(&format!("resuming after {}", counted(trials, "trial"))),
    }
    Ok(completed)
}

/// A line is written before its recording, so the file that it names may never have appeared.
fn forget_missing_recording(trial: &mut Trial) {
    if let Some(file) = trial.saved.take_if(|file| !Path::new(file).exists()) {
        trial.unsaved =
            Some(format!("{file} is missing; its save was cut short, or it is elsewhere"));
    }
}

/// A file that is not there yet holds nothing, so one command can both start and resume.
fn read(path: &Path, each: impl FnMut(Line)) -> Result<()> {
    if path == "-" || is_stream(path) {
        return Err(Failure::usage("--resume reads --out, which must then be a plain file"));
    }
    if path.exists() { lines::read_file(path, each) } else { Ok(()) }
}
