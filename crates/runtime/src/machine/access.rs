//! One step's access to the live registers, with its trace and its entry in the log.

use std::sync::Arc;

use selfstab_protocol::Port;
use selfstab_protocol::internal::{
    Dice, FieldInfo, Firing, LoadedDice, Memory, Odds, Program, SeededDice,
};
use tracing::trace;

use super::log::Entry;
use super::register::Writer;
use super::station::Station;
use crate::base::error::abandon;
use crate::model::configuration::Versioned;

/// A write that will change the register, computed but not yet published.
pub(crate) struct Move<R> {
    pub field: FieldInfo<R>,
    pub register: R,
}

/// What the steps of a loop leave for the runtime.
pub(crate) struct StepNotes<R> {
    /// The last step's write, if it is a move and has not been published.
    pub pending: Option<Move<R>>,
    /// How many dice the loop has rolled.
    pub rolled: u32,
}

/// What a replay tells a step, and what it asks of it.
#[derive(Default)]
pub(crate) struct Prompt {
    /// These stand in for the run's own.
    pub dice: Option<LoadedDice>,
    pub explains: bool,
    /// The reason for the step's move, if it `explains`.
    pub firing: Option<Firing>,
}

pub(crate) struct Access<'a, P: Program> {
    pub station: &'a Station<'a, P>,
    pub writer: &'a Writer<P::Register>,
    pub notes: &'a mut StepNotes<P::Register>,
    pub prompt: Option<&'a mut Prompt>,
    /// `Some` when the run is recorded.
    pub entry: Option<Entry>,
}

impl<P: Program> Access<'_, P> {
    /// A read that heeds the state of the link, and is logged and traced. `None` stands for the
    /// blank register.
    #[inline(never)]
    fn read_in_full(
        &mut self,
        port: Port,
        field: FieldInfo<P::Register>,
    ) -> Option<Arc<Versioned<P::Register>>> {
        let board = self.station.board;
        let seen = board.read(self.writer.node(), port);
        let register = seen.as_ref().and_then(|seen| seen.register.as_deref());
        let (version, value) =
            register.map_or((0, &board.world.blank), |it| (it.version, &it.value));
        if let (Some(entry), Some(seen)) = (&mut self.entry, &seen) {
            let digest = (field.view)(value).digest();
            *entry = Entry::Read { port: port.0, version, link: seen.link, digest };
        }
        if self.station.traced {
            self.trace_read(port, field, value);
        }
        seen?.register
    }

    fn with_dice(&mut self, cast: impl FnOnce(&mut dyn Dice) -> u32) -> u32 {
        if let Some(Prompt { dice: Some(dice), .. }) = self.prompt {
            return cast(dice);
        }
        let dice = self.station.board.world.dice(self.writer.node(), self.writer.version());
        let mut dice = SeededDice { rolled: self.notes.rolled, ..dice };
        let outcome = cast(&mut dice);
        self.notes.rolled = dice.rolled;
        outcome
    }

    #[cold]
    fn trace_read(&self, port: Port, field: FieldInfo<P::Register>, seen: &P::Register) {
        let (topology, node) = (self.station.board.topology(), self.writer.node());
        let far = topology.network.neighbours(node).get(port.0 as usize);
        let far = far.map_or("nobody".into(), |&far| topology.name(far));
        let (name, value) = (field.name, (field.view)(seen));
        trace!(node = %topology.name(node), "reads {name} {value:?} from {far} on port {port:?}");
    }

    #[cold]
    fn trace_own(&self, verb: &str, field: FieldInfo<P::Register>) {
        let (name, value) = (field.name, (field.view)(self.writer.value()));
        let node = self.station.board.topology().name(self.writer.node());
        trace!(%node, "{verb} {name} {value:?}");
    }
}

impl<P: Program> Memory<P::Register> for Access<'_, P> {
    /// Inlined into the protocol's step, `look` becomes the plain copy of one field.
    #[inline(always)]
    fn read(
        &mut self,
        port: Port,
        field: FieldInfo<P::Register>,
        look: &mut dyn FnMut(&P::Register),
    ) {
        let Station { board, direct, .. } = self.station;
        match direct.get(port.0 as usize) {
            Some(&far) => board.registers.peek(
                far,
                #[inline(always)]
                |far| look(&far.value),
            ),
            None => look(
                self.read_in_full(port, field)
                    .as_ref()
                    .map_or(&board.world.blank, |far| &far.value),
            ),
        }
    }

    #[inline(always)]
    fn own(&self) -> &P::Register {
        self.writer.value()
    }

    #[inline(always)]
    fn touch(&mut self, field: FieldInfo<P::Register>, writing: bool) {
        if self.station.traced {
            self.trace_own(if writing { "rewrites its" } else { "reads its own" }, field);
        }
    }

    #[inline(always)]
    fn change(&mut self, field: FieldInfo<P::Register>, register: P::Register) {
        self.notes.pending = Some(Move { field, register });
    }

    fn roll(&mut self, sides: u32) -> u32 {
        self.with_dice(|dice| dice.roll(sides))
    }

    fn draw(&mut self, odds: Odds) -> u32 {
        self.with_dice(|dice| dice.draw(odds))
    }

    fn fail(&mut self, error: String) {
        abandon(error);
    }

    #[inline(always)]
    fn firing(&mut self) -> Option<&mut Option<Firing>> {
        self.prompt.as_mut().filter(|prompt| prompt.explains).map(|prompt| &mut prompt.firing)
    }
}
