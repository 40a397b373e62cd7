//! The starts that a few faults can produce, and what can be reached from them.

use std::ops::ControlFlow::Continue;

use super::components::for_each_component;
use crate::exhaustive::budget::{Budget, Halt};
use crate::exhaustive::graph::Graph;
use crate::exhaustive::space::radix::Radix;
use crate::exhaustive::state_set::StateSet;

const STATES_PER_TICK: u64 = 1 << 14;

/// The configurations that differ from one in `safe` in at most `faults` registers.
pub(crate) fn corrupted(
    safe: StateSet,
    faults: u32,
    radix: &Radix,
    budget: Budget,
) -> Result<StateSet, Halt> {
    budget.afford(radix.size as f64, 3.0 * StateSet::bytes(radix.size))?;
    let mut starts = safe;
    for _ in 0..(faults as usize).min(radix.bases.len()) {
        let before = starts.clone();
        for (node, (&base, &stride)) in radix.bases.iter().zip(&radix.strides).enumerate() {
            // The configurations that differ only at `node` are added together, and once.
            let mut added = StateSet::new(radix.size)?;
            for (done, state) in (0u64..).zip(before.iter()) {
                if done.is_multiple_of(STATES_PER_TICK) {
                    budget.tick("listing starts", done, None)?;
                }
                let first = state - u64::from(radix.digit(state, node)) * stride;
                if !added.contains(first) {
                    added.insert(first);
                    (0..base).for_each(|value| starts.insert(first + value * stride));
                }
            }
        }
    }
    Ok(starts)
}

/// The states that can be reached from `starts`.
pub(crate) fn reachable(
    graph: &dyn Graph,
    starts: &StateSet,
    budget: Budget,
) -> Result<StateSet, Halt> {
    let mut reached = StateSet::new(graph.size())?;
    for_each_component(graph, &mut starts.iter(), budget, &mut |states| {
        states.iter().for_each(|&state| reached.insert(state));
        Ok(Continue(()))
    })?;
    Ok(reached)
}

/// Whether a `safe` state can be reached from each of `starts`.
pub(crate) fn can_all_recover(
    graph: &dyn Graph,
    starts: &StateSet,
    safe: &StateSet,
    budget: Budget,
) -> Result<bool, Halt> {
    let (mut can_recover, mut edges) = (safe.clone(), Vec::new());
    for_each_component(graph, &mut starts.iter(), budget, &mut |states| {
        let leads_to_recovery = |&state: &u64| {
            edges.clear();
            graph.expand(state, &mut edges);
            edges.iter().any(|edge| can_recover.contains(edge.to))
        };
        if states.iter().any(leads_to_recovery) {
            states.iter().for_each(|&state| can_recover.insert(state));
        }
        Ok(Continue(()))
    })?;
    Ok(starts.iter().all(|start| can_recover.contains(start)))
}
