//! The course of a run: release, stabilize, check; then fault, stabilize, check; then hold.

use std::time::Duration;

use rand::Rng;
use selfstab_graph::NodeId;
use selfstab_protocol::internal::Program;
use tracing::info;

use super::monitor::{Goal, Monitor};
use super::reach::reach;
use super::strike::{Strike, Target};
use crate::base::seed::{Stream, rng};
use crate::base::settings::Settings;
use crate::base::tally::Tally;
use crate::base::verdict::{Metrics, Recovery, Verdict};
use crate::machine::log::Flip;
use crate::model::configuration::Configuration;

/// Judges each stable configuration. Its error ends the run.
pub(crate) type Check<'a, P> = Box<dyn FnMut(&Configuration<P>) -> Result<(), Verdict> + Send + 'a>;

pub(crate) struct Director<'a, 'c, P: Program> {
    pub settings: &'a Settings,
    /// The early faults, and then the others.
    pub strikes: &'a [Strike],
    pub check: Option<Check<'c, P>>,
    pub account: Account<P>,
}

/// What the director has found so far.
pub(crate) struct Account<P: Program> {
    pub metrics: Metrics,
    pub faults: Vec<Recovery>,
    pub flips: Vec<Flip>,
    /// The configuration that the monitor last found stable, unless a fault has struck since.
    pub stable: Option<Configuration<P>>,
}

impl<P: Program> Default for Account<P> {
    fn default() -> Self {
        Self { metrics: Metrics::default(), faults: Vec::new(), flips: Vec::new(), stable: None }
    }
}

/// The clock and the counts when a phase began.
struct Mark {
    time: u64,
    tally: Tally,
}

impl<P: Program> Director<'_, '_, P> {
    /// The caller has started the time limit of the first phase.
    pub(crate) fn direct(&mut self, monitor: &mut Monitor<P>) -> Result<(), Verdict> {
        let (early, later) = self.strikes.split_at(self.settings.early_faults.len());
        let mark = begin(monitor);
        let dealt = monitor.release().and_then(|()| self.deal_early(monitor, early));
        let result = dealt.and_then(|()| monitor.stabilize(self.least_window(0)));
        self.account.metrics = measure(monitor, &mark, result.as_ref().ok());
        self.accept(result?)?;

        for strike in later {
            self.recover(monitor, strike)?;
        }
        if let (Some(time), Some(stable), Goal::Rest) =
            (self.settings.hold, &self.account.stable, &monitor.goal)
        {
            monitor.watch.allow(None);
            monitor.hold(stable, time)?;
        }
        Ok(())
    }

    /// How long the window of a phase must last. Only the last is held.
    fn least_window(&self, phase: usize) -> Duration {
        self.settings.hold.filter(|_| phase == self.settings.faults.len()).unwrap_or_default()
    }

    fn deal_early(&mut self, monitor: &mut Monitor<P>, strikes: &[Strike]) -> Result<(), Verdict> {
        let mut timing = rng(self.settings.seed, Stream::Timing, 0);
        for strike in strikes {
            for _ in 0..timing.random_range(0..3u32) {
                monitor.pause()?;
            }
            self.deal(monitor, strike)?;
        }
        Ok(())
    }

    fn deal(&mut self, monitor: &mut Monitor<P>, strike: &Strike) -> Result<(), Verdict> {
        info!("fault {:?} strikes", strike.fault.to_string());
        monitor.watch.faults += 1;
        strike.deal(monitor, self.settings.seed, &mut self.account.flips)
    }

    fn accept(&mut self, stable: Configuration<P>) -> Result<(), Verdict> {
        let stable = self.account.stable.insert(stable);
        self.check.as_mut().map_or(Ok(()), |check| check(stable))
    }

    fn recover(&mut self, monitor: &mut Monitor<P>, strike: &Strike) -> Result<(), Verdict> {
        let board = monitor.board;
        let before = self.account.stable.take().expect("a fault follows a stabilization");
        if let Some(node) = board.first_change(&before) {
            return Err(Verdict::Moved(board.topology().name(node)));
        }
        monitor.watch.allow(self.settings.timeout);
        let (mark, least) = (begin(monitor), self.least_window(self.account.faults.len() + 1));
        let result = self.deal(monitor, strike).and_then(|()| monitor.stabilize(least));
        let metrics = measure(monitor, &mark, result.as_ref().ok());

        let sources = strike.target.nodes(&board.topology().network);
        let victims =
            if let Target::Victims(victims) = &strike.target { &victims[..] } else { &[] };
        let after = board.collect();
        let moved = |node: NodeId| match &monitor.goal {
            Goal::StayLegitimate(judge) if result.is_ok() => judge.has_moved(node),
            // A corruption raises its victim's version, but is no move.
            _ => {
                let corrupted = victims.binary_search(&node).is_ok();
                after.version(node) > before.version(node) + u64::from(corrupted)
            }
        };
        let (disturbed, radius) = reach(&after, &sources, moved);
        let result = result.and_then(|stable| self.accept(stable));
        let (fault, recovered) = (strike.fault.clone(), result.is_ok());
        self.account.faults.push(Recovery { fault, recovered, metrics, disturbed, radius });
        result
    }
}

fn begin<P: Program>(monitor: &mut Monitor<P>) -> Mark {
    monitor.scheduler.begin_phase();
    if let Some(judge) = monitor.goal.judge() {
        judge.begin_phase();
    }
    Mark { time: monitor.board.now(), tally: monitor.scheduler.reading().tally }
}

/// The cost of the phase that began at `mark`: up to its window if it has one, and else so far.
fn measure<P: Program>(
    monitor: &Monitor<P>,
    mark: &Mark,
    stable: Option<&Configuration<P>>,
) -> Metrics {
    let seconds = |nanos| Duration::from_nanos(nanos).as_secs_f64();
    let reading = monitor.scheduler.reading();
    let (tally, exact) = match (&monitor.goal, stable) {
        (Goal::StayLegitimate(judge), Some(_)) => {
            let (tally, exact) = judge.cost();
            (tally, reading.exact.and(Some(exact)))
        }
        _ => (reading.tally.since(&mark.tally), reading.exact),
    };
    let (last_move, exact) = (tally.last_move.max(mark.time), exact.as_ref());
    let detection_seconds = exact.is_none().then(|| seconds(monitor.board.now() - last_move));
    let max_register_bits = match stable {
        Some(stable) => stable.max_bits(),
        None => monitor.board.collect().max_bits(),
    };
    Metrics {
        seconds: seconds(last_move - mark.time),
        detection_seconds,
        steps: exact.map_or(tally.steps, |exact| exact.steps),
        moves: tally.moves,
        loops: exact.map_or(tally.loops, |exact| exact.loops),
        rounds: exact.map(|exact| exact.rounds),
        settled: exact.map(|exact| {
            exact.settled.iter().map(|(&field, &round)| (field.to_owned(), round)).collect()
        }),
        max_register_bits,
        peak_register_bits: reading.tally.peak_bits.max(max_register_bits),
    }
}
