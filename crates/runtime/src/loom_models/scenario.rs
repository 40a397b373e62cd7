//! A small network in a chosen state, and its processors on loom's threads.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use loom::thread::JoinHandle;
use selfstab_graph::{Network, NodeId};
use selfstab_protocol::{Connectivity, Dfs, Model, Protocol};
use serde_json::{Value, from_value, json};

use super::spawn;
use crate::base::counters::SharedCounters;
use crate::base::sync::{sleepers, yield_now};
use crate::base::watchdog::Watchdog;
use crate::control::fault_injector::FaultInjector;
use crate::control::fault_plan::FaultPlanner;
use crate::control::monitor::Monitor;
use crate::control::window_checker::WindowChecker;
use crate::engine::threads::scheduler::ThreadScheduler;
use crate::engine::threads::thread_main::{ThreadGroup, thread_main};
use crate::machine::processor::{Processor, StepResult};
use crate::machine::shared_state::SharedState;
use crate::machine::worker::WorkerContext;
use crate::model::bound_program::BoundProgram;
use crate::{Configuration, RegisterKind, Settings, Wait};

pub(super) const PAIR: &[[u32; 2]] = &[[0, 1]];
/// Two links, so that the child's count is 1 and it copies the root's bcc.
pub(super) const DOUBLE: &[[u32; 2]] = &[[0, 1], [0, 1]];
pub(super) const TRIANGLE: &[[u32; 2]] = &[[0, 1], [1, 2], [2, 0]];

/// A start state. Node 0 is the root.
pub(super) struct Scenario<P: Protocol> {
    program: Arc<BoundProgram<P>>,
    /// A processor with no locals is at the top of its loop.
    states: Vec<(P::Register, Option<P::Locals>)>,
    pub kind: RegisterKind,
    pub links_may_fail: bool,
    /// There is no periodic wake-up, so the monitor can report a lost one.
    pub strict: bool,
    pub model: Model,
}

impl<P: Protocol> Scenario<P> {
    /// `registers` is an array, in the form that a report gives them.
    pub(super) fn new(links: &[[u32; 2]], registers: Value) -> Self {
        let links = links.iter().map(|ends| ends.map(NodeId)).collect();
        let nodes = registers.as_array().unwrap().len() as u32;
        Self::on(Network::new(nodes, links).unwrap(), registers)
    }

    pub(super) fn on(network: Network, registers: Value) -> Self {
        let registers: Vec<P::Register> = from_value(registers).unwrap();
        Self {
            program: BoundProgram::new((), network.into(), &Settings::default()).unwrap(),
            states: registers.into_iter().map(|register| (register, None)).collect(),
            kind: RegisterKind::ArcSwap,
            links_may_fail: false,
            strict: false,
            model: Model::ReadWrite,
        }
    }

    /// Puts `node` in mid-loop, with default locals but for those in the object `changes`.
    pub(super) fn with_locals(mut self, node: usize, changes: Value) -> Self {
        let mut locals = serde_json::to_value(P::Locals::default()).unwrap();
        for (name, value) in changes.as_object().unwrap() {
            *locals.get_mut(name).unwrap() = value.clone();
        }
        self.states[node].1 = Some(from_value(locals).unwrap());
        self
    }

    pub(super) fn instantiate(&self) -> (SharedState<P>, Vec<Processor<P>>) {
        let registers = self.states.iter().map(|state| state.0.clone());
        let (shared, writers) =
            SharedState::new(self.program.clone(), self.kind, registers, self.links_may_fail);
        let instantiate =
            |(writer, state): (_, &(_, Option<_>))| Processor::new(writer, state.1.clone());
        (shared, writers.into_iter().zip(&self.states).map(instantiate).collect())
    }

    pub(super) fn start(&self, wait: Wait) -> RunningThreads<P> {
        let (shared, processors) = self.instantiate();
        self.spawn(shared, processors, wait)
    }

    /// Gives each processor a thread, as the `threads` engine does.
    pub(super) fn spawn(
        &self,
        shared: SharedState<P>,
        processors: Vec<Processor<P>>,
        wait: Wait,
    ) -> RunningThreads<P> {
        let (group, waiters) =
            ThreadGroup::new(&shared.topology().network, self.model, wait, self.strict);
        let (shared, group) = (Arc::new(shared), Arc::new(group));
        let all_counters: Arc<[SharedCounters]> =
            waiters.iter().map(|_| SharedCounters::default()).collect();
        let threads = processors.into_iter().zip(waiters).map(|(mut processor, waiter)| {
            let (shared, group, all_counters) =
                (shared.clone(), group.clone(), all_counters.clone());
            spawn(move || {
                let mut worker = WorkerContext::new(&all_counters[processor.node().index()], None);
                thread_main(&mut processor, &shared, &mut worker, (&group, &waiter));
                processor
            })
        });
        RunningThreads {
            threads: threads.collect(),
            shared,
            group,
            all_counters,
            model: self.model,
        }
    }
}

/// The legitimate registers of [`PAIR`] under `dfs`.
pub(super) fn stable_pair() -> Scenario<Dfs> {
    Scenario::new(
        PAIR,
        json!([{"path": [], "count": 0, "bcc": []}, {"path": [0], "count": 0, "bcc": [0]}]),
    )
}

/// Processors that are running.
pub(super) struct RunningThreads<P: Protocol> {
    pub shared: Arc<SharedState<P>>,
    pub all_counters: Arc<[SharedCounters]>,
    group: Arc<ThreadGroup>,
    model: Model,
    threads: Vec<JoinHandle<Processor<P>>>,
}

impl<P: Protocol> RunningThreads<P> {
    pub(super) fn monitor<T>(
        &self,
        checker: Option<&mut WindowChecker<'static, P>>,
        work: impl FnOnce(&mut Monitor<P>) -> T,
    ) -> T {
        let released = OnceLock::new();
        let scheduler = &mut ThreadScheduler::new(&self.group, &self.all_counters, &released);
        let watchdog = &mut Watchdog::default();
        work(&mut Monitor { shared: &self.shared, scheduler, watchdog, checker, live: None })
    }

    /// What the monitor declares stable.
    pub(super) fn stabilize(
        &self,
        checker: Option<&mut WindowChecker<'static, P>>,
    ) -> Configuration<P> {
        let declared = self.monitor(checker, |monitor| {
            monitor.release().and_then(|()| monitor.stabilize(Duration::ZERO))
        });
        declared.unwrap_or_else(|verdict| panic!("a correct run was blamed: {verdict}"))
    }

    pub(super) fn inject(&self, fault: &str) {
        let mut planner = FaultPlanner::new(&self.shared.topology().network, 0);
        let planned = planner.plan(&fault.parse().unwrap()).unwrap();
        let mut injector = FaultInjector { seed: 0, model: self.model, flips: Vec::new() };
        self.monitor(None, |monitor| injector.inject(monitor, &planned)).unwrap();
    }

    pub(super) fn shut_down(&mut self) -> Vec<Processor<P>> {
        self.group.shut_down(&self.shared);
        self.threads.drain(..).map(|thread| thread.join().unwrap()).collect()
    }

    /// With no monitor to wake anyone, waits for all to fall asleep, and gives the registers.
    pub(super) fn when_asleep(&mut self) -> Configuration<P> {
        let barrier = self.model == Model::Synchronous;
        while if barrier { !self.group.is_stalled() } else { sleepers() < self.threads.len() } {
            yield_now();
        }
        // Shutting down wakes everyone, but nobody takes another step.
        self.shut_down();
        self.shared.collect()
    }
}

pub(super) fn assert_at_rest<P: Protocol>(last: &Configuration<P>) {
    assert_eq!(last.first_enabled(), None, "the registers are wrong");
}

/// The registers are legitimate, and hold the reference's answers.
pub(super) fn assert_right<P: Connectivity>(last: &Configuration<P>) {
    assert_at_rest(last);
    assert_eq!(last.verify(&last.answers()), Ok(()), "the registers are wrong");
}

/// Has each stopped processor finish its loop and run another, and checks that the registers are
/// still those that the monitor declared stable.
pub(super) fn assert_closed<P: Protocol>(
    shared: &SharedState<P>,
    processors: Vec<Processor<P>>,
    declared: &Configuration<P>,
) {
    let shared_counters = SharedCounters::default();
    let mut worker = WorkerContext::new(&shared_counters, None);
    for mut processor in processors {
        for _ in 0..2 {
            while let StepResult::Taken = processor.step(shared, &mut worker, |_| true) {}
        }
    }
    let moved = worker.counters.moves > 0 || shared.first_change(declared).is_some();
    assert!(!moved, "a move followed the verdict");
}
