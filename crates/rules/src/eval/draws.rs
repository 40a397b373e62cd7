//! `random` and `chance`.

use selfstab_protocol::internal::{Dice, LoadedDice, Odds};

use super::evaluator::{Bindings, Evaluator};
use super::views::{Observer, View};
use crate::error::{Diagnostic, Result, Span};
use crate::term::{Draw, Each, Set, Term};

/// A draw and its outcome.
#[derive(Clone, Copy)]
pub(crate) enum Drawn {
    Integer(i64),
    Boolean(bool),
    Node(i64),
}

impl Drawn {
    fn value(self) -> i64 {
        match self {
            Self::Integer(value) | Self::Node(value) => value,
            Self::Boolean(truth) => truth.into(),
        }
    }
}

#[derive(Default)]
pub(super) struct Draws {
    /// Goes through the outcomes, if the evaluator has no dice.
    search: LoadedDice,
    made: Vec<(Span, Drawn)>,
    /// Where the draws of the present right-hand side start in `made`.
    current: usize,
}

fn empty_set(span: Span) -> Box<Diagnostic> {
    Diagnostic::at(span, "`random` draws from an empty set")
}

impl<V: View, O: Observer> Evaluator<'_, V, O> {
    /// The draws so far, each with its place in the source.
    pub(crate) fn draws(&self) -> &[(Span, Drawn)] {
        self.heap.as_ref().map_or(&[], |heap| &heap.draws.made)
    }

    /// Calls `changes`, which evaluates a right-hand side that may draw, and says whether that
    /// changes the register. With no dice, it tries the outcomes in turn until one does.
    pub(super) fn any_outcome(
        &mut self,
        weight: u64,
        span: Span,
        mut changes: impl FnMut(&mut Self) -> Result<bool>,
    ) -> Result<bool> {
        let draws = &mut self.heap().draws;
        (draws.search, draws.current) = (LoadedDice::default(), draws.made.len());
        if self.dice.is_some() {
            return changes(self);
        }
        loop {
            let changed = changes(self)?;
            let draws = &mut self.heap().draws;
            draws.made.clear();
            if changed || !draws.search.advance() {
                return Ok(changed);
            }
            self.spend(weight, span)?;
        }
    }

    #[inline(never)]
    pub(super) fn draw(&mut self, draw: &Draw, bindings: &Bindings, span: Span) -> Result<i64> {
        let Draws { made, current, .. } = &self.heap().draws;
        if let Some((_, drawn)) = made[*current..].iter().find(|(earlier, _)| *earlier == span) {
            return Ok(drawn.value());
        }
        let operations = DRAW_OPERATIONS + (made.len() - current) as u64;
        self.spend(operations, span)?;
        let drawn = match draw {
            Draw::Range([low, high]) => {
                let (low, high) = (self.value(low, bindings)?, self.value(high, bindings)?);
                if low > high {
                    return Err(empty_set(span));
                }
                let offset = self.uniform(u128::from(high.abs_diff(low)) + 1);
                Drawn::Integer(low.wrapping_add(offset as i64))
            }
            Draw::Member(each, filter) => self.draw_member(each, filter, bindings, span)?,
            Draw::Chance([above, below]) => {
                let (above, below) = (self.value(above, bindings)?, self.value(below, bindings)?);
                if below <= 0 || !(0..=below).contains(&above) {
                    let cause = format!(
                        "{above}/{below} is no probability: `chance(A, B)` needs 0 <= A <= B and B > 0"
                    );
                    return Err(Diagnostic::at(span, cause));
                }
                Drawn::Boolean(self.chance(above as u64, below as u64))
            }
        };
        self.heap().draws.made.push((span, drawn));
        Ok(drawn.value())
    }

    /// One pass counts the members, and a second finds the one drawn, so none has to be stored.
    fn draw_member(
        &mut self,
        each: &Each,
        filter: &Term,
        outer: &Bindings,
        span: Span,
    ) -> Result<Drawn> {
        let mut count = 0;
        self.each(each, true, outer, |evaluator, bindings| {
            count += evaluator.value(filter, bindings)? as u64;
            Ok(true)
        })?;
        if count == 0 {
            return Err(empty_set(span));
        }
        let (mut left, mut member) = (self.uniform(count.into()) + 1, 0);
        self.each(each, false, outer, |evaluator, bindings| {
            left -= evaluator.value(filter, bindings)? as u128;
            member = bindings.value;
            Ok(left > 0)
        })?;
        Ok(if matches!(each.set, Set::Range(_)) {
            Drawn::Integer(member)
        } else {
            Drawn::Node(member)
        })
    }

    /// A number below `size`, which is at most 2^64.
    fn uniform(&mut self, size: u128) -> u128 {
        match u32::try_from(size) {
            Ok(1) => 0,
            Ok(size) => self.outcome(Odds::Uniform(size)).into(),
            // Too many for one draw, so first draw one of two parts, in proportion to its size.
            Err(_) => {
                let (lower, upper) = (size / 2, size - size / 2);
                let is_upper = match u64::try_from(size) {
                    Ok(size) => self.chance(upper as u64, size),
                    Err(_) => self.chance(1, 2),
                };
                if is_upper { lower + self.uniform(upper) } else { self.uniform(lower) }
            }
        }
    }

    /// An outcome that is certain takes no draw, so the impossible one is never tried.
    fn chance(&mut self, numerator: u64, denominator: u64) -> bool {
        numerator == denominator
            || (numerator > 0 && self.outcome(Odds::Chance { numerator, denominator }) == 1)
    }

    fn outcome(&mut self, odds: Odds) -> u32 {
        match &mut self.dice {
            Some(dice) => dice(odds),
            None => self.heap().draws.search.draw(odds),
        }
    }
}

/// What a draw is charged. It takes much longer than an operator.
const DRAW_OPERATIONS: u64 = 20;
