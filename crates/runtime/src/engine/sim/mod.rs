//! The `sim` engine: one thread takes every step, in the order that a seeded daemon picks.

mod daemon;

use selfstab_graph::NodeId;
use selfstab_protocol::internal::Program;
use tracing::trace;

use crate::base::settings::Daemon;
use crate::base::tally::{Gauge, Tally};
use crate::base::watch::STEPS_BETWEEN_LOOKS;
use crate::engine::rehearsal::rehearse;
use crate::engine::scheduler::{Activity, Exact, Reading, Scheduler, Supervisor};
use crate::machine::access::Move;
use crate::machine::board::Board;
use crate::machine::hand::{Clock, Hand};
use crate::machine::journal::Journal;
use crate::machine::processor::{Processor, Step};
use crate::model::configuration::Configuration;
use daemon::Picker;

/// Keeps a pause short on a large network, so that progress is reported.
const MOST_PICKS_IN_A_PAUSE: u64 = 1 << 20;

/// Steps the processors on this thread, whenever `supervise` pauses.
pub(crate) fn run<P: Program>(
    board: &Board<P>,
    processors: &mut [Processor<P>],
    gauge: &Gauge,
    (daemon, seed): (Daemon, u64),
    supervise: Supervisor,
) {
    let mut hand = Hand::new(gauge, None);
    hand.clock = Clock::Steps;
    supervise(&mut Sim {
        board,
        hand,
        picker: Picker::new(daemon, &board.topology().network, seed),
        picks: 0,
        due: vec![None; processors.len()],
        rounds: Rounds::new(processors.len()),
        processors,
        target: None,
        base: Tally::default(),
        exact: Exact::default(),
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

    #[inline]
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
    board: &'a Board<P>,
    processors: &'a mut [Processor<P>],
    hand: Hand<'a, P>,
    picker: Picker,
    picks: u64,
    /// For a processor whose move the daemon has put off, the pick from which it may be made.
    due: Vec<Option<u64>>,
    rounds: Rounds,
    /// What the adversary takes for right.
    target: Option<Configuration<P>>,
    /// The tally when this phase began.
    base: Tally,
    exact: Exact,
}

impl<P: Program> Sim<'_, P> {
    /// Says whether the step was a move.
    #[inline]
    fn step(&mut self, node: NodeId) -> bool {
        self.hand.round = self.rounds.current;
        let Self { board, picker, picks, target, .. } = self;
        let (due, mut moved) = (&mut self.due[node.index()], None);
        let admit = |Move { field, register }: &Move<P::Register>| {
            let value = |register| (field.view)(register).digest();
            let right =
                || target.as_ref().is_some_and(|t| value(t.register(node)) == value(register));
            let delay = || *picks + picker.delay(&board.topology().network, node, right);
            if *due.get_or_insert_with(delay) <= *picks {
                (*due, moved) = (None, Some(field.name));
            }
            moved.is_some()
        };
        if let Step::Held = self.processors[node.index()].step(board, &mut self.hand, admit) {
            return false;
        }
        if let Some(field) = moved {
            self.exact.reach(&self.hand.tally, &self.base, self.rounds.current);
            self.exact.settled.insert(field, self.rounds.current);
        }
        self.rounds.note_step(node);
        moved.is_some()
    }

    /// After a cut or a mend the right values are others.
    fn brief_adversary(&mut self, halt: &dyn Fn() -> bool) {
        let down = self.board.down();
        if self.target.as_ref().is_none_or(|target| target.down() != down) {
            self.target = Some(rehearse(&self.board.world, &down, halt));
        }
    }
}

impl<P: Program> Scheduler for Sim<'_, P> {
    // No simulated processor sleeps, and none steps outside `pause`.
    fn release(&mut self) {}
    fn wake(&mut self, _: &[NodeId]) {}
    fn wake_all(&mut self) {}

    fn pause(&mut self, halt: &dyn Fn() -> bool) -> Activity {
        let (board, moves) = (self.board, self.hand.tally.moves);
        let running = std::cell::Cell::new(NodeId(0));
        let who = || format!("processor {}", board.topology().name(running.get()));
        board.guard(who, || {
            if self.picker.daemon == Daemon::Adversary {
                self.brief_adversary(halt);
            }
            for _ in 0..(2 * self.picker.lap).min(MOST_PICKS_IN_A_PAUSE) {
                self.picks += 1;
                running.set(self.picker.pick());
                // The monitor has its say as soon as the journal is full.
                let full = self.step(running.get())
                    && board.journal.as_ref().is_some_and(Journal::is_full);
                if full || self.picks.is_multiple_of(STEPS_BETWEEN_LOOKS) && halt() {
                    break;
                }
            }
        });
        if self.hand.tally.moves == moves { Activity::Calm } else { Activity::Busy }
    }

    fn reading(&self) -> Reading {
        Reading { tally: self.hand.tally, exact: Some(self.exact.clone()) }
    }

    fn begin_phase(&mut self) {
        self.rounds = Rounds::new(self.processors.len());
        (self.base, self.exact) = (self.hand.tally, Exact::default());
    }

    fn logical_time(&mut self) -> Option<u64> {
        Some(self.hand.tally.steps)
    }
}
