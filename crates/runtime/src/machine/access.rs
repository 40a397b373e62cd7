//! One step's access to the live registers, with its trace and its entry in the log.

use std::sync::Arc;

use selfstab_graph::NodeId;
use selfstab_protocol::internal::{Dice, FieldInfo, Firing, Memory, Odds, Program, SeededDice};
use selfstab_protocol::{Port, Site};
use tracing::level_filters::LevelFilter;
use tracing::trace;

use super::log::Entry;
use super::mailbox::Mailbox;
use super::program_loop::{PendingMove, StepOutput};
use super::register::RegisterWriter;
use super::shared_state::SharedState;
use super::worker::ReplayHooks;
use crate::base::failure::raise_rule_error;
use crate::model::configuration::Versioned;

/// What every step of one processor needs, looked up once for many steps.
pub(super) struct StepContext<'a, P: Program> {
    pub shared: &'a SharedState<P>,
    pub mailbox: &'a Mailbox<P>,
    pub site: Site<'a>,
    /// The node on each port, if a read is no more than a load of its register. It is empty where
    /// a link may be down, or reads are logged or traced.
    direct: &'a [NodeId],
    traced: bool,
}

impl<'a, P: Program> StepContext<'a, P> {
    #[inline(always)]
    pub(super) fn new(shared: &'a SharedState<P>, node: NodeId, logged: bool) -> Self {
        let traced = LevelFilter::current() == LevelFilter::TRACE && !shared.quiet;
        let plain = !traced && !logged && !shared.links_may_fail();
        let direct = if plain { shared.topology().network.neighbours(node) } else { &[] };
        Self {
            shared,
            mailbox: shared.mailbox(node),
            site: shared.program.site(node),
            direct,
            traced,
        }
    }
}

/// The live registers, as a protocol's step sees them through its `Turn`.
pub(super) struct RegisterAccess<'a, P: Program> {
    pub context: &'a StepContext<'a, P>,
    pub writer: &'a RegisterWriter<P::Register>,
    pub output: &'a mut StepOutput<P::Register>,
    pub replay: Option<&'a mut ReplayHooks>,
    /// The step's entry for the log. `Some` when the run is recorded.
    pub entry: Option<Entry>,
}

impl<P: Program> RegisterAccess<'_, P> {
    /// A read that heeds the state of the link, and is logged and traced. `None` stands for the
    /// blank register.
    #[inline(never)]
    fn read_in_full(
        &mut self,
        port: Port,
        field: FieldInfo<P::Register>,
    ) -> Option<Arc<Versioned<P::Register>>> {
        let shared = self.context.shared;
        let seen = shared.read(self.writer.node(), port);
        let register = seen.as_ref().and_then(|seen| seen.register.as_deref());
        let (version, value) =
            register.map_or((0, &shared.program.blank), |it| (it.version, &it.value));
        if let (Some(entry), Some(seen)) = (&mut self.entry, &seen) {
            let digest = (field.view)(value).digest();
            *entry = Entry::Read { port: port.0, version, link: seen.link, digest };
        }
        if self.context.traced {
            self.trace_read(port, field, value);
        }
        seen?.register
    }

    fn with_dice(&mut self, roll: impl FnOnce(&mut dyn Dice) -> u32) -> u32 {
        if let Some(ReplayHooks { dice: Some(dice), .. }) = self.replay {
            return roll(dice);
        }
        let dice = self.context.shared.program.dice(self.writer.node(), self.writer.version());
        let mut dice = SeededDice { rolled: self.output.rolled, ..dice };
        let outcome = roll(&mut dice);
        self.output.rolled = dice.rolled;
        outcome
    }

    #[cold]
    fn trace_read(&self, port: Port, field: FieldInfo<P::Register>, seen: &P::Register) {
        let (topology, node) = (self.context.shared.topology(), self.writer.node());
        let far = topology.network.neighbours(node).get(port.0 as usize);
        let far = far.map_or("nobody".into(), |&far| topology.name(far));
        let (name, value) = (field.name, (field.view)(seen));
        trace!(node = %topology.name(node), "reads {name} {value:?} from {far} on port {port:?}");
    }

    #[cold]
    fn trace_own(&self, verb: &str, field: FieldInfo<P::Register>) {
        let (name, value) = (field.name, (field.view)(self.writer.value()));
        let node = self.context.shared.topology().name(self.writer.node());
        trace!(%node, "{verb} {name} {value:?}");
    }
}

impl<P: Program> Memory<P::Register> for RegisterAccess<'_, P> {
    /// Inlined into the protocol's step, `look` becomes the plain copy of one field.
    #[inline(always)]
    fn read(
        &mut self,
        port: Port,
        field: FieldInfo<P::Register>,
        look: &mut dyn FnMut(&P::Register),
    ) {
        let StepContext { shared, direct, .. } = self.context;
        match direct.get(port.0 as usize) {
            Some(&far) => shared.registers.peek(
                far,
                #[inline(always)]
                |far| look(&far.value),
            ),
            None => look(
                self.read_in_full(port, field)
                    .as_ref()
                    .map_or(&shared.program.blank, |far| &far.value),
            ),
        }
    }

    #[inline(always)]
    fn own(&self) -> &P::Register {
        self.writer.value()
    }

    #[inline(always)]
    fn touch(&mut self, field: FieldInfo<P::Register>, writing: bool) {
        if self.context.traced {
            self.trace_own(if writing { "rewrites its" } else { "reads its own" }, field);
        }
    }

    #[inline(always)]
    fn change(&mut self, field: FieldInfo<P::Register>, register: P::Register) {
        self.output.pending = Some(PendingMove { field, register });
    }

    fn roll(&mut self, sides: u32) -> u32 {
        self.with_dice(|dice| dice.roll(sides))
    }

    fn draw(&mut self, odds: Odds) -> u32 {
        self.with_dice(|dice| dice.draw(odds))
    }

    fn fail(&mut self, error: String) {
        raise_rule_error(error);
    }

    #[inline(always)]
    fn firing(&mut self) -> Option<&mut Option<Firing>> {
        self.replay.as_mut().filter(|replay| replay.explains).map(|replay| &mut replay.firing)
    }
}
