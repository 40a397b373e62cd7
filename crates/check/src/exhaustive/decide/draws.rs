//! Where a protocol that draws needs other algorithms.

use selfstab_protocol::Model;

use super::{Question, Region};
use crate::exhaustive::budget::Halt;
use crate::exhaustive::expected::{classify_factored, end_component, expected_times};
use crate::exhaustive::findings::Findings;
use crate::exhaustive::graph::{Composite, Graph};
use crate::exhaustive::report::Part;
use crate::exhaustive::search::recovery::{self, Query, Recovery};
use crate::exhaustive::search::walk::{Cycle, CycleFinder};
use crate::exhaustive::state_set::StateSet;

impl Question<'_> {
    /// As [`Self::search`]. A cycle is a livelock only if it lies in an end component.
    pub(super) fn search_with_draws(
        &self,
        region: Option<&Region>,
        findings: &mut Findings,
    ) -> Result<Recovery, Halt> {
        let has_failed = findings.problem.is_some();
        let recovery = self.classify_with_draws(region, !has_failed)?;
        if !has_failed && (recovery.has_fair_cycle || (recovery.has_moving_cycle && !self.fair)) {
            let budget = self.budget.less(2.0 * StateSet::bytes(self.graph.size()));
            let states = unsafe_states(&recovery.safe, region);
            if let Some(walk) = end_component(self.graph, self.fair, &states, budget)? {
                let is_legitimate = self.graph.expand(walk.start, &mut Vec::new()).legitimate;
                self.report_livelock(Some(Cycle { walk, is_legitimate }), region, findings);
            }
        }
        Ok(recovery)
    }

    fn classify_with_draws(
        &self,
        region: Option<&Region>,
        wants_worst_case: bool,
    ) -> Result<Recovery, Halt> {
        if let Some(graph) = self.composite() {
            // The factored step cannot tell whether a cycle is fair, which rounds depend on.
            let needs_fairness = self.options.rounds && graph.model != Model::Synchronous;
            if region.is_none()
                && !needs_fairness
                && let Some(recovery) = classify_factored(graph, self.budget)?
            {
                return Ok(recovery);
            }
            let edge_bytes = Composite::max_edge_bytes(self.moves, graph.model);
            self.budget.afford(graph.size() as f64, edge_bytes)?;
        }
        let starts = region.map(|region| &region.starts);
        let query = Query { starts, fair: self.fair, wants_worst_case, ..Query::default() };
        let recovery =
            recovery::search(self.graph, query, &mut CycleFinder::default(), self.budget);
        Ok(recovery?.expect("only a livelock that is traced ends a search"))
    }

    pub(super) fn find_expected_times(
        &self,
        safe: &StateSet,
        region: Option<&Region>,
        findings: &mut Findings,
    ) {
        let Some(graph) = self.composite() else { return };
        let budget = self.budget.less(findings.bytes() + StateSet::bytes(safe.size()));
        let (states, starts) = (unsafe_states(safe, region), region.map(|it| &it.starts));
        match expected_times(graph, &states, starts, budget) {
            Ok(times) => findings.times = Some(times),
            Err(halt) => findings.omit(Part::Expected, &halt, &budget),
        }
    }
}

/// The states that are not `safe`, and can be reached from the starts.
fn unsafe_states(safe: &StateSet, region: Option<&Region>) -> StateSet {
    let Some(Region { reachable, .. }) = region else { return safe.complement() };
    let mut states = reachable.clone();
    safe.iter().for_each(|state| states.remove(state));
    states
}
