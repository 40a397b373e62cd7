//! The verdict and the worst case under one model, from its graph.

use selfstab_protocol::Model;
use selfstab_runtime::internal::Ending;

use super::budget::{Budget, Halt, ProtocolError};
use super::expected::{classify_factored, end_component, expected_times};
use super::findings::Findings;
use super::graph::{Composite, Confined, Graph, ModelGraph};
use super::options::Options;
use super::report::{Part, Verdict};
use super::search::recovery::{self, OnLivelock, Query, Recovery};
use super::search::walk::{Cycle, CycleFinder, Walk, Walker};
use super::search::{faults, rounds};
use super::space::Moves;
use super::space::classify::{Flaws, classify, where_condition_is_false};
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

/// The states that are not `safe`, and can be reached from the starts.
fn unsafe_states(safe: &StateSet, region: Option<&Region>) -> StateSet {
    let Some(Region { reachable, .. }) = region else { return safe.complement() };
    let mut states = reachable.clone();
    safe.iter().for_each(|state| states.remove(state));
    states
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

    fn find_error_or_deadlock(
        &self,
        region: Option<&Region>,
        findings: &mut Findings,
    ) -> Result<(), Halt> {
        if self.flaws.error.is_none() && self.flaws.deadlock.is_none() {
            return Ok(());
        }
        let among =
            |it: &Region| classify(self.protocol, self.moves, Some(&it.reachable), self.budget);
        let reached = region.map(among).transpose()?;
        let flaws = reached.as_ref().map_or(self.flaws, |classification| &classification.flaws);
        let approach = |state: u64| match region {
            Some(region) => {
                Walker::new(&self.graph, self.budget).approach(&region.starts, &[state])
            }
            None => Ok(Walk::at(state)),
        };
        if let Some(mut error) = flaws.error.clone() {
            let mut walk = approach(error.configuration.expect("it was found in one"));
            if let Ok(walk) = &mut walk {
                self.end_at_first_error(walk, &mut error)?;
            }
            findings.problem = Some((Verdict::Error, error.message));
            findings.show(walk, Ending::Error, &self.budget);
            findings.evidence.iter_mut().for_each(|it| it.failing_act = error.act.take());
        } else if let Some((state, why)) = &flaws.deadlock {
            let properties = self.protocol.properties();
            let mut message = format!("no processor is enabled, but {why}");
            let has_own_predicate = properties.predicate.is_some() && !properties.has_test;
            if has_own_predicate && !properties.silent && !flaws.predicate_fails_at_rest {
                message += "; the predicate holds wherever it comes to rest, so if it is meant \
                            to, add the line `silent`";
            }
            findings.problem = Some((Verdict::Deadlock, message));
            findings.show(approach(*state), Ending::Deadlock, &self.budget);
        }
        Ok(())
    }

    /// `walk` ends in `error`. If it passes another error on the way, both are changed to that.
    fn end_at_first_error(&self, walk: &mut Walk, error: &mut ProtocolError) -> Result<(), Halt> {
        while !walk.edges.is_empty() {
            let mut passed = StateSet::new(self.graph.size())?;
            walk.states().take(walk.edges.len()).for_each(|state| passed.insert(state));
            let flaws = classify(self.protocol, self.moves, Some(&passed), self.budget)?.flaws;
            let Some(earlier) = flaws.error else { break };
            let steps = walk.states().take_while(|&it| Some(it) != earlier.configuration).count();
            walk.edges.truncate(steps);
            *error = earlier;
        }
        Ok(())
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

    /// As [`Self::search`]. A cycle is a livelock only if it lies in an end component.
    fn search_with_draws(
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

    fn report_livelock(
        &self,
        cycle: Option<Cycle>,
        region: Option<&Region>,
        findings: &mut Findings,
    ) {
        let what = match (&cycle, self.protocol.properties().layer) {
            (Some(Cycle { is_legitimate: true, .. }), _) => {
                "stays among legitimate states that can still be left".into()
            }
            (_, None) => "never reaches a safe state".into(),
            (_, Some(layer)) => format!("never brings the {layer} to rest"),
        };
        let message = format!("{} {what}{}", self.an_execution(), self.whatever_is_drawn());
        findings.problem = Some((Verdict::Livelock, message));
        let Some(Cycle { walk: mut cycle, .. }) = cycle else { return };
        let Some(region) = region else {
            return findings.show(Ok(cycle), Ending::Cycle { from: 0 }, &self.budget);
        };
        // The cycle is rotated to begin where a shortest walk from the starts enters it.
        let states = Vec::from_iter(cycle.edges.iter().map(|edge| edge.to));
        let mut walk = Walker::new(&self.graph, self.budget).approach(&region.starts, &states);
        let from = walk.as_ref().map_or(0, |walk| walk.edges.len());
        if let Ok(walk) = &mut walk {
            let entry = states.iter().position(|&state| state == walk.end());
            cycle.edges.rotate_left(entry.expect("the walk ends on the cycle") + 1);
            walk.edges.extend(cycle.edges);
        }
        findings.show(walk, Ending::Cycle { from }, &self.budget);
    }

    fn an_execution(&self) -> &'static str {
        if self.fair { "a fair execution" } else { "an execution" }
    }

    fn whatever_is_drawn(&self) -> &'static str {
        if self.moves.draws { ", whatever is drawn" } else { "" }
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

    /// A condition can fail for ever if the safe states in which it is false hold a livelock.
    fn find_starvation(&self, safe: &StateSet, findings: &mut Findings) -> Result<(), Halt> {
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

    fn find_expected_times(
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
