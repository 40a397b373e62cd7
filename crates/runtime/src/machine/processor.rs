//! One processor under read/write atomicity. Every engine, the replay and the loom models take
//! their steps here.
//!
//! [`Processor::steps`] is one step from top to bottom: apply any corruption, run the protocol's
//! code, publish its move, and end the loop.

use std::sync::Arc;

use selfstab_graph::NodeId;
use selfstab_protocol::internal::Program;
use selfstab_protocol::{Flow, Port, Turn, Wake};
use tracing::debug;

use super::access::{RegisterAccess, StepContext};
use super::log::Entry;
use super::mailbox::Corruption;
use super::owner::RegisterOwner;
use super::program_loop::{Loop, PendingMove};
use super::register::RegisterWriter;
use super::shared_state::SharedState;
use super::worker::WorkerContext;
use crate::model::configuration::Versioned;

/// What came of asking a processor for a step.
pub(crate) enum StepResult<R> {
    Taken,
    /// Its next step is a move that may not be made yet.
    Held,
    LoopEnded {
        /// The loop began at the top and was never held. Only then may the processor sleep.
        may_sleep: bool,
        /// The register before the loop's first move, if it made one.
        before: Option<Arc<Versioned<R>>>,
    },
}

/// Why [`Processor::run`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RunResult {
    /// It has finished a whole loop, or is held. Either way it will be woken if there is more to do.
    Idle,
    Stopped,
}

pub(crate) struct Processor<P: Program> {
    pub owner: RegisterOwner<P>,
    /// `None` at the top of the loop.
    current: Option<Box<Loop<P>>>,
}

impl<P: Program> Processor<P> {
    /// With `locals` the processor starts in mid-loop, and without them at the top.
    pub(crate) fn new(writer: RegisterWriter<P::Register>, locals: Option<P::Locals>) -> Self {
        Self { owner: RegisterOwner { writer, log: None }, current: locals.map(Loop::corrupt) }
    }

    pub(crate) fn node(&self) -> NodeId {
        self.owner.writer.node()
    }

    pub(crate) fn register(&self) -> &P::Register {
        self.owner.writer.value()
    }

    /// `None` at the top of the loop.
    pub(crate) fn locals(&self) -> Option<&P::Locals> {
        self.current.as_ref().map(|current| &current.locals)
    }

    pub(crate) fn is_mid_loop(&self) -> bool {
        self.current.is_some()
    }

    /// Steps until the processor may sleep. After each loop that moved, calls `wake` for the
    /// neighbours concerned, from the highest port down; with no `wake`, none is asleep.
    #[inline]
    pub(crate) fn run(
        &mut self,
        shared: &SharedState<P>,
        worker: &mut WorkerContext<P>,
        mut wake: Option<impl FnMut(NodeId, Wake)>,
    ) -> RunResult {
        let context = self.context(shared);
        while !shared.is_stopped() && worker.counters.steps < worker.max_steps {
            worker.delay();
            let limit = worker.stride.min(worker.max_steps - worker.counters.steps);
            match self.steps(&context, worker, limit, |_| true) {
                StepResult::Taken => {}
                StepResult::Held => return RunResult::Idle,
                StepResult::LoopEnded { may_sleep, before } => {
                    if let (Some(before), Some(wake)) = (before, &mut wake) {
                        self.wake_readers(shared, &before.value, wake);
                    }
                    if may_sleep {
                        return RunResult::Idle;
                    }
                }
            }
        }
        RunResult::Stopped
    }

    #[inline(always)]
    fn context<'a>(&self, shared: &'a SharedState<P>) -> StepContext<'a, P> {
        StepContext::new(shared, self.node(), self.owner.log.is_some())
    }

    /// After a loop that moved from `before`, calls `wake` for each processor that may now move.
    #[inline]
    pub(crate) fn wake_readers(
        &self,
        shared: &SharedState<P>,
        before: &P::Register,
        mut wake: impl FnMut(NodeId, Wake),
    ) {
        let neighbours = shared.topology().network.neighbours(self.node());
        for (port, &far) in neighbours.iter().enumerate().rev() {
            let how = shared.registers.peek(
                far,
                #[inline(always)]
                |far| P::wake(before, self.register(), Port(port as u32), &far.value),
            );
            if let Some(how) = how {
                wake(far, how);
            }
        }
        if !P::IDEMPOTENT {
            wake(self.node(), Wake::BreadthFirst);
        }
    }

    /// Takes one atomic step. If that is a move, `admit` may put it off, and is asked again at
    /// the next call.
    #[inline(always)]
    pub(crate) fn step(
        &mut self,
        shared: &SharedState<P>,
        worker: &mut WorkerContext<P>,
        admit: impl FnOnce(&PendingMove<P::Register>) -> bool,
    ) -> StepResult<P::Register> {
        self.steps(&self.context(shared), worker, 1, admit)
    }

    /// Takes up to `limit` steps, and none after a move or the end of the loop.
    #[inline(always)]
    fn steps(
        &mut self,
        context: &StepContext<P>,
        worker: &mut WorkerContext<P>,
        limit: u64,
        admit: impl FnOnce(&PendingMove<P::Register>) -> bool,
    ) -> StepResult<P::Register> {
        let &StepContext { shared, mailbox, .. } = context;
        if mailbox.has_mail() {
            mailbox.deliver(|corruption| self.corrupt(shared, worker, corruption));
        }
        let current = self.current.get_or_insert_with(|| worker.begin_loop(shared.epoch()));
        if current.output.pending.is_none() {
            compute(&mut self.owner, current, context, worker, limit);
        }
        if current.output.pending.is_some()
            && !try_move(&mut self.owner, current, shared, worker, admit)
        {
            return StepResult::Held;
        }
        match self.current.take_if(|current| current.flow == Flow::EndLoop) {
            Some(finished) => self.end_loop(shared, worker, finished),
            None => StepResult::Taken,
        }
    }

    #[inline(always)]
    fn end_loop(
        &mut self,
        shared: &SharedState<P>,
        worker: &mut WorkerContext<P>,
        mut finished: Box<Loop<P>>,
    ) -> StepResult<P::Register> {
        if finished.before.is_none() {
            worker.time_moves(shared);
        }
        worker.publish_counters();
        if let Some(log) = &mut self.owner.log {
            log.end_loop();
        }
        if let Some(epoch) = finished.epoch {
            shared.mailbox(self.node()).confirm(epoch);
        }
        let may_sleep = finished.epoch.is_some() && !finished.was_held;
        let before = finished.before.take();
        worker.recycle(finished);
        StepResult::LoopEnded { may_sleep, before }
    }

    /// Replaces the register, the locals and the program counter, between two steps. Whoever
    /// sent the fault wakes the neighbours.
    #[cold]
    pub(crate) fn corrupt(
        &mut self,
        shared: &SharedState<P>,
        worker: &mut WorkerContext<P>,
        fault: Corruption<P>,
    ) {
        self.current = Some(Loop::corrupt(self.owner.corrupt(shared, worker, fault)));
    }
}

/// Runs the protocol's code for up to `limit` steps. A move is left pending; any other step is
/// logged and counted.
#[inline(always)]
fn compute<P: Program>(
    owner: &mut RegisterOwner<P>,
    current: &mut Loop<P>,
    context: &StepContext<P>,
    worker: &mut WorkerContext<P>,
    limit: u64,
) {
    let mut access = RegisterAccess {
        context,
        writer: &owner.writer,
        output: &mut current.output,
        replay: worker.replay.as_deref_mut(),
        entry: owner.log.is_some().then_some(Entry::Quiet),
    };
    let (code, site) = (&context.shared.program.code, &context.site);
    for _ in 0..limit {
        current.flow = P::step(code, &mut current.locals, site, Turn::new(&mut access));
        if access.output.pending.is_some() {
            return;
        }
        if let (Some(log), Some(entry)) = (&mut owner.log, &mut access.entry) {
            log.push(std::mem::replace(entry, Entry::Quiet));
        }
        worker.counters.count_step(current.flow);
        if current.flow == Flow::EndLoop {
            return;
        }
    }
}

/// Makes the pending move, unless a fault, the daemon or the journal puts it off.
#[inline]
fn try_move<P: Program>(
    owner: &mut RegisterOwner<P>,
    current: &mut Loop<P>,
    shared: &SharedState<P>,
    worker: &mut WorkerContext<P>,
    admit: impl FnOnce(&PendingMove<P::Register>) -> bool,
) -> bool {
    let node = owner.writer.node();
    if shared.mailbox(node).is_held() {
        current.was_held = true;
        return false;
    }
    if !current.output.pending.as_ref().is_some_and(admit) {
        return false;
    }
    let mut journal = shared.lock_journal();
    if !shared.admits(&mut journal, node) {
        current.was_held = true;
        return false;
    }
    let PendingMove { field, register } =
        current.output.pending.take().expect("the move is pending");
    if !shared.quiet {
        let [from, to] = [owner.writer.value(), &register].map(field.view);
        debug!(node = %shared.topology().name(node), "moves its {} from {from:?} to {to:?}", field.name);
    }
    worker.counters.count_step(current.flow);
    let replaced = owner.make_move(shared, worker, (field.name, register), journal.as_mut());
    shared.end_step(journal, worker.counters.last_move, worker.round);
    current.before.get_or_insert(replaced);
    true
}
