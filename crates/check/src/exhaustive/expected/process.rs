//! A composite model as a Markov decision process, with no transition stored.

use std::cell::Cell;
use std::ops::ControlFlow;

use super::choices::{ChoiceLister, Fanout, Outcome};
use super::factored::Factored;
use crate::Model;
use crate::exhaustive::budget::{Budget, Halt, zeros};
use crate::exhaustive::graph::Composite;
use crate::exhaustive::state_set::StateSet;

/// How many states or transitions are dealt with between two looks at the budget.
const POLL_INTERVAL: usize = 1 << 16;

/// What it costs to look up one processor's moves, where a listed transition costs 1.
const LOOKUP_COST: f64 = 1.0;

/// How often a probability may have been rounded for each processor that contributes to it: in the
/// quotient and the product of each of its draws, and in the sum over equal outcomes.
const ROUNDINGS_PER_PROCESSOR: f64 = 12.0;

/// A value that can be averaged over the outcomes of a choice.
pub(super) trait Mean: Copy + Default + 'static {
    /// This partial mean, with one more outcome.
    fn plus(self, probability: f64, value: Self) -> Self;
}

impl Mean for f64 {
    #[inline(always)]
    fn plus(self, probability: f64, value: f64) -> f64 {
        self + probability * value
    }
}

/// Whether any outcome has the property. Unlike a probability, this cannot underflow.
impl Mean for bool {
    #[inline(always)]
    fn plus(self, _: f64, value: bool) -> bool {
        self | value
    }
}

/// One choice of the daemon.
#[derive(Clone, Copy, Default)]
pub(super) struct Choice {
    pub state: u64,
    /// Tells it from the other choices in that state.
    pub index: u32,
    /// How many processors move.
    pub moves: u32,
}

/// Whether the daemon's choices in a state are told apart.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Choices {
    Separate,
    /// Only what can be reached matters, so the factored step takes them as one choice, whose
    /// probabilities mean nothing. Under `distributed` it includes the step in which nobody moves.
    Merged,
}

pub(super) struct Process<'a> {
    composite: Composite<'a>,
    /// The states whose choices count.
    pub region: &'a StateSet,
    /// Present if it is cheaper than listing the region's transitions.
    factored: Option<Factored<'a>>,
    /// The state of the region that has the fewest transitions.
    pub simplest_state: Option<u64>,
    /// A bound on the rounding error of a mean, relative to the greatest value.
    pub rounding: f64,
    pub budget: Budget<'a>,
    /// How many sweeps there have been.
    pub sweeps: Cell<u64>,
}

impl<'a> Process<'a> {
    pub(super) fn new(
        composite: Composite<'a>,
        choices: Choices,
        region: &'a StateSet,
        budget: Budget<'a>,
    ) -> Result<Self, Halt> {
        let nodes = composite.moves.tables.len() as f64;
        let (mut listing_cost, mut max_outcomes) = (0.0, 1.0_f64);
        let mut simplest = (f64::INFINITY, None);
        for (count, state) in region.iter().enumerate() {
            if count % POLL_INTERVAL == 0 {
                budget.tick("counting transitions", count as u64, None)?;
            }
            let Fanout { transitions, outcomes } = Fanout::of(composite, state);
            listing_cost += transitions + LOOKUP_COST * nodes;
            max_outcomes = max_outcomes.max(outcomes);
            if transitions < simplest.0 {
                simplest = (transitions, Some(state));
            }
        }

        let is_central = composite.model == Model::Central;
        let factored = (!is_central).then(|| Factored::new(composite, choices));
        let factored = factored.filter(|factored| factored.cost() < listing_cost);
        let (terms, bytes) = match &factored {
            Some(factored) => (factored.max_terms() as f64, 8.0 * factored.scratch_length() as f64),
            None => (max_outcomes, 4.0 * size_of::<Outcome>() as f64 * max_outcomes),
        };
        budget.afford(region.size() as f64, bytes)?;
        let movers = if is_central { 1.0 } else { nodes };
        Ok(Self {
            composite,
            region,
            factored,
            simplest_state: simplest.1,
            rounding: (terms + ROUNDINGS_PER_PROCESSOR * movers) * f64::EPSILON / 2.0,
            budget: budget.less(bytes),
            sweeps: Cell::new(0),
        })
    }

    pub(super) fn is_factored(&self) -> bool {
        self.factored.is_some()
    }

    /// How many values all the registers have together.
    pub(super) fn register_values(&self) -> u64 {
        self.composite.moves.radix.bases.iter().sum()
    }

    /// Gives `each` every choice in the region, with the mean of `values` over its outcomes.
    pub(super) fn sweep<T: Mean>(
        &self,
        values: &[T],
        mut each: impl FnMut(Choice, T),
    ) -> Result<(), Halt> {
        let task = if self.is_factored() { "factored sweeps" } else { "sweeps" };
        self.budget.tick(task, self.sweeps.replace(self.sweeps.get() + 1), None)?;
        let (mut work, mut polled) = (0, Ok(()));
        let mut spend = |more: usize| {
            work += more;
            if work >= POLL_INTERVAL {
                (work, polled) = (0, self.budget.poll());
            }
            if polled.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        if let Some(factored) = &self.factored {
            factored.sweep(values, |choice, mean| {
                if self.region.contains(choice.state) {
                    each(choice, mean);
                }
                spend(1)
            })?;
            return polled;
        }
        let mut lister = ChoiceLister::new(self.composite);
        let _ = self.region.iter().try_for_each(|state| {
            let mut index = 0u32;
            lister.for_each(state, &mut |movers, outcomes| {
                let add = |mean: T, it: &Outcome| mean.plus(it.probability, values[it.to as usize]);
                let choice = Choice { state, index, moves: movers.count_ones() };
                each(choice, outcomes.iter().fold(T::default(), add));
                index = index.wrapping_add(1);
                spend(outcomes.len())
            })
        });
        polled
    }

    /// The states from which some execution reaches `target`, which is part of them.
    pub(super) fn can_reach(&self, target: &StateSet) -> Result<StateSet, Halt> {
        let mut reaching = target.clone();
        loop {
            let mut more = reaching.clone();
            self.add_where(&reaching, true, &mut more)?;
            if more == reaching {
                return Ok(reaching);
            }
            reaching = more;
        }
    }

    /// The states from which some execution stays in `set` for ever, if the draws fall right.
    pub(super) fn can_stay_in(&self, set: &StateSet) -> Result<StateSet, Halt> {
        self.shrink(set, |kept, staying| self.add_where(kept, true, staying))
    }

    /// The states from which the daemon can stay in `set` for ever, whatever is drawn.
    pub(super) fn can_force_to_stay_in(&self, set: &StateSet) -> Result<StateSet, Halt> {
        self.shrink(set, |kept, staying| self.add_where(&kept.complement(), false, staying))
    }

    /// The greatest subset of `set` all of whose states `find_staying` adds to an empty set.
    fn shrink(
        &self,
        set: &StateSet,
        find_staying: impl Fn(&StateSet, &mut StateSet) -> Result<(), Halt>,
    ) -> Result<StateSet, Halt> {
        let mut kept = set.clone();
        loop {
            let mut staying = StateSet::new(set.size())?;
            find_staying(&kept, &mut staying)?;
            let (before, leaving) = (kept.len(), staying.complement());
            leaving.iter().for_each(|state| kept.remove(state));
            if kept.len() == before {
                return Ok(kept);
            }
        }
    }

    /// Adds to `found` each state with a choice that has an outcome in `set`, or with one that has
    /// none, as `wanted` says.
    fn add_where(&self, set: &StateSet, wanted: bool, found: &mut StateSet) -> Result<(), Halt> {
        let size = set.size();
        self.budget.afford(size as f64, size as f64 + 6.0 * StateSet::bytes(size))?;
        let mut members = zeros(false, size)?;
        set.iter().for_each(|state| members[state as usize] = true);
        self.sweep(&members, |choice, can_enter| {
            if can_enter == wanted {
                found.insert(choice.state);
            }
        })
    }
}
