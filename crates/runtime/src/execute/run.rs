//! The way in: one run of one protocol on one network.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use selfstab_graph::Network;
use selfstab_protocol::internal::Program;
use tracing::info;

use super::criteria::Criteria;
use super::opening;
use super::outcome::Outcome;
use crate::base::error::{Error, MOST_THREADS};
use crate::base::settings::{Engine, RegisterKind, Settings, Start};
use crate::base::tally::Gauge;
use crate::base::verdict::Verdict;
use crate::base::watch::{Progress, Watch};
use crate::control::director::{Account, Director};
use crate::control::judge::Judge;
use crate::control::monitor::{Goal, Monitor};
use crate::control::strike::{self, Strike, Target};
use crate::control::window::Window;
use crate::engine::scheduler::{Manner, Scheduler, Supervisor};
use crate::engine::{composite, pool, sim, threads};
use crate::machine::board::Board;
use crate::machine::log::Log;
use crate::machine::processor::Processor;
use crate::machine::start::StartState;
use crate::model::configuration::Configuration;
use crate::model::world::World;
use crate::record::recording::{End, Recording};

/// One run of the protocol `P`, ready to [`execute`](Run::execute).
#[must_use]
pub struct Run<'a, P: Program> {
    source: P::Source,
    network: Arc<Network>,
    settings: Settings,
    registers: Option<Vec<P::Register>>,
    criteria: Criteria<'a, P>,
    watch: Watch<'a>,
    frees: bool,
}

impl<P: Program<Source = ()>> Run<'_, P> {
    /// A run on `network`.
    pub fn new(network: impl Into<Arc<Network>>, settings: Settings) -> Self {
        Self::of((), network, settings)
    }
}

impl<'a, P: Program> Run<'a, P> {
    #[doc(hidden)]
    pub fn of(source: P::Source, network: impl Into<Arc<Network>>, settings: Settings) -> Self {
        let (network, criteria) = (network.into(), Criteria::none());
        Self {
            source,
            network,
            settings,
            registers: None,
            criteria,
            watch: Watch::default(),
            frees: true,
        }
    }

    /// Has `check` judge each configuration that the monitor finds stable. It has no say in when
    /// that is. An error ends the run as [`Verdict::Wrong`].
    pub fn check(
        self,
        mut check: impl FnMut(&Configuration<P>) -> Result<(), String> + Send + 'a,
    ) -> Self {
        self.try_check(move |stable| check(stable).map_err(Verdict::Wrong))
    }

    /// As [`Self::check`], for one that chooses the verdict.
    #[doc(hidden)]
    pub fn try_check(
        mut self,
        check: impl FnMut(&Configuration<P>) -> Result<(), Verdict> + Send + 'a,
    ) -> Self {
        self.criteria.check = Some(Box::new(check));
        self
    }

    /// Says that the protocol is not silent. It has then stabilized once `predicate` has held of
    /// every configuration for [a window](Settings::window), and it is [`Verdict::Wrong`] if it
    /// comes to rest. The predicate sees the configurations of one serial order of the run.
    pub fn legitimate(self, predicate: impl Fn(&Configuration<P>) -> bool + Send + 'a) -> Self {
        self.try_legitimate(move |configuration| Ok(predicate(configuration)))
    }

    /// As [`Self::legitimate`]. An error ends the run as [`Verdict::Panicked`].
    #[doc(hidden)]
    pub fn try_legitimate(
        mut self,
        predicate: impl Fn(&Configuration<P>) -> Result<bool, String> + Send + 'a,
    ) -> Self {
        self.criteria.predicate = Some(Box::new(predicate));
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

    /// Leaves the registers for the end of the process to free. Dropping an `ArcSwap` costs as
    /// much as a write.
    #[doc(hidden)]
    pub fn last_of_the_process(mut self) -> Self {
        self.frees = false;
        self
    }

    /// Runs to the end. When it returns, every thread that it started has stopped.
    pub fn execute(self) -> Result<Outcome<P>, Error> {
        let Self { source, network, mut settings, registers, criteria, mut watch, frees } = self;
        let (nodes, checked) = (network.node_count(), criteria.exist());
        let Criteria { check, predicate } = criteria;
        let window = settings.window.unwrap_or_else(|| Window::default_length(nodes));
        settings.window = predicate.is_some().then_some(window);
        let threads = count_threads(settings.engine, nodes)?;
        let world = World::<P>::new(source, network.clone(), &settings)?;
        let strikes = plan_faults(&world, &settings)?;

        watch.allow(settings.timeout);
        let start = match (registers, settings.start) {
            (Some(registers), _) => Ok(opening::given(&world, registers)?),
            (None, Start::Clean) => Ok(StartState::clean(&world)),
            (None, Start::Random) => opening::random(&world, settings.seed, &watch),
        };
        let (start, mut result) = match start {
            Ok(start) => (start, Ok(())),
            Err(verdict) => (StartState::clean(&world), Err(verdict)),
        };
        let recording = (settings.record)
            .map(|_| Recording::begun(world.source.clone(), network, &settings, start.clone()));
        let (mut board, mut processors) = seat(world, start, &settings, &strikes);
        let mut goal = predicate.map_or(Goal::Rest, |predicate| {
            Goal::StayLegitimate(Box::new(Judge::new(&mut board, predicate, window)))
        });

        let mut director =
            Director { settings: &settings, strikes: &strikes, check, account: Account::default() };
        if result.is_ok() {
            let (engine, seed) = (settings.engine.name(), settings.seed);
            info!(protocol = P::name(&board.world.source), engine, nodes, seed, "start");
            let mut supervise = |scheduler: &mut dyn Scheduler| {
                let (board, watch, goal) = (&board, &mut watch, &mut goal);
                let direct = || director.direct(&mut Monitor { board, scheduler, watch, goal });
                result = board.guard(|| "the monitor".into(), direct).unwrap_or(Ok(()));
            };
            drive(&board, &mut processors, &settings, threads, &mut supervise)?;
        }

        let Account { metrics, faults, flips, stable } = director.account;
        let (verdict, configuration) = conclude(&board, result, stable);
        if !frees {
            std::mem::forget(board.registers);
        }
        let recording = recording.map(|recording| {
            let logs = processors.into_iter().filter_map(|processor| processor.owner.log);
            let end = End::new(verdict.clone(), metrics.clone(), faults.clone(), &configuration);
            recording.ended(logs.map(|log| *log).collect(), flips, end)
        });
        let window = settings.window;
        Ok(Outcome { verdict, metrics, faults, configuration, recording, window, checked })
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

fn plan_faults<P: Program>(world: &World<P>, settings: &Settings) -> Result<Vec<Strike>, Error> {
    let faults = || settings.early_faults.iter().chain(&settings.faults);
    if let Some(cut) = faults().find(|fault| fault.cuts() && !P::allows_cuts(&world.source)) {
        let (cut, name) = (cut.to_string(), P::name(&world.source));
        return Err(Error::Refused(format!(
            "fault {cut:?}: it takes a link down, and {name} declares the network that it needs"
        )));
    }
    strike::plan(faults(), &world.topology.network, settings.seed)
}

fn seat<P: Program>(
    world: Arc<World<P>>,
    start: StartState<P>,
    settings: &Settings,
    strikes: &[Strike],
) -> (Board<P>, Vec<Processor<P>>) {
    let simulated = matches!(settings.engine, Engine::Sim(_));
    let kind = if simulated { RegisterKind::Lock } else { settings.register };
    let links_may_fail = strikes.iter().any(|strike| matches!(strike.target, Target::Links(_)));
    let (board, mut processors) = start.seat(world, kind, links_may_fail);
    if let Some(bytes) = settings.record {
        for processor in &mut processors {
            let log = Log::share_of(bytes, &board.topology().network, processor.node());
            processor.owner.log = Some(Box::new(log));
        }
    }
    (board, processors)
}

/// The verdict and the last configuration. Every thread has stopped, so this sees any move that
/// came after the monitor had found `stable`.
fn conclude<P: Program>(
    board: &Board<P>,
    result: Result<(), Verdict>,
    stable: Option<Configuration<P>>,
) -> (Verdict, Configuration<P>) {
    let moved = stable.as_ref().and_then(|stable| board.first_change(stable));
    let verdict = match (board.panic(), result, moved) {
        (Some(panic), ..) => Verdict::Panicked(panic),
        (None, Err(verdict), _) => verdict,
        (None, Ok(()), Some(node)) => Verdict::Moved(board.topology().name(node)),
        (None, Ok(()), None) => Verdict::Verified,
    };
    (verdict, stable.filter(|_| moved.is_none()).unwrap_or_else(|| board.collect()))
}

fn drive<P: Program>(
    board: &Board<P>,
    processors: &mut Vec<Processor<P>>,
    settings: &Settings,
    threads: usize,
    supervise: Supervisor,
) -> Result<(), Error> {
    let gauges: Vec<_> = (0..threads).map(|_| Gauge::default()).collect();
    let (seed, strict) = (settings.seed, settings.strict_wake_ups);
    let manner = Manner { jitter: settings.jitter.then_some(seed), strict };
    match settings.engine {
        Engine::Threads(wait) => {
            threads::run(board, processors, &gauges, (wait, manner), supervise)
        }
        Engine::Pool(_) => pool::run(board, processors, &gauges, manner, supervise),
        Engine::Sim(daemon) => {
            let run = if daemon.is_composite() { composite::run } else { sim::run };
            run(board, processors, &gauges[0], (daemon, seed), supervise);
            Ok(())
        }
    }
}
