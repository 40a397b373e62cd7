//! The conditions that must hold infinitely often.

use selfstab_runtime::internal::Ending;

use super::Question;
use crate::exhaustive::budget::{Budget, Halt};
use crate::exhaustive::expected::end_component;
use crate::exhaustive::findings::Findings;
use crate::exhaustive::graph::Confined;
use crate::exhaustive::report::Verdict;
use crate::exhaustive::search::recovery::{self, OnLivelock, Query};
use crate::exhaustive::search::walk::{CycleFinder, Walk};
use crate::exhaustive::space::classify::where_condition_is_false;
use crate::exhaustive::state_set::StateSet;

impl Question<'_> {
    /// A condition can fail for ever if the safe states in which it is false hold a livelock.
    pub(super) fn find_starvation(
        &self,
        safe: &StateSet,
        findings: &mut Findings,
    ) -> Result<(), Halt> {
        let conditions = &self.protocol.properties().conditions;
        if conditions.is_empty() {
            return Ok(());
        }
        let budget = self.budget.less(findings.bytes() + 3.0 * StateSet::bytes(safe.size()));
        let mut configurations = StateSet::new(self.moves.radix.size)?;
        safe.iter().for_each(|state| configurations.insert(self.graph.configuration(state)));
        for (index, condition) in conditions.iter().enumerate() {
            // Even after a failure the other conditions are evaluated, as an error outranks it.
            let false_in = where_condition_is_false(
                self.protocol,
                self.moves,
                index,
                &configurations,
                budget,
            )?;
            if findings.problem.is_some() {
                continue;
            }
            let mut region = StateSet::new(safe.size())?;
            let is_false = |&state: &u64| false_in.contains(self.graph.configuration(state));
            safe.iter().filter(is_false).for_each(|state| region.insert(state));
            if let Some(cycle) = self.livelock_within(&region, budget)? {
                let message = format!(
                    "it stabilizes, but then {} can go on for ever without this being true{}: {condition}",
                    self.an_execution(),
                    self.whatever_is_drawn()
                );
                findings.problem = Some((Verdict::Starves, message));
                findings.show(cycle, Ending::Cycle { from: 0 }, &budget);
            }
        }
        Ok(())
    }

    /// Whether an execution can stay in `region` for ever, with its cycle or why that is unknown.
    fn livelock_within(
        &self,
        region: &StateSet,
        budget: Budget,
    ) -> Result<Option<Result<Walk, Halt>>, Halt> {
        if self.moves.draws {
            return Ok(end_component(self.graph, self.fair, region, budget)?.map(Ok));
        }
        let graph = Confined { graph: self.graph, region, region_is_legitimate: false };
        let query =
            Query { fair: self.fair, on_livelock: OnLivelock::TraceAndStop, ..Query::default() };
        let mut cycles = CycleFinder::default();
        let searched = recovery::search_confined(&graph, query, &mut cycles, budget);
        match (cycles.best, searched) {
            (Some(cycle), _) => Ok(Some(Ok(cycle.walk))),
            (None, Err(halt)) if cycles.found => Ok(Some(Err(halt))),
            (None, searched) => searched.map(|_| None),
        }
    }
}
