//! The `pool` engine: a few workers run whichever processors may have something new to read.

mod priority;
pub(crate) mod run_queue;
pub(crate) mod workers;

use std::time::Duration;

use selfstab_graph::NodeId;
use selfstab_protocol::internal::Program;

use crate::base::counters::SharedCounters;
use crate::base::error::Error;
use crate::engine::scheduler::{Activity, EngineCounters, Scheduler, Supervisor, ThreadOptions};
use crate::engine::spawn::{on_monitor_thread, spawn};
use crate::machine::processor::Processor;
use crate::machine::shared_state::SharedState;
use crate::machine::worker::WorkerContext;
use workers::Workers;

/// Enough work to be worth waking another worker for.
const BATCH_SIZE: usize = 128;

/// How long the monitor waits for the pool to go idle before it sees to its other duties.
const TICK: Duration = Duration::from_millis(50);

/// Runs the processors until `supervise` returns, with a worker for each of `all_counters`.
pub(crate) fn run<P: Program>(
    shared: &SharedState<P>,
    processors: &mut Vec<Processor<P>>,
    all_counters: &[SharedCounters],
    options: ThreadOptions,
    supervise: Supervisor,
) -> Result<(), Error> {
    // Under jitter the aim is races and not speed, so every wave is shared.
    let batch_size = if options.jitter.is_some() { 1 } else { BATCH_SIZE };
    let workers = Workers::new(shared, std::mem::take(processors), batch_size);
    let result = std::thread::scope(|scope| {
        let workers = &workers;
        let started = all_counters.iter().enumerate().try_for_each(|(index, shared_counters)| {
            let thread = spawn(
                scope,
                format!("worker {index}"),
                Box::new(move || {
                    let mut worker = WorkerContext::new(shared_counters, options.delay(index))
                        .with_long_stride();
                    shared.guard_processors(&mut |running| {
                        workers.work(shared, &mut worker, |node| running.set(node));
                    });
                }),
            );
            thread.map_err(|cause| Error::WorkerRefused { started: index, cause })
        });
        let result = started.and_then(|()| {
            on_monitor_thread(&mut || {
                supervise(&mut Pool { shared, workers, all_counters, strict: options.strict })
            })
            .map_err(|cause| Error::WorkerRefused { started: all_counters.len(), cause })
        });
        workers.shut_down(shared);
        result
    });
    *processors = workers.into_processors();
    result
}

pub(crate) struct Pool<'a, P: Program> {
    pub shared: &'a SharedState<P>,
    pub workers: &'a Workers<P>,
    pub all_counters: &'a [SharedCounters],
    pub strict: bool,
}

impl<P: Program> Scheduler for Pool<'_, P> {
    fn release(&mut self) {
        self.workers.release();
    }

    fn wake(&mut self, nodes: &[NodeId]) {
        self.workers.wake(nodes.iter().copied());
    }

    fn wake_all(&mut self) {
        self.workers.wake(self.shared.topology().network.nodes());
    }

    fn pause(&mut self, _: &dyn Fn() -> bool) -> Activity {
        if self.workers.await_idle(TICK, self.strict) { Activity::Calm } else { Activity::Busy }
    }

    fn is_stalled(&self) -> bool {
        self.strict && self.workers.is_idle()
    }

    fn counters(&self) -> EngineCounters {
        EngineCounters { counters: SharedCounters::sum(self.all_counters), exact: None }
    }
}
