//! One processor under read/write atomicity. Every engine, the replay and the loom models take
//! their steps here.

use std::sync::Arc;

use selfstab_graph::NodeId;
use selfstab_protocol::internal::Program;
use selfstab_protocol::{Flow, Port, Turn, Wake};
use tracing::debug;

use super::access::{Access, Move};
use super::board::Board;
use super::hand::Hand;
use super::log::Entry;
use super::owner::Owner;
use super::post::Corruption;
use super::program_loop::{Loop, Standing};
use super::register::Writer;
use super::station::Station;
use crate::model::configuration::Versioned;

/// What came of asking a processor for a step.
pub(crate) enum Step<R> {
    Taken,
    /// Its next step is a move that may not be made yet.
    Held,
    Ended(Ended<R>),
}

/// A finished loop.
pub(crate) struct Ended<R> {
    /// Its [`Standing`] was whole. Only after such a loop may the processor rest.
    pub whole: bool,
    before: Option<Arc<Versioned<R>>>,
}

/// Why [`Processor::run`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pause {
    /// It has finished a whole loop, or is held. Either way a wake-up will follow if there is
    /// more to do.
    Rest,
    Stopped,
}

pub(crate) struct Processor<P: Program> {
    pub owner: Owner<P>,
    /// `None` at the top of the loop.
    current: Option<Box<Loop<P>>>,
}

impl<P: Program> Processor<P> {
    /// With `locals` the processor starts in mid-loop, and without them at the top.
    pub(crate) fn new(writer: Writer<P::Register>, locals: Option<P::Locals>) -> Self {
        Self { owner: Owner { writer, log: None }, current: locals.map(Loop::corrupt) }
    }

    pub(crate) fn node(&self) -> NodeId {
        self.owner.writer.node()
    }

    pub(crate) fn register(&self) -> &P::Register {
        self.owner.writer.value()
    }

    /// `None` at the top of the loop.
    pub(crate) fn locals(&self) -> Option<&P::Locals> {
        self.current.as_ref().map(|current| &current.locals)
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
        let station = Station::of(&self.owner, board);
        while !board.is_stopped() && hand.tally.steps < hand.most_steps {
            if let Some(jitter) = &mut hand.jitter {
                jitter.between_steps();
            }
            let most = hand.stride.min(hand.most_steps - hand.tally.steps);
            match self.steps(&station, hand, most, |_| true) {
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
        let neighbours = board.topology().network.neighbours(self.node());
        for (port, &far) in neighbours.iter().enumerate().rev() {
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
        self.steps(&Station::of(&self.owner, board), hand, 1, admit)
    }

    /// Takes up to `most` steps, and none after a move or the end of the loop.
    #[inline(always)]
    fn steps(
        &mut self,
        station: &Station<P>,
        hand: &mut Hand<P>,
        most: u64,
        admit: impl FnOnce(&Move<P::Register>) -> bool,
    ) -> Step<P::Register> {
        let &Station { board, post, .. } = station;
        if post.has_mail() {
            post.deliver(|corruption| self.corrupt(board, hand, corruption));
        }
        let current = self.current.get_or_insert_with(|| hand.begin_loop(board.ticket()));
        if current.notes.pending.is_none() {
            compute(&mut self.owner, current, station, hand, most);
        }
        if current.notes.pending.is_some()
            && !try_move(&mut self.owner, current, board, hand, admit)
        {
            return Step::Held;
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
        if finished.before.is_none() {
            hand.time_moves(board);
        }
        hand.show();
        if let Some(log) = &mut self.owner.log {
            log.end_loop();
        }
        if let Standing::Whole { ticket } = finished.standing {
            board.post(self.node()).confirm(ticket);
        }
        let whole = matches!(finished.standing, Standing::Whole { .. });
        let ended = Ended { whole, before: finished.before.take() };
        hand.keep_spare(finished);
        ended
    }

    /// Replaces the register, the locals and the program counter, between two steps. Whoever
    /// sent the fault wakes the neighbours.
    #[cold]
    pub(crate) fn corrupt(&mut self, board: &Board<P>, hand: &mut Hand<P>, fault: Corruption<P>) {
        self.current = Some(Loop::corrupt(self.owner.suffer(board, hand, fault)));
    }
}

/// Runs the protocol's code for up to `most` steps. A move is left pending; any other step is
/// logged and counted.
#[inline(always)]
fn compute<P: Program>(
    owner: &mut Owner<P>,
    current: &mut Loop<P>,
    station: &Station<P>,
    hand: &mut Hand<P>,
    most: u64,
) {
    let mut access = Access {
        station,
        writer: &owner.writer,
        notes: &mut current.notes,
        prompt: hand.prompt.as_deref_mut(),
        entry: owner.log.is_some().then_some(Entry::Quiet),
    };
    let (code, site) = (&station.board.world.code, &station.site);
    for _ in 0..most {
        current.flow = P::step(code, &mut current.locals, site, Turn::new(&mut access));
        if access.notes.pending.is_some() {
            return;
        }
        if let (Some(log), Some(entry)) = (&mut owner.log, &mut access.entry) {
            log.push(std::mem::replace(entry, Entry::Quiet));
        }
        hand.tally.count_step(current.flow);
        if current.flow == Flow::EndLoop {
            return;
        }
    }
}

/// Makes the pending move, unless a fault, the daemon or the journal puts it off.
#[inline]
fn try_move<P: Program>(
    owner: &mut Owner<P>,
    current: &mut Loop<P>,
    board: &Board<P>,
    hand: &mut Hand<P>,
    admit: impl FnOnce(&Move<P::Register>) -> bool,
) -> bool {
    let node = owner.writer.node();
    if board.post(node).is_held() {
        current.standing = Standing::WasHeld;
        return false;
    }
    if !current.notes.pending.as_ref().is_some_and(admit) {
        return false;
    }
    let mut pen = board.journal.as_ref().and_then(|journal| journal.admit(node));
    if board.journal.is_some() && pen.is_none() {
        current.standing = Standing::WasHeld;
        return false;
    }
    let Move { field, register } = current.notes.pending.take().expect("the move is pending");
    if !board.quiet {
        let [from, to] = [owner.writer.value(), &register].map(field.view);
        debug!(node = %board.topology().name(node), "moves its {} from {from:?} to {to:?}", field.name);
    }
    hand.tally.count_step(current.flow);
    let replaced = owner.make_move(board, hand, (field.name, register), pen.as_mut());
    hand.sign(hand.tally.last_move, pen);
    current.before.get_or_insert(replaced);
    true
}
