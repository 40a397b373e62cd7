//! Shortest walks in a graph, and short cycles.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::exhaustive::budget::{Budget, Halt};
use crate::exhaustive::graph::{Edge, Graph, StateInfo};
use crate::exhaustive::state_set::StateSet;

/// Once a cycle is known, shorter ones are sought until this many edges have been looked at.
const MAX_SHORTENING_WORK: u64 = 200_000;

/// Progress is reported, and the limits checked, after this many edges.
const WORK_PER_TICK: u64 = 1 << 14;

/// What a breadth-first search stores for each state that it reaches.
const BYTES_PER_REACHED_STATE: f64 = 80.0;

/// A start, and steps from it.
pub(crate) struct Walk {
    pub start: u64,
    pub edges: Vec<Edge>,
}

impl Walk {
    pub(crate) fn at(start: u64) -> Self {
        Self { start, edges: Vec::new() }
    }

    pub(crate) fn end(&self) -> u64 {
        self.edges.last().map_or(self.start, |edge| edge.to)
    }

    pub(crate) fn states(&self) -> impl Iterator<Item = u64> {
        std::iter::once(self.start).chain(self.edges.iter().map(|edge| edge.to))
    }

    pub(crate) fn bytes(&self) -> f64 {
        (self.edges.capacity() * size_of::<Edge>()) as f64
    }
}

type EdgeFilter<'a> = &'a dyn Fn(u64, &Edge) -> bool;

/// Breadth-first search. What it is asked for must exist.
pub(crate) struct Walker<'a> {
    graph: &'a dyn Graph,
    budget: Budget<'a>,
    /// The edges looked at so far.
    work: u64,
    next_tick: u64,
}

impl<'a> Walker<'a> {
    pub(crate) fn new(graph: &'a dyn Graph, budget: Budget<'a>) -> Self {
        Self { graph, budget, work: 0, next_tick: WORK_PER_TICK }
    }

    /// Extends `walk` by the fewest `allowed` edges that end in a `wanted` one.
    pub(super) fn extend(
        &mut self,
        walk: &mut Walk,
        allowed: EdgeFilter,
        wanted: &dyn Fn(&Edge) -> bool,
    ) -> Result<(), Halt> {
        let (end, sources) = (walk.end(), &mut std::iter::once(walk.end()));
        let more = self.shortest(sources, &|state| state == end, allowed, wanted, walk.bytes())?;
        walk.edges.extend(more.edges);
        Ok(())
    }

    /// A shortest walk from one of `starts` to one of `targets`.
    pub(crate) fn approach(&mut self, starts: &StateSet, targets: &[u64]) -> Result<Walk, Halt> {
        if let Some(&target) = targets.iter().find(|&&target| starts.contains(target)) {
            return Ok(Walk::at(target));
        }
        let targets = rustc_hash::FxHashSet::from_iter(targets.iter().copied());
        let (is_start, arrives) = (|it| starts.contains(it), |it: &Edge| targets.contains(&it.to));
        self.shortest(&mut starts.iter(), &is_start, &|_, _| true, &arrives, 0.0)
    }

    /// A shortest walk of `allowed` edges from one of `sources` that ends in a `wanted` edge.
    fn shortest(
        &mut self,
        sources: &mut dyn Iterator<Item = u64>,
        is_source: &dyn Fn(u64) -> bool,
        allowed: EdgeFilter,
        wanted: &dyn Fn(&Edge) -> bool,
        bytes_in_use: f64,
    ) -> Result<Walk, Halt> {
        // For each state reached that is no source: its predecessor, and the edge from there.
        let mut reached = FxHashMap::<u64, (u64, Edge)>::default();
        let (mut queue, mut edges) = (VecDeque::new(), Vec::new());
        loop {
            if self.work >= self.next_tick {
                self.next_tick = self.work + WORK_PER_TICK;
                let bytes = bytes_in_use + BYTES_PER_REACHED_STATE * reached.len() as f64;
                self.budget.afford(self.graph.size() as f64, bytes)?;
                self.budget.tick("finding an execution", self.work, None)?;
            }
            let from = sources.next().or_else(|| queue.pop_front()).expect("there is such a walk");
            edges.clear();
            self.graph.expand(from, &mut edges);
            self.work += edges.len() as u64;
            edges.retain(|edge| allowed(from, edge));
            if let Some(&last) = edges.iter().find(|edge| wanted(edge)) {
                let mut walk = Walk { start: from, edges: vec![last] };
                while let Some(&(predecessor, edge)) = reached.get(&walk.start) {
                    walk.start = predecessor;
                    walk.edges.push(edge);
                }
                walk.edges.reverse();
                return Ok(walk);
            }
            for &edge in edges.iter().filter(|edge| !is_source(edge.to)) {
                reached.entry(edge.to).or_insert_with(|| {
                    queue.push_back(edge.to);
                    (from, edge)
                });
            }
        }
    }

    /// A cycle through `start`, among strongly connected states. A fair one keeps going to the
    /// nearest edge on which a starved processor acts or is disabled, until none is starved.
    fn cycle(
        &mut self,
        start: u64,
        within: &dyn Fn(u64) -> bool,
        fair: bool,
    ) -> Result<Walk, Halt> {
        let (graph, mut walk) = (self.graph, Walk::at(start));
        let allowed = |_, edge: &Edge| within(edge.to);
        let ignored = |edge: &Edge| info(graph, edge.to).enabled & !edge.actors;
        let mut starved = if fair { info(graph, start).enabled } else { 0 };
        while starved != 0 {
            let known = walk.edges.len();
            self.extend(&mut walk, &allowed, &|edge| starved & ignored(edge) != starved)?;
            starved = walk.edges[known..].iter().fold(starved, |set, edge| set & ignored(edge));
        }
        if walk.edges.is_empty() || walk.end() != start {
            self.extend(&mut walk, &allowed, &|edge| edge.to == start)?;
        }
        Ok(walk)
    }
}

/// A short cycle through `start`, among the strongly connected states that are `within`.
pub(crate) fn cycle(
    graph: &dyn Graph,
    start: u64,
    within: &dyn Fn(u64) -> bool,
    fair: bool,
    budget: Budget,
) -> Result<Walk, Halt> {
    Walker::new(graph, budget).cycle(start, within, fair)
}

fn info(graph: &dyn Graph, state: u64) -> StateInfo {
    graph.expand(state, &mut Vec::new())
}

/// Keeps the best livelock so far: one that has an illegitimate state, and then the shortest.
#[derive(Default)]
pub(crate) struct CycleFinder {
    /// Whether there is a livelock. The search may have been stopped before it had the cycle.
    pub found: bool,
    pub best: Option<Cycle>,
    /// The edges looked at so far.
    work: u64,
}

pub(crate) struct Cycle {
    pub walk: Walk,
    /// Whether every state of its component is legitimate.
    pub is_legitimate: bool,
}

impl Cycle {
    fn rank(&self) -> (bool, usize) {
        (self.is_legitimate, self.walk.edges.len())
    }
}

impl CycleFinder {
    /// Looks for a better cycle in a component that holds a livelock.
    pub(super) fn offer(
        &mut self,
        mut walker: Walker,
        states: &[u64],
        within: &dyn Fn(u64) -> bool,
        fair: bool,
    ) -> Result<(), Halt> {
        self.found = true;
        if !self.is_worth_trying(false) {
            return Ok(());
        }
        let graph = walker.graph;
        let mut illegitimate = states.iter().filter(|&&it| !info(graph, it).legitimate).peekable();
        let is_legitimate = illegitimate.peek().is_none();
        for &start in illegitimate.chain(states.first().filter(|_| is_legitimate)) {
            if !self.is_worth_trying(is_legitimate) {
                break;
            }
            let work_before = walker.work;
            let cycle = Cycle { walk: walker.cycle(start, within, fair)?, is_legitimate };
            self.work += walker.work - work_before;
            if self.best.as_ref().is_none_or(|best| cycle.rank() < best.rank()) {
                self.best = Some(cycle);
            }
        }
        Ok(())
    }

    /// After the limit on work, only the first cycle with an illegitimate state is still sought.
    fn is_worth_trying(&self, is_legitimate: bool) -> bool {
        let is_better_kind = |best: &Cycle| best.is_legitimate && !is_legitimate;
        self.work <= MAX_SHORTENING_WORK || self.best.as_ref().is_none_or(is_better_kind)
    }
}
