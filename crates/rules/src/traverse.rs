//! Walks over terms, with a count of the members that each part has in scope.

use crate::term::{Draw, Each, Fold, Set, Term};

impl Each {
    pub(crate) fn parts(&mut self) -> &mut [Term] {
        match &mut self.set {
            Set::Neighbours(node) => std::slice::from_mut(node),
            Set::Nodes => &mut [],
            Set::Range(ends) => ends,
        }
    }
}

/// A part of a term, with 1 if the term binds a member for it, and otherwise 0.
type Part<'a> = (&'a mut Term, u32);

fn unbound<'a>(terms: impl IntoIterator<Item = &'a mut Term>) -> Vec<Part<'a>> {
    terms.into_iter().map(|term| (term, 0)).collect()
}

impl Fold {
    pub(crate) fn parts(&mut self) -> Vec<Part<'_>> {
        let mut parts = unbound(self.each.parts().iter_mut().chain(&mut self.empty));
        parts.extend(self.filter.iter_mut().chain([&mut self.body]).map(|term| (term, 1)));
        parts
    }
}

impl Term {
    pub(crate) fn parts(&mut self) -> Vec<Part<'_>> {
        match self {
            Self::Value(_) | Self::Constant(_) | Self::Me | Self::Bound(_) => Vec::new(),
            Self::Own(_) | Self::MemberVariable(_) | Self::Total(_) => Vec::new(),
            Self::Of(part, ..) | Self::Not(part) | Self::Abs(part, _) => vec![(part, 0)],
            Self::Until(_, operands) => unbound(operands),
            Self::List(_, operands, _) => unbound(operands),
            Self::Compare(_, pair) | Self::Distance(pair, _) | Self::Link(_, pair, _) => {
                unbound(pair.iter_mut())
            }
            Self::Arithmetic(first, steps) => {
                unbound(steps.iter_mut().map(|(_, operand, _)| operand).chain([&mut **first]))
            }
            Self::If(cases, last) => unbound(cases.iter_mut().flatten().chain([&mut **last])),
            Self::Fold(fold) => fold.parts(),
            Self::Draw(draw, _) => match &mut **draw {
                Draw::Range(pair) | Draw::Chance(pair) => unbound(pair),
                Draw::Member(each, filter) => {
                    unbound(each.parts()).into_iter().chain([(filter, 1)]).collect()
                }
            },
        }
    }

    /// Calls `visit` on the term and on everything within it. `depth` grows by one for each
    /// member that is bound on the way.
    pub(crate) fn walk(&mut self, depth: u32, visit: &mut dyn FnMut(&mut Term, u32)) {
        visit(self, depth);
        for (part, binds) in self.parts() {
            part.walk(depth + binds, visit);
        }
    }

    /// Adapts the term to a place that lies inside `extra` more folds.
    pub(crate) fn shift(&mut self, extra: u32) {
        self.walk(0, &mut |term, depth| match term {
            Self::Bound(index) if *index >= depth => *index += extra,
            _ => {}
        });
    }

    /// Whether it uses a member that is bound outside it, and whose index passes `test`.
    pub(crate) fn uses_member(&mut self, test: impl Fn(u32) -> bool) -> bool {
        let mut found = false;
        self.walk(0, &mut |term, depth| {
            let index = match *term {
                Self::Bound(index) => index,
                Self::MemberVariable(_) => 0,
                _ => return,
            };
            found |= index.checked_sub(depth).is_some_and(&test);
        });
        found
    }
}
