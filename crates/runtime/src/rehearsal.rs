//! A quick private run from a clean start, to learn roughly where the registers will come to rest.
//!
//! Only the opposition uses it: a corrupt start, to draw near-true states, and the `adversary`
//! daemon, to tell wrong values from right. No answer comes from it.

use std::sync::Arc;

use selfstab_graph::LinkId;
use selfstab_protocol::Protocol;

use crate::configuration::Configuration;
use crate::engine::pool::crew::{Notes, first_agenda};
use crate::processor::Hand;
use crate::settings::RegisterKind;
use crate::start::StartState;
use crate::tally::Gauge;
use crate::topology::Topology;

/// A protocol that needs more steps than this for each node and link is left unfinished.
const STEPS_EACH: u64 = 200;

pub(crate) fn rehearse<P: Protocol>(
    topology: &Arc<Topology>,
    down: &[LinkId],
    interrupted: impl Fn() -> bool,
) -> Configuration<P> {
    let network = &topology.network;
    let clean = StartState::<P>::clean(topology);
    let (mut board, mut processors) =
        clean.seat(topology.clone(), RegisterKind::Lock, !down.is_empty());
    board.quiet = true;
    down.iter().for_each(|&link| board.flip(link));

    let gauge = Gauge::default();
    let (mut hand, mut notes, mut wave) = (Hand::new(&gauge, None), Notes::default(), Vec::new());
    hand.most_steps = STEPS_EACH * (network.node_count() + network.link_count()) as u64;
    let mut agenda = first_agenda(&board, &processors);
    while hand.tally.steps < hand.most_steps && !interrupted() {
        agenda.next_wave(&mut wave);
        if wave.is_empty() {
            break;
        }
        wave.iter().for_each(|node| notes.turn(&mut processors[node.index()], &board, &mut hand));
        notes.hand_in(&mut agenda);
    }
    board.collect()
}
