//! The processors of a replay, and each kind of step that they can be told to take.

use selfstab_graph::{LinkId, NodeId};
use selfstab_protocol::internal::{Dice, Firing, LoadedDice, Program, Stepper};

use super::event::{Event, Observer};
use crate::base::error::{abandon, catch_panic};
use crate::base::settings::RegisterKind;
use crate::base::tally::Gauge;
use crate::machine::access::Prompt;
use crate::machine::board::Board;
use crate::machine::hand::Hand;
use crate::machine::log::{Entry, Log};
use crate::machine::post::Corruption;
use crate::machine::processor::Processor;
use crate::model::configuration::Configuration;
use crate::model::world::World;
use crate::record::error::ReplayError;
use crate::record::recording::Recording;

/// A processor that is to act, and its dice if they are not the run's own.
pub(super) type Cue = (NodeId, Option<LoadedDice>);

pub(super) struct Stage<'a, 'b, P: Program> {
    board: &'b Board<P>,
    pub processors: Vec<Processor<P>>,
    pub hand: Hand<'b, P>,
    pub now: Configuration<P>,
    /// The processor whose code ran last, which is the one to blame for an error.
    pub acting: NodeId,
    observer: Option<Observer<'a, P>>,
}

impl<'a, P: Program> Stage<'a, '_, P> {
    /// Calls `perform` with the processors in the state that `recording` starts from.
    pub(super) fn with<T>(
        recording: &Recording<P>,
        observer: Option<Observer<'a, P>>,
        perform: impl FnOnce(Stage<'a, '_, P>) -> Result<T, ReplayError>,
    ) -> Result<T, ReplayError> {
        let Recording { network, start, flips, .. } = recording;
        let world = World::new(recording.source().clone(), network.clone(), &recording.settings())
            .map_err(|cause| ReplayError::Damaged(cause.to_string()))?;
        if let Some(name) = start.misfit(&world) {
            return Err(ReplayError::Damaged(format!("processor {name} starts in no real state")));
        }
        let (board, mut processors) =
            start.clone().seat(world, RegisterKind::Lock, !flips.is_empty());
        // A log with no room still keeps its latest entry.
        processors.iter_mut().for_each(|each| each.owner.log = Some(Box::new(Log::new(0))));
        let gauge = Gauge::default();
        let mut hand = Hand::new(&gauge, None);
        hand.prompt = Some(Box::new(Prompt { explains: observer.is_some(), ..Prompt::default() }));
        let (now, acting) = (board.collect(), NodeId(0));
        let mut stage = Stage { board: &board, processors, hand, now, acting, observer };
        stage.tell_reached();
        catch_panic(|| perform(stage))
            .unwrap_or_else(|panic| Err(ReplayError::Mismatch(format!("a step panicked: {panic}"))))
    }

    pub(super) fn tell(&mut self, event: impl FnOnce(&Configuration<P>) -> Event<P>) {
        if let Some(observer) = &mut self.observer {
            observer(event(&self.now));
        }
    }

    pub(super) fn announce(&mut self, event: Event<P>) {
        if let Some(observer) = &mut self.observer {
            observer(event);
        }
    }

    fn tell_reached(&mut self) {
        self.tell(|now| Event::Reached(now));
    }

    pub(super) fn name(&self, node: NodeId) -> String {
        self.board.topology().name(node)
    }

    /// What `node`'s log would say of its last step.
    pub(super) fn latest(&self, node: NodeId) -> Entry {
        self.processors[node.index()].owner.log.as_ref().map_or(Entry::Quiet, |log| log.latest)
    }

    fn note_move(&mut self, node: NodeId, firing: Option<Firing>) {
        self.now.set(node, self.processors[node.index()].owner.writer.shared());
        if let Some(firing) = firing {
            self.announce(Event::Fired(node, &firing));
        }
        self.tell(|now| Event::Move(node, now.register(node)));
    }

    /// One step under read/write atomicity.
    pub(super) fn step(&mut self, (node, dice): Cue) {
        let (board, moves) = (self.board, self.hand.tally.moves);
        self.acting = node;
        self.hand.prompt.get_or_insert_default().dice = dice;
        self.processors[node.index()].step(board, &mut self.hand, |_| true);
        let firing = self.hand.prompt.get_or_insert_default().firing.take();
        if self.hand.tally.moves > moves {
            self.note_move(node, firing);
            self.tell_reached();
        }
    }

    /// One composite step, in which each of those cued must move.
    pub(super) fn step_together(&mut self, cues: Vec<Cue>) -> Result<(), ReplayError> {
        let (board, mut moves) = (self.board, Vec::new());
        let stepper = Stepper::<P>::new(&board.world.code);
        let mut stepper = if self.observer.is_some() { stepper.explaining() } else { stepper };
        for (node, mut loaded) in cues {
            self.acting = node;
            let mut seeded = board.world.dice(node, self.now.version(node));
            let dice: &mut dyn Dice = loaded.as_mut().map_or(&mut seeded, |loaded| loaded);
            let effect = stepper.run_loop(&self.now.place(node), dice);
            let effect = effect.unwrap_or_else(|error| abandon(error));
            let next = effect.field.zip(effect.register).ok_or_else(|| {
                ReplayError::Mismatch(format!("processor {} is not enabled", self.name(node)))
            })?;
            moves.push((node, next, effect.firing));
        }
        self.hand.tally.steps += 1;
        for (node, next, firing) in moves {
            self.hand.tally.loops += 1;
            self.processors[node.index()].owner.make_move(board, &mut self.hand, next, None);
            self.note_move(node, firing);
        }
        self.tell_reached();
        Ok(())
    }

    pub(super) fn corrupt(
        &mut self,
        node: NodeId,
        fault: Corruption<P>,
    ) -> Result<(), ReplayError> {
        let world = &self.board.world;
        if !P::admits(&world.code, &world.site(node), &fault.register, &fault.locals) {
            return Err(ReplayError::Damaged("a corruption leaves no real state".into()));
        }
        let processor = &mut self.processors[node.index()];
        processor.corrupt(self.board, &mut self.hand, fault);
        self.now.set(node, processor.owner.writer.shared());
        self.tell(|now| Event::Corruption(node, now.register(node)));
        self.tell_reached();
        Ok(())
    }

    pub(super) fn flip(&mut self, link: LinkId) {
        self.board.flip(link);
        self.now.flip(link);
        self.announce(Event::Flip(link));
        self.tell_reached();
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
