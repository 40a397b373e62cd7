//! The running threads, as the monitor sees them.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use selfstab_graph::{LinkId, NodeId};

use super::central::LockOrder;
use super::thread_main::{Atomicity, ThreadGroup};
use crate::base::counters::SharedCounters;
use crate::base::sync::sleep;
use crate::engine::scheduler::{Activity, EngineCounters, Scheduler};

pub(crate) struct ThreadScheduler<'a> {
    group: &'a ThreadGroup,
    all_counters: &'a [SharedCounters],
    released: &'a OnceLock<()>,
    /// The moves counted at the last pause.
    moves: u64,
    /// When the monitor last gave the processors something to do.
    woken: Instant,
}

impl<'a> ThreadScheduler<'a> {
    pub(crate) fn new(
        group: &'a ThreadGroup,
        all_counters: &'a [SharedCounters],
        released: &'a OnceLock<()>,
    ) -> Self {
        Self { group, all_counters, released, moves: 0, woken: Instant::now() }
    }
}

impl Scheduler for ThreadScheduler<'_> {
    fn release(&mut self) {
        self.released.get_or_init(|| ());
    }

    fn wake(&mut self, nodes: &[NodeId]) {
        self.group.wake(&mut nodes.iter().copied());
        self.woken = Instant::now();
    }

    fn wake_all(&mut self) {
        self.group.wake(&mut (0..self.all_counters.len() as u32).map(NodeId));
        self.woken = Instant::now();
    }

    /// The longer the wait has been, the longer the sleep: the monitor shares the cores.
    fn pause(&mut self, _: &dyn Fn() -> bool) -> Activity {
        let time = self.woken.elapsed() / 16;
        sleep(time.clamp(Duration::from_micros(50), Duration::from_millis(20)));
        let moves = SharedCounters::sum(self.all_counters).moves;
        if std::mem::replace(&mut self.moves, moves) == moves {
            Activity::Calm
        } else {
            Activity::Busy
        }
    }

    fn is_stalled(&self) -> bool {
        self.group.is_stalled()
    }

    fn counters(&self) -> EngineCounters {
        EngineCounters { counters: SharedCounters::sum(self.all_counters), exact: None }
    }

    fn between_steps(&mut self, links: &[LinkId], now: u64, change: &mut dyn FnMut(u64)) {
        match &self.group.atomicity {
            Atomicity::ReadWrite => change(now),
            Atomicity::Locks(locks) => {
                let mut locked = locks.lock(&LockOrder::of(links));
                change(locked.next_timestamp(now));
            }
            Atomicity::Barrier(barrier) => barrier.between_steps(change),
        }
    }
}
