//! Annealers, each of which holds one candidate, and the populations in which they share their best.

use std::sync::Arc;

use rand::Rng;

use super::candidate::{Candidate, Evaluated, ScriptEntry};
use super::mutate::Mutator;
use super::trial::TrialResult;

/// The annealers' temperatures, in turn. Half of them accept no loss at all, and one in eight a
/// large one, so that a population both holds its best and can leave a local maximum.
const TEMPERATURES: [u64; 8] = [0, 1, 0, 8, 0, 1, 0, 24];

/// What an annealer changes.
#[derive(Clone, Copy)]
pub(super) enum Scale {
    /// The start and the strategy. It keeps no script.
    Coarse,
    /// One point of an execution.
    Fine,
}

pub(super) struct Annealer<'a> {
    scale: Scale,
    /// The loss that it accepts half of the time, in 1,024ths of the length.
    temperature: u64,
    pub current: Option<Arc<Evaluated<'a>>>,
    /// The last of the longest that it has held in this generation.
    best: Option<Arc<Evaluated<'a>>>,
}

impl<'a> Annealer<'a> {
    pub(super) fn propose(&self, mutator: &mut Mutator<'a, '_>) -> Candidate<'a> {
        match (&self.current, self.scale) {
            (None, _) => mutator.fresh(),
            (Some(current), Scale::Coarse) => mutator.coarse_change(current),
            (Some(current), Scale::Fine) => mutator.fine_change(current),
        }
    }

    /// Moves to a candidate that has recovered after `length`, unless that is too great a loss.
    pub(super) fn consider(
        &mut self,
        (candidate, result): (&Candidate<'a>, &TrialResult<'a>),
        length: u64,
        max_scripted: usize,
        rng: &mut impl Rng,
    ) {
        // Each further unit of loss is half as likely to be accepted.
        let units = u64::from(rng.random::<u32>().trailing_zeros());
        let accepted_loss = (length * self.temperature).div_ceil(1024) * units;
        if self.current.as_ref().is_some_and(|current| length + accepted_loss < current.length) {
            return;
        }
        let activations = result.log.activations.iter().take(max_scripted).copied();
        let candidate = candidate.with_script(activations.map(ScriptEntry::Activate).collect());
        self.current = Some(Arc::new(Evaluated { candidate, end: result.end.clone(), length }));
        if self.best.as_ref().is_none_or(|best| length >= best.length) {
            self.best.clone_from(&self.current);
        }
    }
}

pub(super) struct Population<'a> {
    pub annealers: Vec<Annealer<'a>>,
    /// The last of the longest since the population was restarted.
    pub best: Option<Arc<Evaluated<'a>>>,
    /// The trials since then, and how many it took to reach that length.
    age: u64,
    improved_at: u64,
    /// It is restarted after this many trials without a gain, or after as many as it took to get
    /// where it is if that is more. After each restart it waits half as long again.
    patience: u64,
}

impl<'a> Population<'a> {
    pub(super) fn new(scale: Scale, size: usize, patience: u64) -> Self {
        let annealer = |&temperature| Annealer { scale, temperature, current: None, best: None };
        let annealers = TEMPERATURES.iter().cycle().take(size).map(annealer).collect();
        Self { annealers, best: None, age: 0, improved_at: 0, patience }
    }

    /// After this many more `trials`, moves the worse half of the annealers to the best candidate.
    pub(super) fn select(&mut self, trials: u64) {
        self.age += trials;
        for best in self.annealers.iter_mut().map(|annealer| annealer.best.take()) {
            if length(&best) > length(&self.best) {
                self.improved_at = self.age;
            }
            if length(&best) >= length(&self.best) {
                self.best = best;
            }
        }
        let mut ranking = Vec::from_iter(&mut self.annealers);
        ranking.sort_by_key(|annealer| length(&annealer.current));
        let half = ranking.len() / 2;
        ranking[..half].iter_mut().for_each(|annealer| annealer.current.clone_from(&self.best));
    }

    fn has_stalled(&mut self) -> bool {
        let stalled = self.age - self.improved_at > self.patience.max(self.improved_at);
        self.patience += if stalled { self.patience / 2 } else { 0 };
        stalled
    }

    fn restart(&mut self, from: Option<&Arc<Evaluated<'a>>>) {
        (self.best, self.age, self.improved_at) = (from.cloned(), 0, 0);
        self.annealers.iter_mut().for_each(|annealer| annealer.current = from.cloned());
    }
}

/// Ends a generation in which each population has made this many trials.
pub(super) fn end_generation<'a>(
    coarse: &mut Population<'a>,
    fine: &mut Population<'a>,
    trials: u64,
) {
    coarse.select(trials);
    fine.select(trials);
    if fine.has_stalled() || length(&coarse.best) > length(&fine.best) {
        fine.restart(coarse.best.as_ref());
    }
    if coarse.has_stalled() {
        coarse.restart(None);
    }
}

fn length(evaluated: &Option<Arc<Evaluated>>) -> Option<u64> {
    evaluated.as_ref().map(|evaluated| evaluated.length)
}
