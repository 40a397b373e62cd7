//! The types of operators and conditionals.

use super::access::too_far;
use super::scope::Scope;
use super::types::{Context, Reach, Type, Typed};
use crate::error::{Diagnostic, Result, Span};
use crate::syntax::tree::{Arithmetic, Comparison, Expr, Form, Name, Operator};
use crate::term::{Draw, EMPTY_LIST, ListOperation, Term};

impl<'a> Scope<'a> {
    pub(super) fn infer(&mut self, expr: &Expr<'a>) -> Result<Typed> {
        let span = expr.span;
        self.nested(1, span, |scope| match &expr.form {
            Form::Number(value) => Ok((Term::Value(*value), Type::Integer)),
            Form::Name(text) => scope.name(Name { text, span }),
            Form::Postfix(base, suffixes) => scope.postfix(base, suffixes),
            Form::List(items) if items.is_empty() => Ok((Term::Value(EMPTY_LIST), Type::List)),
            Form::List(items) => {
                let items = scope.require_all(items, Type::Integer)?;
                Ok((Term::List(ListOperation::Literal, items, span), Type::List))
            }
            Form::Not(operand) => {
                Ok((Term::Not(scope.require(operand, Type::Boolean)?.into()), Type::Boolean))
            }
            Form::Negate(operand) => {
                let step = (Arithmetic::Subtract, scope.require(operand, Type::Integer)?, span);
                Ok((Term::Arithmetic(Term::Value(0).into(), [step].into()), Type::Integer))
            }
            Form::Chain(operands, operators) => scope.chain(operands, operators),
            Form::If(cases, last) => scope.conditional(cases, last),
            Form::Call(function, arguments) => scope.call(*function, arguments, span),
            Form::Fold(fold) => scope.without_draws("a fold", |scope| scope.fold(fold, span)),
            Form::RandomRange(ends) => scope.draw(span, |scope| {
                Ok((Draw::Range(scope.integers(ends.each_ref())?), Type::Integer))
            }),
            Form::RandomMember(binder, filter) => {
                scope.draw(span, |scope| scope.random_member(binder, filter.as_deref()))
            }
        })
    }

    /// An expression that must have the type `wanted`. A node must be one that can be read.
    pub(super) fn require(&mut self, expr: &Expr<'a>, wanted: Type) -> Result<Term> {
        let (term, found) = self.infer(expr)?;
        self.expect(wanted, found, expr.span).map(|()| term)
    }

    pub(super) fn expect(&self, wanted: Type, found: Type, span: Span) -> Result {
        match wanted {
            Type::Node(_) => self.reach(found, span).map(drop),
            _ => wanted.join(found).map(drop).ok_or_else(|| self.mismatch(wanted, found, span)),
        }
    }

    pub(super) fn require_all(&mut self, exprs: &[Expr<'a>], wanted: Type) -> Result<Box<[Term]>> {
        exprs.iter().map(|expr| self.require(expr, wanted)).collect()
    }

    pub(super) fn integers(&mut self, [one, other]: [&Expr<'a>; 2]) -> Result<[Term; 2]> {
        Ok([self.require(one, Type::Integer)?, self.require(other, Type::Integer)?])
    }

    /// A draw, whose arguments `inner` checks.
    pub(super) fn draw(
        &mut self,
        span: Span,
        inner: impl FnOnce(&mut Self) -> Result<(Draw, Type)>,
    ) -> Result<Typed> {
        if let Some(place) = self.no_draw {
            return Err(Diagnostic::at(span, format!("a draw cannot stand in {place}"))
                .help("it goes to the right of `:=`, as in `x := if chance(1, 2) then 1 else x`"));
        }
        self.uses.features.draws = true;
        let (draw, of) = self.without_draws("another draw", inner)?;
        Ok((Term::Draw(draw.into(), span), of))
    }

    fn chain(&mut self, operands: &[Expr<'a>], operators: &[(Operator, Span)]) -> Result<Typed> {
        let connective = match operators[0].0 {
            Operator::Compare(comparison) => return self.compare(comparison, operands),
            Operator::Arithmetic(_) => {
                let steps = operators.iter().filter_map(|&(operator, span)| match operator {
                    Operator::Arithmetic(step) => Some((step, span)),
                    _ => None,
                });
                return self.arithmetic(operands, &steps.collect::<Vec<_>>());
            }
            connective => connective,
        };
        let mut terms = Vec::new();
        for (index, operand) in operands.iter().enumerate() {
            let term = self.require(operand, Type::Boolean)?;
            // `a implies b implies c` is `not a or not b or c`.
            let premise = connective == Operator::Implies && index < operators.len();
            terms.push(if premise { Term::Not(term.into()) } else { term });
        }
        Ok((Term::Until((connective != Operator::And).into(), terms), Type::Boolean))
    }

    /// Operations on integers, or else `+`, `min` or `max` on lists.
    pub(super) fn arithmetic(
        &mut self,
        operands: &[Expr<'a>],
        steps: &[(Arithmetic, Span)],
    ) -> Result<Typed> {
        let (first, found) = self.infer(&operands[0])?;
        let (first_step, span) = steps[0];
        let on_lists = match first_step {
            _ if steps.iter().any(|&(step, _)| step != first_step) => None,
            Arithmetic::Add => Some(ListOperation::Concatenate),
            _ => first_step.keeps().map(ListOperation::Extreme),
        };
        let of = match (found, on_lists) {
            (Type::List | Type::Unknown, Some(_)) => found,
            _ => Type::Integer,
        };
        self.expect(of, found, operands[0].span)?;
        let rest = self.require_all(&operands[1..], of)?;
        if let (Type::List, Some(operation)) = (of, on_lists) {
            return Ok((
                Term::List(operation, [first].into_iter().chain(rest).collect(), span),
                of,
            ));
        }
        let steps = steps.iter().zip(rest).map(|(&(step, span), operand)| (step, operand, span));
        Ok((Term::Arithmetic(first.into(), steps.collect()), of))
    }

    fn compare(&mut self, comparison: Comparison, sides: &[Expr<'a>]) -> Result<Typed> {
        let ((left, one), (right, other)) = (self.infer(&sides[0])?, self.infer(&sides[1])?);
        let ordered = !matches!(comparison, Comparison::Equal | Comparison::Unequal);
        if ordered && !matches!(one, Type::Integer | Type::List | Type::Unknown) {
            let found = self.describe(one);
            let cause = format!("only integers and lists are ordered, and this is {found}");
            let help = matches!(one, Type::Node(_)).then_some("compare their ids: `q.id < id`");
            return Err(Diagnostic::at(sides[0].span, cause).or_help(help));
        }
        if one.join(other).is_none() {
            return Err(self.mismatch(one, other, sides[1].span));
        }
        if let (Type::Node(one), Type::Node(other), Context::Processor) = (one, other, self.context)
        {
            for (side, this, that) in [(0, one, other), (1, other, one)] {
                if this.far && that != Reach::SELF {
                    return Err(too_far(sides[side].span));
                }
            }
        }
        let (operands, span) = (Box::new([left, right]), sides[0].span.to(sides[1].span));
        let term = match one {
            Type::List => Term::List(ListOperation::Compare(comparison), operands, span),
            _ => Term::Compare(comparison, operands),
        };
        Ok((term, Type::Boolean))
    }

    fn conditional(&mut self, cases: &[[Expr<'a>; 2]], last: &Expr<'a>) -> Result<Typed> {
        let mut joined: Option<Type> = None;
        let mut branch = |scope: &mut Self, expr: &Expr<'a>| {
            let (term, found) = scope.infer(expr)?;
            let so_far = joined.unwrap_or(found);
            let differs = || scope.mismatch(so_far, found, expr.span);
            let first = cases[0][1].span;
            let both = so_far.join(found).ok_or_else(|| differs().see(first, "like this branch"));
            Result::Ok((term, *joined.insert(both?)))
        };
        let mut terms = Vec::new();
        for [condition, then] in cases {
            terms.push([self.require(condition, Type::Boolean)?, branch(self, then)?.0]);
        }
        let (last, of) = branch(self, last)?;
        Ok((Term::If(terms.into(), last.into()), of))
    }

    pub(super) fn describe(&self, of: Type) -> String {
        match of {
            Type::Integer => "an integer".into(),
            Type::Boolean => "a boolean".into(),
            Type::Node(_) => "a node".into(),
            Type::List => "a list".into(),
            Type::Unknown => "an argument".into(),
            Type::Enumeration(index) => {
                format!("one of {{{}}}", self.enumerations[index].join(", "))
            }
        }
    }

    pub(super) fn mismatch(&self, wanted: Type, found: Type, span: Span) -> Box<Diagnostic> {
        let help = match (wanted, found) {
            (Type::Boolean, Type::Integer) => Some("compare it, as in `x != 0`"),
            (Type::Boolean, Type::Node(_)) => Some("compare it, as in `q != none`"),
            (Type::Integer, Type::Boolean) => Some("write `if A then 1 else 0`"),
            (Type::Integer, Type::Node(_)) => Some("a node's number is its id, as in `q.id`"),
            (Type::List, Type::Integer) => Some("a list of one item is written `[a]`"),
            _ => None,
        };
        let [wanted, found] = [wanted, found].map(|of| self.describe(of));
        Diagnostic::at(span, format!("expected {wanted}, found {found}")).or_help(help)
    }
}
