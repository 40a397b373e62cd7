//! The `sim` engine: one thread takes every step, in the order that a seeded daemon picks.

pub(crate) mod composite;
mod daemon;

use selfstab_graph::{LinkId, NodeId};
use selfstab_protocol::internal::Program;
use tracing::trace;

use crate::base::counters::{Counters, SharedCounters};
use crate::base::settings::Daemon;
use crate::base::watchdog::STEPS_BETWEEN_CHECKS;
use crate::engine::estimate::estimate_stable_state;
use crate::engine::scheduler::{Activity, EngineCounters, ExactCounts, Scheduler, Supervisor};
use crate::machine::processor::{Processor, StepResult};
use crate::machine::program_loop::PendingMove;
use crate::machine::shared_state::SharedState;
use crate::machine::worker::{Clock, WorkerContext};
use crate::model::configuration::Configuration;
use daemon::Policy;

/// Keeps a pause short on a large network, so that progress is reported.
const MAX_PICKS_PER_PAUSE: u64 = 1 << 20;

/// Steps the processors on this thread, whenever `supervise` pauses.
pub(crate) fn run<P: Program>(
    shared: &SharedState<P>,
    processors: &mut [Processor<P>],
    shared_counters: &SharedCounters,
    (daemon, seed): (Daemon, u64),
    supervise: Supervisor,
) {
    let mut worker = WorkerContext::new(shared_counters, None);
    worker.clock = Clock::Steps;
    supervise(&mut Sim {
        shared,
        worker,
        policy: Policy::new(daemon, &shared.topology().network, seed),
        picks: 0,
        due: vec![None; processors.len()],
        rounds: Rounds::new(processors.len()),
        processors,
        target: None,
        base: Counters::default(),
        exact: ExactCounts::default(),
    });
}

/// A round is the shortest stretch in which every processor takes a step.
struct Rounds {
    current: u64,
    /// The round of each processor's last step.
    stepped: Vec<u64>,
    missing: usize,
}

impl Rounds {
    fn new(nodes: usize) -> Self {
        Self { current: 1, stepped: vec![0; nodes], missing: nodes }
    }

    #[inline(always)]
    fn note_step(&mut self, node: NodeId) {
        if std::mem::replace(&mut self.stepped[node.index()], self.current) != self.current {
            self.missing -= 1;
            if self.missing == 0 {
                trace!("round {} ends", self.current);
                self.current += 1;
                self.missing = self.stepped.len();
            }
        }
    }
}

struct Sim<'a, P: Program> {
    shared: &'a SharedState<P>,
    processors: &'a mut [Processor<P>],
    worker: WorkerContext<'a, P>,
    policy: Policy,
    picks: u64,
    /// For a processor whose move the daemon has put off, the pick from which it may be made.
    due: Vec<Option<u64>>,
    rounds: Rounds,
    /// What the adversary takes for right.
    target: Option<Configuration<P>>,
    /// The counters when this phase began.
    base: Counters,
    exact: ExactCounts,
}

impl<P: Program> Sim<'_, P> {
    /// Says whether the step was a move.
    #[inline(always)]
    fn step(&mut self, node: NodeId) -> bool {
        self.worker.round = self.rounds.current;
        let Self { shared, policy, picks, target, .. } = self;
        let (due, mut moved) = (&mut self.due[node.index()], None);
        let admit = |PendingMove { field, register }: &PendingMove<P::Register>| {
            let value = |register| (field.view)(register).digest();
            let right =
                || target.as_ref().is_some_and(|t| value(t.register(node)) == value(register));
            let delay = || *picks + policy.delay(&shared.topology().network, node, right);
            if *due.get_or_insert_with(delay) <= *picks {
                (*due, moved) = (None, Some(field.name));
            }
            moved.is_some()
        };
        if let StepResult::Held =
            self.processors[node.index()].step(shared, &mut self.worker, admit)
        {
            return false;
        }
        if let Some(field) = moved {
            self.exact.note_move(&self.worker.counters, &self.base, self.rounds.current);
            self.exact.settled.insert(field, self.rounds.current);
        }
        self.rounds.note_step(node);
        moved.is_some()
    }

    /// After a cut or a mend the right values are others.
    fn update_target(&mut self, halt: &dyn Fn() -> bool) {
        let down = self.shared.down();
        if self.target.as_ref().is_none_or(|target| target.down() != down) {
            self.target = Some(estimate_stable_state(&self.shared.program, &down, halt));
        }
    }
}

impl<P: Program> Scheduler for Sim<'_, P> {
    // No simulated processor sleeps, and none steps outside `pause`.
    fn release(&mut self) {}
    fn wake(&mut self, _: &[NodeId]) {}
    fn wake_all(&mut self) {}

    fn pause(&mut self, halt: &dyn Fn() -> bool) -> Activity {
        let (shared, moves) = (self.shared, self.worker.counters.moves);
        shared.guard_processors(&mut |running| {
            if self.policy.daemon == Daemon::Adversary {
                self.update_target(halt);
            }
            for _ in 0..(2 * self.policy.picks_per_loop).min(MAX_PICKS_PER_PAUSE) {
                self.picks += 1;
                running.set(self.policy.pick());
                // The monitor runs as soon as the journal is full.
                let full = self.step(running.get())
                    && shared.lock_journal().is_some_and(|journal| journal.is_full());
                if full || self.picks.is_multiple_of(STEPS_BETWEEN_CHECKS) && halt() {
                    break;
                }
            }
        });
        if self.worker.counters.moves == moves { Activity::Calm } else { Activity::Busy }
    }

    fn counters(&self) -> EngineCounters {
        EngineCounters { counters: self.worker.counters, exact: Some(self.exact.clone()) }
    }

    fn begin_phase(&mut self) {
        self.rounds = Rounds::new(self.processors.len());
        (self.base, self.exact) = (self.worker.counters, ExactCounts::default());
    }

    fn between_steps(&mut self, _: &[LinkId], _: u64, change: &mut dyn FnMut(u64)) {
        change(self.worker.counters.steps);
    }
}
