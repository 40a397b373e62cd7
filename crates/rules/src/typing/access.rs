//! Names and suffixes, and the rules for who may read what.

use super::scope::{Scope, Symbol};
use super::types::{Context, Reach, Type, Typed};
use crate::error::{Diagnostic, Result, Span};
use crate::syntax::tree::{Expr, Form, Name, Suffix};
use crate::term::{Attribute, BUILT_IN_CONSTANTS, ListOperation, NONE, Term};

pub(super) fn too_far(span: Span) -> Box<Diagnostic> {
    Diagnostic::at(span, "a rule sees no further than its neighbours")
        .help("a neighbour's `neighbour` variable can only be compared with `self` and `none`")
}

/// Says that a processor knows `name` of itself alone.
pub(super) fn hidden(Name { text, span }: Name, is_let: bool) -> Box<Diagnostic> {
    let what = if is_let { format!("`let`, such as `{text}`") } else { format!("`{text}`") };
    Diagnostic::at(span, format!("a rule cannot see a neighbour's {what}")).help(
        "of a neighbour it knows the variables, the inputs, `root` and `id`; keep more in a variable",
    )
}

fn built_in_constant(name: &str) -> Option<usize> {
    BUILT_IN_CONSTANTS.iter().position(|&constant| constant == name)
}

impl<'a> Scope<'a> {
    /// A name on its own.
    pub(super) fn name(&mut self, name: Name) -> Result<Typed> {
        if let Some(index) = built_in_constant(name.text) {
            return Ok((Term::Constant(index), Type::Integer));
        }
        Ok(match (name.text, self.lookup(name.text)) {
            ("true", _) => (Term::Value(1), Type::Boolean),
            ("false", _) => (Term::Value(0), Type::Boolean),
            ("none", _) => (Term::Value(NONE), Type::Node(Reach::SELF)),
            (_, Some(Symbol::Constant(index))) => (Term::Constant(index), Type::Integer),
            (_, Some(Symbol::Member(value, of))) => (Term::Value(value), of),
            (_, Some(Symbol::Bound(level, of))) => (Term::Bound(self.binders - 1 - level), of),
            (_, Some(Symbol::Argument(argument))) => self.substitute(&argument, name.span)?,
            ("self", _) => self.own_node(name)?,
            _ => {
                let (attribute, of) = self.attribute(name, self.context)?;
                match self.own_node(name)?.0 {
                    Term::Me => (Term::Own(attribute), of),
                    node => (Term::Of(node.into(), attribute, name.span), of),
                }
            }
        })
    }

    /// The node that a bare `name` speaks of. It is an error if there is none.
    pub(super) fn own_node(&mut self, Name { text, span }: Name) -> Result<Typed> {
        if let Some(receiver) = self.frame.receiver.clone() {
            return self.substitute(&receiver, span);
        }
        self.uses.own = true;
        match self.context {
            Context::Processor => Ok((Term::Me, Type::Node(Reach::SELF))),
            Context::Constant => Err(Diagnostic::at(span, format!("`{text}` is not a constant"))
                .help("a parameter or a domain can use `n`, `max_degree` and earlier parameters")),
            Context::Predicate => {
                let whose = if text == "self" { "p".into() } else { format!("p.{text}") };
                Err(Diagnostic::at(span, "the predicate has no `self`")
                    .help(format!("name a node, as in `all(p in nodes: ... {whose} ...)`")))
            }
        }
    }

    pub(super) fn postfix(&mut self, base: &Expr<'a>, suffixes: &[Suffix<'a>]) -> Result<Typed> {
        let whole = base.span.to(suffixes.last().map_or(base.span, Suffix::span));
        self.nested(suffixes.len().saturating_sub(1) as u32, whole, |scope| {
            // A receiver is charged once for each use, so its own cost is kept apart.
            let last_call = suffixes.iter().rposition(|suffix| matches!(suffix, Suffix::Call(..)));
            let (typed, done) = match last_call.map(|at| (at, &suffixes[at])) {
                Some((at, Suffix::Call(function, arguments, span))) => {
                    let receiver = scope.argument(|scope| scope.postfix(base, &suffixes[..at]))?;
                    let span = base.span.to(*span);
                    (scope.call_at(receiver, *function, arguments, span)?, at + 1)
                }
                _ => scope.postfix_base(base, suffixes)?,
            };
            let span =
                base.span.to(done.checked_sub(1).map_or(base.span, |at| suffixes[at].span()));
            scope.fields_and_items(typed, span, &suffixes[done..])
        })
    }

    /// The first value of a chain, and how many of the suffixes belong to it.
    fn postfix_base(&mut self, base: &Expr<'a>, suffixes: &[Suffix<'a>]) -> Result<(Typed, usize)> {
        if let (Form::Name(text), [Suffix::Index(far, brackets), ..]) = (&base.form, suffixes)
            && let Some(Symbol::PerLink(attribute, of)) = self.lookup(text)
        {
            let node = self.own_node(Name { text, span: base.span })?;
            return Ok(((self.link(node, attribute, far, base.span.to(*brackets))?, of), 1));
        }
        let has_dot = !matches!(suffixes.first(), Some(Suffix::Index(..)));
        let help = self.how_to_bind(base).filter(|_| has_dot);
        Ok((self.infer(base).map_err(|error| error.or_help(help))?, 0))
    }

    /// Applies suffixes that are no calls to the value that is written at `span`.
    fn fields_and_items(
        &mut self,
        mut typed: Typed,
        mut span: Span,
        suffixes: &[Suffix<'a>],
    ) -> Result<Typed> {
        let mut suffixes = suffixes.iter().peekable();
        while let Some(mut suffix) = suffixes.next() {
            typed = match suffix {
                Suffix::Index(index, brackets) => self.item(typed, index, span, *brackets)?,
                Suffix::Field(name) => match (self.lookup_global(name.text), suffixes.peek()) {
                    (Some(Symbol::PerLink(attribute, of)), Some(&next @ Suffix::Index(far, _))) => {
                        suffix = next;
                        suffixes.next();
                        self.reach(typed.1, span)?;
                        (self.link(typed, attribute, far, span.to(next.span()))?, of)
                    }
                    _ => self.field(typed, span, *name)?,
                },
                Suffix::Call(..) => unreachable!("the last call has been checked already"),
            };
            span = span.to(suffix.span());
        }
        Ok(typed)
    }

    fn item(&mut self, list: Typed, index: &Expr<'a>, span: Span, brackets: Span) -> Result<Typed> {
        if list.1.join(Type::List).is_none() {
            let cause = format!("this is {}, and takes no index", self.describe(list.1));
            return Err(Diagnostic::at(brackets, cause).help(
                "a neighbour's variable is `q.x`; only a list, or a value of each link, takes `[ ]`",
            ));
        }
        let operands = [list.0, self.require(index, Type::Integer)?];
        Ok((Term::List(ListOperation::Item, operands.into(), span.to(brackets)), Type::Integer))
    }

    /// `node.name`, where the node is written at `span`.
    fn field(&mut self, node: Typed, span: Span, name: Name) -> Result<Typed> {
        let reach = self.reach(node.1, span)?;
        // A call from the predicate may pass any node, and can read all of it.
        let context = if node.1 == Type::Unknown { Context::Predicate } else { self.context };
        let (attribute, mut of) = self.attribute(name, context)?;
        if context == Context::Constant {
            self.own_node(name)?;
        }
        if matches!(node.0, Term::Me) {
            return Ok((Term::Own(attribute), of));
        }
        if context == Context::Processor {
            match attribute {
                Attribute::Variable(_) | Attribute::Pointer(_) | Attribute::List(_) => {
                    self.uses.reads = self.uses.reads.or(reach);
                }
                Attribute::Root | Attribute::Id | Attribute::Input(_) => {}
                _ => return Err(hidden(name, matches!(attribute, Attribute::Let(_)))),
            }
            if matches!(attribute, Attribute::Pointer(_)) && reach != Reach::SELF {
                of = Type::Node(Reach::FAR);
            }
        }
        if node.1 == Type::Unknown && matches!(of, Type::Node(_)) {
            of = Type::Unknown;
        }
        Ok((Term::Of(Box::new(node.0), attribute, span.to(name.span)), of))
    }

    /// Checks that a value is a node that can be read.
    pub(super) fn reach(&self, of: Type, span: Span) -> Result<Reach> {
        match of {
            Type::Node(reach) if reach.far && self.context != Context::Predicate => {
                Err(too_far(span))
            }
            Type::Node(reach) => Ok(reach),
            Type::Unknown => Ok(Reach::NEIGHBOUR),
            _ => Err(self.mismatch(Type::Node(Reach::SELF), of, span)),
        }
    }

    /// Something that a node has.
    fn attribute(&mut self, name: Name, context: Context) -> Result<(Attribute, Type)> {
        let Name { text, span } = name;
        if let Some(index) = built_in_constant(text) {
            return Ok((Attribute::Constant(index as u32), Type::Integer));
        }
        self.uses.features.ids |= text == "id";
        self.uses.features.root |= matches!(text, "root" | "pred" | "succ" | "distance");
        Ok(match (text, self.lookup(text)) {
            ("root", _) => (Attribute::Root, Type::Boolean),
            ("degree", _) => (Attribute::Degree, Type::Integer),
            ("id", _) => (Attribute::Id, Type::Integer),
            ("pred" | "succ", _) if !self.on_ring => {
                return Err(Diagnostic::at(span, format!("only a ring has a `{text}`"))
                    .help("add the line `network ring`"));
            }
            ("pred", _) => (Attribute::Pred, Type::Node(Reach { pred: true, ..Reach::SELF })),
            ("succ", _) => (Attribute::Succ, Type::Node(Reach { succ: true, ..Reach::SELF })),
            ("enabled" | "distance", _) if context != Context::Predicate => {
                return Err(only_in_predicate(name));
            }
            ("enabled", _) => (Attribute::Enabled, Type::Boolean),
            ("distance", _) => (Attribute::Distance, Type::Integer),
            ("neighbours" | "nodes", _) => {
                return Err(Diagnostic::at(span, format!("`{text}` is a set, and no value"))
                    .help(format!("fold over it, as in `all(q in {text}: ...)`")));
            }
            (_, Some(Symbol::Variable(index, of))) => {
                self.uses.features.variables |= 1 << index;
                match of {
                    Type::Node(_) => (Attribute::Pointer(index), of),
                    Type::List => (Attribute::List(index), of),
                    _ => (Attribute::Variable(index), of),
                }
            }
            (_, Some(Symbol::Input(index, of))) => (Attribute::Input(index), of),
            (_, Some(Symbol::Let(index, of, uses))) => {
                let own = self.uses.own;
                self.charge(uses, span)?;
                // The `let` speaks of the node whose it is, which need not be `self`.
                self.uses.own = own;
                (Attribute::Let(index), of)
            }
            (_, Some(Symbol::PerLink(..))) => {
                return Err(Diagnostic::at(span, format!("`{text}` has a value for each link"))
                    .help(format!("name the neighbour, as in `{text}[q]` or `q.{text}[self]`")));
            }
            ("self" | "none" | "true" | "false", _) | (_, Some(_)) => {
                return Err(Diagnostic::at(span, format!("`{text}` does not belong to a node"))
                    .help("write it on its own, with no dot"));
            }
            (_, None) => return Err(self.unknown(name)),
        })
    }
}

/// Says that `name` speaks of the whole configuration.
pub(super) fn only_in_predicate(Name { text, span }: Name) -> Box<Diagnostic> {
    Diagnostic::at(span, format!("only `legitimate` and `recurrent` can use `{text}`"))
        .help("a rule or a `let` sees its processor and the neighbours, and no more")
}
