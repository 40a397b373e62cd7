//! The expected times of a Markov chain, as the solution of the linear system x = cost + Px.
//!
//! Nothing here needs to be exact, since the caller checks every solution.

use selfstab_protocol::internal::mix;

use super::process::Process;
use crate::exhaustive::budget::{Halt, zeros};

/// The four vectors of [`MarkovChain::solve_iteratively`].
pub(super) const BYTES_PER_STATE: f64 = 4.0 * 8.0;

/// The most states for [`MarkovChain::solve_directly`], whose matrix then takes 8 MiB.
const MAX_DIRECT_STATES: u64 = 1024;

/// A process whose daemon makes one fixed choice in each state.
pub(super) struct MarkovChain<'a> {
    pub process: &'a Process<'a>,
    /// The index of each state's choice.
    pub policy: &'a [u32],
    /// What a step with so many moves costs.
    pub cost: &'a dyn Fn(u32) -> f64,
}

impl MarkovChain<'_> {
    /// Makes `out` cost + Px in the region. It must be 0 elsewhere, and stays so.
    pub(super) fn step(&self, x: &[f64], out: &mut [f64]) -> Result<(), Halt> {
        self.apply(x, out, |_, moves, mean| (self.cost)(moves) + mean)
    }

    /// Makes `out` x − Px in the region.
    fn multiply(&self, x: &[f64], out: &mut [f64]) -> Result<(), Halt> {
        self.apply(x, out, |state, _, mean| x[state] - mean)
    }

    /// `entry` is given a state, the moves of its step, and its entry of Px.
    fn apply(
        &self,
        x: &[f64],
        out: &mut [f64],
        entry: impl Fn(usize, u32, f64) -> f64,
    ) -> Result<(), Halt> {
        self.process.sweep(x, |choice, mean| {
            let state = choice.state as usize;
            if choice.index == self.policy[state] {
                out[state] = entry(state, choice.moves, mean);
            }
        })
    }

    /// Improves `guess` by van der Vorst's BiCGSTAB, until the residual is within `tolerance`, the
    /// method breaks down, or it has had its `sweeps`. The short names are the method's usual ones.
    pub(super) fn solve_iteratively(
        &self,
        guess: &[f64],
        tolerance: f64,
        sweeps: u64,
        t: &mut [f64],
    ) -> Result<Vec<f64>, Halt> {
        let vector = || zeros(0.0, guess.len() as u64);
        // `x` is only the correction. Added to the guess step by step, it would be rounded each time.
        let (mut x, mut r, mut p, mut v) = (vector()?, vector()?, vector()?, vector()?);
        self.step(guess, &mut r)?;
        add_multiple(&mut r, -1.0, guess);
        let (mut rho, mut alpha, mut omega) = (1.0, 1.0, 1.0);
        for _ in 0..sweeps / 2 {
            let previous_rho = std::mem::replace(&mut rho, shadow_dot(&r));
            let beta = rho / previous_rho * alpha / omega;
            for ((p, r), v) in p.iter_mut().zip(&r).zip(&v) {
                *p = r + beta * (*p - omega * v);
            }
            self.multiply(&p, &mut v)?;
            alpha = rho / shadow_dot(&v);
            if !advance(&mut x, &mut r, alpha, &p, &v, tolerance) {
                break;
            }
            self.multiply(&r, t)?;
            omega = dot(t, &r) / dot(t, t);
            if !omega.is_finite() {
                break;
            }
            add_multiple(&mut x, omega, &r);
            add_multiple(&mut r, -omega, t);
        }
        add_multiple(&mut x, 1.0, guess);
        Ok(x)
    }

    pub(super) fn is_small(&self) -> bool {
        self.process.region.len() <= MAX_DIRECT_STATES
    }

    /// Eliminates the states one by one. As in the algorithm of Grassmann, Taksar and Heyman, the
    /// probability of leaving a state is a sum and never a difference, so rare events stay precise.
    pub(super) fn solve_directly(&self) -> Result<Vec<f64>, Halt> {
        let states = Vec::from_iter(self.process.region.iter().map(|state| state as usize));
        let mut rows = self.rows(&states)?;
        for last in (0..rows.len()).rev() {
            self.process.budget.poll()?;
            let (earlier, rest) = rows.split_at_mut(last);
            let row = &mut rest[0];
            row.to.truncate(last);
            let leaving = row.exit + row.to.iter().sum::<f64>();
            (row.cost, row.exit) = (row.cost / leaving, row.exit / leaving);
            row.to.iter_mut().for_each(|probability| *probability /= leaving);
            for other in earlier.iter_mut().filter(|other| other.to[last] > 0.0) {
                let entering = other.to[last];
                other.cost += entering * row.cost;
                other.exit += entering * row.exit;
                add_multiple(&mut other.to, entering, &row.to);
            }
        }
        let (mut x, mut solved) = (zeros(0.0, self.policy.len() as u64)?, Vec::new());
        for (row, state) in rows.iter().zip(states) {
            x[state] = row.cost + dot(&row.to, &solved);
            solved.push(x[state]);
        }
        Ok(x)
    }

    /// The chain as a matrix over `states`. A column is the product with a unit vector.
    fn rows(&self, states: &[usize]) -> Result<Vec<Row>, Halt> {
        let size = self.policy.len() as u64;
        let (mut x, mut costs, mut out) = (zeros(0.0, size)?, zeros(0.0, size)?, zeros(0.0, size)?);
        self.step(&x, &mut costs)?;
        x.fill(1.0);
        states.iter().for_each(|&state| x[state] = 0.0);
        let means = |x: &[f64], out: &mut [f64]| self.apply(x, out, |_, _, mean| mean);
        means(&x, &mut out)?;
        let row = |&state: &usize| Row { cost: costs[state], exit: out[state], to: Vec::new() };
        let mut rows = Vec::from_iter(states.iter().map(row));
        x.fill(0.0);
        for &column in states {
            x[column] = 1.0;
            means(&x, &mut out)?;
            x[column] = 0.0;
            rows.iter_mut().zip(states).for_each(|(row, &state)| row.to.push(out[state]));
        }
        Ok(rows)
    }
}

/// One state's step.
struct Row {
    cost: f64,
    /// The probability of leaving the region.
    exit: f64,
    /// The probability of going to each of the region's states.
    to: Vec<f64>,
}

/// Moves `x` along `direction`, whose image is `image`. Returns whether the method should go on.
fn advance(
    x: &mut [f64],
    residual: &mut [f64],
    length: f64,
    direction: &[f64],
    image: &[f64],
    tolerance: f64,
) -> bool {
    if !length.is_finite() {
        return false;
    }
    add_multiple(x, length, direction);
    add_multiple(residual, -length, image);
    residual.iter().any(|entry| entry.abs() > tolerance)
}

/// The greatest difference between two vectors.
pub(super) fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

fn add_multiple(sum: &mut [f64], factor: f64, vector: &[f64]) {
    sum.iter_mut().zip(vector).for_each(|(sum, entry)| *sum += factor * entry);
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The product with the method's shadow vector. That is pseudo-random, since the usual one, the
/// first residual, breaks the method down on chains with much symmetry.
fn shadow_dot(vector: &[f64]) -> f64 {
    (0..).zip(vector).map(|(index, entry)| f64::from(mix(0, index) as u32) * entry).sum()
}
