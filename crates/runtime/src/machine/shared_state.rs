//! Everything that the processors and the monitor share.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Release, SeqCst};
use std::time::Instant;

use selfstab_graph::{LinkId, NodeId};
use selfstab_protocol::Port;
use selfstab_protocol::internal::Program;

use super::journal::{Journal, JournalGuard};
use super::mailbox::Mailbox;
use super::register::{RegisterWriter, Registers};
use crate::base::failure::catch_failure;
use crate::base::settings::RegisterKind;
use crate::base::sync::{AtomicBool, AtomicU32, AtomicU64, Mutex, fence};
use crate::base::topology::Topology;
use crate::base::verdict::Verdict;
use crate::model::bound_program::BoundProgram;
use crate::model::configuration::Configuration;
use crate::model::configuration::Versioned;

/// What one read over a link saw.
pub(crate) struct LinkRead<R> {
    /// The link's version, which is odd while it is down.
    pub link: u32,
    /// `None` while it is down.
    pub register: Option<Arc<Versioned<R>>>,
}

pub(crate) struct SharedState<P: Program> {
    pub program: Arc<BoundProgram<P>>,
    pub registers: Registers<P::Register>,
    /// Only a protocol that is not silent has one.
    pub journal: Option<Journal<P::Register>>,
    /// Times are counted from here.
    pub origin: Instant,
    /// Set for runs that the user did not ask for, which then emit no tracing events.
    pub quiet: bool,
    /// Each link's version; empty if no fault will touch a link.
    links: Vec<AtomicU32>,
    mailboxes: Vec<Mailbox<P>>,
    /// Rises when the monitor asks for fresh loops, and with each step in the journal.
    epoch: AtomicU64,
    stop: AtomicBool,
    failure: Mutex<Option<Verdict>>,
}

impl<P: Program> SharedState<P> {
    pub(crate) fn new(
        program: Arc<BoundProgram<P>>,
        kind: RegisterKind,
        registers: impl Iterator<Item = P::Register>,
        links_may_fail: bool,
    ) -> (Self, Vec<RegisterWriter<P::Register>>) {
        let (registers, writers) = Registers::new(kind, registers);
        let network = &program.topology.network;
        let links = if links_may_fail { network.link_count() } else { 0 };
        let shared = Self {
            registers,
            journal: None,
            origin: Instant::now(),
            quiet: false,
            links: (0..links).map(|_| AtomicU32::new(0)).collect(),
            mailboxes: network.nodes().map(|_| Mailbox::new()).collect(),
            epoch: AtomicU64::new(0),
            stop: AtomicBool::new(false),
            failure: Mutex::new(None),
            program,
        };
        (shared, writers)
    }

    #[inline]
    pub(crate) fn topology(&self) -> &Topology {
        &self.program.topology
    }

    #[inline]
    pub(crate) fn mailbox(&self, node: NodeId) -> &Mailbox<P> {
        &self.mailboxes[node.index()]
    }

    /// Nanoseconds since the origin.
    #[inline]
    pub(crate) fn now(&self) -> u64 {
        self.origin.elapsed().as_nanos() as u64
    }

    /// One atomic read of the link on `port` and the register beyond it. `None` if there is no
    /// such port.
    pub(crate) fn read(&self, node: NodeId, Port(port): Port) -> Option<LinkRead<P::Register>> {
        let network = &self.topology().network;
        let far = *network.neighbours(node).get(port as usize)?;
        let fetch = || Some(self.registers.peek(far, Arc::clone));
        if !self.links_may_fail() {
            return Some(LinkRead { link: 0, register: fetch() });
        }
        let state = &self.links[network.links_at(node)[port as usize].index()];
        loop {
            let version = state.load(Acquire);
            if version % 2 == 1 {
                return Some(LinkRead { link: version, register: None });
            }
            let register = fetch();
            // Without a second load of the link, a value written after a cut could cross the cut link.
            fence(SeqCst);
            if state.load(Acquire) == version {
                return Some(LinkRead { link: version, register });
            }
        }
    }

    #[inline]
    pub(crate) fn links_may_fail(&self) -> bool {
        !self.links.is_empty()
    }

    /// Takes a live link down, or brings a dead one up.
    pub(crate) fn flip(&self, link: LinkId) {
        self.links[link.index()].fetch_add(1, AcqRel);
    }

    pub(crate) fn is_down(&self, link: LinkId) -> bool {
        self.links.get(link.index()).is_some_and(|state| state.load(Acquire) % 2 == 1)
    }

    /// The links that are down, in ascending order.
    pub(crate) fn down(&self) -> Vec<LinkId> {
        (0..self.links.len() as u32).map(LinkId).filter(|&link| self.is_down(link)).collect()
    }

    /// Asks for fresh loops. One that begins under the new epoch sees all that the caller has
    /// seen: the fence keeps the caller's register loads from drifting past the request.
    pub(crate) fn next_epoch(&self) -> u64 {
        fence(SeqCst);
        self.epoch.fetch_add(1, AcqRel) + 1
    }

    #[inline]
    pub(crate) fn epoch(&self) -> u64 {
        self.epoch.load(Acquire)
    }

    /// The locked journal, if the run has one.
    #[inline]
    pub(crate) fn lock_journal(&self) -> Option<JournalGuard<'_, P::Register>> {
        self.journal.as_ref().map(Journal::lock)
    }

    /// Whether `journal`, if there is one, lets `node` move.
    #[inline]
    pub(crate) fn admits(
        &self,
        journal: &mut Option<JournalGuard<P::Register>>,
        node: NodeId,
    ) -> bool {
        let has_confirmed = |epoch| self.mailbox(node).has_confirmed(epoch);
        journal.as_mut().is_none_or(|journal| journal.admits(node, has_confirmed))
    }

    /// Ends a step in `journal`, if there is one. The new epoch is released after the step's
    /// writes, so a loop that begins in it sees them.
    #[inline]
    pub(crate) fn end_step(
        &self,
        journal: Option<JournalGuard<P::Register>>,
        time: u64,
        round: u64,
    ) {
        if let Some(journal) = journal {
            journal.end_step(time, self.epoch.fetch_add(1, AcqRel) + 1, round);
        }
    }

    /// Reads every register and link, one after another. The result need not be a snapshot.
    pub(crate) fn collect(&self) -> Configuration<P> {
        let network = &self.topology().network;
        let registers = network.nodes().map(|node| self.registers.peek(node, Arc::clone));
        Configuration::new(self.program.clone(), registers.collect(), self.down())
    }

    /// The first node whose register has been replaced since `sample`.
    pub(crate) fn first_change(&self, sample: &Configuration<P>) -> Option<NodeId> {
        // Keeps the register loads below from drifting before the caller's check of confirmations.
        fence(SeqCst);
        let mut nodes = self.topology().network.nodes();
        // The same allocation has the same version, which spares a load from far away.
        let differs = |node, now: &Arc<Versioned<_>>| {
            !sample.holds(node, now) && now.version != sample.version(node)
        };
        nodes.find(|&node| self.registers.peek(node, |now| differs(node, now)))
    }

    /// Tells every processor to stop. The engine must then wake those that sleep.
    pub(crate) fn stop(&self) {
        self.stop.store(true, Release);
    }

    #[inline]
    pub(crate) fn is_stopped(&self) -> bool {
        self.stop.load(Acquire)
    }

    /// Runs `work`. If it panics or meets a rule's error, stops the run and keeps the first such
    /// failure. `who` was running then.
    pub(crate) fn guard(&self, who: &dyn Fn() -> String, work: &mut dyn FnMut()) {
        if let Err(failure) = catch_failure(who, work) {
            self.failure.lock().get_or_insert(failure);
            self.stop();
        }
    }

    /// As [`Self::guard`], for `work` that keeps `running` set to the processor whose code it runs.
    pub(crate) fn guard_processors(&self, work: &mut dyn FnMut(&Cell<NodeId>)) {
        let running = Cell::new(NodeId(0));
        let who = || format!("processor {}", self.topology().name(running.get()));
        self.guard(&who, &mut || work(&running));
    }

    pub(crate) fn failure(&self) -> Option<Verdict> {
        self.failure.lock().clone()
    }
}
