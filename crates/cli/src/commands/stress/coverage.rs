//! Which trials a set of lines holds, so that a repeated shard cannot hide a lost one.

use std::collections::{BTreeMap, HashSet};

use super::lines::Line;

/// A campaign's label and seed.
pub(super) type Name = (String, u64);

#[derive(Default)]
pub(super) struct Coverage {
    campaigns: BTreeMap<Name, Held>,
}

#[derive(Default)]
struct Held {
    numbers: HashSet<u64>,
    /// The most that any line says, as a campaign may be resumed with more `--trials`.
    planned: Option<u64>,
}

impl Coverage {
    pub(super) fn add(&mut self, line: &Line) {
        let name = (line.trial.label.clone(), line.trial.campaign_seed);
        let held = self.campaigns.entry(name).or_default();
        held.planned = held.planned.max(line.planned);
        held.numbers.insert(line.trial.number);
    }

    pub(super) fn campaigns(&self) -> Vec<Name> {
        self.campaigns.keys().cloned().collect()
    }

    pub(super) fn distinct(&self) -> u64 {
        self.campaigns.values().map(|held| held.numbers.len() as u64).sum()
    }

    /// `None` if no line says how many trials were planned.
    pub(super) fn missing(&self) -> Option<u64> {
        self.campaigns.values().filter_map(Held::missing).reduce(u64::saturating_add)
    }

    /// For each campaign that lacks trials: its label, how many it lacks, and their numbers.
    pub(super) fn gaps(&self) -> impl Iterator<Item = (&str, u64, impl Iterator<Item = u64>)> {
        self.campaigns.iter().filter_map(|((label, _), held)| {
            let numbers = (0..held.planned?).filter(|number| !held.numbers.contains(number));
            Some((label.as_str(), held.missing().filter(|&count| count > 0)?, numbers))
        })
    }
}

impl Held {
    fn missing(&self) -> Option<u64> {
        let planned = self.planned?;
        Some(planned - self.numbers.iter().filter(|&&number| number < planned).count() as u64)
    }
}
