//! Rules and their assignments.

use super::scope::{Scope, Symbol};
use super::types::{Context, Reach, Type};
use crate::error::{Diagnostic, Result, Span};
use crate::syntax::tree::{self, Name, Subscript};
use crate::term::{Assignment, LinkAttribute, Rule, Set, Target, Term};

impl<'a> Scope<'a> {
    /// Its rank is left for the caller to set.
    pub(super) fn rule(&mut self, rule: &tree::Rule<'a>, span: Span) -> Result<Rule> {
        self.begin(Context::Processor, "a guard");
        let body = |scope: &mut Self| {
            Ok((scope.require(&rule.guard, Type::Boolean)?, scope.assignments(&rule.assignments)?))
        };
        let (each, (guard, assignments)) = match &rule.each {
            Some(binder) => self.each(binder, body).map(|(each, body)| (Some(each), body))?,
            None => (None, body(self)?),
        };
        let (name, weight) = (rule.name.text.into(), self.uses.weight);
        let draws = self.uses.features.draws;
        let is_simple = !draws && assignments.iter().all(|it| matches!(it.target, Target::Scalar));
        Ok(Rule { name, rank: 0, each, guard, assignments, draws, is_simple, weight, span })
    }

    fn assignments(&mut self, written: &[tree::Assignment<'a>]) -> Result<Vec<Assignment>> {
        let mut assignments: Vec<Assignment> = Vec::new();
        for tree in written {
            let assignment = self.assignment(tree)?;
            if let Some(first) = assignments.iter().find(|first| overlap(first, &assignment)) {
                let Name { text, span } = tree.name;
                return Err(Diagnostic::at(span, format!("this rule assigns `{text}` twice"))
                    .see(first.span, "first assigned here"));
            }
            assignments.push(assignment);
        }
        Ok(assignments)
    }

    fn assignment(&mut self, tree: &tree::Assignment<'a>) -> Result<Assignment> {
        let tree::Assignment { name, subscript, value } = tree;
        let (variable, of) = self.writable(*name)?;
        let (text, span) = (name.text, name.span.to(value.span));
        let right_side = |scope: &mut Self| {
            scope.no_draw = None;
            let term = scope.require(value, of);
            scope.no_draw = Some("what is assigned to");
            term
        };
        self.no_draw = Some("what is assigned to");
        let (target, term) = match (self.variables[variable].per_link, subscript) {
            (false, None) if of == Type::List => (Target::List, right_side(self)?),
            (false, None) => (Target::Scalar, right_side(self)?),
            (false, Some(_)) => {
                let help = match of {
                    Type::List => "a list is assigned as a whole".into(),
                    _ => format!("for one on each link, declare `var {text}[neighbours]: ...`"),
                };
                let cause = format!("`{text}` takes no index here");
                return Err(Diagnostic::at(name.span, cause).help(help));
            }
            (true, None) => {
                return Err(Diagnostic::at(
                    name.span,
                    format!("`{text}` has a value for each link"),
                )
                .help(format!("write `{text}[q] := ...`, or `{text}[q in neighbours] := ...`")));
            }
            (true, Some(Subscript::One(far))) => {
                let node = self.require(far, Type::Node(Reach::NEIGHBOUR));
                let node = node.map_err(|error| error.or_help(self.how_to_bind(far)))?;
                (Target::Link(node), right_side(self)?)
            }
            (true, Some(Subscript::Each(binder))) => {
                let (each, term) = self.each(binder, right_side)?;
                if !matches!(each.set, Set::Neighbours(_)) {
                    return Err(Diagnostic::at(each.span, "the set here is `neighbours`"));
                }
                (Target::EachLink(each), term)
            }
        };
        Ok(Assignment { variable, target, term, span })
    }

    /// The index and the type of a variable that this file's rules may write.
    fn writable(&mut self, name: Name) -> Result<(usize, Type)> {
        let Name { text, span } = name;
        let (index, of) = match self.lookup(text) {
            Some(
                Symbol::Variable(index, of) | Symbol::PerLink(LinkAttribute::Variable(index), of),
            ) => (index, of),
            Some(Symbol::Input(..) | Symbol::PerLink(..)) => {
                let cause = format!("`{text}` is an input, and no rule can write it");
                return Err(Diagnostic::at(span, cause).help("keep a copy in a `var`"));
            }
            _ => {
                self.name(name)?;
                return Err(Diagnostic::at(span, format!("`{text}` is no variable"))
                    .help("a rule can assign only what `var` declares"));
            }
        };
        if let Some(declaration) = self.foreign(text) {
            let cause = format!("`{text}` belongs to a used protocol, and only its rules write it");
            return Err(Diagnostic::at(span, cause).see(declaration, "declared here").help(
                "this file may read it, and can keep what it derives in a `var` of its own",
            ));
        }
        Ok((index as usize, of))
    }
}

/// Whether two assignments are sure to write the same value. Whether two expressions name the same
/// link may show only in a step.
fn overlap(one: &Assignment, other: &Assignment) -> bool {
    one.variable == other.variable
        && match (&one.target, &other.target) {
            (Target::Link(Term::Bound(a)), Target::Link(Term::Bound(b))) => a == b,
            (Target::Link(Term::Own(a)), Target::Link(Term::Own(b))) => a == b,
            (Target::Link(_), Target::Link(_)) => false,
            _ => true,
        }
}
