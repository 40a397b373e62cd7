//! Turns a walk among numbered states into an execution, by running the protocol along it.
//!
//! The walk knows one layer, and under `read-write` only classes. The execution has whole
//! registers and real locals, and takes the steps that the search left out.

use std::time::{Duration, Instant};

use selfstab_protocol::internal::{Effect, Enumerable, LoadedDice, Stepper};
use selfstab_protocol::{Flow, Model};
use selfstab_runtime::internal::{Act, Ending, Execution, Limits, catch_panic};

use super::budget::{Budget, Halt};
use super::findings::Evidence;
use super::graph::Edge;
use super::space::domains::Domains;
use super::space::explorer::Explorer;
use super::space::radix::Radix;

/// How often a cycle is repeated for the later layers to repeat too.
const MAX_LAPS: usize = 64;

/// How many steps the later layers get to come to rest, and a loop to meet its error.
const MAX_EXTRA_STEPS: usize = 10_000;

/// A verdict that was reached before an interrupt still gets its execution, if that is this quick.
const GRACE: Duration = Duration::from_millis(200);

pub(super) struct Witness<'a, 'b, P: Enumerable> {
    domains: &'a Domains<'a, P>,
    explorers: &'b mut [Explorer<'a, P>],
    model: Model,
    fair: bool,
    budget: Budget<'a>,
    began: Instant,
    /// Numbers the states of the walk.
    radix: Radix,
    /// The state after `steps`. There are no locals if all processors are at the top of the loop.
    registers: Vec<P::Register>,
    locals: Vec<P::Locals>,
    steps: Vec<Vec<Act>>,
    /// The memory that `steps` take.
    bytes: f64,
}

/// One way in which a processor's step can go.
struct Outcome<P: Enumerable> {
    act: Act,
    /// `None` unless it is a move.
    register: Option<P::Register>,
    locals: P::Locals,
    ends_loop: bool,
}

impl<'a, 'b, P: Enumerable> Witness<'a, 'b, P> {
    pub(super) fn new(
        domains: &'a Domains<'a, P>,
        explorers: &'b mut [Explorer<'a, P>],
        model: Model,
        fair: bool,
        budget: Budget<'a>,
    ) -> Self {
        // From here on it is this type that heeds the limits, after its period of grace.
        explorers.iter_mut().for_each(|explorer| explorer.budget.limits = Limits::default());
        let (radix, registers, locals, steps, bytes) = Default::default();
        let began = Instant::now();
        Self {
            domains,
            explorers,
            model,
            fair,
            budget,
            began,
            radix,
            registers,
            locals,
            steps,
            bytes,
        }
    }

    /// The execution, and the memory that it takes.
    pub(super) fn execution(mut self, evidence: &Evidence) -> Result<(Execution<P>, f64), Halt> {
        let Evidence { walk, ending, failing_act } = evidence;
        let has_classes =
            !self.model.is_composite() && !matches!(ending, Ending::Deadlock | Ending::Error);
        let mut execution = self.start(walk.start, has_classes);
        execution.ending = *ending;
        if let Ending::Cycle { from } = *ending {
            self.follow(&walk.edges[..from])?;
            self.repeat_until_closed(&walk.edges[from..], &mut execution)?;
        } else {
            self.follow(&walk.edges)?;
            let has_later_layers = self.domains.layer + 1 < P::LAYERS.len();
            let is_as_claimed = match failing_act {
                Some(act) => self.run_to_error(act),
                None if has_later_layers && *ending == Ending::Legitimate => self.come_to_rest()?,
                None => true,
            };
            if !is_as_claimed {
                execution.ending = Ending::Open;
            }
        }
        execution.steps = self.steps;
        Ok((execution, self.bytes))
    }

    /// Goes to `state`, whose digits are classes or else the values of the registers.
    fn start(&mut self, state: u64, has_classes: bool) -> Execution<P> {
        let mut bases = Vec::new();
        for (node, values) in self.domains.values.iter().enumerate() {
            bases.push(if has_classes {
                self.explorers[node].locals.len()
            } else {
                values.list.len()
            });
        }
        self.radix = Radix::new(bases);
        for (node, values) in self.domains.values.iter().enumerate() {
            let mut value = self.radix.digit(state, node) as usize;
            if has_classes {
                self.locals.push(self.explorers[node].locals[value].clone());
                value = self.explorers[node].automaton.classes[value].behaviour.value as usize;
            }
            self.registers.push(values.list[value].clone());
        }
        self.here()
    }

    /// An execution that starts in the current state, and has no steps.
    fn here(&self) -> Execution<P> {
        let (registers, locals) = (self.registers.clone(), self.locals.clone());
        Execution { model: self.model, registers, locals, steps: Vec::new(), ending: Ending::Open }
    }

    /// Goes round `cycle` until the whole state repeats, with the locals and the later layers.
    fn repeat_until_closed(
        &mut self,
        cycle: &[Edge],
        execution: &mut Execution<P>,
    ) -> Result<(), Halt> {
        let has_lead_in = !self.steps.is_empty();
        // Locals need not be comparable, but their `Debug` form is.
        let mut laps = vec![(self.steps.len(), self.here(), format!("{:?}", self.locals))];
        while laps.len() <= MAX_LAPS {
            self.follow(cycle)?;
            let locals = format!("{:?}", self.locals);
            if let Some(lap) =
                laps.iter().position(|it| it.1.registers == self.registers && it.2 == locals)
            {
                let (mut from, start, _) = laps.swap_remove(lap);
                if !has_lead_in {
                    // Every state is a start, so the earlier laps are left out.
                    self.steps.drain(..std::mem::take(&mut from));
                    *execution = start;
                }
                execution.ending = Ending::Cycle { from };
                return Ok(());
            }
            laps.push((self.steps.len(), self.here(), locals));
        }
        execution.ending = Ending::Open;
        Ok(())
    }

    /// Takes the loop that meets an error, and returns whether it does meet it.
    fn run_to_error(&mut self, act: &Act) -> bool {
        if self.model.is_composite() {
            self.steps.push(vec![act.clone()]);
            return true;
        }
        let (clean, mut dice) = (self.domains.clean, LoadedDice::new(act.rolls.clone()));
        let (place, mut locals) =
            (self.domains.place(&self.registers, act.node, &|_| {}), Default::default());
        let stepper = Stepper::<P>::new(clean.code());
        while self.steps.len() < MAX_EXTRA_STEPS {
            let rolled = dice.rolled().len();
            let result = catch_panic(|| stepper.step(&place, &mut locals, &mut dice)).flatten();
            self.steps.push(vec![Act { node: act.node, rolls: dice.rolled()[rolled..].to_vec() }]);
            if result.is_err() {
                return true;
            }
        }
        false
    }

    fn follow(&mut self, edges: &[Edge]) -> Result<(), Halt> {
        for edge in edges {
            if self.model.is_composite() {
                self.follow_composite(edge)?;
            } else {
                self.follow_read_write(edge)?;
            }
        }
        Ok(())
    }

    /// A processor that can move only in the later layers does so too, if the model would not let
    /// it wait.
    fn follow_composite(&mut self, edge: &Edge) -> Result<(), Halt> {
        let (is_layered, is_synchronous) = (P::LAYERS.len() > 1, self.model == Model::Synchronous);
        let (nodes, acts) = (0..self.registers.len(), |node| edge.actors >> node & 1 == 1);
        if is_layered && self.fair && !is_synchronous {
            for node in nodes.clone().filter(|&node| !acts(node)) {
                let outcome = self.move_towards(node, edge.to)?;
                self.apply(Vec::from_iter(outcome))?;
            }
        }
        let mut outcomes = Vec::new();
        for node in nodes.filter(|&node| acts(node) || (is_layered && is_synchronous)) {
            match self.move_towards(node, edge.to)? {
                Some(outcome) => outcomes.push(outcome),
                None if acts(node) => return Err(layers_not_independent()),
                None => {}
            }
        }
        self.apply(outcomes)
    }

    /// A move of `node` that gives its layer the value that it has in `configuration`.
    fn move_towards(&self, node: usize, configuration: u64) -> Result<Option<Outcome<P>>, Halt> {
        let wanted = Some(self.radix.digit(configuration, node));
        let number =
            |register: &P::Register| self.domains.number(node as u32, register.clone()).ok();
        Ok(self
            .outcomes(node)?
            .into_iter()
            .find(|it| it.register.as_ref().and_then(number) == wanted))
    }

    /// Takes the actor to its new class, and then through the steps that stay within that class.
    fn follow_read_write(&mut self, edge: &Edge) -> Result<(), Halt> {
        let node = edge.actors.trailing_zeros() as usize;
        let (target, draws) =
            (self.radix.digit(edge.to, node), P::draws(self.domains.clean.source()));
        let mut has_arrived = false;
        loop {
            let mut chosen = None;
            for outcome in self.outcomes(node)? {
                let explorer = &mut self.explorers[node];
                let register = outcome.register.as_ref().unwrap_or(&self.registers[node]);
                let mut class = explorer.value_of(register.clone())?;
                if !outcome.ends_loop {
                    class = explorer.class_of(class, &outcome.locals)?;
                }
                // After a draw the class does not show whether there was a move.
                let must_move = edge.moves > 0 && !has_arrived;
                if class == target && (!draws || outcome.register.is_some() == must_move) {
                    chosen.get_or_insert(outcome);
                }
            }
            let Some(outcome) = chosen else {
                return if has_arrived { Ok(()) } else { Err(layers_not_independent()) };
            };
            let ends_loop = outcome.ends_loop;
            self.apply(vec![outcome])?;
            if ends_loop {
                return Ok(());
            }
            has_arrived = true;
        }
    }

    /// Lets the processors run in turn, and returns whether all come to rest.
    fn come_to_rest(&mut self) -> Result<bool, Halt> {
        // It takes two quiet passes, as under `read-write` the first may finish old loops.
        let (max_steps, mut quiet_passes) = (self.steps.len() + MAX_EXTRA_STEPS, 0);
        while quiet_passes < 2 && self.steps.len() < max_steps {
            let (before, mut together) = (self.registers.clone(), Vec::new());
            for node in 0..before.len() {
                while let Some(outcome) = self.outcomes(node)?.into_iter().next() {
                    let ends_loop = outcome.ends_loop;
                    match self.model {
                        Model::Synchronous => together.push(outcome),
                        _ => self.apply(vec![outcome])?,
                    }
                    if ends_loop {
                        break;
                    }
                }
            }
            self.apply(together)?;
            quiet_passes = if self.registers == before { quiet_passes + 1 } else { 0 };
        }
        Ok(quiet_passes == 2)
    }

    /// Every way in which `node` can take a step of the model.
    fn outcomes(&self, node: usize) -> Result<Vec<Outcome<P>>, Halt> {
        let (clean, is_composite) = (self.domains.clean, self.model.is_composite());
        let place = self.domains.place(&self.registers, node as u32, &|_| {});
        let (mut stepper, mut dice) = (Stepper::<P>::new(clean.code()), LoadedDice::default());
        let mut outcomes = Vec::new();
        loop {
            self.budget
                .poll()
                .or_else(|halt| (self.began.elapsed() < GRACE).then_some(()).ok_or(halt))?;
            let mut locals = self.locals.get(node).cloned().unwrap_or_default();
            let effect = match is_composite {
                true => stepper.run_loop(&place, &mut dice),
                false => stepper.step(&place, &mut locals, &mut dice),
            };
            let Effect { register, flow, .. } = effect.map_err(Halt::Unsupported)?;
            if register.is_some() || !is_composite {
                let act = Act { node: node as u32, rolls: dice.rolled().to_vec() };
                outcomes.push(Outcome { act, register, locals, ends_loop: flow == Flow::EndLoop });
            }
            if !dice.advance() {
                return Ok(outcomes);
            }
        }
    }

    /// Makes one step of these outcomes, if there are any.
    fn apply(&mut self, outcomes: Vec<Outcome<P>>) -> Result<(), Halt> {
        let mut acts = Vec::with_capacity(outcomes.len());
        for Outcome { act, register, locals, .. } in outcomes {
            if let Some(register) = register {
                self.registers[act.node as usize] = register;
            }
            if let Some(held) = self.locals.get_mut(act.node as usize) {
                *held = locals;
            }
            acts.push(act);
        }
        if !acts.is_empty() {
            self.bytes += step_bytes(&acts);
            self.steps.push(acts);
        }
        self.budget.afford(self.radix.size as f64, self.bytes)
    }
}

/// The memory that one step of an execution takes, with the allocator's overhead and the spare
/// room of a growing list.
fn step_bytes(acts: &[Act]) -> f64 {
    let allocation = |bytes: usize| if bytes == 0 { 0 } else { (bytes + 16).max(32) };
    let rolls: usize = acts.iter().map(|act| allocation(size_of_val(&act.rolls[..]))).sum();
    (2 * size_of::<Vec<Act>>() + allocation(size_of_val(acts)) + rolls) as f64
}

fn layers_not_independent() -> Halt {
    Halt::Unsupported("what is written in one layer depends on a later one".into())
}
