//! Everything that the processors and the monitor share.

use std::sync::Arc;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release, SeqCst};
use std::time::Instant;

use selfstab_graph::{LinkId, NodeId};
use selfstab_protocol::{Port, Protocol};

use crate::configuration::Configuration;
use crate::register::{Registers, Versioned, Writer};
use crate::settings::RegisterKind;
use crate::sync::{AtomicBool, AtomicU32, AtomicU64, Mutex, fence};
use crate::topology::Topology;

/// The state that a fault forces on a processor.
pub(crate) struct Corruption<P: Protocol> {
    /// Which of the run's faults this is.
    pub fault: u32,
    pub register: P::Register,
    pub locals: P::Locals,
}

/// The runtime's dealings with one processor. No protocol sees it.
pub(crate) struct Post<P: Protocol> {
    /// The latest ticket that was current when a finished, whole loop began.
    confirmed: AtomicU64,
    /// Spares the processor a lock at every step.
    has_mail: AtomicBool,
    mail: Mutex<Option<Box<Corruption<P>>>>,
    held: AtomicBool,
}

impl<P: Protocol> Post<P> {
    /// Release: whoever sees the ticket confirmed also sees every move of that loop.
    #[inline]
    pub(crate) fn confirm(&self, ticket: u64) {
        if self.confirmed.load(Relaxed) != ticket {
            self.confirmed.store(ticket, Release);
        }
    }

    pub(crate) fn has_confirmed(&self, ticket: u64) -> bool {
        self.confirmed.load(Acquire) >= ticket
    }

    /// Leaves a corruption for the processor to apply to itself, which keeps it the single
    /// writer, and holds its moves until [`Post::release`].
    pub(crate) fn send(&self, corruption: Corruption<P>) {
        *self.mail.lock() = Some(Box::new(corruption));
        self.held.store(true, Relaxed);
        self.has_mail.store(true, Release);
    }

    /// Whether a corruption has been sent and is not yet in the register.
    #[inline]
    pub(crate) fn has_mail(&self) -> bool {
        self.has_mail.load(Acquire)
    }

    /// Hands the waiting corruption to `apply`, and only then marks it as delivered.
    pub(crate) fn deliver(&self, apply: impl FnOnce(Corruption<P>)) {
        let mail = self.mail.lock().take();
        if let Some(corruption) = mail {
            apply(*corruption);
        }
        self.has_mail.store(false, Release);
    }

    #[inline]
    pub(crate) fn is_held(&self) -> bool {
        self.held.load(Acquire)
    }

    pub(crate) fn release(&self) {
        self.held.store(false, Release);
    }
}

/// What one read over a link saw.
pub(crate) struct Seen<'a, R> {
    /// The link's version, which is odd while it is down.
    pub link: u32,
    pub version: u64,
    pub value: &'a R,
}

pub(crate) struct Board<P: Protocol> {
    pub topology: Arc<Topology>,
    pub registers: Registers<P::Register>,
    /// What a link that is down reads as.
    pub blank: P::Register,
    /// Times are counted from here.
    pub origin: Instant,
    /// Set for runs that the user did not ask for, which then emit no tracing events.
    pub quiet: bool,
    /// Each link's version; empty if no fault will touch a link.
    links: Vec<AtomicU32>,
    posts: Vec<Post<P>>,
    ticket: AtomicU64,
    /// Raised by every fault.
    epoch: AtomicU64,
    stop: AtomicBool,
    panic: Mutex<Option<String>>,
}

impl<P: Protocol> Board<P> {
    pub(crate) fn new(
        topology: Arc<Topology>,
        kind: RegisterKind,
        registers: impl Iterator<Item = P::Register>,
        links_may_fail: bool,
    ) -> (Self, Vec<Writer<P::Register>>) {
        let (registers, writers) = Registers::new(kind, registers);
        let links = if links_may_fail { topology.network.link_count() } else { 0 };
        let post = |_| Post {
            confirmed: AtomicU64::new(0),
            has_mail: AtomicBool::new(false),
            mail: Mutex::new(None),
            held: AtomicBool::new(false),
        };
        let board = Self {
            registers,
            blank: P::Register::default(),
            origin: Instant::now(),
            quiet: false,
            links: (0..links).map(|_| AtomicU32::new(0)).collect(),
            posts: topology.network.nodes().map(post).collect(),
            ticket: AtomicU64::new(0),
            epoch: AtomicU64::new(0),
            stop: AtomicBool::new(false),
            panic: Mutex::new(None),
            topology,
        };
        (board, writers)
    }

    #[inline]
    pub(crate) fn post(&self, node: NodeId) -> &Post<P> {
        &self.posts[node.index()]
    }

    /// Nanoseconds since the origin.
    #[inline]
    pub(crate) fn now(&self) -> u64 {
        self.origin.elapsed().as_nanos() as u64
    }

    /// One atomic read of the link on `port` and the register beyond it. `None` if there is no
    /// such port.
    #[inline]
    pub(crate) fn read<T>(
        &self,
        node: NodeId,
        port: Port,
        look: impl FnOnce(Seen<P::Register>) -> T,
    ) -> Option<T> {
        let network = &self.topology.network;
        let far = *network.neighbours(node).get(port.0 as usize)?;
        if self.links.is_empty() {
            return Some(
                self.registers.peek(far, |far| {
                    look(Seen { link: 0, version: far.version, value: &far.value })
                }),
            );
        }
        Some(match self.read_over(network.links_at(node)[port.0 as usize], far) {
            (link, Some(far)) => look(Seen { link, version: far.version, value: &far.value }),
            (link, None) => look(Seen { link, version: 0, value: &self.blank }),
        })
    }

    fn read_over(&self, link: LinkId, far: NodeId) -> (u32, Option<Arc<Versioned<P::Register>>>) {
        let state = &self.links[link.index()];
        loop {
            let version = state.load(Acquire);
            if version % 2 == 1 {
                return (version, None);
            }
            let register = self.registers.peek(far, Arc::clone);
            // Without a second look, a value written after a cut could cross the cut link.
            fence(SeqCst);
            if state.load(Acquire) == version {
                return (version, Some(register));
            }
        }
    }

    /// Takes a live link down, or brings a dead one up.
    pub(crate) fn flip(&self, link: LinkId) {
        self.links[link.index()].fetch_add(1, AcqRel);
        self.raise_epoch();
    }

    pub(crate) fn raise_epoch(&self) {
        self.epoch.fetch_add(1, AcqRel);
    }

    pub(crate) fn epoch(&self) -> u64 {
        self.epoch.load(Acquire)
    }

    /// Asks for fresh loops. One that begins under the new ticket sees all that the caller has
    /// seen: the fence keeps the caller's register loads from drifting past the request.
    pub(crate) fn raise_ticket(&self) -> u64 {
        fence(SeqCst);
        self.ticket.fetch_add(1, AcqRel) + 1
    }

    #[inline]
    pub(crate) fn ticket(&self) -> u64 {
        self.ticket.load(Acquire)
    }

    /// Reads every register and link, one after another. The result need not be a snapshot.
    pub(crate) fn collect(&self) -> Configuration<P> {
        let network = &self.topology.network;
        let registers = network.nodes().map(|node| self.registers.peek(node, Arc::clone));
        let links = network.links().zip(&self.links);
        let down = links.filter(|(_, state)| state.load(Acquire) % 2 == 1).map(|(link, _)| link);
        Configuration::new(self.topology.clone(), registers.collect(), down.collect())
    }

    /// The first node whose register has been replaced since `sample`.
    pub(crate) fn first_change(&self, sample: &Configuration<P>) -> Option<NodeId> {
        // Keeps the register loads below from drifting before the caller's check of confirmations.
        fence(SeqCst);
        let mut nodes = self.topology.network.nodes();
        nodes.find(|&node| self.registers.peek(node, |now| now.version != sample.version(node)))
    }

    /// Tells every processor to stop. The engine must then wake those that sleep.
    pub(crate) fn stop(&self) {
        self.stop.store(true, Release);
    }

    #[inline]
    pub(crate) fn is_stopped(&self) -> bool {
        self.stop.load(Acquire)
    }

    /// Runs `work`. If it panics, notes the first such panic under `who` and stops the run.
    pub(crate) fn guard<T>(&self, who: impl Fn() -> String, work: impl FnOnce() -> T) -> Option<T> {
        let result = crate::error::catch_panic(work);
        let stop = |message| {
            self.panic.lock().get_or_insert_with(|| format!("{}: {message}", who()));
            self.stop();
        };
        result.map_err(stop).ok()
    }

    pub(crate) fn panic(&self) -> Option<String> {
        self.panic.lock().clone()
    }
}
