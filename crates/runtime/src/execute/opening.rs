//! The state from which a run starts: given, clean, or drawn at random.

use std::sync::Arc;

use selfstab_protocol::Chaos;
use selfstab_protocol::internal::Program;

use crate::base::error::{Error, catch_panic};
use crate::base::seed::{Stream, derive};
use crate::base::verdict::Verdict;
use crate::base::watch::Watch;
use crate::engine::rehearsal::rehearse;
use crate::machine::start::StartState;
use crate::model::world::World;

pub(super) fn given<P: Program>(
    world: &World<P>,
    registers: Vec<P::Register>,
) -> Result<StartState<P>, Error> {
    let (given, nodes) = (registers.len(), world.topology.network.node_count());
    if given != nodes {
        return Err(Error::StartSize { given, nodes });
    }
    let start = StartState::at_top(registers);
    match start.misfit(world) {
        Some(name) => {
            Err(Error::Refused(format!("processor {name} cannot hold its start register")))
        }
        None => Ok(start),
    }
}

/// An error ends the run before its first step.
pub(super) fn random<P: Program>(
    world: &Arc<World<P>>,
    seed: u64,
    watch: &Watch,
) -> Result<StartState<P>, Verdict> {
    let draw = || {
        let near = P::DRAWS_NEAR.then(|| rehearse(world, &[], &|| watch.check().is_err()));
        let mut chaos = Chaos::new(derive(seed, Stream::Start, 0));
        let states = world.topology.network.nodes().map(|node| {
            if node.0 % 256 == 0 {
                watch.check()?;
            }
            let near = near.as_ref().map_or(&world.blank, |near| near.register(node));
            Ok(P::corrupt(&world.code, near, &world.site(node), &mut chaos))
        });
        let (registers, locals) = states.collect::<Result<_, Verdict>>()?;
        Ok(StartState { registers, locals })
    };
    catch_panic(draw).map_err(|error| Verdict::Panicked(format!("drawing the start: {error}")))?
}
