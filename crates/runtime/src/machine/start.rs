//! The state in which a run begins.

use std::sync::Arc;

use selfstab_graph::NodeId;
use selfstab_protocol::internal::Program;
use serde::{Deserialize, Serialize};

use super::processor::Processor;
use super::shared_state::SharedState;
use crate::base::settings::RegisterKind;
use crate::model::bound_program::BoundProgram;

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

    pub(crate) fn clean(program: &BoundProgram<P>) -> Self {
        Self::at_top(vec![P::clean(&program.code); program.topology.network.node_count()])
    }

    /// The name of a processor that cannot be in the state that it is given.
    pub(crate) fn first_invalid(&self, program: &BoundProgram<P>) -> Option<String> {
        let top = P::Locals::default();
        let fits = |&(node, register): &(NodeId, &P::Register)| {
            let locals = self.locals.get(node.index()).unwrap_or(&top);
            P::admits(&program.code, &program.site(node), register, locals)
        };
        let mut states = program.topology.network.nodes().zip(&self.registers);
        states.find(|state| !fits(state)).map(|(node, _)| program.topology.name(node))
    }

    /// Makes the shared registers, and the processors that own them.
    pub(crate) fn instantiate(
        self,
        program: Arc<BoundProgram<P>>,
        kind: RegisterKind,
        links_may_fail: bool,
    ) -> (SharedState<P>, Vec<Processor<P>>) {
        let (shared, writers) =
            SharedState::new(program, kind, self.registers.into_iter(), links_may_fail);
        let mut locals = self.locals.into_iter();
        (shared, writers.into_iter().map(|writer| Processor::new(writer, locals.next())).collect())
    }
}
