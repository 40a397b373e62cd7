//! Changes to the state that an execution starts in.

use std::any::Any;

use rand::seq::{IndexedRandom, IteratorRandom};
use selfstab_graph::NodeId;

use super::Mutator;
use crate::worst::processors::Processors;

/// What becomes of a processor's register. Random values seldom equal each other, yet guards
/// mostly test for equality, so most of these move values about or share one out.
#[derive(Clone, Copy)]
enum RegisterChange {
    Clean,
    CopyOther,
    SwapWithOther,
    /// The new value goes to its neighbours too.
    NewAround,
    /// The new value goes to all that agreed with it, as they often cannot get worse one at a time.
    NewForAllEqual,
    /// It takes the new value, and the old ones move along a walk.
    Shift,
    New,
}

const REGISTER_CHANGES: &[(u32, RegisterChange)] = &[
    (1, RegisterChange::Clean),
    (2, RegisterChange::CopyOther),
    (2, RegisterChange::SwapWithOther),
    (1, RegisterChange::NewAround),
    (1, RegisterChange::NewForAllEqual),
    (5, RegisterChange::Shift),
    (4, RegisterChange::New),
];

/// What becomes of a processor's locals under `read-write`.
#[derive(Clone, Copy)]
enum LocalsChange {
    TopOfLoop,
    Corrupt,
    CorruptWithRegister,
    Keep,
}

const LOCALS_CHANGES: [LocalsChange; 4] = [
    LocalsChange::TopOfLoop,
    LocalsChange::Corrupt,
    LocalsChange::CorruptWithRegister,
    LocalsChange::Keep,
];

/// The other processor of a change is a neighbour one time in this many, and else any processor.
const OTHER_IS_NEIGHBOUR: u32 = 2;

/// One time in this many the new value is one that the execution ended with. Such a value is
/// plausible, and so takes long to be found out.
const VALUE_FROM_END: u32 = 3;

/// One time in this many, a change to the locals alone comes with one to the register after all.
const REGISTER_TOO: u32 = 3;

impl<'a> Mutator<'a, '_> {
    pub(super) fn random_start(&mut self) -> Box<dyn Processors + 'a> {
        let (instance, mut start) = (self.problem.instance, self.problem.clean_start.clone());
        for node in 0..self.problem.nodes() {
            let near = self.settled.register(node);
            let (register, locals) = instance.corrupt(node, near, &mut self.chaos);
            start.set_register(node, &*register);
            start.set_locals(node, Some(&*locals));
        }
        start
    }

    /// Changes the state of a processor, which it returns, and now and then those of others.
    pub(super) fn change_start(&mut self, start: &mut dyn Processors, end: &dyn Processors) -> u32 {
        let (problem, node) = (self.problem, self.any_node());
        let other = match problem.network.neighbours(NodeId(node)).choose(&mut self.rng) {
            Some(neighbour) if self.one_time_in(OTHER_IS_NEIGHBOUR) => neighbour.0,
            _ => self.any_node(),
        };
        let before = start.duplicate();
        let (own, others) = (before.register(node), before.register(other));
        let near = self.one_of(&[self.settled.register(node), own, others]);
        let (corrupt, locals) = problem.instance.corrupt(node, near, &mut self.chaos);
        let new = if self.one_time_in(VALUE_FROM_END) { end.register(other) } else { &*corrupt };
        if !problem.model.is_composite() && !self.change_locals(start, node, &*locals) {
            return node;
        }
        match self.weighted(REGISTER_CHANGES) {
            RegisterChange::Clean => start.set_register(node, problem.clean_start.register(node)),
            RegisterChange::CopyOther => start.set_register(node, others),
            RegisterChange::SwapWithOther => {
                start.set_register(node, others);
                start.set_register(other, own);
            }
            RegisterChange::NewAround => {
                problem.neighbourhood(node).for_each(|near| start.set_register(near, new));
            }
            RegisterChange::NewForAllEqual => {
                let equal = (0..problem.nodes()).filter(|&any| before.has_register(any, own));
                equal.for_each(|equal| start.set_register(equal, new));
            }
            RegisterChange::Shift => self.shift(start, &*before, node, new),
            RegisterChange::New => start.set_register(node, new),
        }
        node
    }

    /// Returns whether the register is to change too.
    fn change_locals(&mut self, start: &mut dyn Processors, node: u32, corrupt: &dyn Any) -> bool {
        let (locals, register_too) = match self.one_of(&LOCALS_CHANGES) {
            LocalsChange::TopOfLoop => (None, false),
            LocalsChange::Corrupt => (Some(corrupt), false),
            LocalsChange::CorruptWithRegister => (Some(corrupt), true),
            LocalsChange::Keep => return true,
        };
        start.set_locals(node, locals);
        register_too || self.one_time_in(REGISTER_TOO)
    }

    /// Gives `node` this register, and pushes those of `before` along a walk that never turns back.
    fn shift<'r>(
        &mut self,
        start: &mut dyn Processors,
        before: &'r dyn Processors,
        mut node: u32,
        mut register: &'r dyn Any,
    ) {
        let mut previous = node;
        for _ in 0..=self.below(self.problem.nodes()) {
            start.set_register(node, register);
            let neighbours = self.problem.network.neighbours(NodeId(node)).iter();
            let ahead = neighbours.filter(|far| far.0 != previous);
            let Some(next) = ahead.choose(&mut self.rng) else { return };
            (register, previous, node) = (before.register(node), node, next.0);
        }
    }
}
