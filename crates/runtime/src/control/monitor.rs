//! Decides, from the registers alone, that a run has stabilized. `docs/monitor.md` has the argument.

use std::time::{Duration, Instant};

use selfstab_graph::NodeId;
use selfstab_protocol::internal::Program;
use tracing::{debug, info};

use super::judge::Judge;
use crate::base::verdict::Verdict;
use crate::base::watch::Watch;
use crate::engine::scheduler::{Activity, Scheduler};
use crate::engine::spawn::{NODES_WORTH_A_THREAD, side_by_side};
use crate::machine::board::Board;
use crate::model::configuration::Configuration;

/// Even a hold of no time puts every processor through this many loops.
const LEAST_HELD_LOOPS: u32 = 3;

/// What it means to stabilize.
pub(crate) enum Goal<'a, P: Program> {
    /// No move can follow.
    Rest,
    /// Every configuration has been legitimate for a window.
    StayLegitimate(Box<Judge<'a, P>>),
}

impl<'a, P: Program> Goal<'a, P> {
    pub(crate) fn judge(&mut self) -> Option<&mut Judge<'a, P>> {
        match self {
            Self::Rest => None,
            Self::StayLegitimate(judge) => Some(judge),
        }
    }

    /// The last configuration of a window that has closed. The processors wait in it.
    fn closed(&self) -> Option<&Configuration<P>> {
        match self {
            Self::StayLegitimate(judge) if judge.is_closed() => Some(&judge.configuration),
            _ => None,
        }
    }
}

fn came_to_rest() -> Verdict {
    Verdict::Wrong("it came to rest, and it is not silent".into())
}

/// Watches a running engine.
pub(crate) struct Monitor<'a, 'w, P: Program> {
    pub board: &'a Board<P>,
    pub scheduler: &'a mut dyn Scheduler,
    pub watch: &'a mut Watch<'w>,
    pub goal: &'a mut Goal<'w, P>,
}

impl<P: Program> Monitor<'_, '_, P> {
    /// Waits until the goal is reached. A window must also have lasted for `least`.
    pub(crate) fn stabilize(&mut self, least: Duration) -> Result<Configuration<P>, Verdict> {
        loop {
            let activity = self.pause()?;
            if let Some(judge) = self.goal.judge() {
                judge.close_after(least, self.board.now());
            }
            if let Some(last) = self.goal.closed() {
                self.dry_run(last)?.ok_or_else(came_to_rest)?;
                info!("monitor: every configuration of the window was legitimate");
                return Ok(last.clone());
            }
            if activity == Activity::Busy {
                continue;
            }
            let Some(at_rest) = self.find_rest()? else { continue };
            self.catch_up()?;
            match self.goal {
                Goal::Rest => return Ok(at_rest),
                _ if self.goal.closed().is_some() => {}
                _ => return Err(came_to_rest()),
            }
        }
    }

    /// One attempt to find a configuration that no move can follow.
    pub(crate) fn find_rest(&mut self) -> Result<Option<Configuration<P>>, Verdict> {
        let board = self.board;
        let stalled = self.is_stalled()?;
        // 1. Collect the registers, each with its version.
        let sample = board.collect();
        // 2. Each must be what its processor would compute from the sample.
        if let Some(node) = self.dry_run(&sample)? {
            debug!(node = %board.topology().name(node), "can still move, says the monitor");
            return if stalled { Err(self.lost_wake_up(node, "can move")) } else { Ok(None) };
        }
        // 3. Flush out stale locals: a processor may be about to write an old value.
        self.refresh_all()?;
        // 4. If nothing changed meanwhile, those loops read the sample, and so will all others.
        if board.first_change(&sample).is_none() {
            info!("monitor: legitimate, and no move can follow");
            return Ok(Some(sample));
        }
        info!("monitor: the sample looked legitimate, but did not last");
        Ok(None)
    }

    /// The first node that is enabled in `sample`.
    fn dry_run(&self, sample: &Configuration<P>) -> Result<Option<NodeId>, Verdict> {
        let (nodes, lookout) = (sample.network().node_count(), self.watch.lookout());
        let search = |nodes| sample.first_enabled_among(nodes, &lookout);
        if nodes < NODES_WORTH_A_THREAD {
            return search(0..nodes);
        }
        let (low, high) = side_by_side(nodes, || search(0..nodes / 2), || search(nodes / 2..nodes));
        Ok(low?.or(high?))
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
                return Err(Verdict::Moved(self.board.topology().name(node)));
            }
            self.watch.check()?;
            loops = loops.saturating_add(1);
        }
        Ok(())
    }

    /// Waits until every processor has finished a loop that it began at the top after this call,
    /// or until a window closes, after which some never would.
    fn refresh_all(&mut self) -> Result<(), Verdict> {
        let (board, ticket) = (self.board, self.board.raise_ticket());
        self.scheduler.wake_all();
        board.topology().network.nodes().try_for_each(|node| {
            self.await_processor(node, |goal| {
                board.post(node).has_confirmed(ticket) || goal.closed().is_some()
            })
        })
    }

    /// Waits until `node` has `done` what it was woken for.
    #[inline]
    pub(crate) fn await_processor(
        &mut self,
        node: NodeId,
        done: impl Fn(&Goal<P>) -> bool,
    ) -> Result<(), Verdict> {
        while !done(self.goal) {
            if self.is_stalled()? && !done(self.goal) {
                return Err(self.lost_wake_up(node, "has not done as the monitor asked"));
            }
            self.pause()?;
        }
        Ok(())
    }

    /// Whether nothing will ever happen again. Those whom the journal has refused sleep by right,
    /// until the judge wakes them, or for good if the window has closed.
    fn is_stalled(&mut self) -> Result<bool, Verdict> {
        if !self.scheduler.is_stalled() {
            return Ok(false);
        }
        let woke = self.catch_up()?;
        Ok(!woke && self.goal.closed().is_none())
    }

    fn lost_wake_up(&self, node: NodeId, state: &str) -> Verdict {
        let name = self.board.topology().name(node);
        Verdict::LostWakeUp(format!("processor {name} {state}, yet every processor is asleep"))
    }

    /// Says whether that woke anyone.
    fn catch_up(&mut self) -> Result<bool, Verdict> {
        let judge = self.goal.judge();
        judge.map_or(Ok(false), |judge| judge.catch_up(self.board, self.scheduler, self.watch))
    }

    /// Lets all the processors go at once.
    pub(crate) fn release(&mut self) -> Result<(), Verdict> {
        self.catch_up()?;
        self.scheduler.release();
        Ok(())
    }

    /// Lets the processors run for a while, and fails if the run must end.
    pub(crate) fn pause(&mut self) -> Result<Activity, Verdict> {
        let activity = self.scheduler.pause(&|| self.watch.check().is_err());
        if self.board.is_stopped() {
            return Err(self.board.panic().map_or(Verdict::Interrupted, Verdict::Panicked));
        }
        self.watch.check()?;
        self.watch.report(|| self.scheduler.reading().tally.moves);
        self.catch_up()?;
        Ok(activity)
    }
}
