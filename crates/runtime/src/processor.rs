//! One processor: the protocol's step machine, and the runtime's bookkeeping around it.
//! Every engine, the replay and the loom models take their steps here.

use std::sync::Arc;

use selfstab_graph::NodeId;
use selfstab_protocol::internal::digest;
use selfstab_protocol::{Flow, Port, Protocol, Turn, Wake};
use tracing::debug;

use crate::access::{Access, Move};
use crate::board::{Board, Corruption};
use crate::engine::jitter::Jitter;
use crate::record::log::{Entry, Log};
use crate::register::{Versioned, Writer};
use crate::tally::{Gauge, Tally};

/// A loop in progress.
struct Loop<P: Protocol> {
    locals: P::Locals,
    /// The ticket under which the loop began at the top. `None` if it began elsewhere or was
    /// disturbed: the runtime keeps this, as a corrupt program counter cannot vouch for itself.
    ticket: Option<u64>,
    /// A move that waits to be published, and whether it ends the loop.
    pending: Option<Move<P::Register>>,
    flow: Flow,
    /// The register before this loop's first move.
    before: Option<Arc<Versioned<P::Register>>>,
}

impl<P: Protocol> Loop<P> {
    fn new(locals: P::Locals) -> Box<Self> {
        Box::new(Self { locals, ticket: None, pending: None, flow: Flow::Continue, before: None })
    }
}

/// What a thread brings to the processors that it runs.
pub(crate) struct Hand<'a, P: Protocol> {
    pub tally: Tally,
    /// Stamp log entries with the step count, and not with the clock.
    pub logical_time: bool,
    /// [`Processor::run`] stops once the tally has this many steps.
    pub most_steps: u64,
    gauge: &'a Gauge,
    jitter: Option<Jitter>,
    /// A processor between loops holds no locals, so a million of them can share a few.
    spare: Vec<Box<Loop<P>>>,
}

impl<'a, P: Protocol> Hand<'a, P> {
    pub(crate) fn new(gauge: &'a Gauge, jitter: Option<Jitter>) -> Self {
        Self {
            tally: Tally::default(),
            logical_time: false,
            most_steps: u64::MAX,
            gauge,
            jitter,
            spare: Vec::new(),
        }
    }

    fn stamp(&self, now: u64) -> u64 {
        if self.logical_time { self.tally.steps } else { now }
    }
}

impl<P: Protocol> Drop for Hand<'_, P> {
    fn drop(&mut self) {
        self.gauge.show(&self.tally);
    }
}

/// What came of asking a processor for a step.
pub(crate) enum Step<R> {
    Taken,
    /// Its next step is a move that may not be made yet.
    Held,
    Ended(Ended<R>),
}

/// A finished loop.
pub(crate) struct Ended<R> {
    /// It began at the top and was not disturbed. Only after such a loop may the processor rest.
    pub whole: bool,
    before: Option<Arc<Versioned<R>>>,
}

/// Why [`Processor::run`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pause {
    /// It has finished a whole loop, or a fault holds it. Either way a wake-up will follow if
    /// there is more to do.
    Rest,
    Stopped,
}

pub(crate) struct Processor<P: Protocol> {
    writer: Writer<P::Register>,
    /// `None` at the top of the loop.
    current: Option<Box<Loop<P>>>,
    pub log: Option<Box<Log<P>>>,
}

impl<P: Protocol> Processor<P> {
    /// With `locals` the processor starts in mid-loop, and without them at the top.
    pub(crate) fn new(writer: Writer<P::Register>, locals: Option<P::Locals>) -> Self {
        Self { writer, current: locals.map(Loop::new), log: None }
    }

    pub(crate) fn node(&self) -> NodeId {
        self.writer.node()
    }

    pub(crate) fn register(&self) -> &P::Register {
        self.writer.value()
    }

    pub(crate) fn is_mid_loop(&self) -> bool {
        self.current.is_some()
    }

    /// Steps until the processor may rest. After each loop that moved, calls `wake` for the
    /// neighbours concerned, from the highest port down; with no `wake`, none is asleep.
    #[inline]
    pub(crate) fn run(
        &mut self,
        board: &Board<P>,
        hand: &mut Hand<P>,
        mut wake: Option<impl FnMut(NodeId, Wake)>,
    ) -> Pause {
        while !board.is_stopped() && hand.tally.steps < hand.most_steps {
            if let Some(jitter) = &mut hand.jitter {
                jitter.between_steps();
            }
            match self.step(board, hand, |_| true) {
                Step::Taken => {}
                Step::Held => return Pause::Rest,
                Step::Ended(Ended { whole, before }) => {
                    if let (Some(before), Some(wake)) = (before, &mut wake) {
                        self.announce(board, &before.value, wake);
                    }
                    if whole {
                        return Pause::Rest;
                    }
                }
            }
        }
        Pause::Stopped
    }

    #[inline]
    fn announce(&self, board: &Board<P>, before: &P::Register, mut wake: impl FnMut(NodeId, Wake)) {
        for (port, &far) in board.topology.network.neighbours(self.node()).iter().enumerate().rev()
        {
            let ask = |far: &Arc<Versioned<_>>| {
                P::wake(before, self.register(), Port(port as u32), &far.value)
            };
            if let Some(how) = board.registers.peek(far, ask) {
                wake(far, how);
            }
        }
        if !P::IDEMPOTENT {
            wake(self.node(), Wake::BreadthFirst);
        }
    }

    /// Takes one atomic step. If that is a move, `admit` may put it off, and is asked again at
    /// the next call.
    #[inline]
    pub(crate) fn step(
        &mut self,
        board: &Board<P>,
        hand: &mut Hand<P>,
        admit: impl FnOnce(&Move<P::Register>) -> bool,
    ) -> Step<P::Register> {
        let (node, post) = (self.node(), board.post(self.node()));
        if post.has_mail() {
            post.deliver(|corruption| self.corrupt(board, hand, corruption));
        }
        let current = self.current.get_or_insert_with(|| {
            let mut fresh = hand.spare.pop().unwrap_or_else(|| Loop::new(P::Locals::default()));
            fresh.ticket = Some(board.ticket());
            fresh
        });
        let mut entry = None;
        if current.pending.is_none() {
            let mut access = Access {
                board,
                writer: &self.writer,
                pending: &mut current.pending,
                entry: self.log.is_some().then_some(Entry::Quiet),
            };
            let site = board.topology.site(node);
            current.flow = P::step(&mut current.locals, &site, Turn::new(&mut access));
            entry = access.entry;
        }
        if let Some(pending) = &current.pending {
            if post.is_held() {
                // Wake-ups that come during the hold are spent, so another loop must follow.
                current.ticket = None;
                return Step::Held;
            }
            if !admit(pending) {
                return Step::Held;
            }
        }
        hand.tally.steps += 1;
        if let Some(Move { field, register }) = current.pending.take() {
            let tally = &mut hand.tally;
            tally.moves += 1;
            tally.last_move = board.now();
            tally.peak_bits = tally.peak_bits.max(P::bits(&register, board.topology.port_bits));
            if self.log.is_some() {
                entry = Some(Entry::Move {
                    digest: digest(&register),
                    at: hand.stamp(hand.tally.last_move),
                });
            }
            if !board.quiet {
                let [from, to] = [self.writer.value(), &register].map(field.view);
                debug!(node = %board.topology.name(node), "moves its {} from {from:?} to {to:?}", field.name);
            }
            let replaced = self.writer.publish(&board.registers, register);
            current.before.get_or_insert(replaced);
        }
        if let (Some(log), Some(entry)) = (&mut self.log, entry) {
            log.push(entry);
        }
        match self.current.take_if(|current| current.flow == Flow::EndLoop) {
            Some(finished) => Step::Ended(self.end_loop(board, hand, finished)),
            None => Step::Taken,
        }
    }

    #[inline]
    fn end_loop(
        &mut self,
        board: &Board<P>,
        hand: &mut Hand<P>,
        mut finished: Box<Loop<P>>,
    ) -> Ended<P::Register> {
        hand.tally.loops += 1;
        hand.gauge.show(&hand.tally);
        if let Some(log) = &mut self.log {
            log.end_loop();
        }
        if let Some(ticket) = finished.ticket {
            board.post(self.node()).confirm(ticket);
        }
        let ended = Ended { whole: finished.ticket.is_some(), before: finished.before.take() };
        P::restart(&mut finished.locals);
        hand.spare.push(finished);
        ended
    }

    /// Replaces the register, the locals and the program counter, between two steps. Whoever
    /// sent the fault wakes the neighbours.
    #[cold]
    pub(crate) fn corrupt(&mut self, board: &Board<P>, hand: &Hand<P>, corruption: Corruption<P>) {
        if let Some(log) = &mut self.log {
            log.push_corruption(&corruption, hand.stamp(board.now()));
        }
        let Corruption { register, locals, .. } = corruption;
        debug!(node = %board.topology.name(self.node()), "is corrupted to {register:?}");
        self.writer.publish(&board.registers, register);
        self.current = Some(Loop::new(locals));
        board.raise_epoch();
    }
}
