//! The way in: one run of one protocol on one network.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use selfstab_graph::Network;
use selfstab_protocol::Protocol;
use tracing::info;

use crate::board::Board;
use crate::director::{Account, Check, Director};
use crate::engine::threads::MOST_THREADS;
use crate::engine::{self, Scheduler, Supervisor};
use crate::error::catch_panic;
use crate::fault::strike::{self, Target};
use crate::monitor::Monitor;
use crate::processor::Processor;
use crate::record::log::Log;
use crate::settings::{Engine, RegisterKind, Settings, Start};
use crate::start::StartState;
use crate::tally::Gauge;
use crate::topology::Topology;
use crate::watch::{Progress, Watch};
use crate::{Configuration, Error, Outcome, Recording, Verdict};

/// One run of the protocol `P`, ready to [`execute`](Run::execute).
#[must_use]
pub struct Run<'a, P: Protocol> {
    network: Arc<Network>,
    settings: Settings,
    registers: Option<Vec<P::Register>>,
    check: Check<'a, P>,
    watch: Watch<'a>,
}

impl<'a, P: Protocol> Run<'a, P> {
    /// A run on `network`.
    pub fn new(network: impl Into<Arc<Network>>, settings: Settings) -> Self {
        let (network, check) = (network.into(), Box::new(|_: &_| Ok(())));
        Self { network, settings, registers: None, check, watch: Watch::default() }
    }

    /// Has `check` judge each configuration that the monitor finds stable. It has no say in when
    /// that is. An error ends the run as [`Verdict::Wrong`].
    pub fn check(
        mut self,
        check: impl FnMut(&Configuration<P>) -> Result<(), String> + Send + 'a,
    ) -> Self {
        self.check = Box::new(check);
        self
    }

    /// Starts from these registers, one for each node, in place of [`Settings::start`].
    pub fn start_from(mut self, registers: Vec<P::Register>) -> Self {
        self.registers = Some(registers);
        self
    }

    /// Ends the run as [`Verdict::Interrupted`] soon after `flag` is set.
    pub fn interrupt_on(mut self, flag: &'a AtomicBool) -> Self {
        self.watch.interrupt = Some(flag);
        self
    }

    /// Calls `report` about ten times a second.
    pub fn on_progress(mut self, report: impl FnMut(Progress) + Send + 'a) -> Self {
        self.watch.reporter = Some(Box::new(report));
        self
    }

    /// Runs to the end. When it returns, every thread that it started has stopped.
    pub fn execute(self) -> Result<Outcome<P>, Error> {
        let Self { network, settings, registers, check, mut watch } = self;
        let threads = count_threads(settings.engine, network.node_count())?;
        let topology = Arc::new(Topology::new(network, settings.root, settings.bound)?);
        let faults = settings.early_faults.iter().chain(&settings.faults);
        let strikes = strike::plan(faults, &topology.network, settings.seed)?;

        let (start, mut result) = match draw_start(&topology, &settings, registers, &watch)? {
            Ok(start) => (start, Ok(())),
            Err(verdict) => (StartState::clean(&topology), Err(verdict)),
        };
        let recorded_start = settings.record.map(|_| start.clone());
        let simulated = matches!(settings.engine, Engine::Sim(_));
        let kind = if simulated { RegisterKind::Lock } else { settings.register };
        let links_may_fail = strikes.iter().any(|strike| matches!(strike.target, Target::Link(_)));
        let (board, mut processors) = start.seat(topology.clone(), kind, links_may_fail);
        if let Some(bytes) = settings.record {
            for processor in &mut processors {
                processor.log =
                    Some(Box::new(Log::share_of(bytes, &topology.network, processor.node())));
            }
        }

        let mut director =
            Director { settings: &settings, strikes: &strikes, check, account: Account::default() };
        if result.is_ok() {
            let (nodes, engine, seed) = (processors.len(), settings.engine.name(), settings.seed);
            info!(protocol = P::NAME, engine, nodes, seed, "start");
            let mut supervise = |scheduler: &mut dyn Scheduler| {
                let mut monitor = Monitor { board: &board, scheduler, watch: &mut watch };
                if let Some(end) =
                    board.guard(|| "the monitor".into(), || director.direct(&mut monitor))
                {
                    result = end;
                }
            };
            drive(&board, &mut processors, &settings, threads, &mut supervise)?;
        }

        let Account { metrics, faults, flips, stable } = director.account;
        // Every thread has stopped, so this look sees any move that came after the verdict.
        let moved = stable.as_ref().and_then(|stable| board.first_change(stable));
        let verdict = match (board.panic(), result, moved) {
            (Some(panic), ..) => Verdict::Panicked(panic),
            (None, Err(verdict), _) => verdict,
            (None, Ok(()), Some(node)) => Verdict::Moved(topology.name(node)),
            (None, Ok(()), None) => Verdict::Verified,
        };
        let configuration = stable.filter(|_| moved.is_none()).unwrap_or_else(|| board.collect());
        let mut outcome = Outcome { verdict, metrics, faults, configuration, recording: None };
        outcome.recording = recorded_start.map(|start| {
            let logs = processors.into_iter().filter_map(|processor| processor.log);
            Recording::new(&settings, start, logs.map(|log| *log).collect(), flips, &outcome)
        });
        Ok(outcome)
    }
}

fn count_threads(engine: Engine, nodes: usize) -> Result<usize, Error> {
    match engine {
        Engine::Threads(_) if nodes > MOST_THREADS => Err(Error::TooManyThreads(nodes)),
        Engine::Threads(_) => Ok(nodes),
        Engine::Pool(workers @ 1..=MOST_THREADS) => Ok(workers),
        Engine::Pool(workers) => Err(Error::BadWorkers(workers)),
        Engine::Sim(_) => Ok(1),
    }
}

/// The inner error ends the run before its first step.
fn draw_start<P: Protocol>(
    topology: &Arc<Topology>,
    settings: &Settings,
    given: Option<Vec<P::Register>>,
    watch: &Watch,
) -> Result<Result<StartState<P>, Verdict>, Error> {
    let nodes = topology.network.node_count();
    Ok(match (given, settings.start) {
        (Some(given), _) if given.len() != nodes => {
            return Err(Error::StartSize { given: given.len(), nodes });
        }
        (Some(given), _) => Ok(StartState::at_top(given)),
        (None, Start::Clean) => Ok(StartState::clean(topology)),
        (None, Start::Random) => {
            catch_panic(|| StartState::random(topology, settings.seed, || watch.check().is_err()))
                .map_err(|message| Verdict::Panicked(format!("drawing the start: {message}")))
        }
    })
}

fn drive<P: Protocol>(
    board: &Board<P>,
    processors: &mut Vec<Processor<P>>,
    settings: &Settings,
    threads: usize,
    supervise: Supervisor,
) -> Result<(), Error> {
    let gauges: Vec<_> = (0..threads).map(|_| Gauge::default()).collect();
    let jitter = settings.jitter.then_some(settings.seed);
    match settings.engine {
        Engine::Threads(wait) => {
            engine::threads::run(board, processors, &gauges, (wait, jitter), supervise)
        }
        Engine::Pool(_) => engine::pool::run(board, processors, &gauges, jitter, supervise),
        Engine::Sim(daemon) => {
            engine::sim::run(board, processors, &gauges[0], (daemon, settings.seed), supervise);
            Ok(())
        }
    }
}
