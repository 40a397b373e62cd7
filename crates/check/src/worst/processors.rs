//! The protocol behind trait objects. This is the only part of the search that runs its code.

use std::any::Any;
use std::cell::Cell;

use selfstab_graph::{Network, NodeId};
use selfstab_protocol::internal::{Dice, Predicate, Program, Stepper, fingerprint};
use selfstab_protocol::{Chaos, Flow};
use selfstab_runtime::Configuration;
use selfstab_runtime::internal::{SearchGoal, catch_panic};

use crate::place::place;

/// A `P::Register`.
pub(super) type AnyRegister = Box<dyn Any>;

/// A `P::Locals`.
pub(super) type AnyLocals = Box<dyn Any>;

/// A protocol on a network.
pub(super) trait Instance: Sync {
    fn network(&self) -> &Network;

    fn roots(&self) -> &[NodeId];

    /// See [`Program::DRAWS_NEAR`].
    fn corrupts_near(&self) -> bool;

    /// Whether the protocol has a predicate of its own.
    fn has_predicate(&self) -> bool;

    /// The clean start. Processors have locals only under read/write atomicity.
    fn clean_start(&self, with_locals: bool) -> Box<dyn Processors + '_>;

    /// A state that a fault could leave `node` in. See [`Program::corrupt`].
    fn corrupt(&self, node: u32, near: &dyn Any, chaos: &mut Chaos) -> (AnyRegister, AnyLocals);
}

/// Every processor's register and locals. An error is a rule's, or the message of a panic.
pub(super) trait Processors: Send + Sync {
    /// A copy, without the pending registers.
    fn duplicate<'a>(&self) -> Box<dyn Processors + 'a>
    where
        Self: 'a;

    fn register(&self, node: u32) -> &dyn Any;

    /// The locals of `node`, if processors have any.
    fn locals(&self, node: u32) -> Option<&dyn Any>;

    /// Gives `node` this register, unless it is one that `node` cannot hold.
    fn set_register(&mut self, node: u32, register: &dyn Any);

    /// `None` is the top of the loop. Nothing happens if processors have no locals.
    fn set_locals(&mut self, node: u32, locals: Option<&dyn Any>);

    fn has_register(&self, node: u32, register: &dyn Any) -> bool;

    /// A fingerprint of `node` with its register.
    fn fingerprint(&self, node: u32) -> u64;

    /// Runs the whole loop of `node`. If it moves, the new register is not written but left
    /// pending, and the result is its index among the pending ones.
    fn run_loop(&mut self, node: u32, dice: &mut dyn Dice) -> Result<Option<usize>, String>;

    /// Exchanges the register of `node` with a pending one. Doing it again undoes it.
    fn swap_pending(&mut self, node: u32, index: usize);

    /// Drops the pending registers from this index on.
    fn drop_pending(&mut self, index: usize);

    /// Takes one step under read/write atomicity, and writes what it writes.
    fn step(&mut self, node: u32, dice: &mut dyn Dice) -> Result<Step, String>;

    /// Whether the protocol's own predicate holds.
    fn predicate_holds(&self, enabled: &[bool]) -> Result<bool, String>;

    /// Why the caller's test rejects the registers, if it does.
    fn objection(&mut self) -> Result<Option<String>, String>;
}

impl Clone for Box<dyn Processors + '_> {
    fn clone(&self) -> Self {
        self.duplicate()
    }
}

/// What a step under read/write atomicity did.
pub(super) struct Step {
    /// The neighbour that it read.
    pub read: Option<u32>,
    pub moved: bool,
    pub flow: Flow,
}

/// The value behind an [`AnyRegister`] or an [`AnyLocals`].
pub(super) fn downcast<T: 'static>(value: &dyn Any) -> &T {
    value.downcast_ref().expect("a search has only one protocol")
}

/// The [`Instance`] of `P`.
pub(super) struct Bound<'a, P: Program> {
    clean: &'a Configuration<P>,
    predicate: Option<Box<dyn Predicate<P::Register> + 'a>>,
    goal: &'a SearchGoal<'a, P>,
}

impl<'a, P: Program> Bound<'a, P> {
    pub(super) fn new(clean: &'a Configuration<P>, goal: &'a SearchGoal<'a, P>) -> Self {
        Self { clean, predicate: P::predicate(clean.code()), goal }
    }
}

impl<P: Program> Instance for Bound<'_, P> {
    fn network(&self) -> &Network {
        self.clean.network()
    }

    fn roots(&self) -> &[NodeId] {
        self.clean.roots()
    }

    fn corrupts_near(&self) -> bool {
        P::DRAWS_NEAR
    }

    fn has_predicate(&self) -> bool {
        self.predicate.is_some()
    }

    fn clean_start(&self, with_locals: bool) -> Box<dyn Processors + '_> {
        let nodes = self.network().node_count();
        let registers = vec![P::clean(self.clean.code()); nodes];
        let locals = vec![P::Locals::default(); if with_locals { nodes } else { 0 }];
        Box::new(Typed::new(self, registers, locals))
    }

    fn corrupt(&self, node: u32, near: &dyn Any, chaos: &mut Chaos) -> (AnyRegister, AnyLocals) {
        let site = self.clean.site(NodeId(node));
        let (register, locals) = P::corrupt(self.clean.code(), downcast(near), &site, chaos);
        (Box::new(register), Box::new(locals))
    }
}

/// The [`Processors`] of `P`.
struct Typed<'a, P: Program> {
    bound: &'a Bound<'a, P>,
    stepper: Stepper<'a, P>,
    registers: Vec<P::Register>,
    locals: Vec<P::Locals>,
    pending: Vec<P::Register>,
    /// What the caller's test saw last.
    tested: Option<Configuration<P>>,
}

impl<'a, P: Program> Typed<'a, P> {
    fn new(bound: &'a Bound<P>, registers: Vec<P::Register>, locals: Vec<P::Locals>) -> Self {
        let stepper = Stepper::new(bound.clean.code());
        Self { bound, stepper, registers, locals, pending: Vec::new(), tested: None }
    }
}

impl<P: Program> Processors for Typed<'_, P> {
    fn duplicate<'a>(&self) -> Box<dyn Processors + 'a>
    where
        Self: 'a,
    {
        let copy = Self::new(self.bound, self.registers.clone(), self.locals.clone());
        Box::new(Self { tested: self.tested.clone(), ..copy })
    }

    fn register(&self, node: u32) -> &dyn Any {
        &self.registers[node as usize]
    }

    fn locals(&self, node: u32) -> Option<&dyn Any> {
        Some(self.locals.get(node as usize)?)
    }

    fn set_register(&mut self, node: u32, register: &dyn Any) {
        let (clean, register) = (self.bound.clean, downcast(register));
        if P::admits(clean.code(), &clean.site(NodeId(node)), register, &P::Locals::default()) {
            self.registers[node as usize].clone_from(register);
        }
    }

    fn set_locals(&mut self, node: u32, locals: Option<&dyn Any>) {
        if let Some(held) = self.locals.get_mut(node as usize) {
            *held = locals.map(downcast::<P::Locals>).cloned().unwrap_or_default();
        }
    }

    fn has_register(&self, node: u32, register: &dyn Any) -> bool {
        self.registers[node as usize] == *downcast(register)
    }

    fn fingerprint(&self, node: u32) -> u64 {
        fingerprint(&(node, &self.registers[node as usize]))
    }

    fn run_loop(&mut self, node: u32, dice: &mut dyn Dice) -> Result<Option<usize>, String> {
        let place = place(self.bound.clean, &self.registers, node, |_| {});
        let effect = catch_panic(|| self.stepper.run_loop(&place, dice)).flatten()?;
        let Some(register) = effect.register else { return Ok(None) };
        self.pending.push(register);
        Ok(Some(self.pending.len() - 1))
    }

    fn swap_pending(&mut self, node: u32, index: usize) {
        std::mem::swap(&mut self.registers[node as usize], &mut self.pending[index]);
    }

    fn drop_pending(&mut self, index: usize) {
        self.pending.truncate(index);
    }

    fn step(&mut self, node: u32, dice: &mut dyn Dice) -> Result<Step, String> {
        let (read, locals) = (Cell::new(None), &mut self.locals[node as usize]);
        let place = place(self.bound.clean, &self.registers, node, |far| read.set(Some(far)));
        let effect = catch_panic(|| self.stepper.step(&place, locals, dice)).flatten()?;
        drop(place);
        let moved = effect.register.is_some();
        if let Some(register) = effect.register {
            self.registers[node as usize] = register;
        }
        Ok(Step { read: read.get(), moved, flow: effect.flow })
    }

    fn predicate_holds(&self, enabled: &[bool]) -> Result<bool, String> {
        self.bound.predicate.as_ref().map_or(Ok(true), |own| own.holds(&self.registers, enabled))
    }

    fn objection(&mut self) -> Result<Option<String>, String> {
        if self.bound.goal.test().is_none() {
            return Ok(None);
        }
        let tested = self.tested.get_or_insert_with(|| self.bound.clean.clone());
        for (node, register) in (0..).map(NodeId).zip(&self.registers) {
            if tested.register(node) != register {
                tested.set_register(node, register.clone());
            }
        }
        self.bound.goal.objection(tested)
    }
}
