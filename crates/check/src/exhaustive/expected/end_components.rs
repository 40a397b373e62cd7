//! Finds a set of states that the daemon never has to leave, whatever is drawn.
//!
//! An *end component* is a strongly connected set of states, with a choice in each whose outcomes
//! all lie within the set. The search starts with the whole region as one block. It splits each
//! block into the strongly connected components of the choices that stay within the block, until a
//! component does not depend on a choice that can leave it.
//!
//! An end component is fair if each processor acts in it or is somewhere not enabled: a daemon that
//! takes each of its choices in turn is then fair with probability 1. If a processor is starved in
//! a component, it is starved in every part of it too.

use std::ops::ControlFlow;

use super::choices::ChoiceLister;
use super::process::{Choices, Process};
use crate::Model;
use crate::exhaustive::budget::{Budget, Halt, zeros};
use crate::exhaustive::graph::{Composite, Edge, Graph, ModelGraph, StateInfo};
use crate::exhaustive::search::components::for_each_component;
use crate::exhaustive::search::walk::{Walk, cycle};
use crate::exhaustive::state_set::StateSet;

/// The block of a state that is in no end component.
const NO_BLOCK: u32 = 0;

/// A cycle inside an end component that lies within `region`, and is fair if `fair` says so.
pub(crate) fn end_component(
    graph: ModelGraph,
    fair: bool,
    region: &StateSet,
    budget: Budget,
) -> Result<Option<Walk>, Halt> {
    // The distributed daemon can behave as either of the other two, which have far fewer choices.
    if let ModelGraph::Composite(composite @ Composite { model: Model::Distributed, .. }) = graph {
        for model in [Model::Central, Model::Synchronous] {
            let simpler = ModelGraph::Composite(Composite { model, ..composite });
            if let Some(cycle) = end_component(simpler, fair, region, budget)? {
                return Ok(Some(cycle));
            }
        }
    }
    let (mut states, first) = narrow(graph, region, budget)?;
    if states.is_empty() {
        return Ok(None);
    }
    let size = graph.size();
    let bytes = 2.0 * size_of::<u32>() as f64 * size as f64 + StateSet::bytes(size);
    budget.afford(size as f64, bytes)?;
    let budget = budget.less(bytes);
    let mut partition = Partition { graph, blocks: zeros(NO_BLOCK, size)? };
    states.iter().for_each(|state| partition.blocks[state as usize] = 1);

    while !states.is_empty() {
        let mut refined = Partition { graph, blocks: zeros(NO_BLOCK, size)? };
        let (mut block, mut found) = (1, None);
        let roots = first.filter(|&state| states.contains(state)).into_iter().chain(states.iter());
        for_each_component(&partition, &mut { roots }, budget, &mut |members| {
            refined.assign(members, block);
            match partition.examine(members, &refined, fair, budget)? {
                Component::Transient => refined.assign(members, NO_BLOCK),
                Component::Undecided => block += 1,
                Component::End { start } => found = Some(start),
            }
            Ok(if found.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })?;
        if let Some(start) = found {
            let within = |state| refined.blocks[state as usize] == block;
            return cycle(&refined, start, &within, fair, budget).map(Some);
        }
        let decided = (0..size).filter(|&state| refined.blocks[state as usize] == NO_BLOCK);
        decided.for_each(|state| states.remove(state));
        partition = refined;
    }
    Ok(None)
}

/// Where transitions are too many to list, narrows `region` down to the states that the daemon can
/// keep to. Every one of those leads to an end component, so it also names the one to begin with.
fn narrow(
    graph: ModelGraph,
    region: &StateSet,
    budget: Budget,
) -> Result<(StateSet, Option<u64>), Halt> {
    if let ModelGraph::Composite(composite) = graph {
        let process = Process::new(composite, Choices::Separate, region, budget)?;
        if process.is_factored() {
            let trap = process.can_force_to_stay_in(region)?;
            let first = Process::new(composite, Choices::Separate, &trap, budget)?.simplest_state;
            return Ok((trap, first));
        }
    }
    Ok((region.clone(), None))
}

enum Component {
    /// No part of it is an end component, or a fair one if that is wanted.
    Transient,
    /// It may be connected only through choices that can leave it.
    Undecided,
    /// It is an end component. `start` is not legitimate, unless all its states are.
    End { start: u64 },
}

/// States in blocks. As a graph it has only the choices whose outcomes all stay in their block.
struct Partition<'a> {
    graph: ModelGraph<'a>,
    blocks: Vec<u32>,
}

impl Partition<'_> {
    fn assign(&mut self, states: &[u64], block: u32) {
        states.iter().for_each(|&state| self.blocks[state as usize] = block);
    }

    /// How many of a choice's `outcomes` are in the block of `state`.
    fn count_staying(&self, state: u64, outcomes: &[Edge]) -> usize {
        let block = self.blocks[state as usize];
        outcomes.iter().filter(|edge| self.blocks[edge.to as usize] == block).count()
    }

    /// Gives `each` the outcomes of every choice that stays in the block of `state`.
    fn for_each_choice(&self, state: u64, each: &mut dyn FnMut(&[Edge])) -> StateInfo {
        let mut offer = |outcomes: &[Edge]| {
            if self.count_staying(state, outcomes) == outcomes.len() {
                each(outcomes);
            }
        };
        let mut edges = Vec::new();
        let composite = match self.graph {
            ModelGraph::Composite(composite) => composite,
            ModelGraph::ReadWrite(graph) => {
                graph.choices(state, &mut offer);
                return graph.expand(state, &mut edges);
            }
        };
        let mut enabled = 0;
        let _ = ChoiceLister::new(composite).for_each(state, &mut |actors, outcomes| {
            let moves = actors.count_ones();
            enabled |= actors;
            edges.clear();
            edges.extend(outcomes.iter().map(|outcome| Edge { to: outcome.to, actors, moves }));
            offer(&edges);
            ControlFlow::Continue(())
        });
        StateInfo { legitimate: composite.legitimate.contains(state), enabled }
    }

    /// Judges a strongly connected component of this graph, which is one block of `refined`.
    fn examine(
        &self,
        members: &[u64],
        refined: &Self,
        fair: bool,
        budget: Budget,
    ) -> Result<Component, Halt> {
        let (mut actors, mut always_enabled, mut straddles) = (0, u32::MAX, false);
        let mut illegitimate = None;
        for (count, &state) in (1..).zip(members) {
            if count % 256 == 0 {
                budget.poll()?;
            }
            let info = self.for_each_choice(state, &mut |outcomes| match refined
                .count_staying(state, outcomes)
            {
                0 => {}
                staying if staying == outcomes.len() => actors |= outcomes[0].actors,
                _ => straddles = true,
            });
            always_enabled &= info.enabled;
            illegitimate = illegitimate.or((!info.legitimate).then_some(state));
        }
        let starves_someone = fair && always_enabled & !actors != 0;
        Ok(match (actors == 0 || starves_someone, straddles) {
            (true, _) => Component::Transient,
            (false, true) => Component::Undecided,
            (false, false) => Component::End { start: illegitimate.unwrap_or(members[0]) },
        })
    }
}

impl Graph for Partition<'_> {
    fn size(&self) -> u64 {
        self.graph.size()
    }

    fn expand(&self, state: u64, edges: &mut Vec<Edge>) -> StateInfo {
        self.for_each_choice(state, &mut |outcomes| edges.extend_from_slice(outcomes))
    }
}
