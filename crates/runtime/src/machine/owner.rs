//! A register's owner: every way in which a register is replaced, with the accounts kept of it.

use std::sync::Arc;

use selfstab_protocol::internal::{Program, digest};
use tracing::debug;

use super::board::Board;
use super::hand::Hand;
use super::journal::{Line, Pen};
use super::log::{Entry, Log};
use super::post::Corruption;
use super::register::Writer;
use crate::model::configuration::Versioned;

pub(crate) struct Owner<P: Program> {
    pub writer: Writer<P::Register>,
    /// `Some` when the run is recorded.
    pub log: Option<Box<Log<P>>>,
}

impl<P: Program> Owner<P> {
    /// Makes a move: counts it, logs it, publishes it, and enters it in the journal if there is a
    /// `pen`. Returns the register that it replaces.
    #[inline]
    pub(crate) fn make_move(
        &mut self,
        board: &Board<P>,
        hand: &mut Hand<P>,
        (field, register): (&'static str, P::Register),
        pen: Option<&mut Pen<P::Register>>,
    ) -> Arc<Versioned<P::Register>> {
        hand.count_move(board, self.log.is_some() || pen.is_some());
        hand.tally.peak_bits = hand.tally.peak_bits.max(board.world.bits(&register));
        if let Some(log) = &mut self.log {
            let at = hand.stamp(hand.tally.last_move, pen.as_deref());
            log.push(Entry::Move { digest: digest(&register), at });
        }
        let replaced = self.writer.publish(&board.registers, register);
        if let Some(pen) = pen {
            let (node, register) = (self.writer.node(), self.writer.shared());
            pen.write(Line::Move { node, register, field });
        }
        replaced
    }

    /// Publishes the register of `corruption`, and returns its locals.
    #[cold]
    pub(crate) fn suffer(
        &mut self,
        board: &Board<P>,
        hand: &mut Hand<P>,
        corruption: Corruption<P>,
    ) -> P::Locals {
        let mut pen = board.journal.as_ref().map(|journal| journal.pen());
        let (node, now) = (self.writer.node(), board.now());
        if let Some(log) = &mut self.log {
            log.push_corruption(&corruption, hand.stamp(now, pen.as_ref()));
        }
        let Corruption { register, locals, .. } = corruption;
        debug!(node = %board.topology().name(node), "is corrupted to {register:?}");
        self.writer.publish(&board.registers, register);
        if let Some(pen) = &mut pen {
            pen.write(Line::Corruption { node, register: self.writer.shared() });
        }
        hand.sign(now, pen);
        locals
    }
}
