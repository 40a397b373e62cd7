//! A recording of processors whose registers are broken on purpose.

use std::sync::Arc;

use selfstab_protocol::Dfs;

use super::Replay;
use crate::base::counters::SharedCounters;
use crate::base::settings::{RegisterKind, Settings};
use crate::base::verdict::{Metrics, Verdict};
use crate::machine::log::Log;
use crate::machine::processor::Processor;
use crate::machine::shared_state::SharedState;
use crate::machine::start::StartState;
use crate::machine::worker::WorkerContext;
use crate::model::bound_program::BoundProgram;
use crate::record::error::ReplayError;
use crate::record::recording::{End, Recording};

/// Each processor reads from a copy of the registers of its own, which a neighbour's write reaches
/// `lag` steps late. No value is torn, and versions arrive in order.
fn record_with_lag(lag: usize) -> Recording<Dfs> {
    let network = Arc::new(selfstab_graph::generate("complete:4", 0).unwrap());
    let program = BoundProgram::<Dfs>::new((), network.clone(), &Settings::default()).unwrap();
    let start = StartState::clean(&program);
    let copy = || {
        let registers = start.registers.iter().cloned();
        let (shared, writers) =
            SharedState::new(program.clone(), RegisterKind::Lock, registers, false);
        (shared, writers.into_iter().map(Some).collect::<Vec<_>>())
    };
    let mut copies: Vec<_> = (0..4).map(|_| copy()).collect();
    let instantiate = |node: usize| {
        let mut processor = Processor::new(copies[node].1[node].take().unwrap(), None);
        processor.owner.log = Some(Box::new(Log::new(1000)));
        processor
    };
    let mut processors: Vec<Processor<Dfs>> = (0..4).map(instantiate).collect();

    let (shared_counters, mut writes) = (SharedCounters::default(), Vec::new());
    let mut worker = WorkerContext::new(&shared_counters, None);
    for (step, node) in (0..4).cycle().take(800).enumerate() {
        let (processor, moves) = (&mut processors[node], worker.counters.moves);
        processor.step(&copies[node].0, &mut worker, |_| true);
        writes.push((worker.counters.moves > moves).then(|| (node, processor.register().clone())));
        if let Some((owner, value)) = step.checked_sub(lag).and_then(|then| writes[then].take()) {
            for (shared, writers) in &mut copies {
                writers[owner].as_mut().map(|copy| copy.publish(&shared.registers, value.clone()));
            }
        }
    }
    let metrics = Metrics { moves: worker.counters.moves, ..Metrics::default() };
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
