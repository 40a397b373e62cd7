//! Everything that the processors and the monitor share.

use std::sync::Arc;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Release, SeqCst};
use std::time::Instant;

use selfstab_graph::{LinkId, NodeId};
use selfstab_protocol::Port;
use selfstab_protocol::internal::Program;

use super::journal::Journal;
use super::post::Post;
use super::register::{Registers, Writer};
use crate::base::error::catch_panic;
use crate::base::settings::RegisterKind;
use crate::base::sync::{AtomicBool, AtomicU32, AtomicU64, Mutex, fence};
use crate::base::topology::Topology;
use crate::model::configuration::Configuration;
use crate::model::configuration::Versioned;
use crate::model::world::World;

/// What one read over a link saw.
pub(crate) struct Seen<R> {
    /// The link's version, which is odd while it is down.
    pub link: u32,
    /// `None` while it is down.
    pub register: Option<Arc<Versioned<R>>>,
}

pub(crate) struct Board<P: Program> {
    pub world: Arc<World<P>>,
    pub registers: Registers<P::Register>,
    /// Only a protocol that is not silent has one.
    pub journal: Option<Journal<P::Register>>,
    /// Times are counted from here.
    pub origin: Instant,
    /// Set for runs that the user did not ask for, which then emit no tracing events.
    pub quiet: bool,
    /// Each link's version; empty if no fault will touch a link.
    links: Vec<AtomicU32>,
    posts: Vec<Post<P>>,
    ticket: AtomicU64,
    stop: AtomicBool,
    panic: Mutex<Option<String>>,
}

impl<P: Program> Board<P> {
    pub(crate) fn new(
        world: Arc<World<P>>,
        kind: RegisterKind,
        registers: impl Iterator<Item = P::Register>,
        links_may_fail: bool,
    ) -> (Self, Vec<Writer<P::Register>>) {
        let (registers, writers) = Registers::new(kind, registers);
        let network = &world.topology.network;
        let links = if links_may_fail { network.link_count() } else { 0 };
        let board = Self {
            registers,
            journal: None,
            origin: Instant::now(),
            quiet: false,
            links: (0..links).map(|_| AtomicU32::new(0)).collect(),
            posts: network.nodes().map(|_| Post::new()).collect(),
            ticket: AtomicU64::new(0),
            stop: AtomicBool::new(false),
            panic: Mutex::new(None),
            world,
        };
        (board, writers)
    }

    #[inline]
    pub(crate) fn topology(&self) -> &Topology {
        &self.world.topology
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
    pub(crate) fn read(&self, node: NodeId, Port(port): Port) -> Option<Seen<P::Register>> {
        let network = &self.topology().network;
        let far = *network.neighbours(node).get(port as usize)?;
        let fetch = || Some(self.registers.peek(far, Arc::clone));
        if !self.links_may_fail() {
            return Some(Seen { link: 0, register: fetch() });
        }
        let state = &self.links[network.links_at(node)[port as usize].index()];
        loop {
            let version = state.load(Acquire);
            if version % 2 == 1 {
                return Some(Seen { link: version, register: None });
            }
            let register = fetch();
            // Without a second look, a value written after a cut could cross the cut link.
            fence(SeqCst);
            if state.load(Acquire) == version {
                return Some(Seen { link: version, register });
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
        let network = &self.topology().network;
        let registers = network.nodes().map(|node| self.registers.peek(node, Arc::clone));
        Configuration::new(self.world.clone(), registers.collect(), self.down())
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

    /// Runs `work`. If it panics, notes the first such panic under `who` and stops the run.
    pub(crate) fn guard<T>(&self, who: impl Fn() -> String, work: impl FnOnce() -> T) -> Option<T> {
        let result = catch_panic(work);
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
