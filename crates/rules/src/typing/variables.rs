//! The declarations of variables and inputs.

use super::scope::{Scope, Symbol};
use super::types::{Context, Reach, Type};
use crate::error::{Diagnostic, Result};
use crate::limits::MAX_VARIABLES;
use crate::syntax::tree::{Domain, Expr, Name, Variable};
use crate::term::{Declared, DeclaredDomain, LinkAttribute, Term};

impl<'a> Scope<'a> {
    pub(super) fn constant(&mut self, expr: &Expr<'a>) -> Result<Term> {
        self.begin(Context::Constant, "a constant");
        self.require(expr, Type::Integer)
    }

    pub(super) fn variable(&mut self, variable: &Variable<'a>) -> Result {
        let index = next_index(&self.variables, "variables", variable.name)?;
        let (declared, of) =
            self.declared(variable, variable.per_link.then_some("a link's variable"))?;
        self.variables.push(declared);
        let symbol = match variable.per_link {
            true => Symbol::PerLink(LinkAttribute::Variable(index), of),
            false => Symbol::Variable(index, of),
        };
        self.declare(variable.name, symbol)
    }

    pub(super) fn input(&mut self, input: &Variable<'a>) -> Result {
        let index = next_index(&self.inputs, "inputs", input.name)?;
        let (declared, of) = self.declared(input, Some("an input"))?;
        self.inputs.push(declared);
        let symbol = match input.per_link {
            true => Symbol::PerLink(LinkAttribute::Input(index), of),
            false => Symbol::Input(index, of),
        };
        self.declare(input.name, symbol)
    }

    /// `restricted` says what it is, if it can hold neither a neighbour nor a list.
    fn declared(
        &mut self,
        Variable { name, per_link, domain, domain_span }: &Variable<'a>,
        restricted: Option<&str>,
    ) -> Result<(Declared, Type)> {
        let (domain, of) = match (domain, restricted) {
            (Domain::Neighbour | Domain::List(_), Some(what)) => {
                return Err(Diagnostic::at(
                    *domain_span,
                    format!("{what} cannot have this domain"),
                )
                .help("its domain is a range, `bool` or an enumeration"));
            }
            (Domain::Boolean, _) => (DeclaredDomain::Boolean, Type::Boolean),
            (Domain::Neighbour, _) => (DeclaredDomain::Neighbour, Type::Node(Reach::NEIGHBOUR)),
            (Domain::Range([low, high]), _) => {
                (DeclaredDomain::Range([self.constant(low)?, self.constant(high)?]), Type::Integer)
            }
            (Domain::List([low, high, length]), _) => {
                let bounds = [self.constant(low)?, self.constant(high)?, self.constant(length)?];
                (DeclaredDomain::List(bounds), Type::List)
            }
            (Domain::Enumeration(members), _) => self.enumeration(members)?,
        };
        let name = name.text.into();
        Ok((Declared { name, domain, per_link: *per_link, span: *domain_span }, of))
    }

    fn enumeration(&mut self, members: &[Name<'a>]) -> Result<(DeclaredDomain, Type)> {
        let names: Vec<String> = members.iter().map(|member| member.text.into()).collect();
        let known = self.enumerations.iter().position(|earlier| *earlier == names);
        let of = Type::Enumeration(known.unwrap_or(self.enumerations.len()));
        if known.is_some() {
            members.iter().for_each(|&member| self.redeclare(member));
        } else {
            self.enumerations.push(names.clone());
            for (value, &member) in (0..).zip(members) {
                self.declare(member, Symbol::Member(value, of))?;
            }
        }
        Ok((DeclaredDomain::Enumeration(names), of))
    }
}

fn next_index(earlier: &[Declared], kind: &str, name: Name) -> Result<u32> {
    if earlier.len() == MAX_VARIABLES {
        let cause = format!("there are too many {kind}: the limit is {MAX_VARIABLES}");
        return Err(Diagnostic::at(name.span, cause));
    }
    Ok(earlier.len() as u32)
}
