//! The worst case in rounds, under a composite model.
//!
//! A round ends when every processor that was enabled at its start has moved or been disabled, so
//! the rounds to come depend on the configuration and on the set of processors still *waiting*.
//! A search over such pairs would be up to 2^n times as large as one over configurations.
//!
//! That is not needed. Let R be the most rounds from a configuration in which a round begins. If
//! one is under way there instead, the most that can still begin is R or R - 1, and the fewer
//! processors wait, the more can begin. So it is enough to know R, and the largest sets of waiting
//! processors that still allow R. Few different [`Bound`]s occur, and a state stores an index.

use std::ops::ControlFlow::Continue;

use rustc_hash::{FxHashMap, FxHashSet};

use super::components::for_each_component;
use super::walk::Walk;
use crate::exhaustive::budget::{Budget, Halt, zeros};
use crate::exhaustive::graph::{Composite, Edge, Graph};
use crate::exhaustive::state_set::StateSet;

const EVERYONE: u32 = u32::MAX;

/// The first two entries of [`Bounds::list`].
const UNKNOWN: u32 = 0;
const SAFE: u32 = 1;

/// Progress is reported, and the limits checked, after this many edges.
const WORK_PER_TICK: usize = 1 << 16;

pub(crate) struct WorstRounds {
    pub rounds: u32,
    /// An execution that takes them, with the index of each round's first step.
    pub execution: Result<(Walk, Vec<u64>), Halt>,
}

/// The most rounds that begin before the first `safe` state, from `starts` or else from any state.
/// The unsafe states must have no deadlock and no fair cycle.
pub(crate) fn worst_rounds(
    graph: Composite,
    safe: &StateSet,
    starts: Option<&StateSet>,
    budget: Budget,
) -> Result<WorstRounds, Halt> {
    let (size, index_bytes) = (graph.size(), 4.0 * graph.size() as f64);
    // The search for components takes as much again.
    budget.afford(size as f64, 2.0 * index_bytes)?;
    let mut bounds = Bounds::new(graph, budget.less(2.0 * index_bytes))?;
    let starts = || (0..size).filter(|&state| starts.is_none_or(|set| set.contains(state)));
    for_each_component(&graph, &mut starts(), budget.less(index_bytes), &mut |states| {
        if safe.contains(states[0]) {
            states.iter().for_each(|&state| bounds.indices[state as usize] = SAFE);
        } else {
            bounds.solve(states)?;
        }
        Ok(Continue(()))
    })?;
    let start = starts().rev().max_by_key(|&state| bounds.of(state).rounds);
    let start = start.expect("there is a start");
    let execution = bounds.trace(start, budget.less(index_bytes + bounds.bytes));
    Ok(WorstRounds { rounds: bounds.of(start).rounds, execution })
}

/// How many rounds can begin from one configuration.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Bound {
    /// The most, if one begins here.
    rounds: u32,
    /// As many can begin after a round that is under way, if the processors that wait are a subset
    /// of one of these sets. Otherwise one fewer can. Each set includes all disabled processors,
    /// and none includes another.
    sets: Vec<u32>,
}

impl Bound {
    /// The most rounds that can begin, while these processors wait. If none do, one begins here.
    fn rounds_to_come(&self, waiting: u32) -> u32 {
        self.rounds - u32::from(self.sets.iter().all(|set| waiting & !set != 0))
    }

    fn add_set(&mut self, new: u32) {
        if self.sets.iter().all(|set| new & !set != 0) {
            self.sets.retain(|set| set & !new != 0);
            self.sets.push(new);
        }
    }
}

struct Bounds<'a> {
    graph: Composite<'a>,
    budget: Budget<'a>,
    /// For each state, an index into `list`.
    indices: Vec<u32>,
    list: Vec<Bound>,
    known: FxHashMap<Bound, u32>,
    /// The memory that `list` and `known` take.
    bytes: f64,
    work: usize,
    /// These two are kept between states only for their allocations.
    edges: Vec<Edge>,
    scratch: Bound,
}

impl<'a> Bounds<'a> {
    fn new(graph: Composite<'a>, budget: Budget<'a>) -> Result<Self, Halt> {
        let indices = zeros(UNKNOWN, graph.size())?;
        let list = vec![Bound::default(), Bound { rounds: 0, sets: vec![EVERYONE] }];
        let (known, edges, scratch) = Default::default();
        Ok(Self { graph, budget, indices, list, known, bytes: 0.0, work: 0, edges, scratch })
    }

    fn of(&self, state: u64) -> &Bound {
        &self.list[self.indices[state as usize] as usize]
    }

    /// Finds the bounds of an unsafe component. Under a fair daemon it may have cycles, but none
    /// that completes a round, so repeated updates reach a fixed point.
    fn solve(&mut self, states: &[u64]) -> Result<(), Halt> {
        loop {
            let mut has_changed = false;
            for &state in states.iter().rev() {
                let index = self.update(state)?;
                has_changed |= std::mem::replace(&mut self.indices[state as usize], index) != index;
            }
            let is_acyclic = states.len() == 1 && self.edges.iter().all(|it| it.to != states[0]);
            if is_acyclic || !has_changed {
                return Ok(());
            }
        }
    }

    /// The index of the bound of `state`, from those of its successors that are known.
    fn update(&mut self, state: u64) -> Result<u32, Halt> {
        self.edges.clear();
        let disabled = !self.graph.expand(state, &mut self.edges).enabled;
        self.tick()?;
        let bound = &mut self.scratch;
        bound.rounds = 0;
        bound.sets.clear();
        for edge in &self.edges {
            let next = &self.list[self.indices[edge.to as usize] as usize];
            if next.rounds > bound.rounds {
                bound.rounds = next.rounds;
                bound.sets.clear();
            }
            if next.rounds == bound.rounds {
                next.sets.iter().for_each(|set| bound.add_set(set | edge.actors | disabled));
            }
        }
        if bound.sets.is_empty() {
            return Ok(UNKNOWN);
        }
        if bound.sets == [EVERYONE] {
            // All those rounds can follow one that begins here, which makes one more.
            bound.rounds += 1;
            bound.sets[0] = disabled;
        }
        bound.sets.sort_unstable();
        if let Some(&index) = self.known.get(bound) {
            return Ok(index);
        }
        let index = self.list.len() as u32;
        self.known.insert(bound.clone(), index);
        self.list.push(bound.clone());
        self.bytes += (192 + 2 * size_of_val(&bound.sets[..])) as f64;
        Ok(index)
    }

    fn tick(&mut self) -> Result<(), Halt> {
        self.work += self.edges.len();
        if self.work < WORK_PER_TICK {
            return Ok(());
        }
        self.work = 0;
        self.budget.afford(self.graph.size() as f64, self.bytes)?;
        self.budget.poll()
    }

    /// A depth-first search from `start` along the edges that lose no round.
    fn trace(&self, start: u64, budget: Budget) -> Result<(Walk, Vec<u64>), Halt> {
        let (mut walk, mut edges) = (Walk::at(start), Vec::new());
        // For each state of the walk, the processors that wait there.
        let mut waiting_sets = vec![0];
        let mut visited = FxHashSet::from_iter([(start, 0)]);
        while self.indices[walk.end() as usize] != SAFE {
            if visited.len().is_multiple_of(1024) {
                budget.afford(self.graph.size() as f64, 96.0 * visited.len() as f64)?;
                budget.poll()?;
            }
            let waiting = *waiting_sets.last().expect("some execution attains the bound");
            edges.clear();
            let enabled = self.graph.expand(walk.end(), &mut edges).enabled;
            let rounds = self.of(walk.end()).rounds_to_come(waiting);
            let (waiting, later_rounds) =
                if waiting == 0 { (enabled, rounds - 1) } else { (waiting, rounds) };
            let next = edges.iter().find_map(|edge| {
                let still_waiting = waiting & !edge.actors & self.graph.moves.enabled(edge.to);
                let is_tight = self.of(edge.to).rounds_to_come(still_waiting) == later_rounds;
                (is_tight && visited.insert((edge.to, still_waiting)))
                    .then_some((edge, still_waiting))
            });
            if let Some((&edge, still_waiting)) = next {
                walk.edges.push(edge);
                waiting_sets.push(still_waiting);
            } else {
                walk.edges.pop();
                waiting_sets.pop();
            }
        }
        let steps = 0..walk.edges.len() as u64;
        let round_starts = steps.filter(|&step| waiting_sets[step as usize] == 0).collect();
        Ok((walk, round_starts))
    }
}
