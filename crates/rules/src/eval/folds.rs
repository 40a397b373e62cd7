//! Sets and folds.

use super::evaluator::{Bindings, Evaluator};
use super::views::{Observer, View};
use crate::error::{Diagnostic, Result};
use crate::syntax::tree::Comparison;
use crate::term::{Each, Fold, Reduction, Set, Term, Total};

/// Below this degree, going through the neighbours is as fast as an index.
const MIN_INDEXED_DEGREE: usize = 16;

/// The keys of a fold that has a [key side](Fold::key_side), over the neighbours of one node.
pub(super) struct KeyIndex {
    /// The fold's address.
    fold: usize,
    node: i64,
    /// Sorted. It is `None` if a key meets an error, which the fold may never reach.
    keys: Option<Vec<i64>>,
}

impl<V: View, O: Observer> Evaluator<'_, V, O> {
    #[inline(never)]
    pub(super) fn fold(&mut self, fold: &Fold, bindings: &Bindings) -> Result<i64> {
        if let Some(key_side) = fold.key_side
            && let Some(result) = self.indexed_fold(fold, key_side, bindings)?
        {
            return Ok(result);
        }
        let result = match fold.reduction {
            Reduction::ExtremeList(ordering) => self.extreme_list(fold, ordering, bindings)?,
            _ => self.reduce(fold, bindings)?,
        };
        match (result, &fold.empty) {
            (Some(result), _) => Ok(result),
            (None, Some(empty)) => self.value(empty, bindings),
            (None, None) => {
                Err(Diagnostic::at(fold.span, "a `min` or `max` of nothing has no `else`"))
            }
        }
    }

    #[inline(always)]
    fn reduce(&mut self, fold: &Fold, bindings: &Bindings) -> Result<Option<i64>> {
        let mut result = None;
        let whole = matches!(fold.reduction, Reduction::Combine(_));
        self.each(&fold.each, whole, bindings, |evaluator, bindings| {
            let Some(value) = evaluator.member(fold, &fold.body, bindings)? else {
                return Ok(true);
            };
            result = Some(match (fold.reduction, result) {
                (Reduction::Combine(step), Some(so_far)) => step.apply(so_far, value, fold.span)?,
                _ => value,
            });
            Ok(fold.reduction != Reduction::Until(value))
        })?;
        Ok(result)
    }

    /// The value of `term`, if the innermost member passes the fold's filter.
    #[inline(always)]
    pub(super) fn member(
        &mut self,
        fold: &Fold,
        term: &Term,
        bindings: &Bindings,
    ) -> Result<Option<i64>> {
        if let Some(filter) = &fold.filter
            && self.value(filter, bindings)? == 0
        {
            return Ok(None);
        }
        self.value(term, bindings).map(Some)
    }

    /// What `node` contributes to a total, unless the filter leaves it out.
    pub(crate) fn contribution(&mut self, fold: &Fold, node: u32) -> Result<Option<i64>> {
        self.spend(fold.each.weight, fold.each.span)?;
        self.member(fold, &fold.body, &Bindings::only(node.into()))
    }

    #[inline(never)]
    pub(super) fn total(&mut self, index: usize) -> Result<i64> {
        let totals = &self.instance.code.totals;
        let Total { fold, is_repeated, .. } = &totals[index];
        let kept = || self.heap.as_ref()?.totals.get(index).copied()?;
        if let Some(value) = self.view.total(index).or_else(kept) {
            return Ok(value);
        }
        let value = self.fold(fold, &Bindings::only(0))?;
        if *is_repeated {
            self.heap().totals.resize(totals.len(), None);
            self.heap().totals[index] = Some(value);
        }
        Ok(value)
    }

    /// The value of a fold that has a key side, unless it must be found member by member.
    #[inline(never)]
    fn indexed_fold(
        &mut self,
        fold: &Fold,
        key_side: usize,
        bindings: &Bindings,
    ) -> Result<Option<i64>> {
        let (Set::Neighbours(node), Term::Compare(comparison, sides)) =
            (&fold.each.set, &fold.body)
        else {
            return Ok(None);
        };
        let node = self.node(node, bindings, fold.each.span)?;
        if self.view.degree(node) < MIN_INDEXED_DEGREE {
            return Ok(None);
        }
        let index = self.key_index(fold, &sides[key_side], node, bindings);
        if self.heap().indexes[index].keys.as_ref().is_none_or(Vec::is_empty) {
            return Ok(None);
        }
        let wanted =
            self.value(&sides[1 - key_side], &Bindings { value: 0, outer: Some(bindings) })?;
        let keys = self.heap().indexes[index].keys.as_deref().unwrap_or_default();
        let equal =
            keys.partition_point(|&key| key <= wanted) - keys.partition_point(|&key| key < wanted);
        let holding = if *comparison == Comparison::Equal { equal } else { keys.len() - equal };
        Ok(Some(match fold.reduction {
            Reduction::Until(0) => (holding == keys.len()).into(),
            Reduction::Until(_) => (holding > 0).into(),
            _ => holding as i64,
        }))
    }

    /// The position in the heap of the index for this fold and node, which is built if need be.
    fn key_index(&mut self, fold: &Fold, key: &Term, node: i64, bindings: &Bindings) -> usize {
        let address = std::ptr::from_ref(fold).addr();
        let indexes = &mut self.heap().indexes;
        match indexes.iter().position(|index| index.fold == address) {
            Some(position) if indexes[position].node == node => return position,
            Some(position) => drop(indexes.swap_remove(position)),
            None => {}
        }
        let (mut keys, height) = (Vec::new(), self.stack_height());
        let built =
            self.visit(self.view.neighbours(node), &fold.each, bindings, |evaluator, bindings| {
                keys.extend(evaluator.member(fold, key, bindings)?);
                Ok(true)
            });
        // An error may have left part of a list behind.
        self.pop_to(height);
        keys.sort_unstable();
        let indexes = &mut self.heap().indexes;
        indexes.push(KeyIndex { fold: address, node, keys: built.ok().map(|()| keys) });
        indexes.len() - 1
    }

    /// Calls `visit` with each member in scope, while it returns true. If it is sure to go through
    /// the `whole` set, a range that is too long is refused before any of it is done.
    #[inline]
    pub(super) fn each(
        &mut self,
        each: &Each,
        whole: bool,
        outer: &Bindings,
        visit: impl FnMut(&mut Self, &Bindings) -> Result<bool>,
    ) -> Result {
        let (low, high) = match &each.set {
            Set::Neighbours(node) => {
                let node = self.node(node, outer, each.span)?;
                return self.visit(self.view.neighbours(node), each, outer, visit);
            }
            Set::Nodes => (0, i64::from(self.instance.adjacency.nodes()) - 1),
            Set::Range([low, high]) => (self.value(low, outer)?, self.value(high, outer)?),
        };
        let operations = high.abs_diff(low).saturating_mul(each.weight);
        if whole && low < high && operations > self.budget {
            self.spend(self.budget + 1, each.span)?;
        }
        self.visit(low..=high, each, outer, visit)
    }

    #[inline]
    fn visit(
        &mut self,
        set: impl Iterator<Item = i64>,
        each: &Each,
        outer: &Bindings,
        mut visit: impl FnMut(&mut Self, &Bindings) -> Result<bool>,
    ) -> Result {
        for value in set {
            self.spend(each.weight, each.span)?;
            if !visit(self, &Bindings { value, outer: Some(outer) })? {
                break;
            }
        }
        Ok(())
    }
}
