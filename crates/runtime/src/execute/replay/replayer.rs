//! The processors of a replay, and each kind of step that they can be told to take.

use selfstab_graph::{LinkId, NodeId};
use selfstab_protocol::Model;
use selfstab_protocol::internal::{Dice, Firing, LoadedDice, Odds, Program, SeededDice, Stepper};

use super::event::{Event, Observer};
use crate::base::counters::SharedCounters;
use crate::base::failure::{catch_panic, raise_rule_error};
use crate::base::settings::RegisterKind;
use crate::machine::log::{Entry, Log};
use crate::machine::mailbox::Corruption;
use crate::machine::processor::{Processor, StepResult};
use crate::machine::shared_state::SharedState;
use crate::machine::worker::{ReplayHooks, WorkerContext};
use crate::model::bound_program::BoundProgram;
use crate::model::configuration::Configuration;
use crate::model::legitimacy::Legitimacy;
use crate::model::step::{StepError, composite_step};
use crate::record::error::ReplayError;
use crate::record::recording::Recording;

/// A processor that is to act, and its dice if they are not the run's own.
pub(super) type Mover = (NodeId, Option<LoadedDice>);

/// The dice of a script, or else the run's own.
struct ReplayDice(Option<LoadedDice>, SeededDice);

impl ReplayDice {
    fn chosen(&mut self) -> &mut dyn Dice {
        self.0.as_mut().map_or(&mut self.1, |loaded| loaded)
    }
}

impl Dice for ReplayDice {
    fn roll(&mut self, sides: u32) -> u32 {
        self.chosen().roll(sides)
    }

    fn draw(&mut self, odds: Odds) -> u32 {
        self.chosen().draw(odds)
    }
}

pub(super) struct Replayer<'a, 'b, P: Program> {
    shared: &'b SharedState<P>,
    pub processors: Vec<Processor<P>>,
    pub worker: WorkerContext<'b, P>,
    pub now: Configuration<P>,
    /// The processor whose code ran last, which is the one to blame for an error.
    pub acting: NodeId,
    /// The moves before the cycle of a script.
    pub moves_before_cycle: u64,
    observer: Option<Observer<'a, P>>,
    /// Who is enabled, in the synchronous model, where all of those must move.
    synchronous: Option<Legitimacy<P>>,
}

impl<'a, P: Program> Replayer<'a, '_, P> {
    /// Calls `work` with the processors in the state that `recording` starts from.
    pub(super) fn with<T>(
        recording: &Recording<P>,
        observer: Option<Observer<'a, P>>,
        work: impl FnOnce(Replayer<'a, '_, P>) -> Result<T, ReplayError>,
    ) -> Result<T, ReplayError> {
        let (shared, processors) = instantiate(recording)?;
        let shared_counters = SharedCounters::default();
        let mut worker = WorkerContext::new(&shared_counters, None);
        worker.replay =
            Some(Box::new(ReplayHooks { explains: observer.is_some(), ..ReplayHooks::default() }));
        let (now, acting) = (shared.collect(), NodeId(0));
        let synchronous = (recording.model() == Model::Synchronous).then(|| Legitimacy::new(&now));
        let mut replayer = Replayer {
            synchronous,
            shared: &shared,
            processors,
            worker,
            now,
            acting,
            moves_before_cycle: 0,
            observer,
        };
        replayer.emit_reached();
        catch_panic(|| work(replayer))
            .unwrap_or_else(|panic| Err(ReplayError::Mismatch(format!("a step panicked: {panic}"))))
    }

    pub(super) fn emit_with(&mut self, event: impl FnOnce(&Configuration<P>) -> Event<P>) {
        if let Some(observer) = &mut self.observer {
            observer(event(&self.now));
        }
    }

    pub(super) fn emit(&mut self, event: Event<P>) {
        if let Some(observer) = &mut self.observer {
            observer(event);
        }
    }

    fn emit_reached(&mut self) {
        self.emit_with(|now| Event::Reached(now));
    }

    pub(super) fn name(&self, node: NodeId) -> String {
        self.shared.topology().name(node)
    }

    /// What `node`'s log would say of its last step.
    #[inline]
    pub(super) fn latest(&self, node: NodeId) -> Entry {
        self.processors[node.index()].owner.log.as_ref().map_or(Entry::Quiet, |log| log.latest)
    }

    fn emit_move(&mut self, node: NodeId, firing: Option<Firing>) {
        if let Some(firing) = firing {
            self.emit(Event::Fired(node, &firing));
        }
        self.emit_with(|now| Event::Move(node, now.register(node)));
    }

    /// One step under read/write atomicity. Says whether it ended a loop that began at the top.
    #[inline(never)]
    pub(super) fn step(&mut self, (node, dice): Mover) -> bool {
        let (shared, moves) = (self.shared, self.worker.counters.moves);
        self.acting = node;
        self.worker.replay.get_or_insert_default().dice = dice;
        let result = self.processors[node.index()].step(shared, &mut self.worker, |_| true);
        let firing = self.worker.replay.get_or_insert_default().firing.take();
        if self.worker.counters.moves > moves {
            self.now.set(node, self.processors[node.index()].owner.writer.shared());
            self.emit_move(node, firing);
            self.emit_reached();
        }
        matches!(result, StepResult::LoopEnded { may_sleep: true, .. })
    }

    /// One composite step, in which each of `movers` must move. They are in ascending order.
    pub(super) fn composite_step(&mut self, movers: Vec<Mover>) -> Result<(), ReplayError> {
        let program = &self.shared.program;
        let left_out = self.left_out_of_step(&movers);
        let stepper = Stepper::<P>::new(&program.code);
        let mut stepper = if self.observer.is_some() { stepper.explaining() } else { stepper };
        let with_dice = |(node, loaded): Mover| {
            (node, ReplayDice(loaded, program.dice(node, self.now.version(node))))
        };
        let movers: Vec<_> = movers.into_iter().map(with_dice).collect();
        let moves =
            composite_step(&mut stepper, &mut self.now, movers).map_err(|error| match error {
                StepError::NotEnabled(node) => {
                    ReplayError::Mismatch(format!("processor {} is not enabled", self.name(node)))
                }
                StepError::Rule(_, message) => raise_rule_error(message),
                StepError::Panic(node, message) => {
                    self.acting = node;
                    std::panic::resume_unwind(Box::new(message))
                }
            })?;
        if let Some(node) = left_out {
            let name = self.name(node);
            return Err(ReplayError::Mismatch(format!(
                "processor {name} sits out a synchronous step"
            )));
        }
        self.worker.counters.steps += 1;
        for mut made in moves {
            let (node, firing) = (made.node, made.firing.take());
            self.processors[node.index()].owner.make_composite_move(
                self.shared,
                &mut self.worker,
                made,
                None,
            );
            self.synchronous.iter_mut().for_each(|enabled| enabled.moved(&self.now, node));
            self.emit_move(node, firing);
        }
        self.emit_reached();
        Ok(())
    }

    /// A processor that the synchronous model requires to be among `movers`, and is not.
    fn left_out_of_step(&mut self, movers: &[Mover]) -> Option<NodeId> {
        let synchronous = self.synchronous.as_mut()?;
        synchronous.update(&self.now);
        if synchronous.enabled_count() <= movers.len() {
            return None;
        }
        let moves = |node| movers.binary_search_by_key(&node, |mover| mover.0).is_ok();
        self.now.network().nodes().find(|&node| synchronous.enabled()[node.index()] && !moves(node))
    }

    pub(super) fn corrupt(
        &mut self,
        node: NodeId,
        fault: Corruption<P>,
    ) -> Result<(), ReplayError> {
        let program = &self.shared.program;
        if !P::admits(&program.code, &program.site(node), &fault.register, &fault.locals) {
            return Err(ReplayError::Damaged("a corruption leaves no real state".into()));
        }
        let processor = &mut self.processors[node.index()];
        processor.corrupt(self.shared, &mut self.worker, fault);
        self.now.set(node, processor.owner.writer.shared());
        self.synchronous.iter_mut().for_each(|enabled| enabled.moved(&self.now, node));
        self.emit_with(|now| Event::Corruption(node, now.register(node)));
        self.emit_reached();
        Ok(())
    }

    pub(super) fn flip(&mut self, link: LinkId) {
        self.shared.flip(link);
        self.now.flip(link);
        self.synchronous.iter_mut().for_each(|enabled| enabled.links_changed(&self.now));
        self.emit(Event::Flip(link));
        self.emit_reached();
    }

    /// Fails unless nobody can move, as is claimed to be so at `place`.
    pub(super) fn expect_rest(&self, place: &str) -> Result<(), ReplayError> {
        self.now.first_enabled().map_or(Ok(()), |node| {
            let name = self.name(node);
            Err(ReplayError::Mismatch(format!("processor {name} can still move where {place}")))
        })
    }

    /// Fails unless the registers are those that `recording` ends with.
    pub(super) fn expect_end(&self, recording: &Recording<P>) -> Result<(), ReplayError> {
        recording.end.first_difference(&self.now).map_or(Ok(()), |node| {
            let name = self.name(node);
            Err(ReplayError::Mismatch(format!("processor {name} ends with another register")))
        })
    }
}

/// The registers and the processors in the state that `recording` starts from.
fn instantiate<P: Program>(
    recording: &Recording<P>,
) -> Result<(SharedState<P>, Vec<Processor<P>>), ReplayError> {
    let Recording { network, start, flips, .. } = recording;
    let program =
        BoundProgram::new(recording.source().clone(), network.clone(), &recording.settings())
            .map_err(|cause| ReplayError::Damaged(cause.to_string()))?;
    if let Some(name) = start.first_invalid(&program) {
        return Err(ReplayError::Damaged(format!("processor {name} starts in no real state")));
    }
    let (shared, mut processors) =
        start.clone().instantiate(program, RegisterKind::Lock, !flips.is_empty());
    // A log with no room still keeps its latest entry.
    processors.iter_mut().for_each(|each| each.owner.log = Some(Box::new(Log::new(0))));
    Ok((shared, processors))
}
