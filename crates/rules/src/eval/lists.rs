//! Lists.
//!
//! The value of a list is a handle. A negative one names a variable of a node, so reading a list
//! copies nothing. Any other holds the start and the length of a temporary list, on a stack of
//! items. Whatever consumes a list pops it, so a term of another type leaves the stack as it was.

use std::cmp::Ordering;
use std::ops::Range;

use super::evaluator::{Bindings, Evaluator};
use super::views::{ME, Observer, View};
use crate::error::{Diagnostic, Result, Span};
use crate::instance::Instance;
use crate::limits::{ITEMS_PER_OPERATION, MAX_TEMPORARY_ITEMS, MAX_VARIABLES};
use crate::term::{EMPTY_LIST, Fold, ListOperation, MEMOIZED_LETS, Term};

#[derive(Default)]
pub(super) struct Lists {
    stack: Vec<i64>,
    /// The values of the memoized `let`s that are lists.
    memos: [Vec<i64>; MEMOIZED_LETS],
}

/// The handle of a list in a register.
#[inline]
pub(super) fn list_variable(node: i64, variable: u32) -> i64 {
    !((node - ME) * MAX_VARIABLES as i64 + i64::from(variable))
}

fn temporary(range: Range<usize>) -> i64 {
    (range.start as i64) << 32 | range.len() as i64
}

/// Where a list lies on the stack, if it is a temporary one.
fn stack_range(list: i64) -> Option<Range<usize>> {
    let start = usize::try_from(list >> 32).ok()?;
    Some(start..start + list as u32 as usize)
}

fn items_in_register<'r>(instance: &Instance, view: &'r impl View, list: i64) -> &'r [i64] {
    let (node, variable) = (!list / MAX_VARIABLES as i64 + ME, !list % MAX_VARIABLES as i64);
    instance.sequences.get(view.register(node), variable as usize)
}

impl<V: View, O: Observer> Evaluator<'_, V, O> {
    /// They are valid until the list is popped.
    pub(crate) fn items(&self, list: i64) -> &[i64] {
        match (stack_range(list), &self.heap) {
            (None, _) => items_in_register(self.instance, &self.view, list),
            (Some(range), Some(heap)) => &heap.lists.stack[range],
            (Some(_), None) => &[],
        }
    }

    pub(super) fn stack_height(&self) -> usize {
        self.heap.as_ref().map_or(0, |heap| heap.lists.stack.len())
    }

    pub(super) fn pop_to(&mut self, height: usize) {
        if let Some(heap) = &mut self.heap {
            heap.lists.stack.truncate(height);
        }
    }

    pub(super) fn spend_on_items(&mut self, items: usize, span: Span) -> Result {
        self.spend((items / ITEMS_PER_OPERATION) as u64, span)
    }

    /// Puts the items of `list` on the stack at `height`, and pops all that was above.
    fn place(&mut self, list: i64, height: usize, span: Span) -> Result {
        let length = self.items(list).len();
        if height + length > MAX_TEMPORARY_ITEMS {
            let cause =
                format!("these lists are too long: the limit is {MAX_TEMPORARY_ITEMS} items");
            return Err(Diagnostic::at(span, cause));
        }
        let (instance, view) = (self.instance, self.view);
        let stack = &mut self.heap().lists.stack;
        let copied = match stack_range(list) {
            Some(range) if range.start == height || range.is_empty() => 0,
            Some(range) => {
                stack.copy_within(range, height);
                length
            }
            None => {
                stack.truncate(height);
                stack.extend_from_slice(items_in_register(instance, &view, list));
                length
            }
        };
        stack.truncate(height + length);
        self.spend_on_items(copied, span)
    }

    pub(super) fn memoize_list(&mut self, memo: usize, list: i64) -> i64 {
        self.heap().lists.memos[memo] = self.items(list).to_vec();
        EMPTY_LIST
    }

    /// Pushes a copy, as the memo may come to hold another node's value while the handle lives.
    pub(super) fn recall_list(&mut self, memo: usize) -> Result<i64> {
        let Lists { stack, memos } = &mut self.heap().lists;
        let (start, length) = (stack.len(), memos[memo].len());
        stack.extend_from_slice(&memos[memo]);
        // The fold or the operation that takes the list checks both limits.
        self.spent += (length / ITEMS_PER_OPERATION) as u64;
        Ok(temporary(start..start + length))
    }

    #[inline(never)]
    pub(super) fn list(
        &mut self,
        operation: ListOperation,
        operands: &[Term],
        bindings: &Bindings,
        span: Span,
    ) -> Result<i64> {
        let height = self.stack_height();
        match operation {
            ListOperation::Literal | ListOperation::Concatenate => {
                for operand in operands {
                    let (end, value) = (self.stack_height(), self.value(operand, bindings)?);
                    match operation {
                        ListOperation::Literal => self.heap().lists.stack.push(value),
                        _ => self.place(value, end, span)?,
                    }
                }
                Ok(temporary(height..self.stack_height()))
            }
            ListOperation::Extreme(ordering) => {
                let mut best = None;
                for operand in operands {
                    let list = self.value(operand, bindings)?;
                    best = Some(self.keep_better(best, list, ordering, height, span)?);
                }
                Ok(best.unwrap_or(EMPTY_LIST))
            }
            _ => {
                let list = self.value(&operands[0], bindings)?;
                let second = operands.get(1).map_or(Ok(0), |term| self.value(term, bindings))?;
                let result = self.inspect(operation, list, second, span);
                self.pop_to(height);
                result
            }
        }
    }

    /// An operation that gives no list.
    fn inspect(
        &mut self,
        operation: ListOperation,
        list: i64,
        second: i64,
        span: Span,
    ) -> Result<i64> {
        let length = self.items(list).len();
        self.spend(0, span)?;
        Ok(match operation {
            ListOperation::Item => {
                let item = usize::try_from(second).ok().and_then(|it| self.items(list).get(it));
                let cause = || format!("there is no item {second} in a list of length {length}");
                *item.ok_or_else(|| Diagnostic::at(span, cause()))?
            }
            ListOperation::StartsWith => {
                let (_, common) = self.compare_lists(list, second, span)?;
                (common == self.items(second).len()).into()
            }
            ListOperation::Compare(comparison) => {
                comparison.holds(self.compare_lists(list, second, span)?.0 as i64, 0).into()
            }
            _ => length as i64,
        })
    }

    /// Their lexicographic order, and the length of their common prefix.
    fn compare_lists(&mut self, one: i64, other: i64, span: Span) -> Result<(Ordering, usize)> {
        let (one, other) = (self.items(one), self.items(other));
        let common = one.iter().zip(other).take_while(|(a, b)| a == b).count();
        let ordering = one.get(common).cmp(&other.get(common));
        self.spend_on_items(common, span).map(|()| (ordering, common))
    }

    /// The better of two lists. Nothing else stays on the stack above `height`.
    fn keep_better(
        &mut self,
        best: Option<i64>,
        list: i64,
        better: Ordering,
        height: usize,
        span: Span,
    ) -> Result<i64> {
        let best = match best {
            Some(best) if self.compare_lists(list, best, span)?.0 != better => best,
            _ => list,
        };
        if stack_range(best).is_none() {
            self.pop_to(height);
            return Ok(best);
        }
        self.place(best, height, span)?;
        Ok(temporary(height..self.stack_height()))
    }

    #[inline(never)]
    pub(super) fn extreme_list(
        &mut self,
        fold: &Fold,
        better: Ordering,
        bindings: &Bindings,
    ) -> Result<Option<i64>> {
        let (height, mut best) = (self.stack_height(), None);
        self.each(&fold.each, true, bindings, |evaluator, bindings| {
            if let Some(list) = evaluator.member(fold, &fold.body, bindings)? {
                best = Some(evaluator.keep_better(best, list, better, height, fold.span)?);
            }
            Ok(true)
        })?;
        Ok(best)
    }
}
