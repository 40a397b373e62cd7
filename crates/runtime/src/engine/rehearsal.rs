//! A quick private run from a clean start, to learn roughly where the registers will come to rest.
//!
//! Only the opposition uses it: a corrupt start, to draw near-true states, and the `adversary`
//! daemon, to tell wrong values from right. No answer comes from it.

use std::sync::Arc;

use selfstab_graph::LinkId;
use selfstab_protocol::internal::Program;

use super::pool::crew::{Notes, first_agenda};
use crate::base::settings::RegisterKind;
use crate::base::tally::Gauge;
use crate::machine::hand::Hand;
use crate::machine::start::StartState;
use crate::model::configuration::Configuration;
use crate::model::world::World;

/// A protocol that needs more steps than this for each node and link is left unfinished.
const STEPS_EACH: u64 = 200;

/// The rehearsal ends early once `halt` says so. A panic in the protocol unwinds.
pub(crate) fn rehearse<P: Program>(
    world: &Arc<World<P>>,
    down: &[LinkId],
    halt: &dyn Fn() -> bool,
) -> Configuration<P> {
    let network = &world.topology.network;
    let clean = StartState::clean(world);
    let (mut board, mut processors) =
        clean.seat(world.clone(), RegisterKind::Lock, !down.is_empty());
    board.quiet = true;
    down.iter().for_each(|&link| board.flip(link));

    let gauge = Gauge::default();
    let (mut hand, mut notes, mut wave) =
        (Hand::new(&gauge, None).brisk(), Notes::default(), Vec::new());
    hand.most_steps = STEPS_EACH * (network.node_count() + network.link_count()) as u64;
    let mut agenda = first_agenda(&board, &processors);
    while hand.tally.steps < hand.most_steps && !halt() {
        agenda.next_wave(&mut wave);
        if wave.is_empty() {
            break;
        }
        wave.iter().for_each(|node| notes.visit(&mut processors[node.index()], &board, &mut hand));
        notes.hand_in(&mut agenda);
    }
    board.collect()
}
