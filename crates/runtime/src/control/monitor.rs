//! Decides, from the registers alone, that a run has stabilized. `docs/monitor.md` has the argument.

use std::time::{Duration, Instant};

use selfstab_graph::NodeId;
use selfstab_protocol::internal::Program;
use tracing::{debug, info};

use super::live_observer::{LiveObserver, MonitorPhase, Sample};
use super::window::Window;
use super::window_checker::WindowChecker;
use crate::base::verdict::Verdict;
use crate::base::watchdog::Watchdog;
use crate::engine::scheduler::{Activity, Scheduler};
use crate::engine::spawn::{MIN_NODES_FOR_TWO_THREADS, side_by_side};
use crate::machine::shared_state::SharedState;
use crate::model::configuration::Configuration;

/// Even a hold of no time puts every processor through this many loops.
const MIN_HELD_LOOPS: u32 = 3;

fn came_to_rest() -> Verdict {
    Verdict::Wrong("it came to rest, and it is not silent".into())
}

/// Supervises a running engine.
pub(crate) struct Monitor<'a, 'w, P: Program> {
    pub shared: &'a SharedState<P>,
    pub scheduler: &'a mut dyn Scheduler,
    pub watchdog: &'a mut Watchdog<'w>,
    /// `None` if the protocol is silent.
    pub checker: Option<&'a mut WindowChecker<'w, P>>,
    pub live: Option<&'a mut LiveObserver<'w, P>>,
}

impl<P: Program> Monitor<'_, '_, P> {
    /// Waits until a silent protocol is at rest, or until any other has been legitimate for a
    /// window that has lasted `min_time`.
    pub(crate) fn stabilize(&mut self, min_time: Duration) -> Result<Configuration<P>, Verdict> {
        loop {
            self.enter(MonitorPhase::Sampling);
            let activity = self.pause()?;
            if let Some(checker) = &mut self.checker {
                let watched = self.live.as_ref().is_some_and(|live| live.is_idle());
                checker
                    .close_after(if watched { Duration::MAX } else { min_time }, self.shared.now());
            }
            if let Some(last) = self.closed_window() {
                self.dry_run(last)?.ok_or_else(came_to_rest)?;
                info!("monitor: every configuration of the window was legitimate");
                return Ok(last.clone());
            }
            if activity == Activity::Busy {
                continue;
            }
            let Some(at_rest) = self.find_rest()? else { continue };
            if self.checker.is_none() {
                return Ok(at_rest);
            }
            self.catch_up()?;
            if self.closed_window().is_none() {
                return Err(came_to_rest());
            }
        }
    }

    /// The last configuration of a window that has closed. The processors wait in it.
    fn closed_window(&self) -> Option<&Configuration<P>> {
        let checker = self.checker.as_ref().filter(|checker| checker.is_closed())?;
        Some(&checker.configuration)
    }

    /// One attempt to find a configuration that no move can follow.
    pub(crate) fn find_rest(&mut self) -> Result<Option<Configuration<P>>, Verdict> {
        let shared = self.shared;
        let stalled = self.is_stalled()?;
        // 1. Collect the registers, each with its version.
        let sample = shared.collect();
        // 2. Each must be what its processor would compute from the sample.
        if let Some(node) = self.dry_run(&sample)? {
            debug!(node = %shared.topology().name(node), "can still move, says the monitor");
            return if stalled { Err(self.lost_wake_up(node, "can move")) } else { Ok(None) };
        }
        // 3. Flush out stale locals: a processor may be about to write an old value.
        self.enter(MonitorPhase::Confirming);
        self.refresh_all()?;
        // 4. If nothing changed meanwhile, those loops read the sample, and so will all others.
        if shared.first_change(&sample).is_none() {
            info!("monitor: legitimate, and no move can follow");
            return Ok(Some(sample));
        }
        info!("monitor: the sample looked legitimate, but did not last");
        Ok(None)
    }

    /// The first node that is enabled in `sample`.
    fn dry_run(&self, sample: &Configuration<P>) -> Result<Option<NodeId>, Verdict> {
        let (nodes, limits) = (sample.network().node_count(), self.watchdog.limits);
        let search = |nodes| sample.first_enabled_among(nodes, limits).map_err(Verdict::from);
        if nodes < MIN_NODES_FOR_TWO_THREADS {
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
        while loops < MIN_HELD_LOOPS || began.elapsed() < time {
            self.refresh_all()?;
            if let Some(node) = self.shared.first_change(stable) {
                return Err(Verdict::Moved(self.shared.topology().name(node)));
            }
            self.watchdog.check()?;
            loops = loops.saturating_add(1);
        }
        Ok(())
    }

    /// Waits until every processor has finished a loop that it began at the top after this call,
    /// or until a window closes, after which some never would.
    fn refresh_all(&mut self) -> Result<(), Verdict> {
        let (shared, epoch) = (self.shared, self.shared.next_epoch());
        self.scheduler.wake_all();
        shared.topology().network.nodes().try_for_each(|node| {
            self.await_processor(node, |monitor| {
                shared.mailbox(node).has_confirmed(epoch) || monitor.closed_window().is_some()
            })
        })
    }

    /// Waits until `node` has `done` what it was woken for.
    #[inline]
    pub(crate) fn await_processor(
        &mut self,
        node: NodeId,
        done: impl Fn(&Self) -> bool,
    ) -> Result<(), Verdict> {
        while !done(self) {
            if self.is_stalled()? && !done(self) {
                return Err(self.lost_wake_up(node, "has not done as the monitor asked"));
            }
            self.pause()?;
        }
        Ok(())
    }

    /// Whether nothing will ever happen again. A processor that the journal has refused is right to
    /// sleep: until the checker wakes it, or for good if the window has closed.
    fn is_stalled(&mut self) -> Result<bool, Verdict> {
        if !self.scheduler.is_stalled() {
            return Ok(false);
        }
        let woke = self.catch_up()?;
        Ok(!woke && self.closed_window().is_none())
    }

    fn lost_wake_up(&self, node: NodeId, state: &str) -> Verdict {
        let name = self.shared.topology().name(node);
        Verdict::LostWakeUp(format!("processor {name} {state}, yet every processor is asleep"))
    }

    /// Says whether that woke anyone.
    fn catch_up(&mut self) -> Result<bool, Verdict> {
        let Some(checker) = &mut self.checker else { return Ok(false) };
        checker.catch_up(self.shared, self.scheduler, self.watchdog.limits)
    }

    /// Lets all the processors go at once.
    pub(crate) fn release(&mut self) -> Result<(), Verdict> {
        self.catch_up()?;
        self.scheduler.release();
        Ok(())
    }

    /// Lets the processors run for a while, and fails if the run must end.
    pub(crate) fn pause(&mut self) -> Result<Activity, Verdict> {
        let activity = self.scheduler.pause(&|| self.watchdog.check().is_err());
        if self.shared.is_stopped() {
            return Err(self.shared.failure().unwrap_or(Verdict::Interrupted));
        }
        if let Some(live) = self.live.as_ref().filter(|live| !live.control.is_finished()) {
            self.watchdog.allow(live.timeout);
        }
        self.watchdog.check()?;
        self.watchdog.report(&|| self.scheduler.counters().counters.moves);
        self.catch_up()?;
        self.show_sample();
        Ok(activity)
    }

    /// Notes what the monitor is doing, for someone who is watching.
    pub(crate) fn enter(&mut self, phase: MonitorPhase) {
        self.live.iter_mut().for_each(|live| live.phase = phase);
    }

    fn show_sample(&mut self) {
        let Some(live) = &mut self.live else { return };
        if !live.is_due() {
            return;
        }
        let (configuration, phase) = match &self.checker {
            None => (&self.shared.collect(), live.phase),
            Some(checker) => {
                let Window { opened, moves, length, .. } = checker.window;
                let phase = match opened {
                    _ if live.phase == MonitorPhase::Injecting => live.phase,
                    _ if checker.is_complete() => MonitorPhase::Legitimate,
                    Some(opened) => MonitorPhase::Window { moves: moves - opened, length },
                    None => MonitorPhase::Sampling,
                };
                (&checker.configuration, phase)
            }
        };
        let (moves, struck) = (self.scheduler.counters().counters.moves, self.watchdog.faults);
        (live.on_sample)(Sample { configuration, phase, moves, struck });
    }
}
