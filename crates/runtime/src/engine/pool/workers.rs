//! The workers: how they share waves, sleep, and find that no work is left.

use std::time::Duration;

use selfstab_graph::NodeId;
use selfstab_protocol::Wake;
use selfstab_protocol::internal::Program;

use super::priority::Priority;
use super::run_queue::RunQueue;
use crate::base::sync::{Condvar, Mutex, MutexGuard, Queue};
use crate::machine::processor::Processor;
use crate::machine::shared_state::SharedState;
use crate::machine::worker::WorkerContext;

/// What only one worker at a time may touch.
struct PoolState {
    run_queue: RunQueue,
    /// Batches of the current wave that are not submitted. The next wave waits for them all, so
    /// no processor is ever in two batches.
    outstanding: usize,
    released: bool,
    /// No batch is out and nobody is due.
    idle: bool,
    /// The pool has gone idle since the monitor last asked.
    became_idle: bool,
}

/// What a worker has done and not yet submitted.
#[derive(Default)]
pub(crate) struct VisitResults {
    batches: usize,
    depths: Vec<(NodeId, u32)>,
    wakes: Vec<(NodeId, Wake)>,
}

impl VisitResults {
    /// A *visit*: `processor` runs a whole loop, after the rest of any that it had begun.
    #[inline]
    pub(crate) fn visit<P: Program>(
        &mut self,
        processor: &mut Processor<P>,
        shared: &SharedState<P>,
        worker: &mut WorkerContext<P>,
    ) {
        processor.run(shared, worker, Some(|far, how| self.wakes.push((far, how))));
        self.depths.push((processor.node(), P::depth(processor.register())));
    }

    /// Returns the number of batches that the results covered.
    #[inline(always)]
    pub(crate) fn submit(&mut self, run_queue: &mut RunQueue) -> usize {
        self.depths.iter().for_each(|&(node, depth)| run_queue.set_depth(node, depth));
        self.wakes.iter().for_each(|&(node, how)| run_queue.wake(node, how.into()));
        self.depths.clear();
        self.wakes.clear();
        std::mem::take(&mut self.batches)
    }
}

/// Everyone needs a first visit. Roots and processors caught in mid-loop are likely to move;
/// the others come last, by when most have been woken for a better reason.
pub(crate) fn first_run_queue<P: Program>(
    shared: &SharedState<P>,
    processors: &[Processor<P>],
) -> RunQueue {
    let mut run_queue = RunQueue::new(processors.len());
    for processor in processors {
        let urgent = processor.is_mid_loop() || shared.topology().site(processor.node()).is_root();
        run_queue.wake(processor.node(), if urgent { Priority::Queue } else { Priority::Outward });
    }
    run_queue
}

pub(crate) struct Workers<P: Program> {
    /// Each lock is only ever tried, and finding one taken is a bug.
    processors: Vec<Mutex<Processor<P>>>,
    state: Mutex<PoolState>,
    /// Batches of the current wave that nobody has taken.
    ready: Queue<Vec<NodeId>>,
    /// Signalled when there may be work, and when the run stops.
    work_signal: Condvar,
    /// Signalled when the pool goes idle.
    idle_signal: Condvar,
    batch_size: usize,
}

impl<P: Program> Workers<P> {
    /// Waves of more than `batch_size` processors are shared out.
    pub(crate) fn new(
        shared: &SharedState<P>,
        processors: Vec<Processor<P>>,
        batch_size: usize,
    ) -> Self {
        let run_queue = first_run_queue(shared, &processors);
        Self {
            processors: processors.into_iter().map(Mutex::new).collect(),
            state: Mutex::new(PoolState {
                run_queue,
                outstanding: 0,
                released: false,
                idle: false,
                became_idle: false,
            }),
            ready: Queue::new(),
            work_signal: Condvar::new(),
            idle_signal: Condvar::new(),
            batch_size,
        }
    }

    pub(crate) fn into_processors(self) -> Vec<Processor<P>> {
        self.processors.into_iter().map(Mutex::into_inner).collect()
    }

    /// A worker's main loop. `running` names the processor that it is running, for a panic.
    pub(crate) fn work(
        &self,
        shared: &SharedState<P>,
        worker: &mut WorkerContext<P>,
        running: impl Fn(NodeId),
    ) {
        let (mut batch, mut results) = (Vec::new(), VisitResults::default());
        while let Some(wave_is_shared) = self.fetch(shared, worker, &mut batch, &mut results) {
            loop {
                for &node in &batch {
                    running(node);
                    let processor = self.processors[node.index()].try_lock();
                    results.visit(
                        &mut processor.expect("a processor is on one worker at a time"),
                        shared,
                        worker,
                    );
                }
                results.batches += 1;
                let Some(next) = wave_is_shared.then(|| self.ready.pop()).flatten() else { break };
                batch = next;
                // Submitting the results now overlaps it with the others' work. It is not worth a wait.
                if let Some(mut state) = self.state.try_lock() {
                    state.outstanding -= results.submit(&mut state.run_queue);
                }
            }
        }
    }

    /// Submits `results` and waits for a batch. Says whether its wave has other batches, or
    /// returns `None` when the run has stopped.
    #[inline]
    fn fetch(
        &self,
        shared: &SharedState<P>,
        worker: &mut WorkerContext<P>,
        batch: &mut Vec<NodeId>,
        results: &mut VisitResults,
    ) -> Option<bool> {
        let mut state = self.state.lock();
        state.outstanding -= results.submit(&mut state.run_queue);
        while !shared.is_stopped() {
            if state.outstanding > 0 {
                if let Some(next) = self.ready.pop() {
                    *batch = next;
                    return Some(true);
                }
            } else if state.released && !state.idle {
                state.run_queue.next_wave(batch);
                if !batch.is_empty() {
                    return Some(self.share(&mut state, batch));
                }
                (state.idle, state.became_idle) = (true, true);
                self.idle_signal.notify_all();
            }
            worker.time_moves(shared);
            worker.publish_counters();
            self.work_signal.wait(&mut state);
        }
        None
    }

    /// Leaves the first batch of `wave` in it, and queues the others.
    #[inline]
    fn share(&self, state: &mut PoolState, wave: &mut Vec<NodeId>) -> bool {
        state.outstanding = wave.len().div_ceil(self.batch_size);
        let is_shared = state.outstanding > 1;
        if is_shared {
            wave.chunks(self.batch_size).skip(1).for_each(|batch| self.ready.push(batch.to_vec()));
            wave.truncate(self.batch_size);
            self.work_signal.notify_all();
        }
        is_shared
    }

    pub(crate) fn release(&self) {
        self.state.lock().released = true;
        self.work_signal.notify_one();
    }

    /// Wakes processors from outside the pool.
    pub(crate) fn wake(&self, nodes: impl IntoIterator<Item = NodeId>) {
        self.wake_at(self.state.lock(), nodes);
    }

    fn wake_at(&self, mut state: MutexGuard<PoolState>, nodes: impl IntoIterator<Item = NodeId>) {
        nodes.into_iter().for_each(|node| state.run_queue.wake(node, Priority::Queue));
        (state.idle, state.became_idle) = (false, false);
        self.work_signal.notify_one();
    }

    /// Waits up to `limit` for the pool to go idle, and says whether it has.
    ///
    /// If it was idle all that time and is not `strict`, everyone is woken: a fault may have
    /// woken nobody.
    pub(crate) fn await_idle(&self, limit: Duration, strict: bool) -> bool {
        let mut state = self.state.lock();
        if !state.became_idle {
            self.idle_signal.wait_for(&mut state, limit);
        }
        let became_idle = std::mem::take(&mut state.became_idle);
        if state.idle && !became_idle && !strict {
            self.wake_at(state, (0..self.processors.len() as u32).map(NodeId));
        }
        became_idle
    }

    pub(crate) fn is_idle(&self) -> bool {
        self.state.lock().idle
    }

    /// Stops every worker. With the lock held, none is between its check of the flag and its sleep.
    pub(crate) fn shut_down(&self, shared: &SharedState<P>) {
        shared.stop();
        let _state = self.state.lock();
        self.work_signal.notify_all();
    }
}
