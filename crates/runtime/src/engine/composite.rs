//! The simulator under a composite daemon: in one step, a set of enabled processors each run a
//! whole loop on the configuration before it.

use rand::Rng;
use rand_pcg::Pcg64Mcg;
use selfstab_graph::NodeId;
use selfstab_protocol::Port;
use selfstab_protocol::internal::{Effect, Place, Program, Stepper};
use tracing::debug;

use super::scheduler::{Activity, Exact, Reading, Scheduler, Supervisor};
use crate::base::error::abandon;
use crate::base::node_set::NodeSet;
use crate::base::seed::{Stream, rng};
use crate::base::settings::Daemon;
use crate::base::tally::{Gauge, Tally};
use crate::base::watch::STEPS_BETWEEN_LOOKS;
use crate::machine::board::Board;
use crate::machine::hand::{Clock, Hand};
use crate::machine::processor::Processor;

/// Keeps a pause short on a large network, so that progress is reported.
const MOST_MOVES_IN_A_PAUSE: u64 = 1 << 16;

/// Steps the processors on this thread, whenever `supervise` pauses.
pub(crate) fn run<P: Program>(
    board: &Board<P>,
    processors: &mut [Processor<P>],
    gauge: &Gauge,
    (daemon, seed): (Daemon, u64),
    supervise: Supervisor,
) {
    let nodes = processors.len();
    supervise(&mut Composite {
        board,
        processors,
        hand: Hand::new(gauge, None),
        stepper: Stepper::new(&board.world.code),
        daemon,
        rng: rng(seed, Stream::Daemon, 0),
        next: vec![None; nodes],
        enabled: NodeSet::new(nodes),
        stale: NodeSet::new(nodes),
        owed: NodeSet::new(nodes),
        ticket: 0,
        time: 0,
        base: Tally::default(),
        exact: Exact::default(),
    });
}

struct Composite<'a, P: Program> {
    board: &'a Board<P>,
    processors: &'a mut [Processor<P>],
    hand: Hand<'a, P>,
    stepper: Stepper<'a, P>,
    daemon: Daemon,
    rng: Pcg64Mcg,
    /// The move that each enabled processor would make: the field, and the new register.
    next: Vec<Option<(&'static str, P::Register)>>,
    enabled: NodeSet,
    /// Those whose `next` may be out of date.
    stale: NodeSet,
    /// Those who were enabled when this round began, and have been ever since without a move.
    owed: NodeSet,
    /// The last ticket that everyone confirmed.
    ticket: u64,
    /// Rises with each step and each effect of a fault.
    time: u64,
    /// The tally when this phase began.
    base: Tally,
    exact: Exact,
}

impl<P: Program> Composite<'_, P> {
    fn tick(&mut self) -> u64 {
        self.time += 1;
        self.hand.clock = Clock::At(self.time);
        self.time
    }

    /// Applies corruptions and confirms tickets, and says whether there were any. No processor
    /// has locals here, so none needs a fresh loop.
    fn serve_monitor(&mut self) -> bool {
        let (board, mut served) = (self.board, false);
        for node in self.stale.members().to_vec() {
            if board.post(node).has_mail() {
                self.tick();
                let owner = &mut self.processors[node.index()].owner;
                board.post(node).deliver(|fault| drop(owner.suffer(board, &mut self.hand, fault)));
                self.outdate_around(node);
                served = true;
            }
        }
        if std::mem::replace(&mut self.ticket, board.ticket()) != self.ticket {
            board.topology().network.nodes().for_each(|v| board.post(v).confirm(self.ticket));
            served = true;
        }
        served
    }

    fn outdate_around(&mut self, node: NodeId) {
        self.stale.insert(node);
        let neighbours = self.board.topology().network.neighbours(node);
        neighbours.iter().for_each(|&far| self.stale.insert(far));
    }

    /// Finds each stale processor's next move, and says whether it got through them all.
    /// `may_run` learns whose code is about to run, and can end the work there.
    fn refresh(&mut self, mut may_run: impl FnMut(NodeId) -> bool) -> bool {
        let (board, network) = (self.board, &self.board.topology().network);
        while let Some(node) = self.stale.pop() {
            if !may_run(node) {
                self.stale.insert(node);
                return false;
            }
            let register = |node: NodeId| self.processors[node.index()].register();
            let far = |Port(port)| {
                let link = *network.links_at(node).get(port as usize)?;
                (!board.is_down(link)).then(|| register(network.neighbours(node)[port as usize]))
            };
            let place = Place { site: board.world.site(node), own: register(node), far };
            let version = self.processors[node.index()].owner.writer.version();
            let effect = self.stepper.run_loop(&place, &mut board.world.dice(node, version));
            let Effect { field, register, .. } = effect.unwrap_or_else(|error| abandon(error));
            self.next[node.index()] = field.zip(register);
            if self.next[node.index()].is_some() {
                self.enabled.insert(node);
            } else {
                self.enabled.remove(node);
                self.owed.remove(node);
            }
        }
        true
    }

    /// Some processor must be enabled.
    fn choose(&mut self) -> Vec<NodeId> {
        let enabled = self.enabled.members();
        let mut chosen = Vec::new();
        while chosen.is_empty() {
            match self.daemon {
                Daemon::Synchronous => chosen.extend(enabled),
                Daemon::Distributed => chosen.extend(enabled.iter().filter(|_| self.rng.random())),
                _ => chosen.push(enabled[self.rng.random_range(0..enabled.len() as u32) as usize]),
            }
        }
        chosen.sort_unstable();
        chosen
    }

    /// Takes a step, if a processor is enabled and the journal has room.
    fn step(&mut self) -> bool {
        let (board, journal) = (self.board, self.board.journal.as_ref());
        if self.enabled.members().is_empty() || journal.is_some_and(|journal| journal.is_full()) {
            return false;
        }
        if self.owed.members().is_empty() {
            self.hand.round += 1;
            self.enabled.members().iter().for_each(|&node| self.owed.insert(node));
        }
        self.tick();
        self.hand.tally.steps += 1;
        let mut pen = journal.map(|journal| journal.pen());
        for node in self.choose() {
            let next = self.next[node.index()].take().expect("an enabled processor has a move");
            debug!(node = %board.topology().name(node), "moves to {:?}", next.1);
            self.exact.settled.insert(next.0, self.hand.round);
            self.hand.tally.loops += 1;
            let owner = &mut self.processors[node.index()].owner;
            owner.make_move(board, &mut self.hand, next, pen.as_mut());
            self.owed.remove(node);
            self.outdate_around(node);
        }
        self.hand.sign(self.hand.tally.last_move, pen);
        self.exact.reach(&self.hand.tally, &self.base, self.hand.round);
        true
    }
}

impl<P: Program> Scheduler for Composite<'_, P> {
    fn release(&mut self) {
        self.board.topology().network.nodes().for_each(|node| self.stale.insert(node));
    }

    fn wake(&mut self, nodes: &[NodeId]) {
        nodes.iter().for_each(|&node| self.stale.insert(node));
    }

    // The monitor wakes everyone for a ticket, which `pause` sees for itself.
    fn wake_all(&mut self) {}

    fn pause(&mut self, halt: &dyn Fn() -> bool) -> Activity {
        // No step is taken while a fault is being dealt, so none meets a victim that is held.
        if self.serve_monitor() {
            return Activity::Busy;
        }
        let (board, moves) = (self.board, self.hand.tally.moves);
        let most = moves + (2 * self.processors.len() as u64).min(MOST_MOVES_IN_A_PAUSE);
        let running = std::cell::Cell::new(NodeId(0));
        let who = || format!("processor {}", board.topology().name(running.get()));
        let mut loops = 0u64;
        let mut may_run = |node| {
            running.set(node);
            loops += 1;
            !(loops.is_multiple_of(STEPS_BETWEEN_LOOKS) && halt())
        };
        board.guard(who, || {
            while self.refresh(&mut may_run) && self.hand.tally.moves < most && self.step() {}
        });
        if self.hand.tally.moves == moves { Activity::Calm } else { Activity::Busy }
    }

    fn reading(&self) -> Reading {
        Reading { tally: self.hand.tally, exact: Some(self.exact.clone()) }
    }

    fn begin_phase(&mut self) {
        while self.owed.pop().is_some() {}
        (self.hand.round, self.base, self.exact) = (0, self.hand.tally, Exact::default());
    }

    fn logical_time(&mut self) -> Option<u64> {
        Some(self.tick())
    }
}
