//! The daemon of a trial. It follows the candidate's script while that lasts, and else its strategy.

use std::collections::VecDeque;

use selfstab_protocol::internal::mix;

use super::candidate::{Activation, QueuePolicy, ScriptEntry, Strategy};

pub(super) struct Adversary<'a> {
    script: &'a [ScriptEntry],
    queue: VecDeque<u32>,
    pub policy: QueuePolicy,
    pub wanted_gain: Option<i8>,
    join_eighths: u8,
    seed: u64,
    /// How often each processor has acted. Its dice are seeded by that, and not by the time, so a
    /// change in one part of the network leaves the choices elsewhere as they were.
    activations: Vec<u32>,
    /// How many random choices the daemon has made.
    choices: u64,
}

impl<'a> Adversary<'a> {
    pub(super) fn new(script: &'a [ScriptEntry], strategy: &Strategy) -> Self {
        let Strategy { policy, wanted_gain, join_eighths, seed, .. } = *strategy;
        let (queue, activations) = (strategy.queue.clone().into(), vec![0; strategy.queue.len()]);
        Self { script, queue, policy, wanted_gain, join_eighths, seed, activations, choices: 0 }
    }

    /// From now on the processors act in round-robin order.
    pub(super) fn become_fair(&mut self) {
        (self.script, self.policy, self.wanted_gain) = (&[], QueuePolicy::RoundRobin, None);
    }

    /// The script's next choice among those who can act, unless it leaves that to the strategy.
    pub(super) fn scripted(&mut self, can_act: impl Fn(u32) -> bool) -> Option<Activation> {
        loop {
            match *self.script.split_off_first()? {
                ScriptEntry::Activate(Activation { node, seed, .. }) if can_act(node) => {
                    return Some(Activation::new(node, seed));
                }
                ScriptEntry::Activate(_) => {}
                ScriptEntry::Random(seed) => {
                    let node = self.random_node(seed.into(), can_act);
                    return Some(Activation::new(node, seed as u16));
                }
                ScriptEntry::ByStrategy => return None,
            }
        }
    }

    /// The script's next activation, if it is in the same step as the last.
    pub(super) fn scripted_in_same_step(&mut self) -> Option<Activation> {
        let activation = self.script.first()?.activation().filter(|next| next.joins)?;
        self.script = &self.script[1..];
        Some(activation)
    }

    /// Those who can act, in the order of the queue.
    pub(super) fn queued(&self, can_act: impl Fn(u32) -> bool) -> impl Iterator<Item = u32> {
        self.queue.iter().copied().filter(move |&node| can_act(node))
    }

    /// The strategy's choice among those who can act, without a look ahead. Someone must be able.
    pub(super) fn pick(&mut self, can_act: impl Fn(u32) -> bool) -> u32 {
        if self.policy != QueuePolicy::Random {
            return self.queued(can_act).next().expect("a trial stops when nobody can act");
        }
        self.choices += 1;
        self.random_node(mix(self.seed, self.choices), can_act)
    }

    fn random_node(&self, mut seed: u64, can_act: impl Fn(u32) -> bool) -> u32 {
        loop {
            seed = mix(seed, 0);
            let node = (((seed >> 32) * self.queue.len() as u64) >> 32) as u32;
            if can_act(node) {
                return node;
            }
        }
    }

    pub(super) fn activation_of(&self, node: u32) -> Activation {
        let key = u64::from(node) << 32 | u64::from(self.activations[node as usize]);
        Activation::new(node, mix(!self.seed, key) as u16)
    }

    /// Whether the strategy ever lets several processors share a step.
    pub(super) fn may_add_others(&self) -> bool {
        self.join_eighths > 0
    }

    /// Whether one more enabled processor joins a step that the strategy has begun.
    pub(super) fn adds_another(&mut self) -> bool {
        self.choices += 1;
        mix(self.seed, self.choices) % 8 < self.join_eighths.into()
    }

    /// Notes that `node` has acted. Its `neighbourhood` includes itself.
    pub(super) fn note_activation(&mut self, node: u32, neighbourhood: impl Iterator<Item = u32>) {
        self.activations[node as usize] = self.activations[node as usize].wrapping_add(1);
        match self.policy {
            QueuePolicy::FixedPriority | QueuePolicy::Random => {}
            QueuePolicy::RoundRobin => self.queue.rotate_left(self.position_of(node) + 1),
            QueuePolicy::OldestFirst => {
                self.queue.remove(self.position_of(node));
                self.queue.push_back(node);
            }
            QueuePolicy::NeighboursFirst => neighbourhood.for_each(|near| {
                self.queue.remove(self.position_of(near));
                self.queue.push_front(near);
            }),
        }
    }

    fn position_of(&self, node: u32) -> usize {
        self.queue.iter().position(|&queued| queued == node).expect("all are in the queue")
    }
}
