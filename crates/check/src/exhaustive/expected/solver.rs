//! The greatest expected time to leave a region, with a guaranteed bound on the error.
//!
//! The true values v* are the one solution of v = T(v), where T(v) gives each state the most, over
//! the daemon's choices, of the step's cost plus the mean of v after it.
//!
//! **The bound.** Let every step cost at least c, and let |T(v) − v| ≤ εc in every state. Then
//! u = v / (1 − ε) has T(u) ≤ u, and l = v / (1 + ε) has T(l) ≥ l. T is monotone, and iterating it
//! converges to v* from anywhere because the region has no end component. So l ≤ v* ≤ u, and v is
//! within a fraction ε of v*. The test is on the change in absolute terms, however large v is. A
//! test on the relative change would not be sound.
//!
//! The bound holds however v was found, so the iteration is free to take short cuts. Value
//! iteration needs about twenty sweeps for each step of the expected time. In between, the daemon's
//! choices are therefore frozen, and the resulting linear system is solved by other means.

use super::linear::{self, MarkovChain};
use super::process::{Choice, Process};
use crate::exhaustive::budget::{Halt, zeros};

/// The relative error that is aimed at, if rounding allows it and so many sweeps are enough.
const TARGET_ERROR: f64 = 1e-9;
const SWEEPS_FOR_TARGET: u64 = 20_000;

/// The two parts of the greatest relative error that a result may have.
const MAX_ROUNDING_ERROR: f64 = 4e-6;
const MAX_RESIDUAL: f64 = 4e-6;

/// The sweeps of value iteration before the first linear system. They double whenever one resists.
const FIRST_SWEEPS: u64 = 8;

/// A linear system gets this many sweeps for each of those.
const LINEAR_SWEEPS_FACTOR: u64 = 16;

/// While the daemon may yet change its choices, a linear system only cuts the residual by this.
const PARTIAL_REDUCTION: f64 = 1e-3;

/// The solver gives up after so many sweeps, and more for large registers, where it can take one
/// sweep for each value to carry a result from one end of a counter to the other.
const MAX_SWEEPS: u64 = 200_000;
const MAX_SWEEPS_PER_VALUE: u64 = 100;

/// Two vectors and a policy here, and the linear solver's.
const BYTES_PER_STATE: f64 = 2.0 * 8.0 + 4.0 + linear::BYTES_PER_STATE;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Measure {
    Steps,
    Moves,
}

impl Measure {
    fn cost(self, moves: u32) -> f64 {
        if self == Self::Steps { 1.0 } else { moves.into() }
    }
}

pub(super) struct Solver<'a> {
    process: &'a Process<'a>,
    /// They are 0 outside the region, and never exceed the true values by more than the tolerance.
    values: Vec<f64>,
    next: Vec<f64>,
    /// The index of the best choice in each state.
    policy: Vec<u32>,
    /// The fewest moves in any step.
    min_moves: u32,
    /// Whether some state has two choices.
    daemon_chooses: bool,
}

impl<'a> Solver<'a> {
    pub(super) fn new(process: &'a Process<'a>) -> Result<Self, Halt> {
        let size = process.region.size();
        process.budget.afford(size as f64, BYTES_PER_STATE * size as f64)?;
        let (values, next, policy) = (zeros(0.0, size)?, zeros(0.0, size)?, zeros(0, size)?);
        Ok(Self { process, values, next, policy, min_moves: u32::MAX, daemon_chooses: false })
    }

    pub(super) fn values(&self) -> &[f64] {
        &self.values
    }

    /// Finds the values, and returns the bound on their relative error. Steps must be solved first.
    pub(super) fn solve(&mut self, measure: Measure) -> Result<f64, Halt> {
        // Moves start from a lower bound, which is the answer if all steps have as many.
        let min_cost = measure.cost(self.min_moves);
        self.values.iter_mut().for_each(|value| *value *= min_cost);

        let max_sweeps = MAX_SWEEPS + MAX_SWEEPS_PER_VALUE * self.process.register_values();
        self.process.sweeps.set(0);
        let (mut effort, mut sweeps_left) = (FIRST_SWEEPS, FIRST_SWEEPS);
        while self.process.sweeps.get() < max_sweeps {
            let residual = self.iterate(measure)? / min_cost;
            let rounding = self.process.rounding * (self.greatest_value() / min_cost + 1.0);
            if rounding > MAX_ROUNDING_ERROR {
                let most = min_cost * MAX_ROUNDING_ERROR / self.process.rounding;
                return Err(beyond_reach(most, "too large to compute precisely"));
            }
            let is_slow = self.process.sweeps.get() > SWEEPS_FOR_TARGET;
            let tolerance = if is_slow { MAX_RESIDUAL } else { TARGET_ERROR.max(rounding) };
            if residual <= tolerance {
                return Ok(residual + rounding);
            }
            std::mem::swap(&mut self.values, &mut self.next);
            sweeps_left -= 1;
            if sweeps_left == 0 {
                let partial = if self.daemon_chooses { residual * PARTIAL_REDUCTION } else { 0.0 };
                let is_solved = self.evaluate_policy(measure, tolerance, partial, effort)?;
                effort *= if is_solved { 1 } else { 2 };
                sweeps_left = if is_solved { 2 } else { effort };
            }
        }
        Err(beyond_reach(self.greatest_value(), "and the iteration does not converge"))
    }

    fn greatest_value(&self) -> f64 {
        self.values.iter().copied().fold(0.0, f64::max)
    }

    /// Makes `next` T(`values`) and notes the choices that give it. Returns the greatest change.
    fn iterate(&mut self, measure: Measure) -> Result<f64, Halt> {
        let Self { process, values, next, policy, min_moves, daemon_chooses } = self;
        next.fill(0.0);
        process.sweep(values, |Choice { state, index, moves }, mean| {
            let (value, best) = (measure.cost(moves) + mean, &mut next[state as usize]);
            *min_moves = moves.min(*min_moves);
            *daemon_chooses |= *best > 0.0;
            if value > *best {
                (*best, policy[state as usize]) = (value, index);
            }
        })?;
        Ok(linear::distance(values, next))
    }

    /// Raises the values towards those of the daemon that always follows the policy, and returns
    /// whether its linear system was solved to within `tolerance`, or `partial` if that is more.
    fn evaluate_policy(
        &mut self,
        measure: Measure,
        tolerance: f64,
        partial: f64,
        effort: u64,
    ) -> Result<bool, Halt> {
        let min_cost = measure.cost(self.min_moves);
        let cost = |moves| measure.cost(moves);
        let chain = MarkovChain { process: self.process, policy: &self.policy, cost: &cost };
        let wanted = partial.max(tolerance / 2.0) * min_cost;
        let solution = match effort > FIRST_SWEEPS && chain.is_small() {
            true => chain.solve_directly()?,
            false => {
                let sweeps = LINEAR_SWEEPS_FACTOR * effort;
                chain.solve_iteratively(&self.values, wanted / 2.0, sweeps, &mut self.next)?
            }
        };
        if !solution.iter().all(|value| value.is_finite()) {
            return Ok(false);
        }

        // As for the bound, scaling the solution down by its excess makes it a lower bound. So a
        // poor solution does no harm, and convergence is never slower than value iteration's.
        chain.step(&solution, &mut self.next)?;
        let excess =
            solution.iter().zip(&self.next).map(|(old, new)| old - new).fold(0.0, f64::max);
        let scale = 1.0 / (1.0 + (excess / min_cost - tolerance / 2.0).max(0.0));
        for (value, solved) in self.values.iter_mut().zip(&solution) {
            *value = value.max(solved * scale);
        }
        Ok(linear::distance(&solution, &self.next) <= wanted)
    }
}

fn beyond_reach(lower_bound: f64, why: &str) -> Halt {
    let magnitude = lower_bound.max(1.0).log10().floor();
    Halt::Unsupported(format!("the expected time is over 1e{magnitude}, {why}"))
}
