//! Decides, from the registers alone, that no move can follow. `docs/monitor.md` has the argument.

use std::time::{Duration, Instant};

use selfstab_graph::NodeId;
use selfstab_protocol::Protocol;
use tracing::{debug, info};

use crate::board::Board;
use crate::configuration::Configuration;
use crate::engine::{Activity, Scheduler};
use crate::outcome::Verdict;
use crate::watch::Watch;

/// Even a hold of no time puts every processor through this many loops.
const LEAST_HELD_LOOPS: u32 = 3;

/// Watches a running engine. It never stops or locks a processor.
pub(crate) struct Monitor<'a, 'w, P: Protocol> {
    pub board: &'a Board<P>,
    pub scheduler: &'a mut dyn Scheduler,
    pub watch: &'a mut Watch<'w>,
}

impl<P: Protocol> Monitor<'_, '_, P> {
    /// Waits for a legitimate configuration in which every processor's locals are fresh.
    pub(crate) fn stabilize(&mut self) -> Result<Configuration<P>, Verdict> {
        let board = self.board;
        loop {
            if self.pause()? == Activity::Busy {
                continue;
            }
            // 1. Collect the registers, each with its version.
            let epoch = board.epoch();
            let sample = board.collect();
            // 2. Each must be what its processor would compute from the sample.
            if let Some(node) = sample.first_enabled(|| self.watch.check())? {
                debug!(node = %board.topology.name(node), "can still move, says the monitor");
                continue;
            }
            // 3. Flush out stale locals: a processor may be about to write an old value.
            self.refresh_all()?;
            // 4. If nothing changed meanwhile, those loops read the sample, and so will all others.
            if board.first_change(&sample).is_none() && board.epoch() == epoch {
                info!("monitor: legitimate, and no move can follow");
                return Ok(sample);
            }
            info!("monitor: the sample looked legitimate, but did not last");
        }
    }

    /// Checks closure: keeps every processor looping for `time`, and fails on any move.
    pub(crate) fn hold(
        &mut self,
        stable: &Configuration<P>,
        time: Duration,
    ) -> Result<(), Verdict> {
        let (began, mut loops) = (Instant::now(), 0);
        while loops < LEAST_HELD_LOOPS || began.elapsed() < time {
            self.refresh_all()?;
            if let Some(node) = self.board.first_change(stable) {
                return Err(Verdict::Moved(self.board.topology.name(node)));
            }
            self.watch.check()?;
            loops = loops.saturating_add(1);
        }
        Ok(())
    }

    /// Waits until every processor has finished a loop that it began at the top after this call.
    fn refresh_all(&mut self) -> Result<(), Verdict> {
        let ticket = self.board.raise_ticket();
        self.scheduler.wake_all();
        self.await_loops(self.board.topology.network.nodes(), ticket)
    }

    /// Waits until each of `nodes` has finished a whole loop begun under `ticket`.
    pub(crate) fn await_loops(
        &mut self,
        nodes: impl IntoIterator<Item = NodeId>,
        ticket: u64,
    ) -> Result<(), Verdict> {
        for node in nodes {
            while !self.board.post(node).has_confirmed(ticket) {
                self.pause()?;
            }
        }
        Ok(())
    }

    /// Lets the processors run for a while, and fails if the run must end.
    pub(crate) fn pause(&mut self) -> Result<Activity, Verdict> {
        let activity = self.scheduler.pause();
        if self.board.is_stopped() {
            return Err(self.board.panic().map_or(Verdict::Interrupted, Verdict::Panicked));
        }
        self.watch.check()?;
        self.watch.report(|| self.scheduler.reading().tally.moves);
        Ok(activity)
    }
}
