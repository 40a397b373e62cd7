//! Calls of functions.
//!
//! A function of the file has no types of its own. Each call is replaced by the body, checked with
//! that call's arguments, so an argument is evaluated only where the body needs it.

use std::rc::Rc;

use super::access::{hidden, only_in_predicate};
use super::scope::{Argument, Frame, Function, Scope, Symbol};
use super::types::{Context, Reach, Type, Typed, Uses};
use crate::error::{Diagnostic, Result, Span, did_you_mean};
use crate::syntax::tree::{self, Arithmetic, Expr, Name};
use crate::syntax::words::{FUNCTIONS, hint};
use crate::term::{Draw, LinkAttribute, ListOperation, Term};

fn port_attribute(name: &str) -> Option<LinkAttribute> {
    match name {
        "port" => Some(LinkAttribute::Port),
        "back_port" => Some(LinkAttribute::BackPort),
        _ => None,
    }
}

impl<'a> Scope<'a> {
    /// Checks the body for the mistakes that no argument could fix, and declares the function.
    pub(super) fn define(&mut self, tree: &'a tree::Function<'a>) -> Result {
        self.begin(Context::Processor, "a `let`");
        let typed = (Term::Value(0), Type::Unknown);
        let unknown = Rc::new(Argument { typed, uses: Uses::default(), size: 0, binders: 0 });
        for &parameter in &tree.parameters {
            self.declare_local(parameter, Symbol::Argument(unknown.clone()))?;
        }
        self.frame.defining = Some(tree.name.text);
        self.infer(&tree.body)?;
        self.frame.defining = None;
        self.frame.locals.clear();
        let (visible, needs_node) = (self.visible_now(), self.uses.own);
        self.declare_function(Function { tree, visible, needs_node })
    }

    /// Checks an argument with `infer`, and keeps what it uses apart from the totals.
    pub(super) fn argument(
        &mut self,
        infer: impl FnOnce(&mut Self) -> Result<Typed>,
    ) -> Result<Rc<Argument>> {
        let (outer, terms) = (std::mem::take(&mut self.uses), self.terms);
        let typed = infer(self);
        let mut uses = std::mem::replace(&mut self.uses, outer);
        uses.depth = uses.depth.saturating_sub(self.depth);
        // Even an argument that is never used must have a `self` to speak of.
        self.uses.own |= uses.own;
        let (size, binders) = (self.terms - terms, self.binders);
        Ok(Rc::new(Argument { typed: typed?, uses, size, binders }))
    }

    /// A copy of `argument`, for its use at `span`.
    pub(super) fn substitute(&mut self, argument: &Argument, span: Span) -> Result<Typed> {
        self.terms += argument.size;
        self.charge(argument.uses, span)?;
        let (mut term, of) = argument.typed.clone();
        term.shift(self.binders - argument.binders);
        Ok((term, of))
    }

    /// `name(arguments)`.
    pub(super) fn call(&mut self, name: Name, arguments: &[Expr<'a>], span: Span) -> Result<Typed> {
        let Some(function) = self.declared_function(name)? else {
            return self.built_in_call(name, arguments, span);
        };
        if function.needs_node {
            self.own_node(Name { text: &format!("{}(...)", name.text), ..name })?;
        }
        self.expand(function, self.frame.receiver.clone(), arguments, span)
    }

    /// `receiver.name(arguments)`.
    pub(super) fn call_at(
        &mut self,
        receiver: Rc<Argument>,
        name: Name,
        arguments: &[Expr<'a>],
        span: Span,
    ) -> Result<Typed> {
        self.reach(receiver.typed.1, span)?;
        let Some(function) = self.declared_function(name)? else {
            let (Some(attribute), [far]) = (port_attribute(name.text), arguments) else {
                return Err(self.wrong_call(name, span));
            };
            let node = self.substitute(&receiver, span)?;
            return Ok((self.link(node, attribute, far, span)?, Type::Integer));
        };
        match (&receiver.typed, self.context) {
            ((Term::Me, _), _) => self.expand(function, None, arguments, span),
            ((_, Type::Unknown), _) | (_, Context::Predicate) => {
                self.expand(function, Some(receiver), arguments, span)
            }
            _ => Err(hidden(name, true)),
        }
    }

    fn declared_function(&self, Name { text, span }: Name) -> Result<Option<Function<'a>>> {
        if self.frame.defining == Some(text) {
            return Err(Diagnostic::at(span, format!("`{text}` calls itself"))
                .help("a function can use only those above it; to repeat something, use a fold"));
        }
        Ok(self.function(text))
    }

    fn expand(
        &mut self,
        Function { tree, visible, .. }: Function<'a>,
        receiver: Option<Rc<Argument>>,
        arguments: &[Expr<'a>],
        span: Span,
    ) -> Result<Typed> {
        let (wanted, given) = (tree.parameters.len(), arguments.len());
        if wanted != given {
            let (name, plural) = (tree.name.text, if wanted == 1 { "" } else { "s" });
            let cause = format!("`{name}` takes {wanted} argument{plural}, and is given {given}");
            return Err(Diagnostic::at(span, cause).see(tree.name.span, "declared here"));
        }
        let mut frame = Frame { visible, receiver, ..Frame::default() };
        for (parameter, expr) in tree.parameters.iter().zip(arguments) {
            let argument = self.argument(|scope| scope.infer(expr))?;
            frame.locals.insert(parameter.text, (parameter.span, Symbol::Argument(argument)));
        }
        let caller = std::mem::replace(&mut self.frame, frame);
        let body = self.infer(&tree.body);
        self.frame = caller;
        body.map_err(|error| error.see(span, "in this call"))
    }

    fn built_in_call(&mut self, name: Name, arguments: &[Expr<'a>], span: Span) -> Result<Typed> {
        let each = |step| vec![(step, span); arguments.len()];
        if let (Some(attribute), [far]) = (port_attribute(name.text), arguments) {
            let node = self.own_node(Name { text: &format!("{}(q)", name.text), ..name })?;
            return Ok((self.link(node, attribute, far, span)?, Type::Integer));
        }
        Ok(match (name.text, arguments) {
            ("min", [_, _, ..]) => self.arithmetic(arguments, &each(Arithmetic::Min))?,
            ("max", [_, _, ..]) => self.arithmetic(arguments, &each(Arithmetic::Max))?,
            ("abs", [only]) => {
                (Term::Abs(self.require(only, Type::Integer)?.into(), span), Type::Integer)
            }
            ("len", [_]) => {
                let list = self.require_all(arguments, Type::List)?;
                (Term::List(ListOperation::Length, list, span), Type::Integer)
            }
            ("starts_with", [_, _]) => {
                let lists = self.require_all(arguments, Type::List)?;
                (Term::List(ListOperation::StartsWith, lists, span), Type::Boolean)
            }
            ("distance", [_, _]) if self.context != Context::Predicate => {
                return Err(only_in_predicate(name));
            }
            ("distance", [from, to]) => {
                let node = Type::Node(Reach::SELF);
                let ends = [self.require(from, node)?, self.require(to, node)?];
                (Term::Distance(ends.into(), span), Type::Integer)
            }
            ("chance", [numerator, denominator]) => self.draw(span, |scope| {
                Ok((Draw::Chance(scope.integers([numerator, denominator])?), Type::Boolean))
            })?,
            _ => return Err(self.wrong_call(name, span)),
        })
    }

    /// The error for a call of `name` that fits none of its forms.
    pub(super) fn wrong_call(&self, name: Name, span: Span) -> Box<Diagnostic> {
        let text = name.text;
        let form = match text {
            _ if self.function(text).is_some() => format!("`{text}(a, ...)`"),
            "abs" => "`abs(a)`".into(),
            "len" => "`len(l)`".into(),
            "starts_with" => "`starts_with(l, prefix)`".into(),
            "distance" => "`distance(p, q)`".into(),
            "chance" => "`chance(A, B)`, for the probability A/B".into(),
            "random" => "`random(LOW..HIGH)` or `random(q in SET where CONDITION)`".into(),
            "port" | "back_port" => format!("`{text}(q)`"),
            "min" | "max" => format!("`{text}(a, b, ...)` or `{text}(q in SET: EXPR else EXPR)`"),
            "all" | "any" | "count" | "sum" => format!("`{text}(q in SET: EXPR)`"),
            _ => return self.no_function(name),
        };
        Diagnostic::at(span, format!("`{text}` does not take these arguments"))
            .help(format!("the form is {form}"))
    }

    fn no_function(&self, name: Name) -> Box<Diagnostic> {
        let Name { text, span } = name;
        let error = Diagnostic::at(span, format!("`{text}` is no function"));
        match self.lookup(text) {
            Some(Symbol::PerLink(..)) => error.help(format!("write `{text}[q]`")),
            Some(_) => error.help("it takes no brackets; a product needs its `*`"),
            None => self.too_early(name).unwrap_or_else(|| {
                error
                    .or_help(hint(text))
                    .or_help(did_you_mean(text, self.function_names()))
                    .help(format!("the built-in functions are {}", FUNCTIONS.join(", ")))
            }),
        }
    }
}
