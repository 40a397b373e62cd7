//! The central model on real threads: a processor runs each loop with its links locked.
//!
//! Two neighbours share a link, so they never move at once. Processors that are not neighbours
//! share no lock, and their moves commute. `docs/monitor.md` has the argument.

use selfstab_graph::{LinkId, NodeId};
use selfstab_protocol::Wake;
use selfstab_protocol::internal::Program;

use super::whole_loop::LoopRunner;
use crate::base::sync::{Mutex, MutexGuard};
use crate::machine::processor::{Processor, RunResult};
use crate::machine::shared_state::SharedState;
use crate::machine::worker::{Clock, WorkerContext};

/// A lock for each link. It holds the timestamp of the last write that was made under it.
///
/// parking_lot hands a lock to a thread that has waited for long, so no processor starves.
pub(crate) struct LinkLocks(Vec<Mutex<u64>>);

/// Links in the one order in which every thread locks them, which rules out a deadlock.
pub(super) struct LockOrder(Vec<LinkId>);

impl LockOrder {
    pub(super) fn of(links: &[LinkId]) -> Self {
        let mut links = links.to_vec();
        links.sort_unstable();
        Self(links)
    }
}

pub(super) struct LockedLinks<'a>(Vec<MutexGuard<'a, u64>>);

impl LinkLocks {
    pub(super) fn new(links: usize) -> Self {
        Self((0..links).map(|_| Mutex::new(0)).collect())
    }

    pub(super) fn lock(&self, links: &LockOrder) -> LockedLinks<'_> {
        LockedLinks(links.0.iter().map(|link| self.0[link.index()].lock()).collect())
    }
}

impl LockedLinks<'_> {
    /// A timestamp for a write at the time `now`. It is later than that of every earlier write
    /// under these locks, however coarse the clock is, so a replay keeps their order.
    pub(super) fn next_timestamp(&mut self, now: u64) -> u64 {
        let timestamp = self.0.iter().map(|last| **last + 1).fold(now, u64::max);
        self.0.iter_mut().for_each(|last| **last = timestamp);
        timestamp
    }
}

/// What one processor's thread keeps in this model.
pub(super) struct CentralProcessor<'a, P: Program> {
    shared: &'a SharedState<P>,
    locks: &'a LinkLocks,
    links: LockOrder,
    runner: LoopRunner<'a, P>,
}

impl<'a, P: Program> CentralProcessor<'a, P> {
    pub(super) fn new(shared: &'a SharedState<P>, locks: &'a LinkLocks, node: NodeId) -> Self {
        let links = LockOrder::of(shared.topology().network.links_at(node));
        Self { shared, locks, links, runner: LoopRunner::new(shared) }
    }

    /// Runs one loop as one atomic step. If it moves, calls `wake` as [`Processor::run`] does.
    pub(super) fn run(
        &mut self,
        processor: &mut Processor<P>,
        worker: &mut WorkerContext<P>,
        wake: Option<impl FnMut(NodeId, Wake)>,
    ) -> RunResult {
        let (shared, node) = (self.shared, processor.node());
        worker.delay();
        if shared.is_stopped() {
            return RunResult::Stopped;
        }
        let (mailbox, epoch) = (shared.mailbox(node), shared.epoch());
        let mut locked = self.locks.lock(&self.links);
        if mailbox.has_mail() {
            worker.clock = Clock::At(locked.next_timestamp(shared.now()));
            mailbox.deliver(|fault| drop(processor.owner.corrupt(shared, worker, fault)));
        }
        let Some(next) = self.runner.next_move(processor) else {
            mailbox.confirm(epoch);
            return RunResult::Idle;
        };
        // Whoever holds or refuses a processor wakes it later.
        let mut journal = shared.lock_journal();
        if mailbox.is_held() || !shared.admits(&mut journal, node) {
            return RunResult::Idle;
        }
        if processor.owner.log.is_some() {
            worker.clock = Clock::At(locked.next_timestamp(shared.now()));
        }
        worker.counters.steps += 1;
        let before = processor.owner.make_composite_move(shared, worker, next, journal.as_mut());
        shared.end_step(journal, worker.counters.last_move, 0);
        drop(locked);
        worker.publish_counters();
        mailbox.confirm(epoch);
        if let Some(wake) = wake {
            processor.wake_readers(shared, &before.value, wake);
        }
        RunResult::Idle
    }
}
