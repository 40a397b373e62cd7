//! Changes to the way in which the daemon picks.

use rand::Rng;
use rand::seq::SliceRandom;
use selfstab_graph::NodeId;
use selfstab_graph::internal::breadth_first;

use super::Mutator;
use crate::Model;
use crate::worst::candidate::{QueuePolicy, Strategy};
use crate::worst::cost::Measure;

/// The parts of a [`Strategy`] that are drawn separately. One that the model has no use for draws
/// the seed instead.
#[derive(Clone, Copy)]
enum Part {
    Queue,
    Policy,
    /// The wanted gain, or under `read-write` the steps in a row.
    Persistence,
    Joining,
    Seed,
}

const PARTS: [Part; 5] = [Part::Queue, Part::Policy, Part::Persistence, Part::Joining, Part::Seed];

/// Worst cases in the literature mostly follow a fixed order of the processors.
const POLICIES: &[(u32, QueuePolicy)] = &[
    (2, QueuePolicy::FixedPriority),
    (2, QueuePolicy::RoundRobin),
    (1, QueuePolicy::OldestFirst),
    (1, QueuePolicy::NeighboursFirst),
    (1, QueuePolicy::Random),
];

/// A move that loses no enabled processor is usually to be had, and one that gains one seldom.
const WANTED_GAINS: &[(u32, Option<i8>)] = &[(3, None), (3, Some(0)), (1, Some(1))];

/// Single steps leave the most copies stale.
const STEPS_IN_A_ROW: &[(u32, u32)] = &[(4, 1), (1, 2), (1, 3), (1, 4), (1, 8)];

/// The two extremes are the central and the synchronous daemon, which get the most weight.
const JOIN_EIGHTHS: &[(u32, u8)] = &[(3, 0), (1, 1), (1, 4), (1, 7), (2, 8)];

/// A read/write round is shortest if nobody has a second step in it. Where rounds are maximized,
/// only one strategy in this many is drawn without regard to that.
const LONG_ROUNDS: u32 = 8;

#[derive(Clone, Copy)]
enum QueueOrder {
    Shuffled,
    ById,
    FromRoots,
    FromAnyNode,
}

const QUEUE_ORDERS: [QueueOrder; 4] =
    [QueueOrder::Shuffled, QueueOrder::ById, QueueOrder::FromRoots, QueueOrder::FromAnyNode];

impl Mutator<'_, '_> {
    pub(super) fn redraw_strategy(&mut self, strategy: &mut Strategy) {
        PARTS.into_iter().for_each(|part| self.redraw_part(strategy, part));
    }

    /// Half of the time draws one part again, and else moves one processor within the queue.
    pub(super) fn change_strategy(&mut self, strategy: &mut Strategy) {
        match PARTS.get(self.below(2 * PARTS.len() as u32) as usize) {
            Some(&part) => self.redraw_part(strategy, part),
            None => {
                let node = strategy.queue.remove(self.any_node() as usize);
                strategy.queue.insert(self.any_node() as usize, node);
            }
        }
    }

    fn redraw_part(&mut self, strategy: &mut Strategy, part: Part) {
        match (part, self.problem.model) {
            (Part::Queue, _) => strategy.queue = self.queue(),
            (Part::Policy | Part::Persistence, Model::ReadWrite)
                if self.problem.measure == Measure::Rounds && !self.one_time_in(LONG_ROUNDS) =>
            {
                (strategy.policy, strategy.steps_in_a_row) = (QueuePolicy::RoundRobin, 1);
            }
            (Part::Policy, model) if model != Model::Synchronous => {
                strategy.policy = self.weighted(POLICIES);
            }
            (Part::Persistence, Model::Central | Model::Distributed) => {
                strategy.wanted_gain = self.weighted(WANTED_GAINS);
            }
            (Part::Persistence, Model::ReadWrite) => {
                strategy.steps_in_a_row = self.weighted(STEPS_IN_A_ROW);
            }
            (Part::Joining, Model::Distributed) => {
                strategy.join_eighths = self.weighted(JOIN_EIGHTHS);
            }
            _ => strategy.seed = self.rng.random(),
        }
    }

    /// The processors in one of the orders, forwards or backwards.
    fn queue(&mut self) -> Vec<u32> {
        let mut queue = Vec::from_iter(0..self.problem.nodes());
        match self.one_of(&QUEUE_ORDERS) {
            QueueOrder::Shuffled => queue.shuffle(&mut self.rng),
            QueueOrder::ById => {}
            QueueOrder::FromRoots => {
                self.sort_by_distance(&mut queue, self.problem.instance.roots())
            }
            QueueOrder::FromAnyNode => {
                let source = NodeId(self.any_node());
                self.sort_by_distance(&mut queue, &[source]);
            }
        }
        if self.rng.random() {
            queue.reverse();
        }
        queue
    }

    fn sort_by_distance(&self, queue: &mut [u32], sources: &[NodeId]) {
        let mut ranks = vec![usize::MAX; queue.len()];
        let order = breadth_first(self.problem.network, sources.iter().copied(), |_| true);
        for (rank, reached) in order.iter().enumerate() {
            ranks[reached.node.index()] = rank;
        }
        queue.sort_by_key(|&node| ranks[node as usize]);
    }
}
