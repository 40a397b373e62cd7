//! The state in which a run begins.

use std::sync::Arc;

use selfstab_protocol::{Chaos, Protocol};
use serde::{Deserialize, Serialize};

use crate::board::Board;
use crate::processor::Processor;
use crate::rehearsal::rehearse;
use crate::seed::{Stream, derive};
use crate::settings::RegisterKind;
use crate::topology::Topology;

/// Every processor's register, locals and program counter.
#[derive(Serialize, Deserialize)]
#[serde(bound = "")]
pub(crate) struct StartState<P: Protocol> {
    pub registers: Vec<P::Register>,
    /// Empty when every processor is at the top of its loop.
    pub locals: Vec<P::Locals>,
}

impl<P: Protocol> Clone for StartState<P> {
    fn clone(&self) -> Self {
        Self { registers: self.registers.clone(), locals: self.locals.clone() }
    }
}

impl<P: Protocol> StartState<P> {
    pub(crate) fn at_top(registers: Vec<P::Register>) -> Self {
        Self { registers, locals: Vec::new() }
    }

    pub(crate) fn clean(topology: &Topology) -> Self {
        Self::at_top(vec![P::Register::default(); topology.network.node_count()])
    }

    pub(crate) fn random(
        topology: &Arc<Topology>,
        seed: u64,
        interrupted: impl Fn() -> bool,
    ) -> Self {
        let near = rehearse::<P>(topology, &[], &interrupted);
        if interrupted() {
            return Self::clean(topology);
        }
        let mut chaos = Chaos::new(derive(seed, Stream::Start, 0));
        let draw = |node| P::corrupt(near.register(node), &topology.site(node), &mut chaos);
        let (registers, locals) = topology.network.nodes().map(draw).unzip();
        Self { registers, locals }
    }

    /// Puts the registers on a board, and gives each processor its own.
    pub(crate) fn seat(
        self,
        topology: Arc<Topology>,
        kind: RegisterKind,
        links_may_fail: bool,
    ) -> (Board<P>, Vec<Processor<P>>) {
        let (board, writers) =
            Board::new(topology, kind, self.registers.into_iter(), links_may_fail);
        let mut locals = self.locals.into_iter();
        (board, writers.into_iter().map(|writer| Processor::new(writer, locals.next())).collect())
    }
}
