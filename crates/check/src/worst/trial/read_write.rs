//! A trial under read/write atomicity.

use std::convert::Infallible;

use selfstab_protocol::Flow;
use selfstab_protocol::internal::mix;

use super::Trial;
use crate::worst::candidate::{Activation, ActivationDice, QueuePolicy};
use crate::worst::state::{Stop, Stoppable};

/// The history at the top of a loop.
const TOP: u64 = 0;

/// The history of the locals that a processor starts with.
const CORRUPT: u64 = 1;

pub(super) fn run(trial: &mut Trial, steps_in_a_row: u32) -> Stoppable<Infallible> {
    let nodes = trial.ready.len();
    trial.ready.fill(true);
    let mut run = ReadWrite {
        trial,
        histories: vec![CORRUPT; nodes],
        all_histories: 0,
        undisturbed: vec![false; nodes],
        ready_count: nodes,
    };
    run.trial.state.classify()?;
    loop {
        if let Some(activation) = run.trial.adversary.scripted(|_| true) {
            run.step(activation)?;
            continue;
        }
        let node = run.pick();
        for _ in 0..steps_in_a_row {
            run.step(run.trial.adversary.activation_of(node))?;
            if !run.trial.ready[node as usize] {
                break;
            }
        }
    }
}

struct ReadWrite<'t, 'a, 's> {
    trial: &'t mut Trial<'a, 's>,
    /// A fingerprint of what each loop has read and rolled so far. It stands for the locals, which
    /// follow from that and need not be comparable themselves.
    histories: Vec<u64>,
    /// A fingerprint of all the histories.
    all_histories: u64,
    /// Whether this loop began at the top, and since then neither its processor nor a neighbour
    /// has moved. At the end of such a loop a processor is no longer ready.
    undisturbed: Vec<bool>,
    ready_count: usize,
}

impl ReadWrite<'_, '_, '_> {
    /// A daemon with priorities skips those who have nothing to do, or it would never get past
    /// them.
    fn pick(&mut self) -> u32 {
        let Trial { adversary, ready, .. } = &mut *self.trial;
        if self.ready_count == 0 {
            // Someone is enabled, so the protocol rolls for whether to move.
            adversary.become_fair();
        }
        let visits_all = matches!(adversary.policy, QueuePolicy::RoundRobin | QueuePolicy::Random);
        adversary.pick(|node| visits_all || ready[node as usize])
    }

    fn step(&mut self, activation: Activation) -> Stoppable<()> {
        let (trial, node) = (&mut *self.trial, activation.node);
        trial.begin_step(self.histories.len())?;
        let mut dice = ActivationDice::new(activation.seed);
        let step = trial.state.processors.step(node, &mut dice);
        trial.record(activation, &dice.rolls);
        trial.stop_waiting_for(node);
        let step = step.map_err(|error| Stop::ErrorInStep { node, error })?;

        let fingerprint_of = |node: u32| trial.state.fingerprints[node as usize];
        let rolls = dice.rolls.iter().map(|&roll| u64::from(roll));
        let seen = step.read.map(fingerprint_of).into_iter().chain(rolls);
        let seen = seen.fold(fingerprint_of(node), mix);
        self.undisturbed[node as usize] &= !step.moved;
        self.extend_history(node, seen, step.flow);
        if step.moved { self.note_move(node) } else { Ok(()) }
    }

    /// Notes that `node` has taken a step, in which it has `seen` this.
    fn extend_history(&mut self, node: u32, seen: u64, flow: Flow) {
        let (ended, index) = (flow == Flow::EndLoop, node as usize);
        let new = if ended { TOP } else { mix(self.histories[index], seen) };
        let old = std::mem::replace(&mut self.histories[index], new);
        self.all_histories ^= mix(old, u64::from(node) << 1) ^ mix(new, u64::from(node) << 1);
        self.set_ready(node, !(ended && self.undisturbed[index]));
        self.undisturbed[index] |= ended;
    }

    fn note_move(&mut self, node: u32) -> Stoppable<()> {
        self.trial.cost.moves += 1;
        self.trial.state.note_write(node);
        for near in self.trial.problem.neighbourhood(node) {
            self.undisturbed[near as usize] = self.histories[near as usize] == TOP;
            self.set_ready(near, true);
        }
        self.trial.visit(self.trial.state.fingerprint ^ self.all_histories)
    }

    fn set_ready(&mut self, node: u32, ready: bool) {
        let was_ready = std::mem::replace(&mut self.trial.ready[node as usize], ready);
        self.ready_count = self.ready_count + usize::from(ready) - usize::from(was_ready);
    }
}
