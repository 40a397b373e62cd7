//! A trial under `central`, `distributed` or `synchronous`.

use std::convert::Infallible;

use super::Trial;
use crate::Model;
use crate::worst::candidate::Activation;
use crate::worst::state::{LOOK_AHEAD_SEEDS, PendingMove, Stoppable};

/// How many enabled processors a greedy daemon compares in one step.
const MAX_LOOK_AHEADS: usize = 24;

pub(super) fn run(trial: &mut Trial) -> Stoppable<Infallible> {
    let chosen = vec![false; trial.ready.len()];
    let mut run = Composite { trial, enabled: 0, step: Vec::new(), chosen };
    (0..run.trial.problem.nodes()).try_for_each(|node| run.refresh(node))?;
    loop {
        run.trial.visit(run.trial.state.fingerprint)?;
        run.trial.begin_step(run.enabled)?;
        // A step that is abandoned half way does not count.
        run.choose().inspect_err(|_| run.trial.cost.steps -= 1)?;
        run.take_step()?;
    }
}

struct Composite<'t, 'a, 's> {
    trial: &'t mut Trial<'a, 's>,
    /// How many processors are enabled.
    enabled: usize,
    /// The moves of the step that is being put together, and who makes them.
    step: Vec<PendingMove>,
    chosen: Vec<bool>,
}

impl Composite<'_, '_, '_> {
    fn choose(&mut self) -> Stoppable<()> {
        let Trial { adversary, ready, problem, .. } = &mut *self.trial;
        let (model, is_enabled) = (problem.model, |node: u32| ready[node as usize]);
        let scripted = adversary.scripted(is_enabled);
        let first = match (scripted, adversary.wanted_gain) {
            (Some(activation), _) => activation,
            (None, Some(wanted)) => self.choose_greedily(wanted)?,
            (None, None) => {
                let node = adversary.pick(is_enabled);
                adversary.activation_of(node)
            }
        };
        self.add(first)?;
        if model == Model::Central {
            return Ok(());
        }
        while let Some(next) = scripted.and_then(|_| self.trial.adversary.scripted_in_same_step()) {
            self.add(next)?;
        }
        let all = model == Model::Synchronous;
        if all || (scripted.is_none() && self.trial.adversary.may_add_others()) {
            for node in 0..self.trial.problem.nodes() {
                if self.trial.ready[node as usize] && (all || self.trial.adversary.adds_another()) {
                    self.add(self.trial.adversary.activation_of(node))?;
                }
            }
        }
        Ok(())
    }

    /// Adds the activation to the step, if its processor is enabled and not yet part of it.
    fn add(&mut self, activation: Activation) -> Stoppable<()> {
        let node = activation.node as usize;
        if self.trial.ready[node] && !self.chosen[node] {
            let joins = !self.step.is_empty();
            self.step.push(self.trial.state.move_of(Activation { joins, ..activation })?);
            self.chosen[node] = true;
        }
        Ok(())
    }

    /// The first activation in the queue with the `wanted` gain, or else the one that gains most.
    fn choose_greedily(&mut self, wanted: i8) -> Stoppable<Activation> {
        let Trial { adversary, ready, state, .. } = &mut *self.trial;
        let mut best: Option<(i8, Activation)> = None;
        for node in adversary.queued(|node| ready[node as usize]).take(MAX_LOOK_AHEADS) {
            let first_seed = adversary.activation_of(node).seed;
            for offset in 0..LOOK_AHEAD_SEEDS {
                let activation = Activation::new(node, first_seed.wrapping_add(offset));
                let (gain, rolled) = state.gain(activation)?;
                if gain >= wanted {
                    return Ok(activation);
                } else if best.is_none_or(|(most, _)| gain > most) {
                    best = Some((gain, activation));
                }
                if !rolled {
                    break;
                }
            }
        }
        Ok(best.expect("a trial stops when nobody is enabled").1)
    }

    fn take_step(&mut self) -> Stoppable<()> {
        self.trial.cost.moves += self.step.len() as u64;
        self.trial.state.commit(&self.step);
        for PendingMove { activation, rolls, .. } in &self.step {
            self.chosen[activation.node as usize] = false;
            self.trial.record(*activation, rolls);
        }
        for index in 0..self.step.len() {
            let node = self.step[index].activation.node;
            self.trial.stop_waiting_for(node);
            self.trial.problem.neighbourhood(node).try_for_each(|near| self.refresh(near))?;
        }
        self.step.clear();
        Ok(())
    }

    /// Finds out again whether `node` is enabled.
    #[inline]
    fn refresh(&mut self, node: u32) -> Stoppable<()> {
        let trial = &mut *self.trial;
        let enabled = trial.state.is_enabled(node)?;
        match (std::mem::replace(&mut trial.ready[node as usize], enabled), enabled) {
            (false, true) => {
                trial.waiting_since[node as usize] = trial.log.time;
                self.enabled += 1;
            }
            (true, false) => {
                trial.stop_waiting_for(node);
                self.enabled -= 1;
            }
            _ => {}
        }
        Ok(())
    }
}
