//! Ports, and the variables and inputs of links.

use super::scope::Scope;
use super::types::{Context, Reach, Type, Typed};
use crate::error::{Diagnostic, Result, Span};
use crate::syntax::tree::Expr;
use crate::term::{LinkAttribute, Term};

impl<'a> Scope<'a> {
    /// What `node` knows of its link to `far`. The whole is written at `span`.
    pub(super) fn link(
        &mut self,
        node: Typed,
        attribute: LinkAttribute,
        far: &Expr<'a>,
        span: Span,
    ) -> Result<Term> {
        let (far_term, far_type) =
            self.infer(far).map_err(|error| error.or_help(self.how_to_bind(far)))?;
        self.reach(far_type, far.span)?;
        match (self.context, node.1, far_type) {
            (Context::Constant, ..) => return Err(Diagnostic::at(span, "this is not a constant")),
            (Context::Processor, Type::Node(near), Type::Node(far)) => {
                if near != Reach::SELF && far != Reach::SELF {
                    return Err(Diagnostic::at(
                        span,
                        "a rule cannot see a neighbour's other links",
                    )
                    .help("it sees the link that the two share, as in `q.sent[self]`"));
                }
                if matches!((&node.0, &far_term), (Term::Me, Term::Me)) {
                    return Err(Diagnostic::at(span, "a processor has no link to itself").help(
                        "its own end of a link is `sent[q]`, and the far end `q.sent[self]`",
                    ));
                }
                if matches!(attribute, LinkAttribute::Variable(_)) {
                    self.uses.reads = self.uses.reads.or(near);
                }
            }
            _ => {}
        }
        match attribute {
            LinkAttribute::Variable(index) => self.uses.features.variables |= 1 << index,
            LinkAttribute::Port | LinkAttribute::BackPort => self.uses.features.ports = true,
            LinkAttribute::Input(_) => {}
        }
        Ok(Term::Link(attribute, Box::new([node.0, far_term]), span))
    }
}
