//! The state in which a run begins.

use std::sync::Arc;

use selfstab_graph::NodeId;
use selfstab_protocol::internal::Program;
use serde::{Deserialize, Serialize};

use super::board::Board;
use super::processor::Processor;
use crate::base::settings::RegisterKind;
use crate::model::world::World;

/// Every processor's register, locals and program counter.
#[derive(Serialize, Deserialize)]
#[serde(bound = "")]
pub(crate) struct StartState<P: Program> {
    pub registers: Vec<P::Register>,
    /// Empty when every processor is at the top of its loop.
    pub locals: Vec<P::Locals>,
}

impl<P: Program> Clone for StartState<P> {
    fn clone(&self) -> Self {
        Self { registers: self.registers.clone(), locals: self.locals.clone() }
    }
}

impl<P: Program> StartState<P> {
    pub(crate) fn at_top(registers: Vec<P::Register>) -> Self {
        Self { registers, locals: Vec::new() }
    }

    pub(crate) fn clean(world: &World<P>) -> Self {
        Self::at_top(vec![P::clean(&world.code); world.topology.network.node_count()])
    }

    /// The name of a processor that cannot be in the state that it is given.
    pub(crate) fn misfit(&self, world: &World<P>) -> Option<String> {
        let top = P::Locals::default();
        let fits = |&(node, register): &(NodeId, &P::Register)| {
            let locals = self.locals.get(node.index()).unwrap_or(&top);
            P::admits(&world.code, &world.site(node), register, locals)
        };
        let mut states = world.topology.network.nodes().zip(&self.registers);
        states.find(|state| !fits(state)).map(|(node, _)| world.topology.name(node))
    }

    /// Puts the registers on a board, and gives each processor its own.
    pub(crate) fn seat(
        self,
        world: Arc<World<P>>,
        kind: RegisterKind,
        links_may_fail: bool,
    ) -> (Board<P>, Vec<Processor<P>>) {
        let (board, writers) = Board::new(world, kind, self.registers.into_iter(), links_may_fail);
        let mut locals = self.locals.into_iter();
        (board, writers.into_iter().map(|writer| Processor::new(writer, locals.next())).collect())
    }
}
