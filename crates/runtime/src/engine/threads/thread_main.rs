//! What a processor's thread does from its release to the end of the run.

use std::time::Duration;

use selfstab_graph::{Network, NodeId};
use selfstab_protocol::internal::Program;
use selfstab_protocol::{Model, Wake};

use super::barrier::StepBarrier;
use super::central::{CentralProcessor, LinkLocks};
use super::notifier::{self, Notifier, Waiter};
use super::synchronous;
use crate::base::settings::Wait;
use crate::base::sync::yield_now;
use crate::machine::processor::{Processor, RunResult};
use crate::machine::shared_state::SharedState;
use crate::machine::worker::WorkerContext;

/// What keeps a step atomic.
pub(crate) enum Atomicity {
    /// Nothing but the registers themselves.
    ReadWrite,
    /// The central model. Its executions are also those of the distributed one.
    Locks(LinkLocks),
    Barrier(StepBarrier),
}

/// What the processors' threads share, apart from the registers.
pub(crate) struct ThreadGroup {
    /// One for each node.
    pub notifiers: Vec<Notifier>,
    pub atomicity: Atomicity,
    wait: Wait,
    /// How long a thread sleeps if nobody notifies it. `None` is for ever.
    max_sleep: Option<Duration>,
}

impl ThreadGroup {
    /// Also returns each node's [`Waiter`]. If `strict`, there is no periodic wake-up.
    pub(crate) fn new(
        network: &Network,
        model: Model,
        wait: Wait,
        strict: bool,
    ) -> (Self, Vec<Waiter>) {
        let nodes = network.node_count();
        let (notifiers, waiters) = network.nodes().map(|_| notifier::pair()).unzip();
        // Without a periodic wake-up, a fault that woke nobody would never be repaired. The period
        // grows with the network, so that these loops stay a small share of the work.
        let max_sleep = (!strict).then(|| Duration::from_millis(100 + nodes as u64));
        let atomicity = match model {
            Model::ReadWrite => Atomicity::ReadWrite,
            Model::Synchronous => {
                Atomicity::Barrier(StepBarrier::new(nodes, wait.sleeps(), max_sleep))
            }
            _ => Atomicity::Locks(LinkLocks::new(network.link_count())),
        };
        (Self { notifiers, atomicity, wait, max_sleep }, waiters)
    }

    pub(crate) fn wake(&self, nodes: &mut dyn Iterator<Item = NodeId>) {
        match &self.atomicity {
            Atomicity::Barrier(barrier) => barrier.wake(),
            _ => nodes.for_each(|node| self.notifiers[node.index()].notify()),
        }
    }

    /// Whether no thread will ever take a step unless it is woken.
    pub(crate) fn is_stalled(&self) -> bool {
        self.max_sleep.is_none()
            && match &self.atomicity {
                Atomicity::Barrier(barrier) => barrier.is_asleep(),
                _ => notifier::all_asleep(&self.notifiers),
            }
    }

    /// Stops every thread, asleep or not. The flag comes first, so that a woken thread sees it.
    pub(crate) fn shut_down<P: Program>(&self, shared: &SharedState<P>) {
        shared.stop();
        self.stop_barrier();
        self.notifiers.iter().for_each(Notifier::notify);
    }

    pub(crate) fn stop_barrier(&self) {
        if let Atomicity::Barrier(barrier) = &self.atomicity {
            barrier.stop();
        }
    }

    /// What a thread does between two loops.
    fn wait_for_work(&self, waiter: &Waiter) {
        match self.wait {
            Wait::Spin => {}
            Wait::Yield => yield_now(),
            Wait::Park => waiter.sleep(self.max_sleep),
            Wait::Backoff => {
                waiter.sleep(self.max_sleep);
                // More yields would save little from a clean start, and from a corrupt one would
                // let false paths run ahead.
                let yields = (self.notifiers.len() / 64).clamp(1, 16);
                (0..yields).take_while(|_| waiter.is_low_priority()).for_each(|_| yield_now());
            }
        }
    }
}

/// Runs `processor` until the run stops: a loop, a wake-up for those who read its moves, a wait.
pub(crate) fn thread_main<P: Program>(
    processor: &mut Processor<P>,
    shared: &SharedState<P>,
    worker: &mut WorkerContext<P>,
    (group, waiter): (&ThreadGroup, &Waiter),
) {
    let mut central = match &group.atomicity {
        Atomicity::ReadWrite => None,
        Atomicity::Locks(locks) => Some(CentralProcessor::new(shared, locks, processor.node())),
        Atomicity::Barrier(barrier) => return synchronous::run(processor, shared, worker, barrier),
    };
    loop {
        waiter.reset();
        // Of the neighbours woken depth first, all but the last are likely to get a better offer.
        let mut last = None;
        let wake = group.wait.sleeps().then_some(|far: NodeId, how| {
            let notifier = &group.notifiers[far.index()];
            match how {
                Wake::DepthFirst => {
                    last.replace(notifier).into_iter().for_each(Notifier::notify_low_priority)
                }
                _ => notifier.notify(),
            }
        });
        let result = match &mut central {
            None => processor.run(shared, worker, wake),
            Some(central) => central.run(processor, worker, wake),
        };
        last.into_iter().for_each(Notifier::notify);
        if result == RunResult::Stopped {
            return;
        }
        group.wait_for_work(waiter);
    }
}
