//! The course of a run: release, stabilize, check; then fault, stabilize, check; then hold.

use std::time::Duration;

use rand::Rng;
use selfstab_graph::NodeId;
use selfstab_protocol::Protocol;
use tracing::info;

use crate::Configuration;
use crate::fault::reach::reach;
use crate::fault::strike::{Strike, Target};
use crate::monitor::Monitor;
use crate::outcome::{Metrics, Recovery, Verdict};
use crate::record::log::Flip;
use crate::seed::{Stream, rng};
use crate::settings::Settings;
use crate::tally::Tally;

/// Judges each stable configuration.
pub(crate) type Check<'a, P> = Box<dyn FnMut(&Configuration<P>) -> Result<(), String> + Send + 'a>;

pub(crate) struct Director<'a, P: Protocol> {
    pub settings: &'a Settings,
    /// The early faults, and then the others.
    pub strikes: &'a [Strike],
    pub check: Check<'a, P>,
    pub account: Account<P>,
}

/// What the director has found so far.
pub(crate) struct Account<P: Protocol> {
    pub metrics: Metrics,
    pub faults: Vec<Recovery>,
    pub flips: Vec<Flip>,
    /// The configuration that the monitor last found stable, unless a fault has struck since.
    pub stable: Option<Configuration<P>>,
}

impl<P: Protocol> Default for Account<P> {
    fn default() -> Self {
        Self { metrics: Metrics::default(), faults: Vec::new(), flips: Vec::new(), stable: None }
    }
}

/// The clock and the counts when a phase began.
struct Mark(u64, Tally);

impl<P: Protocol> Director<'_, P> {
    pub(crate) fn direct(&mut self, monitor: &mut Monitor<P>) -> Result<(), Verdict> {
        let (early, later) = self.strikes.split_at(self.settings.early_faults.len());
        let mark = self.begin(monitor);
        monitor.scheduler.release();
        let result = self.deal_early(monitor, early).and_then(|()| monitor.stabilize());
        self.account.metrics = measure(monitor, &mark, result.as_ref().ok());
        self.accept(result?)?;

        for strike in later {
            self.recover(monitor, strike)?;
        }
        if let (Some(time), Some(stable)) = (self.settings.hold, &self.account.stable) {
            monitor.watch.allow(None);
            monitor.hold(stable, time)?;
        }
        Ok(())
    }

    fn begin(&self, monitor: &mut Monitor<P>) -> Mark {
        monitor.watch.allow(self.settings.timeout);
        monitor.scheduler.begin_phase();
        Mark(monitor.board.now(), monitor.scheduler.reading().tally)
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
        (self.check)(self.account.stable.insert(stable)).map_err(Verdict::Wrong)
    }

    fn recover(&mut self, monitor: &mut Monitor<P>, strike: &Strike) -> Result<(), Verdict> {
        let board = monitor.board;
        let before = self.account.stable.take().expect("a fault follows a stabilization");
        if let Some(node) = board.first_change(&before) {
            return Err(Verdict::Moved(board.topology.name(node)));
        }
        let mark = self.begin(monitor);
        let result = self.deal(monitor, strike).and_then(|()| monitor.stabilize());
        let metrics = measure(monitor, &mark, result.as_ref().ok());

        let (sources, victims) = match &strike.target {
            Target::Victims(victims) => (&victims[..], &victims[..]),
            Target::Link(link) => (&board.topology.network.ends(*link)[..], &[][..]),
        };
        let after = board.collect();
        // A corruption raises its victim's version, but is no move.
        let moved = |node: NodeId| {
            after.version(node)
                > before.version(node) + u64::from(victims.binary_search(&node).is_ok())
        };
        let (disturbed, radius) = reach(&after, sources, moved);
        let result = result.and_then(|stable| self.accept(stable));
        let (fault, recovered) = (strike.fault.clone(), result.is_ok());
        self.account.faults.push(Recovery { fault, recovered, metrics, disturbed, radius });
        result
    }
}

fn measure<P: Protocol>(
    monitor: &Monitor<P>,
    Mark(began, base): &Mark,
    stable: Option<&Configuration<P>>,
) -> Metrics {
    let seconds = |nanos| Duration::from_nanos(nanos).as_secs_f64();
    let reading = monitor.scheduler.reading();
    let (tally, exact) = (reading.tally, reading.exact.as_ref());
    let last_move = tally.last_move.max(*began);
    let detection_seconds = exact.is_none().then(|| seconds(monitor.board.now() - last_move));
    let max_register_bits = match stable {
        Some(stable) => stable.max_bits(),
        None => monitor.board.collect().max_bits(),
    };
    Metrics {
        seconds: seconds(last_move - began),
        detection_seconds,
        steps: exact.map_or(tally.steps - base.steps, |exact| exact.steps),
        moves: tally.moves - base.moves,
        loops: exact.map_or(tally.loops - base.loops, |exact| exact.loops),
        rounds: exact.map(|exact| exact.rounds),
        settled: exact.map(|exact| {
            exact.settled.iter().map(|(&field, &round)| (field.to_owned(), round)).collect()
        }),
        max_register_bits,
        peak_register_bits: tally.peak_bits.max(max_register_bits),
    }
}
