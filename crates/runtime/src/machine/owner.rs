//! Every way in which a register is replaced, with the counters, the log and the journal kept up.

use std::sync::Arc;

use selfstab_protocol::internal::{Program, digest};
use tracing::debug;

use super::journal::{JournalEntry, JournalGuard};
use super::log::{Entry, Log};
use super::mailbox::Corruption;
use super::register::RegisterWriter;
use super::shared_state::SharedState;
use super::worker::WorkerContext;
use crate::model::configuration::Versioned;
use crate::model::step::Move;

pub(crate) struct RegisterOwner<P: Program> {
    pub writer: RegisterWriter<P::Register>,
    /// `Some` when the run is recorded.
    pub log: Option<Box<Log<P>>>,
}

impl<P: Program> RegisterOwner<P> {
    /// Makes a move: counts it, logs it, publishes it, and enters it in `journal` if there is one.
    /// Returns the register that it replaces.
    #[inline(always)]
    pub(crate) fn make_move(
        &mut self,
        shared: &SharedState<P>,
        worker: &mut WorkerContext<P>,
        (field, register): (&'static str, P::Register),
        journal: Option<&mut JournalGuard<P::Register>>,
    ) -> Arc<Versioned<P::Register>> {
        worker.count_move(shared, self.log.is_some() || journal.is_some());
        worker.counters.peak_bits = worker.counters.peak_bits.max(shared.program.bits(&register));
        if let Some(log) = &mut self.log {
            let at = worker.timestamp(worker.counters.last_move, journal.as_deref());
            log.push(Entry::Move { digest: digest(&register), at });
        }
        let replaced = self.writer.publish(&shared.registers, register);
        if let Some(journal) = journal {
            let (node, register) = (self.writer.node(), self.writer.shared());
            journal.push(JournalEntry::Move { node, register, field });
            worker.report_work(journal);
        }
        replaced
    }

    /// As [`Self::make_move`], for the result of a whole loop in a composite model.
    #[inline(never)]
    pub(crate) fn make_composite_move(
        &mut self,
        shared: &SharedState<P>,
        worker: &mut WorkerContext<P>,
        Move { node, field, register, .. }: Move<P::Register>,
        journal: Option<&mut JournalGuard<P::Register>>,
    ) -> Arc<Versioned<P::Register>> {
        debug!(node = %shared.topology().name(node), "moves to {register:?}");
        worker.counters.loops += 1;
        self.make_move(shared, worker, (field, register), journal)
    }

    /// Publishes the register of `corruption`, and returns its locals.
    #[cold]
    pub(crate) fn corrupt(
        &mut self,
        shared: &SharedState<P>,
        worker: &mut WorkerContext<P>,
        corruption: Corruption<P>,
    ) -> P::Locals {
        let mut journal = shared.lock_journal();
        let (node, now) = (self.writer.node(), shared.now());
        if let Some(log) = &mut self.log {
            log.push_corruption(&corruption, worker.timestamp(now, journal.as_ref()));
        }
        let Corruption { register, locals, .. } = corruption;
        debug!(node = %shared.topology().name(node), "is corrupted to {register:?}");
        self.writer.publish(&shared.registers, register);
        if let Some(journal) = &mut journal {
            journal.push(JournalEntry::Corruption { node, register: self.writer.shared() });
            worker.report_work(journal);
        }
        shared.end_step(journal, now, worker.round);
        locals
    }
}
