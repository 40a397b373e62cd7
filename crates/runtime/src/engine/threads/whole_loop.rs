//! A processor's whole loop on the live registers, which is its part in a composite step.

use std::sync::Arc;

use selfstab_protocol::Port;
use selfstab_protocol::internal::{Place, Program, Stepper};

use crate::base::failure::raise_rule_error;
use crate::machine::processor::Processor;
use crate::machine::shared_state::SharedState;
use crate::model::configuration::Versioned;
use crate::model::step::Move;

pub(super) struct LoopRunner<'a, P: Program> {
    shared: &'a SharedState<P>,
    stepper: Stepper<'a, P>,
    /// The register on each port, or `None` for a link that is down.
    neighbours: Vec<Option<Arc<Versioned<P::Register>>>>,
}

impl<'a, P: Program> LoopRunner<'a, P> {
    pub(super) fn new(shared: &'a SharedState<P>) -> Self {
        Self { shared, stepper: Stepper::new(&shared.program.code), neighbours: Vec::new() }
    }

    /// The move that `processor` would make, if it is enabled. The caller sees to it that no
    /// neighbour writes meanwhile.
    pub(super) fn next_move(&mut self, processor: &Processor<P>) -> Option<Move<P::Register>> {
        let (shared, node) = (self.shared, processor.node());
        let site = shared.program.site(node);
        self.neighbours.clear();
        self.neighbours
            .extend((0..site.degree()).map(|port| shared.read(node, Port(port))?.register));
        let far = |Port(port)| Some(&self.neighbours.get(port as usize)?.as_ref()?.value);
        let place = Place { site, own: processor.register(), far };
        let mut dice = shared.program.dice(node, processor.owner.writer.version());
        let effect = self.stepper.run_loop(&place, &mut dice);
        Move::of(node, effect.unwrap_or_else(|error| raise_rule_error(error)))
    }
}
