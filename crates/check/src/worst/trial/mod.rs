//! One execution of a candidate, up to the first legitimate configuration.

mod composite;
mod read_write;

use rustc_hash::FxHashMap;

use super::adversary::Adversary;
use super::candidate::{Activation, Candidate};
use super::cost::{Cost, Measure};
use super::problem::Problem;
use super::processors::Processors;
use super::state::{State, Stop, Stoppable};

/// Where rounds are maximized, a daemon turns fair once a round has this many activations for each
/// processor. A random daemon all but never gets there.
const MAX_ROUND_LENGTH: usize = 64;

pub(super) struct TrialResult<'a> {
    pub stop: Stop,
    pub cost: Cost,
    pub log: Log,
    /// The last state, or the one in which a look ahead met an error.
    pub end: Box<dyn Processors + 'a>,
    /// Whether it met a cycle that fairness rules out.
    pub met_unfair_cycle: bool,
}

/// The activations of a trial, as far as they fit in memory.
#[derive(Default)]
pub(super) struct Log {
    /// How many there have been. This is the trial's clock.
    pub time: usize,
    pub activations: Vec<Activation>,
    /// Each roll, after the index of its activation.
    pub rolls: Vec<(usize, u32)>,
}

impl Log {
    pub(super) fn is_complete(&self) -> bool {
        self.activations.len() == self.time
    }
}

pub(super) fn run<'a>(problem: &'a Problem<'a>, candidate: &Candidate<'a>) -> TrialResult<'a> {
    let nodes = problem.nodes() as usize;
    let mut trial = Trial {
        problem,
        state: State::new(problem, candidate.start.clone()),
        adversary: Adversary::new(&candidate.script, &candidate.strategy),
        log: Log { activations: Vec::with_capacity(candidate.script.len()), ..Log::default() },
        cost: Cost::default(),
        ready: vec![false; nodes],
        waiting_since: vec![0; nodes],
        round_began: 0,
        round_waits_for: 0,
        visited: FxHashMap::with_capacity_and_hasher(1 << 9, Default::default()),
        visited_since: 0,
        met_unfair_cycle: false,
    };
    let Err(stop) = match problem.model.is_composite() {
        true => composite::run(&mut trial),
        false => read_write::run(&mut trial, candidate.strategy.steps_in_a_row),
    };
    let Trial { cost, log, state, met_unfair_cycle, .. } = trial;
    TrialResult { stop: *stop, cost, log, end: state.processors, met_unfair_cycle }
}

/// What the models have in common.
struct Trial<'a, 's> {
    problem: &'a Problem<'a>,
    state: State<'a>,
    adversary: Adversary<'s>,
    log: Log,
    cost: Cost,
    /// Those to whom fairness owes a step: under a composite model the enabled, and else those
    /// whose loop may yet move.
    ready: Vec<bool>,
    /// When each processor last acted or, under a composite model, became enabled.
    waiting_since: Vec<usize>,
    round_began: usize,
    /// How many processors the round still waits for.
    round_waits_for: usize,
    /// When each state was first met, by its fingerprint.
    visited: FxHashMap<u64, usize>,
    /// When that table was last emptied.
    visited_since: usize,
    met_unfair_cycle: bool,
}

impl Trial<'_, '_> {
    /// Counts a step. If it begins a round, that is to wait for this many processors.
    #[inline]
    fn begin_step(&mut self, round_waits_for: usize) -> Stoppable<()> {
        if self.cost.steps == self.problem.max_steps {
            return Err(Stop::StepLimit.into());
        }
        if self.problem.watchdog.must_stop() {
            return Err(Stop::Abandoned.into());
        }
        if self.cost.steps == self.problem.unfair_step_limit() || self.round_is_too_long() {
            self.adversary.become_fair();
        }
        self.cost.steps += 1;
        if self.round_waits_for == 0 {
            self.cost.rounds += 1;
            (self.round_began, self.round_waits_for) = (self.log.time, round_waits_for);
        }
        Ok(())
    }

    fn round_is_too_long(&self) -> bool {
        self.problem.measure == Measure::Rounds
            && self.log.time - self.round_began > MAX_ROUND_LENGTH * self.ready.len()
    }

    #[inline]
    fn record(&mut self, activation: Activation, rolls: &[u32]) {
        let (log, node) = (&mut self.log, activation.node);
        // A roll takes twice the memory of an activation.
        if log.activations.len() + 2 * log.rolls.len() < self.problem.max_logged {
            log.activations.push(activation);
            log.rolls.extend(rolls.iter().map(|&roll| (log.time, roll)));
        }
        log.time += 1;
        self.adversary.note_activation(node, self.problem.neighbourhood(node));
    }

    /// Notes that `node` has acted or has been disabled, in a step that is wholly recorded.
    fn stop_waiting_for(&mut self, node: u32) {
        let since = std::mem::replace(&mut self.waiting_since[node as usize], self.log.time);
        self.round_waits_for -= usize::from(since <= self.round_began);
    }

    /// Stops the trial if it is done, or if it has been in the state of this fingerprint before.
    fn visit(&mut self, fingerprint: u64) -> Stoppable<()> {
        self.state.classify()?;
        let Some(first) = self.earlier_visit(fingerprint) else { return Ok(()) };
        let starved = |(&ready, &since): (&bool, &usize)| ready && since <= first;
        if !self.problem.fair || !self.ready.iter().zip(&self.waiting_since).any(starved) {
            return Err(Stop::Cycle(first).into());
        }
        self.met_unfair_cycle = true;
        self.adversary.become_fair();
        Ok(())
    }

    /// A full table is emptied each time that the trial has doubled in length. As in Brent's
    /// algorithm, a cycle of any length is then still found.
    fn earlier_visit(&mut self, fingerprint: u64) -> Option<usize> {
        let now = self.log.time;
        if self.visited.len() >= self.problem.max_scripted {
            let first = self.visited.get(&fingerprint).copied();
            if first.is_some() || now < 2 * self.visited_since {
                return first;
            }
            self.visited.clear();
            self.visited_since = now;
        }
        Some(*self.visited.entry(fingerprint).or_insert(now)).filter(|&first| first < now)
    }
}
