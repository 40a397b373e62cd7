//! A small network in a chosen state, and its processors on loom's threads.

use std::sync::{Arc, OnceLock};

use loom::thread::JoinHandle;
use selfstab_graph::{Network, NodeId};
use selfstab_protocol::{Connectivity, Dfs, Protocol};
use serde_json::{Value, from_value, json};

use super::spawn;
use crate::base::sync::{sleepers, yield_now};
use crate::base::tally::Gauge;
use crate::base::watch::Watch;
use crate::control::monitor::{Goal, Monitor};
use crate::engine::threads::bell::{self, Bell};
use crate::engine::threads::life;
use crate::engine::threads::scheduler::Threads;
use crate::machine::board::Board;
use crate::machine::hand::Hand;
use crate::machine::processor::{Processor, Step};
use crate::model::world::World;
use crate::{Configuration, RegisterKind, Settings, Wait};

pub(super) const PAIR: &[[u32; 2]] = &[[0, 1]];
/// Two links, so that the child's count is 1 and it copies the root's bcc.
pub(super) const DOUBLE: &[[u32; 2]] = &[[0, 1], [0, 1]];
pub(super) const TRIANGLE: &[[u32; 2]] = &[[0, 1], [1, 2], [2, 0]];

/// A start state. Node 0 is the root.
pub(super) struct Scene<P: Protocol> {
    world: Arc<World<P>>,
    /// A processor with no locals is at the top of its loop.
    states: Vec<(P::Register, Option<P::Locals>)>,
    pub kind: RegisterKind,
    pub links_may_fail: bool,
    /// Only a ring ends a sleep.
    pub strict: bool,
}

impl<P: Protocol> Scene<P> {
    /// `registers` is an array, in the form that a report gives them.
    pub(super) fn new(links: &[[u32; 2]], registers: Value) -> Self {
        let registers: Vec<P::Register> = from_value(registers).unwrap();
        let links = links.iter().map(|ends| ends.map(NodeId)).collect();
        let network = Network::new(registers.len() as u32, links).unwrap();
        Self {
            world: World::new((), network.into(), &Settings::default()).unwrap(),
            states: registers.into_iter().map(|register| (register, None)).collect(),
            kind: RegisterKind::ArcSwap,
            links_may_fail: false,
            strict: false,
        }
    }

    /// Puts `node` in mid-loop, with default locals but for those in the object `changes`.
    pub(super) fn with_locals(mut self, node: usize, changes: Value) -> Self {
        let mut locals = serde_json::to_value(P::Locals::default()).unwrap();
        for (name, value) in changes.as_object().unwrap() {
            *locals.get_mut(name).unwrap() = value.clone();
        }
        self.states[node].1 = Some(from_value(locals).unwrap());
        self
    }

    pub(super) fn seat(&self) -> (Board<P>, Vec<Processor<P>>) {
        let registers = self.states.iter().map(|state| state.0.clone());
        let (board, writers) =
            Board::new(self.world.clone(), self.kind, registers, self.links_may_fail);
        let seat = |(writer, state): (_, &(_, Option<_>))| Processor::new(writer, state.1.clone());
        (board, writers.into_iter().zip(&self.states).map(seat).collect())
    }

    pub(super) fn start(&self, wait: Wait) -> Cast<P> {
        let (board, processors) = self.seat();
        Cast::start(board, processors, (wait, self.strict))
    }
}

/// The legitimate registers of [`PAIR`] under `dfs`.
pub(super) fn stable_pair() -> Scene<Dfs> {
    Scene::new(
        PAIR,
        json!([{"path": [], "count": 0, "bcc": []}, {"path": [0], "count": 0, "bcc": [0]}]),
    )
}

/// Processors that are running.
pub(super) struct Cast<P: Protocol> {
    pub board: Arc<Board<P>>,
    pub gauges: Arc<[Gauge]>,
    bells: Arc<[Bell]>,
    strict: bool,
    threads: Vec<JoinHandle<Processor<P>>>,
}

impl<P: Protocol> Cast<P> {
    /// Gives each processor a thread, as the `threads` engine does.
    pub(super) fn start(
        board: Board<P>,
        processors: Vec<Processor<P>>,
        (wait, strict): (Wait, bool),
    ) -> Self {
        let (bells, ears): (Vec<_>, Vec<_>) = processors.iter().map(|_| bell::pair()).unzip();
        let (board, bells) = (Arc::new(board), Arc::<[Bell]>::from(bells));
        let gauges: Arc<[Gauge]> = ears.iter().map(|_| Gauge::default()).collect();
        let threads = processors.into_iter().zip(ears).map(|(mut processor, ear)| {
            let (board, bells, gauges) = (board.clone(), bells.clone(), gauges.clone());
            spawn(move || {
                let mut hand = Hand::new(&gauges[processor.node().index()], None);
                life::live(&mut processor, &board, &mut hand, (&bells, &ear), (wait, strict));
                processor
            })
        });
        Self { threads: threads.collect(), board, bells, gauges, strict }
    }

    pub(super) fn monitor<T>(
        &self,
        goal: &mut Goal<P>,
        work: impl FnOnce(&mut Monitor<P>) -> T,
    ) -> T {
        let gate = OnceLock::new();
        let scheduler = &mut Threads::new(&self.bells, &self.gauges, &gate, self.strict);
        work(&mut Monitor { board: &self.board, scheduler, watch: &mut Watch::default(), goal })
    }

    pub(super) fn shut_down(&mut self) -> Vec<Processor<P>> {
        life::shut_down(&self.board, &self.bells);
        self.threads.drain(..).map(|thread| thread.join().unwrap()).collect()
    }

    /// With no monitor to wake anyone, waits for all to fall asleep, and gives the registers.
    pub(super) fn when_asleep(&mut self) -> Configuration<P> {
        while sleepers() < self.threads.len() {
            yield_now();
        }
        // Shutting down wakes everyone, but nobody takes another step.
        self.shut_down();
        self.board.collect()
    }
}

pub(super) fn assert_at_rest<P: Protocol>(last: &Configuration<P>) {
    assert_eq!(last.first_enabled(), None, "the registers are wrong");
}

/// The registers are legitimate, and hold the reference's answers.
pub(super) fn assert_right<P: Connectivity>(last: &Configuration<P>) {
    assert_at_rest(last);
    assert_eq!(last.verify(&last.answers()), Ok(()), "the registers are wrong");
}

/// Has each stopped processor finish its loop and run another, and checks that the registers are
/// still those that the monitor declared stable.
pub(super) fn assert_closed<P: Protocol>(
    board: &Board<P>,
    processors: Vec<Processor<P>>,
    declared: &Configuration<P>,
) {
    let gauge = Gauge::default();
    let mut hand = Hand::new(&gauge, None);
    for mut processor in processors {
        for _ in 0..2 {
            while let Step::Taken = processor.step(board, &mut hand, |_| true) {}
        }
    }
    let moved = hand.tally.moves > 0 || board.first_change(declared).is_some();
    assert!(!moved, "a move followed the verdict");
}
