//! The state from which a run starts: given, clean, or drawn at random.

use std::sync::Arc;

use selfstab_protocol::Chaos;
use selfstab_protocol::internal::Program;

use crate::base::error::Error;
use crate::base::failure::catch_failure;
use crate::base::seed::{Stream, derive};
use crate::base::verdict::Verdict;
use crate::base::watchdog::Watchdog;
use crate::engine::estimate::estimate_stable_state;
use crate::machine::start::StartState;
use crate::model::bound_program::BoundProgram;

pub(super) fn given<P: Program>(
    program: &BoundProgram<P>,
    registers: Vec<P::Register>,
) -> Result<StartState<P>, Error> {
    let (given, nodes) = (registers.len(), program.topology.network.node_count());
    if given != nodes {
        return Err(Error::StartSize { given, nodes });
    }
    let start = StartState::at_top(registers);
    match start.first_invalid(program) {
        Some(name) => {
            Err(Error::Refused(format!("processor {name} cannot hold its start register")))
        }
        None => Ok(start),
    }
}

/// An error ends the run before its first step.
pub(super) fn random<P: Program>(
    program: &Arc<BoundProgram<P>>,
    seed: u64,
    watchdog: &Watchdog,
) -> Result<StartState<P>, Verdict> {
    let draw = || {
        let near = P::DRAWS_NEAR
            .then(|| estimate_stable_state(program, &[], &|| watchdog.check().is_err()));
        let mut chaos = Chaos::new(derive(seed, Stream::Start, 0));
        let states = program.topology.network.nodes().map(|node| {
            if node.0 % 256 == 0 {
                watchdog.check()?;
            }
            let near = near.as_ref().map_or(&program.blank, |near| near.register(node));
            Ok(P::corrupt(&program.code, near, &program.site(node), &mut chaos))
        });
        let (registers, locals) = states.collect::<Result<_, Verdict>>()?;
        Ok(StartState { registers, locals })
    };
    catch_failure(|| "drawing the start".into(), draw)?
}
