//! Fills a processor's [`Automaton`] by running its steps with every value that they can read.
//!
//! Every loop ends, so the steps from the top of the loop form a tree, whose leaves are the top
//! again. A local state's behaviour names the classes of its children, so the classes are found
//! from the leaves upwards, and locals never have to be compared.

use std::cell::Cell;
use std::ops::ControlFlow;

use selfstab_graph::NodeId;
use selfstab_protocol::internal::{Enumerable, LoadedDice, Place, Stepper};
use selfstab_protocol::{Flow, Port};
use selfstab_runtime::internal::catch_panic;

use super::automaton::{Automaton, Behaviour, Transition};
use super::domains::Domains;
use super::probe::NumberedProtocol;
use crate::exhaustive::budget::{Budget, Halt, ProtocolError};

/// The limit on a loop's steps, since the descent of the tree is recursive.
const MAX_LOOP_LENGTH: u32 = 500;

/// An automaton that takes fewer steps is finished even if the search cannot fit, so that the
/// message can give the true number of states.
const STEPS_BEFORE_MEMORY_CHECKS: u64 = 1 << 18;

const STEPS_PER_TICK: u64 = 4096;

pub(crate) struct Explorer<'a, P: Enumerable> {
    pub automaton: Automaton,
    /// For each class, the locals of one of its local states.
    pub locals: Vec<P::Locals>,
    domains: &'a Domains<'a, P>,
    node: u32,
    /// A lower bound on the number of states of all other processors together.
    other_states: f64,
    pub budget: Budget<'a>,
    steps: u64,
}

/// A place in the tree of steps.
#[derive(Clone, Copy)]
struct Position {
    depth: u32,
    /// Whether its local state is counted as a start. One that follows a write is not, because
    /// it is counted in the tree of the value that was written.
    is_start: bool,
}

impl<'a, P: Enumerable> Explorer<'a, P> {
    /// Finds the classes that a loop reaches from the top, whatever it reads.
    pub(crate) fn new(
        domains: &'a Domains<P>,
        node: u32,
        other_states: f64,
        budget: Budget<'a>,
    ) -> Result<Self, Halt> {
        let values = domains.values[node as usize].list.len();
        let (automaton, top) = (Automaton::new(values as u32), P::Locals::default());
        let locals = vec![top.clone(); values];
        let mut explorer =
            Self { automaton, locals, domains, node, other_states, budget, steps: 0 };
        for value in 0..values as u32 {
            let behaviour =
                explorer.behaviour(value, &top, Position { depth: 0, is_start: true })?;
            explorer.automaton.define_top(behaviour);
        }
        Ok(explorer)
    }

    /// Adds the locals that the protocol lists. If there are any, they alone are counted as starts.
    pub(crate) fn add_listed_locals(&mut self) -> Result<(), Halt> {
        let (domains, mut is_first, mut result) = (self.domains, true, Ok(()));
        let values = domains.values[self.node as usize].list.len() as u32;
        let _ = P::locals(&domains.scope(self.node), &mut |locals| {
            if std::mem::take(&mut is_first) {
                self.automaton.classes.iter_mut().for_each(|class| class.weight = 0);
            }
            result = (0..values).try_for_each(|value| {
                let class = self.class_of(value, &locals)?;
                self.automaton.classes[class as usize].weight += 1;
                Ok(())
            });
            if result.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        result
    }

    /// The class of a local state that is not at the top of the loop.
    pub(crate) fn class_of(&mut self, value: u32, locals: &P::Locals) -> Result<u32, Halt> {
        self.classify(value, locals, Position { depth: 0, is_start: false })
    }

    /// The number of a register that this processor has written.
    pub(crate) fn value_of(&self, register: P::Register) -> Result<u32, Halt> {
        self.domains.number(self.node, register).map_err(|register| {
            Halt::Unsupported(format!("a step writes {register:?}, which is not listed"))
        })
    }

    fn classify(&mut self, value: u32, locals: &P::Locals, at: Position) -> Result<u32, Halt> {
        let behaviour = self.behaviour(value, locals, at)?;
        let class = self.automaton.class_with(behaviour);
        if class as usize == self.locals.len() {
            self.locals.push(locals.clone());
        }
        self.automaton.classes[class as usize].weight += u64::from(at.is_start);
        Ok(class)
    }

    fn behaviour(
        &mut self,
        value: u32,
        locals: &P::Locals,
        at: Position,
    ) -> Result<Behaviour, Halt> {
        if at.depth == MAX_LOOP_LENGTH {
            return Err(Halt::Unsupported(format!("a loop takes over {MAX_LOOP_LENGTH} steps")));
        }
        // The first row also shows which neighbour the step reads, and so how many rows there are.
        let mut reads = None;
        let mut rows = vec![self.transitions(value, locals, 0, &mut reads, at)?];
        let row_count = reads.map_or(1, |far| self.domains.values[far as usize].list.len());
        for far_value in 1..row_count {
            rows.push(self.transitions(value, locals, far_value, &mut reads, at)?);
        }
        Ok(Behaviour::new(value, reads, rows))
    }

    /// Every way in which one step can go, if the register that it reads has `far_value`. The
    /// neighbour that it reads is put in `reads`.
    fn transitions(
        &mut self,
        value: u32,
        locals: &P::Locals,
        far_value: usize,
        reads: &mut Option<u32>,
        at: Position,
    ) -> Result<Vec<Transition>, Halt> {
        let Domains { clean, values, layer, .. } = self.domains;
        let (node, draws) = (NodeId(self.node), self.domains.properties().draws);
        let (neighbours, read) = (clean.network().neighbours(node), Cell::new(None));
        let far = |port: Port| {
            let neighbour = neighbours.get(port.0 as usize)?;
            read.set(Some(neighbour.0));
            values[neighbour.index()].list.get(far_value)
        };
        let own = &values[node.index()].list[value as usize];
        let place = Place { site: clean.site(node), own, far };
        let (stepper, mut dice) = (Stepper::<P>::new(clean.code()), LoadedDice::default());
        let (mut transitions, mut choice, mut chosen_rolls) = (Vec::new(), 0, Vec::new());
        loop {
            self.tick()?;
            let mut next_locals = locals.clone();
            let effect = catch_panic(|| stepper.step(&place, &mut next_locals, &mut dice));
            let effect = effect.flatten().map_err(|cause| {
                let name = clean.network().name(node);
                let message = format!("processor {name}, with {own:?} and {locals:?}: {cause}");
                ProtocolError { message, configuration: None, act: None }
            })?;
            if draws && dice.choices() != chosen_rolls {
                (choice, chosen_rolls) = (choice + 1, dice.choices().to_vec());
            }
            // The fields of the other layers are the same in all of a register's values.
            let reads_this_layer = P::LAYERS[*layer].field.is_none_or(|it| effect.read == Some(it));
            if let Some(far) = read.take().filter(|_| reads_this_layer)
                && reads.replace(far).is_some_and(|other| other != far)
            {
                let cause = "dice choose the neighbour that a step reads";
                return Err(Halt::Unsupported(cause.into()));
            }

            let written = effect.register.map(|register| self.value_of(register)).transpose()?;
            let is_move = written.is_some_and(|written| written != value || draws);
            let next_value = written.unwrap_or(value);
            let child = Position { depth: at.depth + 1, is_start: at.is_start && !is_move };
            let to = match effect.flow {
                Flow::EndLoop => next_value,
                Flow::Continue => self.classify(next_value, &next_locals, child)?,
            };
            transitions.push(Transition { choice, to, is_move });
            if !dice.advance() {
                return Ok(transitions);
            }
        }
    }

    fn tick(&mut self) -> Result<(), Halt> {
        self.steps += 1;
        if !self.steps.is_multiple_of(STEPS_PER_TICK) {
            return self.budget.poll();
        }
        if self.steps > STEPS_BEFORE_MEMORY_CHECKS {
            let states = self.other_states * self.automaton.classes.len() as f64;
            self.budget.afford(states, self.automaton.bytes + 4.0 * states)?;
        }
        self.budget.tick("listing local states", self.steps, None)
    }
}
