//! Errors, deadlocks and livelocks, each with its message and the walk that shows it.

use selfstab_runtime::internal::Ending;

use super::{Question, Region};
use crate::exhaustive::budget::{Halt, ProtocolError};
use crate::exhaustive::findings::Findings;
use crate::exhaustive::graph::Graph;
use crate::exhaustive::report::Verdict;
use crate::exhaustive::search::walk::{Cycle, Walk, Walker};
use crate::exhaustive::space::classify::classify;
use crate::exhaustive::state_set::StateSet;

impl Question<'_> {
    pub(super) fn find_error_or_deadlock(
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

    pub(super) fn report_livelock(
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

    pub(super) fn an_execution(&self) -> &'static str {
        if self.fair { "a fair execution" } else { "an execution" }
    }

    pub(super) fn whatever_is_drawn(&self) -> &'static str {
        if self.moves.draws { ", whatever is drawn" } else { "" }
    }
}
