//! The value of a term. Only lists, draws, indexes, repeated totals and errors allocate.

use selfstab_protocol::internal::{Odds, Snapshot};

use super::arithmetic::abs;
use super::draws::Draws;
use super::folds::KeyIndex;
use super::lists::{Lists, list_variable};
use super::views::{Global, Local, ME, NoNodes, Observer, Read, View};
use crate::error::{Diagnostic, Result, Span};
use crate::instance::Instance;
use crate::limits::{MAX_DISTANCES, max_operations};
use crate::register::Register;
use crate::term::{Attribute, Let, LinkAttribute, MEMOIZED_LETS, NONE, Term};

/// The members of the folds around a term, as a list on the stack, innermost first.
#[derive(Clone, Copy)]
pub(super) struct Bindings<'a> {
    pub value: i64,
    pub outer: Option<&'a Bindings<'a>>,
}

impl Bindings<'_> {
    /// For a term with one member in scope, or with none.
    pub(super) const fn only(value: i64) -> Self {
        Self { value, outer: None }
    }
}

/// The state that most evaluations do without.
#[derive(Default)]
pub(super) struct Heap {
    pub lists: Lists,
    pub draws: Draws,
    pub indexes: Vec<KeyIndex>,
    pub totals: Vec<Option<i64>>,
}

/// The state of one step, or of one evaluation of the predicate.
pub(crate) struct Evaluator<'a, V, O = ()> {
    pub(super) instance: &'a Instance,
    pub(super) view: V,
    pub observer: O,
    /// Whom `self` and the bare names speak of.
    pub(super) me: i64,
    /// The operations done and allowed.
    pub spent: u64,
    pub budget: u64,
    /// The values of `me`'s costly `let`s, and a bit for each that is known. A hub would
    /// otherwise go through its neighbours again for each instance of a rule.
    memos: [i64; MEMOIZED_LETS],
    known: u8,
    /// Where draws get their outcomes. Without it, a rule's outcomes are tried in turn.
    pub dice: Option<&'a mut dyn FnMut(Odds) -> u32>,
    pub(super) heap: Option<Box<Heap>>,
}

impl<'a> Evaluator<'a, NoNodes> {
    pub(crate) fn for_constants(instance: &'a Instance) -> Self {
        Self::new(instance, NoNodes, (), NONE, 0)
    }
}

impl<'a, 'v, O: Observer> Evaluator<'a, &'v Local<'v>, O> {
    #[inline]
    pub(crate) fn for_step(instance: &'a Instance, view: &'v Local<'v>, observer: O) -> Self {
        Self::new(instance, view, observer, ME, view.copies.len())
    }
}

impl<'a, 'v, S: Snapshot<Register> + ?Sized, O: Observer> Evaluator<'a, &'v Global<'v, S>, O> {
    #[inline]
    pub(crate) fn for_predicate(
        instance: &'a Instance,
        view: &'v Global<'v, S>,
        observer: O,
    ) -> Self {
        let size = view.adjacency.nodes() as usize + view.adjacency.links();
        Self::new(instance, view, observer, NONE, size)
    }
}

impl<'a, V: View, O: Observer> Evaluator<'a, V, O> {
    /// `size` sets the [limit on operations](max_operations).
    #[inline]
    fn new(instance: &'a Instance, view: V, observer: O, me: i64, size: usize) -> Self {
        let (budget, memos) = (max_operations(size), [0; MEMOIZED_LETS]);
        Self {
            instance,
            view,
            observer,
            me,
            spent: 0,
            budget,
            memos,
            known: 0,
            dice: None,
            heap: None,
        }
    }

    /// The value of a term that stands in no fold.
    #[inline]
    pub(crate) fn evaluate(&mut self, term: &Term) -> Result<i64> {
        self.evaluate_for(term, 0)
    }

    /// The value of a term that has one member in scope.
    #[inline]
    pub(crate) fn evaluate_for(&mut self, term: &Term, member: i64) -> Result<i64> {
        self.value(term, &Bindings::only(member))
    }

    /// Whether it has stopped at the limit on operations.
    pub(crate) fn is_exhausted(&self) -> bool {
        self.spent > self.budget
    }

    #[inline]
    pub(super) fn heap(&mut self) -> &mut Heap {
        self.heap.get_or_insert_default()
    }

    /// Most terms are leaves, which this spares a call.
    #[inline(always)]
    pub(super) fn value(&mut self, term: &Term, bindings: &Bindings) -> Result<i64> {
        match *term {
            Term::Value(value) => Ok(value),
            Term::Own(Attribute::Variable(variable)) => Ok(self.variable(self.me, variable)),
            Term::MemberVariable(variable) => Ok(self.variable(bindings.value, variable)),
            _ => self.compound(term, bindings),
        }
    }

    #[inline(always)]
    pub(super) fn variable(&mut self, node: i64, variable: u32) -> i64 {
        self.observer.read(node, Read::Variable(variable));
        self.view.register(node).get(variable as usize)
    }

    fn compound(&mut self, term: &Term, bindings: &Bindings) -> Result<i64> {
        match term {
            Term::Value(value) => Ok(*value),
            Term::MemberVariable(variable) => Ok(self.variable(bindings.value, *variable)),
            Term::Constant(index) => Ok(self.instance.constants[*index]),
            Term::Me => Ok(self.me),
            Term::Bound(out) => {
                Ok((0..*out).fold(bindings, |inner, _| inner.outer.unwrap_or(inner)).value)
            }
            Term::Own(attribute) => self.attribute(self.me, *attribute),
            Term::Of(node, attribute, span) => {
                let node = self.node(node, bindings, *span)?;
                self.attribute(node, *attribute)
            }
            Term::Link(attribute, ends, span) => self.link(*attribute, ends, bindings, *span),
            Term::Not(operand) => Ok(self.value(operand, bindings)? ^ 1),
            Term::Abs(operand, span) => abs(self.value(operand, bindings)?, *span),
            Term::Until(stop, operands) => {
                for operand in operands {
                    if self.value(operand, bindings)? == *stop {
                        return Ok(*stop);
                    }
                }
                Ok(stop ^ 1)
            }
            Term::Compare(comparison, sides) => {
                let left = self.value(&sides[0], bindings)?;
                Ok(comparison.holds(left, self.value(&sides[1], bindings)?).into())
            }
            Term::Arithmetic(first, steps) => {
                let mut result = self.value(first, bindings)?;
                for (step, operand, span) in steps {
                    result = step.apply(result, self.value(operand, bindings)?, *span)?;
                }
                Ok(result)
            }
            Term::If(cases, last) => {
                let mut chosen = &**last;
                for [condition, branch] in cases {
                    if self.value(condition, bindings)? != 0 {
                        chosen = branch;
                        break;
                    }
                }
                self.value(chosen, bindings)
            }
            Term::List(operation, operands, span) => {
                self.list(*operation, operands, bindings, *span)
            }
            Term::Fold(fold) => self.fold(fold, bindings),
            Term::Total(index) => self.total(*index),
            Term::Distance(ends, span) => self.distance(ends, bindings, *span),
            Term::Draw(draw, span) => self.draw(draw, bindings, *span),
        }
    }

    #[inline]
    pub(super) fn node(&mut self, term: &Term, bindings: &Bindings, span: Span) -> Result<i64> {
        match term {
            Term::Bound(0) => Ok(bindings.value),
            Term::Me => Ok(self.me),
            _ => match self.compound(term, bindings)? {
                NONE => Err(Diagnostic::at(span, "a node is `none`, and cannot be read")),
                node => Ok(node),
            },
        }
    }

    #[inline]
    pub(crate) fn attribute(&mut self, node: i64, attribute: Attribute) -> Result<i64> {
        let (view, instance) = (self.view, self.instance);
        Ok(match attribute {
            Attribute::Variable(variable) => self.variable(node, variable),
            Attribute::Pointer(variable) => {
                self.observer.read(node, Read::Variable(variable));
                view.pointer(node, variable)
            }
            Attribute::List(variable) => {
                self.observer.read(node, Read::Variable(variable));
                list_variable(node, variable)
            }
            Attribute::Input(index) => {
                self.observer.read(node, Read::Input(index));
                instance.inputs[index as usize].numbers[view.id(node) as usize]
            }
            Attribute::Let(index) => return self.named(node, index),
            Attribute::Constant(index) => instance.constants[index as usize],
            Attribute::Root => instance.adjacency.is_root(view.id(node)).into(),
            Attribute::Id => {
                self.observer.read(node, Read::Id);
                view.id(node).into()
            }
            Attribute::Degree => view.degree(node) as i64,
            Attribute::Pred => view.along_ring(node, false),
            Attribute::Succ => view.along_ring(node, true),
            Attribute::Enabled => view.is_enabled(node).into(),
            Attribute::Distance => view.depth(node).into(),
        })
    }

    /// A `let` of `node`. Only the predicate asks for another node's, and it has no `self` to
    /// come back to.
    #[inline(never)]
    fn named(&mut self, node: i64, index: u32) -> Result<i64> {
        if node != self.me {
            (self.me, self.known) = (node, 0);
        }
        let Let { term, is_list, memo } = &self.instance.code.lets[index as usize];
        let Some(memo) = *memo else { return self.evaluate(term) };
        if self.known & (1 << memo) == 0 {
            let value = self.evaluate(term)?;
            self.memos[memo] = if *is_list { self.memoize_list(memo, value) } else { value };
            self.known |= 1 << memo;
        }
        if *is_list { self.recall_list(memo) } else { Ok(self.memos[memo]) }
    }

    /// The slot at `node` of the link to the node that `far` gives.
    pub(super) fn slot(
        &mut self,
        node: i64,
        far: &Term,
        bindings: &Bindings,
        span: Span,
    ) -> Result<usize> {
        let far = self.node(far, bindings, span)?;
        self.view.slot(node, far).ok_or_else(|| {
            let [node, far] = [node, far].map(|it| self.instance.adjacency.name(self.view.id(it)));
            Diagnostic::at(span, format!("there is no link from {node} to {far}"))
        })
    }

    #[inline(never)]
    fn link(
        &mut self,
        attribute: LinkAttribute,
        [node, far]: &[Term; 2],
        bindings: &Bindings,
        span: Span,
    ) -> Result<i64> {
        let node = self.node(node, bindings, span)?;
        let slot = self.slot(node, far, bindings, span)?;
        let (instance, id) = (self.instance, self.view.id(node));
        Ok(match attribute {
            LinkAttribute::Variable(index) => {
                self.observer.read(node, Read::LinkVariable(index, slot));
                instance.link_variable(self.view.register(node), index as usize, slot)
            }
            LinkAttribute::Input(index) => {
                self.observer.read(node, Read::LinkInput(index, slot));
                instance.inputs[index as usize].numbers
                    [instance.adjacency.slot_range(id).start + slot]
            }
            LinkAttribute::Port => slot as i64,
            LinkAttribute::BackPort => instance.adjacency.back(id, slot).into(),
        })
    }

    #[inline(never)]
    fn distance(&mut self, ends: &[Term; 2], bindings: &Bindings, span: Span) -> Result<i64> {
        let (one, other) =
            (self.node(&ends[0], bindings, span)?, self.node(&ends[1], bindings, span)?);
        let too_many = || format!("too many distances are needed: the limit is {MAX_DISTANCES}");
        let hops = self.view.distance(one, other);
        hops.map(i64::from).ok_or_else(|| Diagnostic::at(span, too_many()))
    }

    #[inline]
    pub(crate) fn spend(&mut self, operations: u64, span: Span) -> Result {
        #[cold]
        fn too_much(budget: u64, span: Span) -> Box<Diagnostic> {
            Diagnostic::at(span, format!("this is too much work: the limit is {budget} operations"))
        }
        self.spent += operations;
        if self.spent > self.budget { Err(too_much(self.budget, span)) } else { Ok(()) }
    }
}
