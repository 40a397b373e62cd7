//! Which trials a set of lines holds, so that a repeated shard cannot hide a lost one.

use std::collections::{BTreeMap, HashSet};

use super::digest::Digests;
use super::lines::Line;

/// A campaign's label and seed.
pub(super) type CampaignId = (String, u64);

#[derive(Default)]
pub(super) struct Coverage {
    campaigns: BTreeMap<CampaignId, Trials>,
}

#[derive(Default)]
struct Trials {
    numbers: HashSet<u64>,
    /// The largest number that any line gives, as a campaign may be resumed with more `--trials`.
    planned: Option<u64>,
    /// Those of the first line that has any.
    digests: Digests,
    /// What differs between the digests of its lines, if anything does.
    changed: Option<&'static str>,
}

impl Coverage {
    pub(super) fn add(&mut self, line: &Line) {
        let id = (line.trial.label.clone(), line.trial.campaign_seed);
        let trials = self.campaigns.entry(id).or_default();
        trials.planned = trials.planned.max(line.planned);
        trials.numbers.insert(line.trial.number);
        trials.changed = trials.changed.or(trials.digests.difference(&line.digests));
        if !trials.digests.are_known() {
            trials.digests = line.digests.clone();
        }
    }

    pub(super) fn campaigns(&self) -> Vec<CampaignId> {
        self.campaigns.keys().cloned().collect()
    }

    /// For each campaign whose files changed between its trials: its label, and what changed.
    pub(super) fn changes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.campaigns.iter().filter_map(|((label, _), trials)| Some((&**label, trials.changed?)))
    }

    pub(super) fn distinct(&self) -> u64 {
        self.campaigns.values().map(|trials| trials.numbers.len() as u64).sum()
    }

    /// `None` if no line says how many trials were planned.
    pub(super) fn missing(&self) -> Option<u64> {
        self.campaigns.values().filter_map(Trials::missing).reduce(u64::saturating_add)
    }

    /// For each campaign that lacks trials: its label, how many it lacks, and their numbers.
    pub(super) fn gaps(&self) -> impl Iterator<Item = (&str, u64, impl Iterator<Item = u64>)> {
        self.campaigns.iter().filter_map(|((label, _), trials)| {
            let numbers = (0..trials.planned?).filter(|number| !trials.numbers.contains(number));
            Some((label.as_str(), trials.missing().filter(|&count| count > 0)?, numbers))
        })
    }
}

impl Trials {
    fn missing(&self) -> Option<u64> {
        let planned = self.planned?;
        Some(planned - self.numbers.iter().filter(|&&number| number < planned).count() as u64)
    }
}
