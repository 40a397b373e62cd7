//! The course of a run: release, stabilize, check; then fault, stabilize, check; then hold.

use std::time::Duration;

use rand::Rng;
use selfstab_graph::NodeId;
use selfstab_protocol::internal::Program;
use tracing::warn;

use super::fault_injector::FaultInjector;
use super::fault_plan::{FaultPlanner, PlannedFault, Target};
use super::live_observer::MonitorPhase;
use super::monitor::Monitor;
use super::reach::reach;
use super::run_goal::RunGoal;
use crate::base::counters::Counters;
use crate::base::seed::{Stream, rng};
use crate::base::settings::Settings;
use crate::base::verdict::{Metrics, Recovery, Verdict};
use crate::engine::scheduler::{EngineCounters, ExactCounts};
use crate::model::configuration::Configuration;

pub(crate) struct Coordinator<'a, 'g, P: Program> {
    pub settings: &'a Settings,
    /// The faults of the settings, the early ones first.
    pub planned: &'a [PlannedFault],
    /// Plans the faults that are requested while the run is watched.
    pub planner: FaultPlanner<'a>,
    pub injector: FaultInjector,
    pub goal: RunGoal<'g, P>,
    pub results: PhaseResults,
    /// The configuration that the monitor last found stable, unless a fault has struck since.
    pub stable: Option<Configuration<P>>,
}

/// What the phases of a run have come to so far. Each fault begins a phase.
#[derive(Default)]
pub(crate) struct PhaseResults {
    pub metrics: Metrics,
    pub faults: Vec<Recovery>,
    pub unseen_conditions: Vec<String>,
}

/// The clock and the counters when a phase began.
struct PhaseStart {
    time: u64,
    counters: Counters,
}

impl<P: Program> Coordinator<'_, '_, P> {
    /// The caller has started the time limit of the first phase.
    pub(crate) fn run(&mut self, monitor: &mut Monitor<P>) -> Result<(), Verdict> {
        let (early, later) = self.planned.split_at(self.settings.early_faults.len());
        let start = begin_phase(monitor);
        let injected = monitor.release().and_then(|()| self.inject_early(monitor, early));
        let result = injected.and_then(|()| self.stabilize(monitor, 0));
        self.results.metrics = measure(monitor, &start, result.as_ref().ok());
        self.accept(monitor, result?)?;

        for fault in later {
            self.recover(monitor, fault)?;
        }
        while let Some(fault) = self.await_request(monitor)? {
            self.recover(monitor, &fault)?;
        }
        if let (Some(time), Some(stable), None) =
            (self.settings.hold, &self.stable, &monitor.checker)
        {
            monitor.watchdog.allow(None);
            monitor.hold(stable, time)?;
        }
        Ok(())
    }

    fn inject_early(
        &mut self,
        monitor: &mut Monitor<P>,
        faults: &[PlannedFault],
    ) -> Result<(), Verdict> {
        let mut timing = rng(self.settings.seed, Stream::Timing, 0);
        for fault in faults {
            for _ in 0..timing.random_range(0..3u32) {
                monitor.pause()?;
            }
            self.injector.inject(monitor, fault)?;
        }
        Ok(())
    }

    /// Only the window after the last fault of the settings is held.
    fn stabilize(
        &self,
        monitor: &mut Monitor<P>,
        phase: usize,
    ) -> Result<Configuration<P>, Verdict> {
        let faults_remain = phase < self.settings.faults.len();
        monitor.live.iter_mut().for_each(|live| live.faults_remain = faults_remain);
        monitor.stabilize(self.settings.hold.filter(|_| !faults_remain).unwrap_or_default())
    }

    fn accept(&mut self, monitor: &Monitor<P>, stable: Configuration<P>) -> Result<(), Verdict> {
        if let Some(checker) = &monitor.checker {
            checker.window.add_unseen_conditions(&stable, &mut self.results.unseen_conditions);
        }
        self.goal.verify(self.stable.insert(stable), monitor.checker.is_none())
    }

    /// The next fault that the person who is watching asks for, until they have finished.
    fn await_request(&mut self, monitor: &mut Monitor<P>) -> Result<Option<PlannedFault>, Verdict> {
        let Some(control) = monitor.live.as_ref().map(|live| live.control) else { return Ok(None) };
        monitor.enter(MonitorPhase::Legitimate);
        loop {
            while control.is_idle() {
                monitor.pause()?;
            }
            let Some(fault) = control.take_request() else { return Ok(None) };
            match self.planner.plan(&fault) {
                Ok(planned) => return Ok(Some(planned)),
                Err(error) => warn!("{error}"),
            }
        }
    }

    fn recover(&mut self, monitor: &mut Monitor<P>, planned: &PlannedFault) -> Result<(), Verdict> {
        let shared = monitor.shared;
        let before = self.stable.take().expect("a fault follows a stabilization");
        if let Some(node) = shared.first_change(&before) {
            return Err(Verdict::Moved(shared.topology().name(node)));
        }
        monitor.watchdog.allow(self.settings.timeout);
        let start = begin_phase(monitor);
        let injected = self.injector.inject(monitor, planned);
        let result = injected.and_then(|()| self.stabilize(monitor, self.results.faults.len() + 1));
        let metrics = measure(monitor, &start, result.as_ref().ok());

        let after = shared.collect();
        let moved = |node: NodeId| match (&monitor.checker, &planned.target) {
            (Some(checker), _) if result.is_ok() => checker.has_moved(node),
            // A corruption raises its victim's version, but is no move.
            (_, Target::Victims(victims)) if victims.binary_search(&node).is_ok() => {
                after.version(node) > before.version(node) + 1
            }
            _ => after.version(node) > before.version(node),
        };
        let sources = planned.target.nodes(after.network());
        let (disturbed, radius) = reach(after.network(), after.down(), &sources, &moved);
        let result = result.and_then(|stable| self.accept(monitor, stable));
        let (fault, recovered) = (planned.fault.clone(), result.is_ok());
        self.results.faults.push(Recovery { fault, recovered, metrics, disturbed, radius });
        result
    }
}

fn begin_phase<P: Program>(monitor: &mut Monitor<P>) -> PhaseStart {
    monitor.scheduler.begin_phase();
    monitor.checker.iter_mut().for_each(|checker| checker.begin_phase());
    PhaseStart { time: monitor.shared.now(), counters: monitor.scheduler.counters().counters }
}

/// The cost of the phase that began at `start`: up to its window if it has one, and else so far.
fn measure<P: Program>(
    monitor: &Monitor<P>,
    start: &PhaseStart,
    stable: Option<&Configuration<P>>,
) -> Metrics {
    let until_window = monitor.checker.as_ref().filter(|_| stable.is_some()).map(|it| it.cost());
    let (engine, now) = (monitor.scheduler.counters(), monitor.shared.now());
    let max_bits =
        stable.map_or_else(|| monitor.shared.collect().max_bits(), Configuration::max_bits);
    start.metrics(engine, until_window, now, max_bits)
}

impl PhaseStart {
    fn metrics(
        &self,
        engine: EngineCounters,
        until_window: Option<(Counters, ExactCounts)>,
        now: u64,
        max_register_bits: u64,
    ) -> Metrics {
        let seconds = |nanos| Duration::from_nanos(nanos).as_secs_f64();
        let (counters, exact) = match until_window {
            Some((counters, exact)) => (counters, engine.exact.and(Some(exact))),
            None => (engine.counters.since(&self.counters), engine.exact),
        };
        let (last_move, exact) = (counters.last_move.max(self.time), exact.as_ref());
        Metrics {
            seconds: seconds(last_move - self.time),
            detection_seconds: exact.is_none().then(|| seconds(now.saturating_sub(last_move))),
            steps: exact.map_or(counters.steps, |exact| exact.steps),
            moves: counters.moves,
            loops: exact.map_or(counters.loops, |exact| exact.loops),
            rounds: exact.map(|exact| exact.rounds),
            settled: exact.map(|exact| {
                exact.settled.iter().map(|(&field, &round)| (field.to_owned(), round)).collect()
            }),
            max_register_bits,
            peak_register_bits: engine.counters.peak_bits.max(max_register_bits),
        }
    }
}
