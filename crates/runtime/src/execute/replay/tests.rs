//! A recording of processors whose registers are broken on purpose.

use std::sync::Arc;

use selfstab_protocol::Dfs;

use super::Replay;
use crate::base::settings::{RegisterKind, Settings};
use crate::base::tally::Gauge;
use crate::base::verdict::{Metrics, Verdict};
use crate::machine::board::Board;
use crate::machine::hand::Hand;
use crate::machine::log::Log;
use crate::machine::processor::Processor;
use crate::machine::start::StartState;
use crate::model::world::World;
use crate::record::error::ReplayError;
use crate::record::recording::{End, Recording};

/// Each processor reads from a copy of the registers of its own, which a neighbour's write reaches
/// `lag` steps late. No value is torn, and versions arrive in order.
fn record_with_lag(lag: usize) -> Recording<Dfs> {
    let network = Arc::new(selfstab_graph::generate("complete:4", 0).unwrap());
    let world = World::<Dfs>::new((), network.clone(), &Settings::default()).unwrap();
    let start = StartState::clean(&world);
    let copy = || {
        let registers = start.registers.iter().cloned();
        let (board, writers) = Board::new(world.clone(), RegisterKind::Lock, registers, false);
        (board, writers.into_iter().map(Some).collect::<Vec<_>>())
    };
    let mut copies: Vec<_> = (0..4).map(|_| copy()).collect();
    let seat = |node: usize| {
        let mut processor = Processor::new(copies[node].1[node].take().unwrap(), None);
        processor.owner.log = Some(Box::new(Log::new(1000)));
        processor
    };
    let mut processors: Vec<Processor<Dfs>> = (0..4).map(seat).collect();

    let (gauge, mut writes) = (Gauge::default(), Vec::new());
    let mut hand = Hand::new(&gauge, None);
    for (step, node) in (0..4).cycle().take(800).enumerate() {
        let (processor, moves) = (&mut processors[node], hand.tally.moves);
        processor.step(&copies[node].0, &mut hand, |_| true);
        writes.push((hand.tally.moves > moves).then(|| (node, processor.register().clone())));
        if let Some((owner, value)) = step.checked_sub(lag).and_then(|then| writes[then].take()) {
            for (board, writers) in &mut copies {
                writers[owner].as_mut().map(|copy| copy.publish(&board.registers, value.clone()));
            }
        }
    }
    let metrics = Metrics { moves: hand.tally.moves, ..Metrics::default() };
    let end = End::new(Verdict::Verified, metrics, Vec::new(), &copies[0].0.collect());
    let logs = processors.into_iter().map(|processor| *processor.owner.log.unwrap()).collect();
    Recording::begun((), network, &Settings::default(), start).ended(logs, Vec::new(), end)
}

#[test]
fn a_register_that_lags_is_caught() {
    let replay = |lag| {
        let recording = record_with_lag(lag);
        Replay::new(&recording).execute().map(|outcome| outcome.verdict)
    };
    assert_eq!(replay(0).unwrap(), Verdict::Verified);
    let rejected = replay(40).unwrap_err();
    assert!(matches!(&rejected, ReplayError::Cycle(lines) if lines.len() >= 2), "{rejected}");
}
