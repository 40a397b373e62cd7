//! A recording of processors whose registers are broken on purpose.

use std::io::Write;
use std::sync::Arc;

use selfstab_protocol::Dfs;

use super::file::Limited;
use super::log::Log;
use super::{Recording, Replay, ReplayError};
use crate::board::Board;
use crate::processor::{Hand, Processor};
use crate::start::StartState;
use crate::tally::Gauge;
use crate::topology::Topology;
use crate::{Metrics, Outcome, RegisterKind, Settings, Verdict};

/// Each processor reads from a copy of the registers of its own, which a neighbour's write reaches
/// `lag` steps late. No value is torn, and versions arrive in order.
fn record_with_lag(lag: usize) -> Recording<Dfs> {
    let network = selfstab_graph::generate("complete:4", 0).unwrap();
    let topology = Arc::new(Topology::new(network.into(), None, None).unwrap());
    let start = StartState::<Dfs>::clean(&topology);
    let copy = || {
        let registers = start.registers.iter().cloned();
        let (board, writers) = Board::new(topology.clone(), RegisterKind::Lock, registers, false);
        (board, writers.into_iter().map(Some).collect::<Vec<_>>())
    };
    let mut copies: Vec<_> = (0..4).map(|_| copy()).collect();
    let seat = |node: usize| {
        let mut processor = Processor::new(copies[node].1[node].take().unwrap(), None);
        processor.log = Some(Box::new(Log::new(1000)));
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
    let outcome = Outcome {
        verdict: Verdict::Verified,
        metrics: Metrics { moves: hand.tally.moves, ..Metrics::default() },
        faults: Vec::new(),
        configuration: copies[0].0.collect(),
        recording: None,
    };
    let logs = processors.into_iter().map(|processor| *processor.log.unwrap()).collect();
    Recording::new(&Settings::default(), start, logs, Vec::new(), &outcome)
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

#[test]
fn writing_stops_at_the_limit() {
    let mut file = Limited { to: Vec::new(), room: 8 };
    file.write_all(b"12345").unwrap();
    assert!(file.write_all(b"678").unwrap_err().to_string().contains("limit"));
    assert_eq!(file.to, b"12345");
}
