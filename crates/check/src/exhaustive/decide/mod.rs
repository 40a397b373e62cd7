//! The verdict and the worst case under one model, from its graph.

mod counterexamples;
mod draws;
mod recurrence;

use selfstab_runtime::internal::Ending;

use super::budget::{Budget, Halt};
use super::findings::Findings;
use super::graph::{Composite, Confined, Graph, ModelGraph};
use super::options::Options;
use super::report::{Part, Verdict};
use super::search::recovery::{self, OnLivelock, Query, Recovery};
use super::search::walk::CycleFinder;
use super::search::{faults, rounds};
use super::space::Moves;
use super::space::classify::Flaws;
use super::space::probe::NumberedProtocol;
use super::state_set::StateSet;

/// Among more states than this, the search ends at the first failure, and counts no safe states.
pub(super) const MAX_STATES_AFTER_FAILURE: u64 = 1 << 24;

/// One layer of a protocol under one model.
#[derive(Clone, Copy)]
pub(super) struct Question<'a> {
    pub protocol: &'a dyn NumberedProtocol,
    pub moves: &'a Moves,
    /// Those of all configurations.
    pub flaws: &'a Flaws,
    pub graph: ModelGraph<'a>,
    pub fair: bool,
    pub options: &'a Options,
    pub budget: Budget<'a>,
}

/// The starts, where those are not all states, and all that can be reached from them.
struct Region {
    starts: StateSet,
    reachable: StateSet,
}

impl Question<'_> {
    pub(super) fn decide(self) -> Findings {
        let mut findings = Findings::default();
        if let Err(halt) = self.fill(&mut findings) {
            findings.halt(&halt, &self.budget);
        }
        findings
    }

    fn fill(mut self, findings: &mut Findings) -> Result<(), Halt> {
        let region = self.region_near_safety()?;
        let (region, set_bytes) = (region.as_ref(), StateSet::bytes(self.graph.size()));
        if region.is_some() {
            self.budget = self.budget.less(2.0 * set_bytes);
        }
        self.find_error_or_deadlock(region, findings)?;
        findings.faults = region.and(self.options.corrupt);
        let is_large = self.graph.size() > MAX_STATES_AFTER_FAILURE;
        match findings.problem {
            Some((Verdict::Error, _)) => return Ok(()),
            Some(_) if is_large => return Ok(()),
            _ => {}
        }

        let Some(mut recovery) = self.search(region, findings)? else { return Ok(()) };
        self.budget = self.budget.less(set_bytes);
        self.describe_safe_states(&recovery, region, findings)?;
        if findings.problem.is_some() {
            return Ok(());
        }
        if let Some(worst) = recovery.worst_case.take() {
            findings.worst.moves = Some(worst.moves.into());
            findings.worst.steps = self.graph.model().is_composite().then_some(worst.steps.into());
            findings.show(worst.walk, Ending::Legitimate, &self.budget);
        }
        self.find_starvation(&recovery.safe, findings)?;
        if self.options.rounds && !recovery.has_fair_cycle {
            self.count_rounds(&recovery.safe, region, findings);
        }
        if self.moves.draws && !self.fair {
            self.find_expected_times(&recovery.safe, region, findings);
        }
        Ok(())
    }

    fn composite(&self) -> Option<Composite<'_>> {
        match self.graph {
            ModelGraph::Composite(graph) => Some(graph),
            ModelGraph::ReadWrite(_) => None,
        }
    }

    /// The region for [`Options::corrupt`]. If no state is safe there is none, and every state is
    /// a start.
    fn region_near_safety(&self) -> Result<Option<Region>, Halt> {
        let Some((faults, graph)) = self.options.corrupt.zip(self.composite()) else {
            return Ok(None);
        };
        let legitimate =
            Confined { graph: self.graph, region: graph.legitimate, region_is_legitimate: true };
        let (query, cycles) = (Query::default(), &mut CycleFinder::default());
        let recovery = recovery::search_confined(&legitimate, query, cycles, self.budget)?;
        let Some(Recovery { safe, .. }) = recovery.filter(|it| !it.safe.is_empty()) else {
            return Ok(None);
        };
        let starts = faults::corrupted(safe, faults, &self.moves.radix, self.budget)?;
        let budget = self.budget.less(2.0 * StateSet::bytes(graph.size()));
        Ok(Some(Region { reachable: faults::reachable(&graph, &starts, budget)?, starts }))
    }

    /// Finds the safe states, and any livelock. The result is `None` if the search ended at one.
    fn search(
        &self,
        region: Option<&Region>,
        findings: &mut Findings,
    ) -> Result<Option<Recovery>, Halt> {
        if self.moves.draws {
            return self.search_with_draws(region, findings).map(Some);
        }
        let has_failed = findings.problem.is_some();
        let on_livelock = match self.graph.size() {
            _ if has_failed => OnLivelock::Ignore,
            ..=MAX_STATES_AFTER_FAILURE => OnLivelock::Trace,
            _ => OnLivelock::TraceAndStop,
        };
        let starts = region.map(|region| &region.starts);
        let query = Query { starts, fair: self.fair, on_livelock, wants_worst_case: !has_failed };
        let mut cycles = CycleFinder::default();
        let recovery = recovery::search(self.graph, query, &mut cycles, self.budget);
        if cycles.found {
            self.report_livelock(cycles.best, region, findings);
        }
        recovery
    }

    fn describe_safe_states(
        &self,
        Recovery { safe, closed, weak, .. }: &Recovery,
        region: Option<&Region>,
        findings: &mut Findings,
    ) -> Result<(), Halt> {
        let (mut closed, mut weak) = (*closed, *weak);
        if let Some((region, graph)) = region.zip(self.composite()) {
            // The search has seen every safe state, but perhaps not every legitimate one. And a
            // state that cannot recover need not be a start.
            closed = safe == graph.legitimate;
            weak = weak || faults::can_all_recover(&graph, &region.starts, safe, self.budget)?;
        }
        (findings.safe, findings.closed, findings.weak) =
            (self.graph.count(safe), Some(closed), Some(weak));
        if !self.protocol.properties().silent {
            let everyone = u32::MAX >> (32 - self.moves.tables.len());
            for state in safe.iter() {
                let movers = findings.movers.get_or_insert(0);
                *movers |= self.graph.movers(state);
                if *movers == everyone {
                    break;
                }
            }
        }
        Ok(())
    }

    fn count_rounds(&self, safe: &StateSet, region: Option<&Region>, findings: &mut Findings) {
        let Some(graph) = self.composite() else { return };
        let (starts, budget) = (region.map(|it| &it.starts), self.budget.less(findings.bytes()));
        let worst = match rounds::worst_rounds(graph, safe, starts, budget) {
            Ok(worst) => worst,
            Err(halt) => return findings.omit(Part::Rounds, &halt, &budget),
        };
        findings.worst.rounds = Some(worst.rounds.into());
        if findings.problem.is_none() {
            let walk = worst.execution.map(|(walk, round_starts)| {
                findings.round_starts = round_starts;
                walk
            });
            findings.show(walk, Ending::Legitimate, &budget);
        }
    }
}
