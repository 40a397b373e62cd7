//! What trials have yielded: the most telling execution, and the figures of the random ones.

use super::cost::{Cost, Measure};
use super::processors::Processors;
use super::state::Stop;
use super::trial::TrialResult;

/// A trial, with the state that it began in.
pub(super) struct Attempt<'a> {
    pub start: Box<dyn Processors + 'a>,
    pub result: TrialResult<'a>,
}

#[derive(Default)]
pub(super) struct SearchResult<'a> {
    pub best: Option<Attempt<'a>>,
    pub trials: u64,
    pub random_runs: u64,
    pub random_worst: Cost,
    pub met_unfair_cycle: bool,
}

impl<'a> SearchResult<'a> {
    /// Whether there is nothing left to look for.
    pub(super) fn is_final(&self) -> bool {
        let stop = self.best.as_ref().map(|best| &best.result.stop);
        !matches!(stop, None | Some(Stop::Legitimate | Stop::Abandoned))
    }

    /// Keeps `attempt` if it tells more than the best so far.
    pub(super) fn offer(&mut self, measure: Measure, attempt: Attempt<'a>) {
        let rank = |attempt: &Attempt| rank(&attempt.result, measure);
        if self.best.as_ref().is_none_or(|best| rank(&attempt) > rank(best)) {
            self.best = Some(attempt);
        }
    }

    /// This result with a `later` one. Of two equal executions the earlier is kept.
    pub(super) fn merge(mut self, measure: Measure, later: Self) -> Self {
        self.trials += later.trials;
        self.random_runs += later.random_runs;
        self.random_worst = self.random_worst.max(later.random_worst);
        self.met_unfair_cycle |= later.met_unfair_cycle;
        if let Some(attempt) = later.best {
            self.offer(measure, attempt);
        }
        self
    }
}

/// Orders executions by how much they tell. Of two counterexamples the shorter tells more.
fn rank(result: &TrialResult, measure: Measure) -> (u8, u64) {
    let (length, brevity) = (result.cost.of(measure), u64::MAX - result.log.time as u64);
    match result.stop {
        Stop::Abandoned => (0, length),
        Stop::Legitimate => (1, length),
        Stop::StepLimit => (2, length),
        Stop::Cycle(from) => (3, brevity + from as u64),
        Stop::Deadlock(_) => (4, brevity),
        _ => (5, brevity),
    }
}
