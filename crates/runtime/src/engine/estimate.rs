//! A quick private run from a clean start, to learn roughly where the registers will come to rest.
//!
//! A corrupt start uses it to draw states that are nearly right, and the `adversary` daemon to tell
//! wrong values from right. No answer comes from it.

use std::sync::Arc;

use selfstab_graph::LinkId;
use selfstab_protocol::internal::Program;

use super::pool::workers::{VisitResults, first_run_queue};
use crate::base::counters::SharedCounters;
use crate::base::settings::RegisterKind;
use crate::machine::start::StartState;
use crate::machine::worker::WorkerContext;
use crate::model::bound_program::BoundProgram;
use crate::model::configuration::Configuration;

/// A protocol that needs more steps than this for each node and link is left unfinished.
const MAX_STEPS_PER_ELEMENT: u64 = 200;

/// The run ends early once `halt` says so. A panic in the protocol unwinds.
pub(crate) fn estimate_stable_state<P: Program>(
    program: &Arc<BoundProgram<P>>,
    down: &[LinkId],
    halt: &dyn Fn() -> bool,
) -> Configuration<P> {
    let network = &program.topology.network;
    let clean = StartState::clean(program);
    let (mut shared, mut processors) =
        clean.instantiate(program.clone(), RegisterKind::Lock, !down.is_empty());
    shared.quiet = true;
    down.iter().for_each(|&link| shared.flip(link));

    let shared_counters = SharedCounters::default();
    let (mut worker, mut results, mut wave) = (
        WorkerContext::new(&shared_counters, None).with_long_stride(),
        VisitResults::default(),
        Vec::new(),
    );
    worker.max_steps = MAX_STEPS_PER_ELEMENT * (network.node_count() + network.link_count()) as u64;
    let mut run_queue = first_run_queue(&shared, &processors);
    while worker.counters.steps < worker.max_steps && !halt() {
        run_queue.next_wave(&mut wave);
        if wave.is_empty() {
            break;
        }
        wave.iter()
            .for_each(|node| results.visit(&mut processors[node.index()], &shared, &mut worker));
        results.submit(&mut run_queue);
    }
    shared.collect()
}
