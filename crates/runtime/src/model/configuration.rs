//! All the registers at one time, and who can move among them.

use std::ops::Range;
use std::sync::Arc;

use selfstab_graph::{LinkId, Network, NodeId};
use selfstab_protocol::internal::{Place, Program, Stepper};
use selfstab_protocol::{Port, Site};

use super::bound_program::BoundProgram;
use crate::base::error::Error;
use crate::base::limits::{Limits, Stopped};
use crate::base::settings::Settings;
use crate::base::topology::Topology;
use crate::base::watchdog::STEPS_BETWEEN_CHECKS;

/// A register's value, and how many times it has been replaced. No fault touches the version.
#[derive(Debug)]
pub(crate) struct Versioned<R> {
    pub version: u64,
    pub value: R,
}

/// Every processor's register, and the state of the links.
pub struct Configuration<P: Program> {
    pub(crate) program: Arc<BoundProgram<P>>,
    registers: Vec<Arc<Versioned<P::Register>>>,
    /// In ascending order.
    down: Vec<LinkId>,
}

impl<P: Program> Clone for Configuration<P> {
    fn clone(&self) -> Self {
        Self::new(self.program.clone(), self.registers.clone(), self.down.clone())
    }
}

impl<P: Program> Configuration<P> {
    pub(crate) fn new(
        program: Arc<BoundProgram<P>>,
        registers: Vec<Arc<Versioned<P::Register>>>,
        down: Vec<LinkId>,
    ) -> Self {
        Self { program, registers, down }
    }

    /// The clean start of a run with these settings, or why the protocol would refuse the run.
    #[doc(hidden)]
    pub fn clean(
        source: P::Source,
        network: Arc<Network>,
        settings: &Settings,
    ) -> Result<Self, Error> {
        let nodes = network.node_count();
        let program = BoundProgram::<P>::new(source, network, settings)?;
        let clean = Arc::new(Versioned { version: 0, value: P::clean(&program.code) });
        Ok(Self::new(program, vec![clean; nodes], Vec::new()))
    }

    /// The network that the processors form.
    pub fn network(&self) -> &Network {
        &self.topology().network
    }

    /// The root of each connected component.
    pub fn roots(&self) -> &[NodeId] {
        &self.topology().roots
    }

    /// The links that are down.
    pub fn down(&self) -> &[LinkId] {
        &self.down
    }

    /// The register of `node`, which must belong to the network.
    pub fn register(&self, node: NodeId) -> &P::Register {
        &self.registers[node.index()].value
    }

    /// The node at the far end of each of `node`'s live links, in the order of its ports.
    pub fn live_neighbours(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let links = self.network().links_at(node).iter().zip(self.network().neighbours(node));
        links.filter(|(link, _)| !self.is_down(**link)).map(|(_, &far)| far)
    }

    /// Whether `node` would move, or meet an error, if it ran a loop from the top.
    pub fn is_enabled(&self, node: NodeId) -> bool {
        let mut dice = self.program.dice(node, self.version(node));
        let effect = Stepper::<P>::new(self.code()).run_loop(&self.place(node), &mut dice);
        !effect.is_ok_and(|effect| effect.register.is_none())
    }

    #[doc(hidden)]
    pub fn source(&self) -> &P::Source {
        &self.program.source
    }

    #[doc(hidden)]
    pub fn code(&self) -> &P::Code {
        &self.program.code
    }

    #[doc(hidden)]
    pub fn site(&self, node: NodeId) -> Site<'_> {
        self.program.site(node)
    }

    #[doc(hidden)]
    pub fn is_down(&self, link: LinkId) -> bool {
        self.down.binary_search(&link).is_ok()
    }

    /// The place among [`Self::roots`] of the component that `node` was in before any fault.
    #[doc(hidden)]
    pub fn connected_component(&self, node: NodeId) -> usize {
        self.topology().component(node)
    }

    #[doc(hidden)]
    pub fn set_register(&mut self, node: NodeId, value: P::Register) {
        self.set(node, Arc::new(Versioned { version: self.version(node) + 1, value }));
    }

    pub(crate) fn topology(&self) -> &Topology {
        &self.program.topology
    }

    pub(crate) fn version(&self, node: NodeId) -> u64 {
        self.registers[node.index()].version
    }

    pub(crate) fn holds(&self, node: NodeId, register: &Arc<Versioned<P::Register>>) -> bool {
        Arc::ptr_eq(&self.registers[node.index()], register)
    }

    /// These nodes in order, for a pass that reads their neighbours' registers. It touches those a
    /// batch at a time, so that the misses of the cache overlap.
    #[inline]
    pub(crate) fn prefetched(&self, nodes: Range<usize>) -> impl Iterator<Item = NodeId> {
        const BATCH: usize = 64;
        nodes.clone().map(
            #[inline(always)]
            move |index| {
                if (index - nodes.start).is_multiple_of(BATCH) {
                    self.touch_neighbours(index..nodes.end.min(index + BATCH));
                }
                NodeId(index as u32)
            },
        )
    }

    fn touch_neighbours(&self, nodes: Range<usize>) {
        let mut sum = 0u64;
        for index in nodes {
            for far in self.network().neighbours(NodeId(index as u32)) {
                // A register often straddles two lines of the cache, with its counts in the first.
                let register = &self.registers[far.index()];
                sum = sum.wrapping_add(register.version ^ Arc::strong_count(register) as u64);
            }
        }
        std::hint::black_box(sum);
    }

    pub(crate) fn set(&mut self, node: NodeId, register: Arc<Versioned<P::Register>>) {
        self.registers[node.index()] = register;
    }

    pub(crate) fn flip(&mut self, link: LinkId) {
        match self.down.binary_search(&link) {
            Ok(place) => drop(self.down.remove(place)),
            Err(place) => self.down.insert(place, link),
        }
    }

    /// The register beyond `node`'s `port`, if there is a live link there.
    pub(crate) fn far(&self, node: NodeId, Port(port): Port) -> Option<&P::Register> {
        let network = self.network();
        let far = *network.neighbours(node).get(port as usize)?;
        let live = !self.is_down(network.links_at(node)[port as usize]);
        live.then(|| self.register(far))
    }

    /// The processor `node` among these registers.
    #[inline(always)]
    pub(crate) fn place<'a>(
        &'a self,
        node: NodeId,
    ) -> Place<'a, P::Register, impl Fn(Port) -> Option<&'a P::Register>> {
        let (neighbours, all_up) = (self.network().neighbours(node), self.down.is_empty());
        let far = move |port: Port| match all_up {
            true => neighbours.get(port.0 as usize).map(|&far| self.register(far)),
            false => self.far(node, port),
        };
        Place { site: self.site(node), own: self.register(node), far }
    }

    pub(crate) fn max_bits(&self) -> u64 {
        self.registers.iter().map(|register| self.program.bits(&register.value)).max().unwrap_or(0)
    }

    /// The first of `nodes` that [is enabled](Self::is_enabled). `limits` can end an endless loop.
    pub(crate) fn first_enabled_among(
        &self,
        nodes: Range<usize>,
        limits: Limits,
    ) -> Result<Option<NodeId>, Stopped> {
        let (mut stepper, mut steps) = (Stepper::<P>::new(self.code()), 0u64);
        let mut check_limits = || {
            steps += 1;
            if steps.is_multiple_of(STEPS_BETWEEN_CHECKS) { limits.check() } else { Ok(()) }
        };
        for node in self.prefetched(nodes) {
            let mut dice = self.program.dice(node, self.version(node));
            if stepper.is_enabled(&self.place(node), &mut dice, &mut check_limits)? {
                return Ok(Some(node));
            }
        }
        Ok(None)
    }

    pub(crate) fn first_enabled(&self) -> Option<NodeId> {
        let enabled = self.first_enabled_among(0..self.registers.len(), Limits::default());
        enabled.expect("there are no limits")
    }
}
