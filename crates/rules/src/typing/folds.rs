//! The types of sets and folds.

use super::access::{hidden, only_in_predicate};
use super::scope::{Scope, Symbol};
use super::types::{Context, Reach, Type, Typed};
use crate::error::{Diagnostic, Result, Span, did_you_mean};
use crate::syntax::tree::{self, Arithmetic, Binder, Expr, Form, Name, Suffix};
use crate::term::{Draw, Each, Fold, Reduction, Set, Term};

impl<'a> Scope<'a> {
    pub(super) fn fold(&mut self, fold: &tree::Fold<'a>, span: Span) -> Result<Typed> {
        let (integer, boolean) = (Type::Integer, Type::Boolean);
        let name = fold.function.text;
        let (mut reduction, takes, mut gives, neutral) = match name {
            "all" => (Reduction::Until(0), boolean, boolean, Some(1)),
            "any" => (Reduction::Until(1), boolean, boolean, Some(0)),
            "count" => (Reduction::Combine(Arithmetic::Add), boolean, integer, Some(0)),
            "sum" => (Reduction::Combine(Arithmetic::Add), integer, integer, Some(0)),
            "min" => (Reduction::Combine(Arithmetic::Min), integer, integer, None),
            "max" => (Reduction::Combine(Arithmetic::Max), integer, integer, None),
            _ => return Err(self.wrong_call(fold.function, span)),
        };
        self.uses.folds = true;
        let (each, (filter, (body, found))) = self.each(&fold.binder, |scope| {
            let filter = fold.filter.as_ref().map(|filter| scope.require(filter, boolean));
            Ok((filter.transpose()?, scope.infer(&fold.body)?))
        })?;
        match (reduction, found) {
            (Reduction::Combine(step), Type::List | Type::Unknown)
                if let Some(ordering) = step.keeps() =>
            {
                (reduction, gives) = (Reduction::ExtremeList(ordering), found);
            }
            _ => self.expect(takes, found, fold.body.span)?,
        }
        let empty = match (&fold.empty, neutral) {
            (None, neutral) => neutral.map(Term::Value),
            (Some(empty), None) => Some(self.require(empty, gives)?),
            (Some(empty), Some(_)) => {
                return Err(Diagnostic::at(empty.span, format!("`{name}` takes no `else`"))
                    .help("only `min` and `max` need a value for the empty case"));
            }
        };
        let fold = Fold { reduction, each, filter, body, empty, key_side: None, span };
        Ok((Term::Fold(Box::new(fold)), gives))
    }

    pub(super) fn random_member(
        &mut self,
        binder: &Binder<'a>,
        filter: Option<&Expr<'a>>,
    ) -> Result<(Draw, Type)> {
        let check =
            |scope: &mut Self| filter.map(|it| scope.require(it, Type::Boolean)).transpose();
        Ok(match self.each(binder, check)? {
            (Each { set: Set::Range(ends), .. }, None) => (Draw::Range(ends), Type::Integer),
            (each, filter) => {
                let of = member_type(&each.set);
                (Draw::Member(each, filter.unwrap_or(Term::Value(1))), of)
            }
        })
    }

    /// Checks the set, and then with `inner` what stands where the member is known.
    pub(super) fn each<T>(
        &mut self,
        binder: &Binder<'a>,
        inner: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(Each, T)> {
        let set = self.set(binder)?;
        self.each_of(set, binder, inner)
    }

    /// The same, for a set that has been checked.
    pub(super) fn each_of<T>(
        &mut self,
        set: Set,
        Binder { name, first, last }: &Binder<'a>,
        inner: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(Each, T)> {
        self.declare_local(*name, Symbol::Bound(self.binders, member_type(&set)))?;
        self.binders += 1;
        let before = self.uses.weight;
        let checked = inner(self)?;
        self.binders -= 1;
        self.frame.locals.remove(name.text);
        let span = first.span.to(last.as_ref().unwrap_or(first).span);
        let weight = 1 + self.uses.weight - before;
        Ok((Each { name: name.text.into(), set, weight, span }, checked))
    }

    pub(super) fn set(&mut self, Binder { first, last, .. }: &Binder<'a>) -> Result<Set> {
        if let Some(last) = last {
            return Ok(Set::Range(self.integers([first, last])?));
        }
        let span = first.span;
        let word = match &first.form {
            Form::Name("nodes") if self.context == Context::Predicate => return Ok(Set::Nodes),
            Form::Name(text @ "nodes") => return Err(only_in_predicate(Name { text, span })),
            Form::Name(text @ "neighbours") => {
                return Ok(Set::Neighbours(self.own_node(Name { text, span })?.0));
            }
            Form::Name(text) => text,
            Form::Postfix(base, suffixes) => match &suffixes[..] {
                [path @ .., Suffix::Field(last)] if last.text == "neighbours" => {
                    let (node, of) = self.nested(1, span, |scope| scope.postfix(base, path))?;
                    self.reach(of, span)?;
                    let sees_all = self.context == Context::Predicate || of == Type::Unknown;
                    if !sees_all && !matches!(node, Term::Me) {
                        return Err(hidden(*last, false));
                    }
                    return Ok(Set::Neighbours(node));
                }
                [.., Suffix::Field(last)] => last.text,
                _ => "",
            },
            _ => "",
        };
        let is_list = matches!(self.lookup(word), Some(Symbol::Variable(_, Type::List)));
        Err(Diagnostic::at(span, "this is no set")
            .or_help(is_list.then(|| format!("go through a list with `i in 0..len({word})-1`")))
            .or_help(did_you_mean(word, ["neighbours", "nodes"]))
            .help("a set is `neighbours` or `LOW..HIGH`; `legitimate` also has `nodes`"))
    }
}

fn member_type(set: &Set) -> Type {
    match set {
        Set::Range(_) => Type::Integer,
        Set::Neighbours(_) | Set::Nodes => Type::Node(Reach::NEIGHBOUR),
    }
}
