//! Optimizes checked terms for one network: it folds constants, and marks the folds that need not
//! be computed member by member. Every value and every error stays the same.

use crate::eval::Evaluator;
use crate::instance::Instance;
use crate::syntax::tree::{Arithmetic, Comparison};
use crate::term::{Attribute, Code, Each, Fold, Property, Reduction, Set, Target, Term, Total};

/// `instance` must have its constants.
pub(crate) fn compile(mut code: Code, instance: &Instance) -> Code {
    let mut terms: Vec<&mut Term> = code.lets.iter_mut().map(|named| &mut named.term).collect();
    for rule in &mut code.rules {
        terms.extend(rule.each.iter_mut().flat_map(Each::parts));
        terms.push(&mut rule.guard);
        for assignment in &mut rule.assignments {
            terms.push(&mut assignment.term);
            if let Target::Link(far) = &mut assignment.target {
                terms.push(far);
            }
        }
    }
    terms.into_iter().for_each(|term| simplify(term, instance));
    let recurrent = code.recurrent.iter_mut().map(|line| &mut line.property);
    for Property { term, totals } in std::iter::once(&mut code.predicate).chain(recurrent) {
        simplify(term, instance);
        let first = code.totals.len();
        extract_totals(term, false, &mut code.totals);
        *totals = first..code.totals.len();
    }
    code
}

fn simplify(term: &mut Term, instance: &Instance) {
    let mut known = true;
    for (part, _) in term.parts() {
        simplify(part, instance);
        known &= matches!(part, Term::Value(_));
    }
    match term {
        Term::Of(node, Attribute::Variable(variable), _) if matches!(**node, Term::Bound(0)) => {
            *term = Term::MemberVariable(*variable);
        }
        Term::Fold(fold) => fold.key_side = key_side(fold),
        Term::Constant(_)
        | Term::Not(_)
        | Term::Abs(..)
        | Term::Until(..)
        | Term::Compare(..)
        | Term::Arithmetic(..)
        | Term::If(..)
            if known =>
        {
            // An error stays where it is, as it may never be reached.
            if let Ok(value) = Evaluator::for_constants(instance).evaluate(term) {
                *term = Term::Value(value);
            }
        }
        _ => {}
    }
}

/// Finds a search among the neighbours that an outer fold repeats for one value after another, as
/// in `min(c in 0..degree where all(q in neighbours: q.colour != c): c)`. Without an index, that
/// takes quadratic time at a hub.
fn key_side(fold: &mut Fold) -> Option<usize> {
    let counts =
        matches!(fold.reduction, Reduction::Until(_) | Reduction::Combine(Arithmetic::Add));
    let Term::Compare(Comparison::Equal | Comparison::Unequal, sides) = &mut fold.body else {
        return None;
    };
    if !counts || !matches!(fold.each.set, Set::Neighbours(_)) {
        return None;
    }
    let key = (0..2).find(|&key| {
        let wanted = &mut sides[1 - key];
        wanted.uses_member(|index| index > 0) && !wanted.uses_member(|index| index == 0)
    })?;
    (can_be_indexed(&mut sides[key]) && fold.filter.iter_mut().all(can_be_indexed)).then_some(key)
}

/// Whether `term` is cheap, and has one value for each neighbour throughout an evaluation.
fn can_be_indexed(term: &mut Term) -> bool {
    let mut is_plain = true;
    term.walk(0, &mut |part, _| is_plain &= !matches!(part, Term::Fold(_) | Term::Draw(..)));
    is_plain && !term.uses_member(|index| index > 0)
}

/// Moves each [`Total`] out of `term`, inner ones first.
fn extract_totals(term: &mut Term, is_repeated: bool, totals: &mut Vec<Total>) {
    let first = totals.len();
    for (part, binds) in term.parts() {
        extract_totals(part, is_repeated || binds > 0, totals);
    }
    let is_total = matches!(term, Term::Fold(fold) if matches!(fold.each.set, Set::Nodes)
        && !matches!(fold.reduction, Reduction::ExtremeList(_)))
        && !term.uses_member(|_| true);
    if is_total && let Term::Fold(fold) = std::mem::replace(term, Term::Total(totals.len())) {
        totals.push(Total { fold: *fold, inner: first..totals.len(), is_repeated });
    }
}
