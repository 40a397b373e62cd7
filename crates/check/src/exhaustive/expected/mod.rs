//! Protocols that draw random numbers. `docs/random.md` gives the method.
//!
//! Such a protocol is a Markov decision process: in each state the daemon makes a *choice*, and the
//! draws then decide its *outcome*. [`end_components`] decides whether the daemon can avoid the safe
//! states for ever, and [`solver`] how long it can do so on average. Both rest on one operation,
//! [`Process::sweep`], which either lists a state's [`choices`] or takes the [`factored`] step.

mod choices;
mod end_components;
mod factored;
mod linear;
mod process;
mod solver;

pub(crate) use self::end_components::end_component;
use self::process::{Choices, Process};
use self::solver::{Measure, Solver};
use super::budget::{Budget, Halt};
use super::graph::Composite;
use super::search::recovery::Recovery;
use super::state_set::StateSet;
use crate::Model;

/// The greatest expected time before the first safe state, over all starts and daemons. Steps and
/// moves are separate maxima.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Expected {
    /// Steps of the model.
    pub steps: f64,
    /// Moves, including draws that change nothing.
    pub moves: f64,
    /// A guaranteed bound on the relative error of both, which is at most 1 in 100,000.
    pub error: f64,
}

impl Expected {
    /// The worst over two cases.
    #[must_use]
    pub fn max(self, other: Self) -> Self {
        Self {
            steps: self.steps.max(other.steps),
            moves: self.moves.max(other.moves),
            error: self.error.max(other.error),
        }
    }

    /// Whether the steps, and whether the moves, are as great as the `other`'s within the error.
    pub(super) fn reaches(self, other: Self) -> [bool; 2] {
        let slack = 1.0 + self.error + other.error;
        [self.steps * slack >= other.steps, self.moves * slack >= other.moves]
    }
}

/// The expected times, with the starts that attain them.
pub(crate) struct Times {
    pub expected: Expected,
    pub steps_start: u64,
    pub moves_start: u64,
}

/// The worst expected times to leave `region`, from `starts` or else from any state. The region
/// must hold no deadlock and no end component.
pub(crate) fn expected_times(
    composite: Composite,
    region: &StateSet,
    starts: Option<&StateSet>,
    budget: Budget,
) -> Result<Times, Halt> {
    let process = Process::new(composite, Choices::Separate, region, budget)?;
    let mut solver = Solver::new(&process)?;
    let slowest = |values: &[f64]| {
        let starts =
            (0..).zip(values).filter(|&(state, _)| starts.is_none_or(|s| s.contains(state)));
        let slowest = starts.reduce(|first, other| if other.1 > first.1 { other } else { first });
        slowest.map_or((0, 0.0), |(state, &value)| (state, value))
    };
    let steps_error = solver.solve(Measure::Steps)?;
    let (steps_start, steps) = slowest(solver.values());
    let moves_error = solver.solve(Measure::Moves)?;
    let (moves_start, moves) = slowest(solver.values());
    let expected = Expected { steps, moves, error: steps_error.max(moves_error) };
    Ok(Times { expected, steps_start, moves_start })
}

/// Finds the safe states without listing the transitions. The result is `None` where a search of
/// the transitions is the better way: if they are few, or if the unsafe states have no cycle, so
/// that there is a longest execution to find. Any cycle is taken to be a fair one.
pub(crate) fn classify_factored(
    composite: Composite,
    budget: Budget,
) -> Result<Option<Recovery>, Halt> {
    let everything = StateSet::new(composite.moves.radix.size)?.complement();
    let process = Process::new(composite, Choices::Merged, &everything, budget)?;
    if !process.is_factored() {
        return Ok(None);
    }
    let not_safe = process.can_reach(&composite.legitimate.complement())?;
    if !shows_a_cycle(composite, &not_safe, budget)? {
        return Ok(None);
    }
    let safe = not_safe.complement();
    let weak = process.can_reach(&safe)? == everything;
    let closed = safe == *composite.legitimate;
    Ok(Some(Recovery {
        safe,
        closed,
        weak,
        has_moving_cycle: true,
        has_fair_cycle: true,
        worst_case: None,
    }))
}

/// Whether `region` has a cycle. Under `distributed`, where the merged step can always stay as it
/// is, only cycles of the synchronous and of the central daemon are seen.
fn shows_a_cycle(composite: Composite, region: &StateSet, budget: Budget) -> Result<bool, Halt> {
    let under = |model| -> Result<bool, Halt> {
        let process =
            Process::new(Composite { model, ..composite }, Choices::Merged, region, budget)?;
        Ok(!process.can_stay_in(region)?.is_empty())
    };
    Ok(under(Model::Synchronous)?
        || (composite.model == Model::Distributed && under(Model::Central)?))
}
