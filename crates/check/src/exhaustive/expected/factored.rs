//! The step of several processors at once, applied to a vector of values one processor at a time.
//!
//! The processors draw independently, so the mean of the values after a step is a nested sum with
//! one level for each processor's new digit. A level needs only the old digits that its processor
//! reads. This module therefore walks a tree: each level fixes the old digits that its processor is
//! the first to read, and sums the vector over that processor's new digit. All the states that
//! agree in the digits fixed so far share that sum.
//!
//! The vector shrinks as the tree widens. Where neighbourhoods overlap as they do on a ring, every
//! level costs a few passes over the states, and the whole step n times that. On a dense network
//! the first level fixes most digits, and listing the transitions is cheaper.

use std::ops::ControlFlow;

use super::process::{Choice, Choices, Mean};
use crate::Model;
use crate::exhaustive::budget::{Halt, room_for};
use crate::exhaustive::graph::Composite;
use crate::exhaustive::space::radix::Radix;
use crate::exhaustive::space::table::{LocalView, Table};

/// What a node of the tree costs, and adding up one value, where a listed transition costs 1.
const NODE_COST: f64 = 4.0;
const VALUE_COST: f64 = 0.2;

/// One processor's part in a choice.
struct Action {
    /// 0 if it stays as it is, else 1.
    moves: u32,
    /// What each outcome adds to its digit, and the probability.
    outcomes: Vec<(i32, f64)>,
}

struct Level<'a> {
    node: usize,
    table: &'a Table,
    /// The processors whose old digits this level fixes.
    fixes: Vec<usize>,
    /// The processors that this one reads, each with its weight in an index into the table.
    reads: Vec<(usize, u32)>,
    /// The daemon's alternatives in each of the table's views.
    actions: Vec<Vec<Action>>,
    /// The length of the vector once this processor's new digit is summed out.
    length: usize,
}

pub(super) struct Factored<'a> {
    radix: &'a Radix,
    levels: Vec<Level<'a>>,
}

impl<'a> Factored<'a> {
    /// The step of `composite`, which is synchronous or distributed.
    pub(super) fn new(composite: Composite<'a>, choices: Choices) -> Self {
        let (radix, tables) = (&composite.moves.radix, &composite.moves.tables);
        let reads = |node: usize| {
            let weights = tables[node].weights.iter().copied().enumerate();
            weights.filter(move |&(far, weight)| weight != 0 || far == node)
        };
        let mut waiting = Vec::from_iter((0..tables.len()).rev());
        let (mut is_fixed, mut length) = (vec![false; tables.len()], radix.size as usize);
        let mut levels = Vec::new();
        while !waiting.is_empty() {
            // The next is the processor that widens the tree least, for how much it shrinks the
            // vector. Of equals it is the highest digit, which keeps the states in their order.
            let unfixed = |node| reads(node).map(|(far, _)| far).filter(|&far| !is_fixed[far]);
            let growth = |index: &usize| {
                let width: u64 = unfixed(waiting[*index]).map(|far| radix.bases[far]).product();
                width as f64 / radix.bases[waiting[*index]] as f64
            };
            let best = (0..waiting.len()).min_by(|a, b| growth(a).total_cmp(&growth(b)));
            let node = waiting.remove(best.expect("a processor is waiting"));
            let fixes = Vec::from_iter(unfixed(node));
            fixes.iter().for_each(|&far| is_fixed[far] = true);
            length /= radix.bases[node] as usize;
            let table = &tables[node];
            let actions = |view| actions(view, radix.strides[node], composite.model, choices);
            let (reads, actions) =
                (reads(node).collect(), table.views.iter().map(actions).collect());
            levels.push(Level { node, table, fixes, reads, actions, length });
        }
        Self { radix, levels }
    }

    /// An estimate of what one step costs, in listed transitions.
    pub(super) fn cost(&self) -> f64 {
        let (mut width, mut cost) = (1.0, 0.0);
        for Level { table, fixes, actions, length, .. } in &self.levels {
            let (mut alternatives, mut summed) = (0, 0);
            for action in table.entries.iter().flat_map(|&view| &actions[view as usize]) {
                alternatives += 1;
                summed += if action.outcomes.len() > 1 { action.outcomes.len() } else { 0 };
            }
            let per_entry = |count: usize| count as f64 / table.entries.len() as f64;
            width *= fixes.iter().map(|&far| self.radix.bases[far] as f64).product::<f64>();
            cost += width * per_entry(summed) * *length as f64 * VALUE_COST;
            width *= per_entry(alternatives);
            cost += width * NODE_COST;
        }
        cost
    }

    /// The most terms in all the levels' sums together.
    pub(super) fn max_terms(&self) -> usize {
        let most = |level: &Level| level.actions.iter().flatten().map(|it| it.outcomes.len()).max();
        self.levels.iter().filter_map(most).sum()
    }

    /// How many values [`Self::sweep`] allocates.
    pub(super) fn scratch_length(&self) -> usize {
        self.radix.size as usize + self.levels.iter().map(|level| level.length).sum::<usize>()
    }

    /// Gives `each` every choice of every state, with the mean of `values` over its outcomes.
    pub(super) fn sweep<T: Mean>(
        &self,
        values: &[T],
        each: impl FnMut(Choice, T) -> ControlFlow<()>,
    ) -> Result<(), Halt> {
        let mut scratch = room_for(self.scratch_length() as u64)?;
        self.reorder(&self.levels, values, 0, &mut scratch);
        scratch.resize(self.scratch_length(), T::default());
        let (reordered, scratch) = scratch.split_at_mut(values.len());
        let mut walk = TreeWalk { radix: self.radix, digits: vec![0; self.levels.len()], each };
        let _ = walk.descend(&self.levels, reordered, scratch, Choice::default());
        Ok(())
    }

    /// Appends `values` with the first level's digit as the most significant, and so on. A sum over
    /// a digit is then a sum of whole slices.
    fn reorder<T: Copy>(&self, levels: &[Level], values: &[T], first: usize, out: &mut Vec<T>) {
        let Some((level, deeper)) = levels.split_first() else { return out.push(values[first]) };
        let stride = self.radix.strides[level.node] as usize;
        for digit in 0..self.radix.bases[level.node] as usize {
            self.reorder(deeper, values, first + digit * stride, out);
        }
    }
}

fn actions(view: &LocalView, stride: u64, model: Model, choices: Choices) -> Vec<Action> {
    let in_digits =
        |&(offset, probability): &(i64, f64)| ((offset / stride as i64) as i32, probability);
    let moving =
        |choice: &Vec<_>| Action { moves: 1, outcomes: choice.iter().map(in_digits).collect() };
    let may_stay = model == Model::Distributed || view.choices.is_empty();
    let staying = may_stay.then(|| Action { moves: 0, outcomes: vec![(0, 1.0)] });
    let actions = view.choices.iter().map(moving).chain(staying);
    if choices == Choices::Separate {
        return actions.collect();
    }
    let mut outcomes = Vec::from_iter(actions.flat_map(|action| action.outcomes));
    outcomes.sort_unstable_by_key(|outcome| outcome.0);
    outcomes.dedup_by_key(|outcome| outcome.0);
    vec![Action { moves: u32::from(!view.choices.is_empty()), outcomes }]
}

struct TreeWalk<'a, F> {
    radix: &'a Radix,
    /// The old digits, each 0 until its level fixes it.
    digits: Vec<u32>,
    each: F,
}

impl<F> TreeWalk<'_, F> {
    /// `values` is indexed by the new digits of `levels`, and `choice` has the earlier levels' part.
    fn descend<T: Mean>(
        &mut self,
        levels: &[Level],
        values: &[T],
        scratch: &mut [T],
        mut choice: Choice,
    ) -> ControlFlow<()>
    where
        F: FnMut(Choice, T) -> ControlFlow<()>,
    {
        let (level, deeper) = levels.split_first().expect("a network has a node");
        let (sum, scratch) = scratch.split_at_mut(level.length);
        loop {
            let index: u32 =
                level.reads.iter().map(|&(far, weight)| self.digits[far] * weight).sum();
            let actions = &level.actions[level.table.entries[index as usize] as usize];
            let digit = self.digits[level.node];
            let slice = |change| {
                &values[digit.wrapping_add_signed(change) as usize * level.length..][..level.length]
            };
            for (number, action) in actions.iter().enumerate() {
                let mean = match action.outcomes[..] {
                    [(certain, _)] => slice(certain),
                    _ => weighted_sum(&action.outcomes, slice, sum),
                };
                let choice = Choice {
                    state: choice.state,
                    index: choice
                        .index
                        .wrapping_mul(actions.len() as u32)
                        .wrapping_add(number as u32),
                    moves: choice.moves + action.moves,
                };
                if !deeper.is_empty() {
                    self.descend(deeper, mean, scratch, choice)?;
                } else if choice.moves > 0 {
                    (self.each)(choice, mean[0])?;
                }
            }
            if !self.advance(&level.fixes, &mut choice.state) {
                return ControlFlow::Continue(());
            }
        }
    }

    /// Counts up in the digits of `nodes`, and returns false when they wrap round to 0.
    #[inline]
    fn advance(&mut self, nodes: &[usize], state: &mut u64) -> bool {
        for &node in nodes {
            let (digit, stride) = (&mut self.digits[node], self.radix.strides[node]);
            if u64::from(*digit) + 1 < self.radix.bases[node] {
                (*digit, *state) = (*digit + 1, *state + stride);
                return true;
            }
            *state -= u64::from(std::mem::take(digit)) * stride;
        }
        false
    }
}

#[inline]
fn weighted_sum<'v, 's, T: Mean>(
    outcomes: &[(i32, f64)],
    slice: impl Fn(i32) -> &'v [T],
    sum: &'s mut [T],
) -> &'s [T] {
    for (number, &(change, probability)) in outcomes.iter().enumerate() {
        for (sum, &value) in sum.iter_mut().zip(slice(change)) {
            *sum = if number == 0 { T::default() } else { *sum }.plus(probability, value);
        }
    }
    sum
}
