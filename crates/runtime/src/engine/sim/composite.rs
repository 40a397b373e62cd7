//! The simulator under a composite daemon: in one step, a set of enabled processors each run a
//! whole loop on the configuration before it.

use std::borrow::Cow;

use rand::Rng;
use rand_pcg::Pcg64Mcg;
use selfstab_graph::{LinkId, NodeId};
use selfstab_protocol::Port;
use selfstab_protocol::internal::{Place, Program, Stepper};

use crate::base::counters::{Counters, SharedCounters};
use crate::base::failure::raise_rule_error;
use crate::base::node_set::NodeSet;
use crate::base::seed::{Stream, rng};
use crate::base::settings::Daemon;
use crate::base::watchdog::STEPS_BETWEEN_CHECKS;
use crate::engine::scheduler::{Activity, EngineCounters, ExactCounts, Scheduler, Supervisor};
use crate::machine::journal::JournalGuard;
use crate::machine::processor::Processor;
use crate::machine::shared_state::SharedState;
use crate::machine::worker::{Clock, WorkerContext};
use crate::model::step::Move;

/// Keeps a pause short on a large network, so that progress is reported.
const MAX_MOVES_PER_PAUSE: u64 = 1 << 16;

/// Steps the processors on this thread, whenever `supervise` pauses.
pub(crate) fn run<P: Program>(
    shared: &SharedState<P>,
    processors: &mut [Processor<P>],
    shared_counters: &SharedCounters,
    (daemon, seed): (Daemon, u64),
    supervise: Supervisor,
) {
    let nodes = processors.len();
    supervise(&mut CompositeSim {
        shared,
        processors,
        worker: WorkerContext::new(shared_counters, None),
        stepper: Stepper::new(&shared.program.code),
        daemon,
        rng: rng(seed, Stream::Daemon, 0),
        next: (0..nodes).map(|_| None).collect(),
        enabled: NodeSet::new(nodes),
        stale: NodeSet::new(nodes),
        pending_in_round: NodeSet::new(nodes),
        epoch: 0,
        time: 0,
        base: Counters::default(),
        exact: ExactCounts::default(),
    });
}

struct CompositeSim<'a, P: Program> {
    shared: &'a SharedState<P>,
    processors: &'a mut [Processor<P>],
    worker: WorkerContext<'a, P>,
    stepper: Stepper<'a, P>,
    daemon: Daemon,
    rng: Pcg64Mcg,
    /// The move that each enabled processor would make.
    next: Vec<Option<Move<P::Register>>>,
    enabled: NodeSet,
    /// Those whose `next` may be out of date.
    stale: NodeSet,
    /// Those who were enabled when this round began, and have been ever since without a move.
    pending_in_round: NodeSet,
    /// The epoch when `next` was last brought up to date.
    epoch: u64,
    /// Rises with each step and each effect of a fault.
    time: u64,
    /// The counters when this phase began.
    base: Counters,
    exact: ExactCounts,
}

impl<P: Program> CompositeSim<'_, P> {
    fn tick(&mut self) -> u64 {
        self.time += 1;
        self.worker.clock = Clock::At(self.time);
        self.time
    }

    /// Applies the corruptions that the monitor has sent, and says whether there were any.
    fn apply_corruptions(&mut self) -> bool {
        let shared = self.shared;
        let mut victims = self.stale.members().to_vec();
        victims.retain(|&node| shared.mailbox(node).has_mail());
        for &node in &victims {
            self.tick();
            let owner = &mut self.processors[node.index()].owner;
            shared
                .mailbox(node)
                .deliver(|fault| drop(owner.corrupt(shared, &mut self.worker, fault)));
            self.mark_stale_around(node);
        }
        !victims.is_empty()
    }

    fn mark_stale_around(&mut self, node: NodeId) {
        self.stale.insert(node);
        let neighbours = self.shared.topology().network.neighbours(node);
        neighbours.iter().for_each(|&far| self.stale.insert(far));
    }

    /// Finds each stale processor's next move, and says whether it got through them all.
    /// `may_run` learns whose code is about to run, and can end the work there.
    fn refresh(&mut self, mut may_run: impl FnMut(NodeId) -> bool) -> bool {
        let (shared, network) = (self.shared, &self.shared.topology().network);
        while let Some(node) = self.stale.pop() {
            if !may_run(node) {
                self.stale.insert(node);
                return false;
            }
            let register = |node: NodeId| self.processors[node.index()].register();
            let far = |Port(port)| {
                let link = *network.links_at(node).get(port as usize)?;
                (!shared.is_down(link)).then(|| register(network.neighbours(node)[port as usize]))
            };
            let place = Place { site: shared.program.site(node), own: register(node), far };
            let version = self.processors[node.index()].owner.writer.version();
            let effect = self.stepper.run_loop(&place, &mut shared.program.dice(node, version));
            let next = Move::of(node, effect.unwrap_or_else(|error| raise_rule_error(error)));
            // To be disabled in a configuration counts as a whole loop in it.
            let was_enabled = self.next[node.index()].is_some();
            if next.is_none() {
                shared.mailbox(node).confirm(shared.epoch());
                self.enabled.remove(node);
                self.pending_in_round.remove(node);
            } else if !was_enabled {
                shared.mailbox(node).confirm(self.epoch);
                self.enabled.insert(node);
            }
            self.next[node.index()] = next;
        }
        self.epoch = shared.epoch();
        true
    }

    /// The daemon's choice among the enabled processors that the journal admits. It is empty if
    /// there are none.
    fn choose(&mut self, journal: &mut Option<JournalGuard<P::Register>>) -> Vec<NodeId> {
        let enabled = self.enabled.members();
        let mut candidates = Cow::from(enabled);
        if journal.as_ref().is_some_and(JournalGuard::is_full) {
            candidates.to_mut().retain(|&node| self.shared.admits(journal, node));
        }
        let mut chosen = Vec::new();
        while chosen.is_empty() && !candidates.is_empty() {
            match self.daemon {
                Daemon::Synchronous => chosen.extend(enabled),
                Daemon::Distributed => {
                    chosen.extend(candidates.iter().filter(|_| self.rng.random()))
                }
                _ => chosen
                    .push(candidates[self.rng.random_range(0..candidates.len() as u32) as usize]),
            }
        }
        chosen.sort_unstable();
        chosen
    }

    /// Takes a step, if any processor may move.
    fn step(&mut self) -> bool {
        let shared = self.shared;
        let mut journal = shared.lock_journal();
        let chosen = self.choose(&mut journal);
        if chosen.is_empty() {
            return false;
        }
        if self.pending_in_round.members().is_empty() {
            self.worker.round += 1;
            self.enabled.members().iter().for_each(|&node| self.pending_in_round.insert(node));
        }
        self.tick();
        self.worker.counters.steps += 1;
        for node in chosen {
            let next = self.next[node.index()].take().expect("an enabled processor has a move");
            self.exact.settled.insert(next.field, self.worker.round);
            let owner = &mut self.processors[node.index()].owner;
            owner.make_composite_move(shared, &mut self.worker, next, journal.as_mut());
            shared.mailbox(node).confirm(self.epoch);
            self.pending_in_round.remove(node);
            self.mark_stale_around(node);
        }
        shared.end_step(journal, self.worker.counters.last_move, self.worker.round);
        self.exact.note_move(&self.worker.counters, &self.base, self.worker.round);
        true
    }
}

impl<P: Program> Scheduler for CompositeSim<'_, P> {
    fn release(&mut self) {
        self.wake_all();
    }

    fn wake_all(&mut self) {
        self.shared.topology().network.nodes().for_each(|node| self.stale.insert(node));
    }

    fn wake(&mut self, nodes: &[NodeId]) {
        nodes.iter().for_each(|&node| self.stale.insert(node));
    }

    fn pause(&mut self, halt: &dyn Fn() -> bool) -> Activity {
        // No step is taken while a fault is being injected, so none meets a victim that is held.
        if self.apply_corruptions() {
            return Activity::Busy;
        }
        let (shared, moves) = (self.shared, self.worker.counters.moves);
        let max_moves = moves + (2 * self.processors.len() as u64).min(MAX_MOVES_PER_PAUSE);
        shared.guard_processors(&mut |running| {
            let mut loops = 0u64;
            let mut may_run = |node| {
                running.set(node);
                loops += 1;
                !(loops.is_multiple_of(STEPS_BETWEEN_CHECKS) && halt())
            };
            while self.refresh(&mut may_run)
                && self.worker.counters.moves < max_moves
                && self.step()
            {}
        });
        if self.worker.counters.moves == moves { Activity::Calm } else { Activity::Busy }
    }

    fn counters(&self) -> EngineCounters {
        EngineCounters { counters: self.worker.counters, exact: Some(self.exact.clone()) }
    }

    fn begin_phase(&mut self) {
        while self.pending_in_round.pop().is_some() {}
        (self.worker.round, self.base, self.exact) =
            (0, self.worker.counters, ExactCounts::default());
    }

    fn between_steps(&mut self, _: &[LinkId], _: u64, change: &mut dyn FnMut(u64)) {
        change(self.tick());
    }
}
