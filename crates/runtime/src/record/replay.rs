//! Takes a recording's steps again, one at a time, and checks every value.

use std::convert::Infallible;
use std::sync::Arc;

use selfstab_graph::{LinkId, NodeId};
use selfstab_protocol::Protocol;
use selfstab_protocol::internal::digest;

use super::history::{Actor, History};
use super::log::{Entry, Log};
use super::order::serial_order;
use super::{Recording, ReplayError};
use crate::board::{Board, Corruption};
use crate::director::Check;
use crate::error::catch_panic;
use crate::processor::{Hand, Processor};
use crate::tally::Gauge;
use crate::topology::Topology;
use crate::{Configuration, Fault, Outcome, RegisterKind, Verdict};

/// Something that happened in a recorded run.
#[non_exhaustive]
pub enum Event<'a, P: Protocol> {
    /// A move left this node's register so.
    Move(NodeId, &'a P::Register),
    /// A fault begins. Its corruptions, or its change to a link, follow.
    Fault(&'a Fault),
    /// A corruption left this node's register so.
    Corruption(NodeId, &'a P::Register),
    /// This link went down if it was up, and up if it was down.
    Flip(LinkId),
    /// The network has stabilized in this configuration.
    Stable(&'a Configuration<P>),
}

type Observer<'a, P> = Box<dyn FnMut(Event<P>) + 'a>;

/// The replay of a recording, ready to [`execute`](Replay::execute).
///
/// It finds one serial order that explains every processor's log, and takes the steps in that
/// order on one thread. Success shows that the registers of the real run behaved atomically.
#[must_use]
pub struct Replay<'a, P: Protocol> {
    recording: &'a Recording<P>,
    check: Check<'a, P>,
    observer: Observer<'a, P>,
}

impl<'a, P: Protocol> Replay<'a, P> {
    /// A replay of `recording`.
    pub fn new(recording: &'a Recording<P>) -> Self {
        Self { recording, check: Box::new(|_| Ok(())), observer: Box::new(|_| ()) }
    }

    /// Has `check` judge each stable configuration, as [`Run::check`](crate::Run::check) does.
    pub fn check(
        mut self,
        check: impl FnMut(&Configuration<P>) -> Result<(), String> + Send + 'a,
    ) -> Self {
        self.check = Box::new(check);
        self
    }

    /// Tells `observer` of each event, in order.
    pub fn observe(mut self, observer: impl FnMut(Event<P>) + 'a) -> Self {
        self.observer = Box::new(observer);
        self
    }

    /// Replays to the end. The registers and the check's verdict are the replay's own, and the
    /// metrics are those that the run measured, with the moves of each whole phase counted again.
    pub fn execute(self) -> Result<Outcome<P>, ReplayError> {
        let Recording { network, setup, start, logs, flips, .. } = self.recording;
        let history = History::new(network, logs, flips)?;
        let order = serial_order(&history)?;
        let topology = Topology::new(network.clone(), setup.root.map(NodeId), setup.bound);
        let topology = Arc::new(topology.map_err(|cause| ReplayError::Damaged(cause.to_string()))?);
        let (board, mut processors) =
            start.clone().seat(topology, RegisterKind::Lock, !flips.is_empty());
        processors.iter_mut().for_each(|processor| processor.log = Some(Box::new(Log::new(0))));
        let gauge = Gauge::default();
        let stage = Stage {
            replay: self,
            board: &board,
            processors,
            hand: Hand::new(&gauge, None),
            faults_begun: 0,
            phases: Vec::new(),
        };
        catch_panic(|| stage.perform(&history, order))
            .unwrap_or_else(|panic| Err(ReplayError::Mismatch(format!("a step panicked: {panic}"))))
    }
}

struct Stage<'a, 'b, P: Protocol> {
    replay: Replay<'a, P>,
    board: &'b Board<P>,
    processors: Vec<Processor<P>>,
    hand: Hand<'b, P>,
    faults_begun: usize,
    /// For each phase that has ended in stability, the moves so far and what the check said.
    phases: Vec<(u64, Result<(), String>)>,
}

impl<P: Protocol> Stage<'_, '_, P> {
    fn perform(mut self, history: &History, order: Vec<Actor>) -> Result<Outcome<P>, ReplayError> {
        let mut logs: Vec<_> = history.logs.iter().map(|log| log.iter().enumerate()).collect();
        let mut corruptions: Vec<_> =
            self.replay.recording.corruptions.iter().map(|all| all.iter()).collect();
        let mut flips = history.flips.iter();
        for actor in order {
            let Actor::Processor(node) = actor else {
                let flip = flips.next().expect("the order has each flip once");
                self.begin_fault(flip.fault)?;
                self.board.flip(LinkId(flip.link));
                (self.replay.observer)(Event::Flip(LinkId(flip.link)));
                continue;
            };
            match logs[node.index()].next().expect("the order has each entry once") {
                (_, &Entry::Corrupt { fault, .. }) => {
                    self.corrupt(node, fault, corruptions[node.index()].next())?
                }
                (index, &entry) => self.step(node, index, entry)?,
            }
        }
        self.finish()
    }

    fn step(&mut self, node: NodeId, index: usize, recorded: Entry) -> Result<(), ReplayError> {
        let processor = &mut self.processors[node.index()];
        processor.step(self.board, &mut self.hand, |_| true);
        match (recorded, processor.log.as_ref().map(|log| log.latest)) {
            (Entry::Move { digest: logged, .. }, Some(Entry::Move { digest, .. }))
                if logged == digest =>
            {
                (self.replay.observer)(Event::Move(node, processor.register()));
                Ok(())
            }
            (_, Some(taken)) if taken == recorded => Ok(()),
            (_, taken) => Err(ReplayError::Mismatch(format!(
                "step {} of processor {} was {recorded:?}, and is now {:?}",
                index + 1,
                self.board.topology.name(node),
                taken.unwrap_or(Entry::Quiet),
            ))),
        }
    }

    fn corrupt(
        &mut self,
        node: NodeId,
        fault: u32,
        state: Option<&(P::Register, P::Locals)>,
    ) -> Result<(), ReplayError> {
        let missing = || ReplayError::Damaged("a corruption has no state".into());
        let (register, locals) = state.ok_or_else(missing)?.clone();
        self.begin_fault(fault)?;
        let processor = &mut self.processors[node.index()];
        processor.corrupt(self.board, &self.hand, Corruption { fault, register, locals });
        (self.replay.observer)(Event::Corruption(node, processor.register()));
        Ok(())
    }

    /// Call before each effect of a fault. The first effect of one that waited for stability ends
    /// a phase.
    fn begin_fault(&mut self, number: u32) -> Result<(), ReplayError> {
        let Recording { setup, capped, .. } = self.replay.recording;
        while self.faults_begun <= number as usize {
            let fault = setup.early_faults.iter().chain(&setup.faults).nth(self.faults_begun);
            let fault =
                fault.ok_or_else(|| ReplayError::Damaged("a log names an unknown fault".into()))?;
            if self.faults_begun >= setup.early_faults.len() {
                // Capped logs may lack moves that came before the fault.
                self.end_phase().or_else(|error| if *capped { Ok(()) } else { Err(error) })?;
            }
            (self.replay.observer)(Event::Fault(fault));
            self.faults_begun += 1;
        }
        Ok(())
    }

    /// The run stabilized here: so must the replay, after as many moves.
    fn end_phase(&mut self) -> Result<(), ReplayError> {
        let stable = self.board.collect();
        let Ok(enabled) = stable.first_enabled(|| Ok::<_, Infallible>(()));
        if let Some(node) = enabled {
            let name = self.board.topology.name(node);
            return Err(ReplayError::Mismatch(format!(
                "processor {name} can still move where the run stabilized"
            )));
        }
        let end = &self.replay.recording.end;
        let mut reported =
            [&end.metrics].into_iter().chain(end.faults.iter().map(|fault| &fault.metrics));
        let reported = reported.nth(self.phases.len()).map(|metrics| metrics.moves);
        let moves = self.hand.tally.moves - self.phases.last().map_or(0, |phase| phase.0);
        if reported != Some(moves) {
            let reported = reported.unwrap_or(0);
            return Err(ReplayError::Mismatch(format!(
                "{moves} moves where the run reported {reported}"
            )));
        }
        (self.replay.observer)(Event::Stable(&stable));
        self.phases.push((self.hand.tally.moves, (self.replay.check)(&stable)));
        Ok(())
    }

    fn finish(mut self) -> Result<Outcome<P>, ReplayError> {
        let Recording { end, capped, .. } = self.replay.recording;
        let configuration = self.board.collect();
        let differs = configuration.network().nodes().find(|&node| {
            (configuration.version(node), digest(configuration.register(node)))
                != end.registers[node.index()]
        });
        let (metrics, mut faults) = (end.metrics.clone(), end.faults.clone());
        let verdict = match differs {
            Some(_) if *capped => {
                faults.truncate(self.phases.len().saturating_sub(1));
                Verdict::Incomplete
            }
            Some(node) => {
                let name = self.board.topology.name(node);
                return Err(ReplayError::Mismatch(format!(
                    "processor {name} ends with another register"
                )));
            }
            None if end.verdict.stabilized() => {
                self.end_phase()?;
                Verdict::Verified
            }
            None => end.verdict.clone(),
        };
        for (fault, (_, checked)) in faults.iter_mut().zip(self.phases.iter().skip(1)) {
            fault.recovered = checked.is_ok();
        }
        let wrong = self.phases.into_iter().find_map(|(_, checked)| checked.err());
        let verdict = wrong.map_or(verdict, Verdict::Wrong);
        Ok(Outcome { verdict, metrics, faults, configuration, recording: None })
    }
}
