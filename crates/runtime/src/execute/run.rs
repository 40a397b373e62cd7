//! The way in: one run of one protocol on one network.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use selfstab_graph::Network;
use selfstab_protocol::Model;
use selfstab_protocol::internal::Program;
use tracing::info;

use super::outcome::Outcome;
use super::start;
use crate::base::counters::SharedCounters;
use crate::base::error::{Error, MAX_THREADS};
use crate::base::live::LiveControl;
use crate::base::settings::{Engine, RegisterKind, Settings, Start};
use crate::base::verdict::Verdict;
use crate::base::watchdog::{Progress, Watchdog};
use crate::control::coordinator::{Coordinator, PhaseResults};
use crate::control::fault_injector::FaultInjector;
use crate::control::fault_plan::{FaultPlanner, PlannedFault, Target};
use crate::control::live_observer::{LiveObserver, Sample};
use crate::control::monitor::Monitor;
use crate::control::run_goal::RunGoal;
use crate::control::window;
use crate::control::window_checker::WindowChecker;
use crate::engine::scheduler::{Scheduler, Supervisor, ThreadOptions};
use crate::engine::{pool, sim, threads};
use crate::machine::log::Log;
use crate::machine::processor::Processor;
use crate::machine::shared_state::SharedState;
use crate::machine::start::StartState;
use crate::model::bound_program::BoundProgram;
use crate::model::configuration::Configuration;
use crate::record::recording::{End, Recording};

/// One run of the protocol `P`, ready to [`execute`](Run::execute).
#[must_use]
pub struct Run<'a, P: Program> {
    source: P::Source,
    network: Arc<Network>,
    settings: Settings,
    registers: Option<Vec<P::Register>>,
    goal: RunGoal<'a, P>,
    live: Option<LiveObserver<'a, P>>,
    watchdog: Watchdog<'a>,
    frees_registers: bool,
}

impl<P: Program<Source = ()>> Run<'_, P> {
    /// A run on `network`.
    pub fn new(network: impl Into<Arc<Network>>, settings: Settings) -> Self {
        Self::of((), network, settings)
    }
}

impl<'a, P: Program> Run<'a, P> {
    /// A run of a protocol that is a value, such as the `Rules` of a file. Such a protocol is tested
    /// by its own predicate, and runs in the model that it declares unless the settings name one.
    pub fn of(source: P::Source, network: impl Into<Arc<Network>>, settings: Settings) -> Self {
        Self {
            source,
            network: network.into(),
            settings,
            registers: None,
            goal: RunGoal::default(),
            live: None,
            watchdog: Watchdog::default(),
            frees_registers: true,
        }
    }

    /// Has `check` test each configuration that the monitor finds stable. It does not influence
    /// when that is. An error ends the run as [`Verdict::Wrong`].
    pub fn check(
        mut self,
        mut check: impl FnMut(&Configuration<P>) -> Result<(), String> + Send + 'a,
    ) -> Self {
        self.goal.check = Some(Box::new(move |stable| check(stable).map_err(Verdict::Wrong)));
        self
    }

    /// Says that the protocol is not silent. It has then stabilized once `predicate` has held of
    /// every configuration for [a window](Settings::window), and it is [`Verdict::Wrong`] if it
    /// comes to rest. The predicate sees the configurations of one serial order of the run.
    pub fn legitimate(mut self, predicate: impl Fn(&Configuration<P>) -> bool + Send + 'a) -> Self {
        self.goal.set_predicate(predicate);
        self
    }

    /// Starts from these registers, one for each node, in place of [`Settings::start`].
    pub fn start_from(mut self, registers: Vec<P::Register>) -> Self {
        self.registers = Some(registers);
        self
    }

    /// Ends the run as [`Verdict::Interrupted`] soon after `flag` is set.
    pub fn interrupt_on(mut self, flag: &'a AtomicBool) -> Self {
        self.watchdog.limits.interrupt = Some(flag);
        self
    }

    /// Calls `report` about ten times a second.
    pub fn on_progress(mut self, report: impl FnMut(Progress) + Send + 'a) -> Self {
        self.watchdog.reporter = Some(Box::new(report));
        self
    }

    /// Leaves the registers for the end of the process to free. Dropping an `ArcSwap` costs as
    /// much as a write.
    #[doc(hidden)]
    pub fn last_of_the_process(mut self) -> Self {
        self.frees_registers = false;
        self
    }

    /// Lets a person watch the run and steer it through `control`. It goes on until they finish.
    /// `on_sample` is called about 30 times a second, on the monitor's thread.
    #[doc(hidden)]
    pub fn live(
        mut self,
        control: &'a LiveControl,
        on_sample: impl FnMut(Sample<P>) + Send + 'a,
    ) -> Self {
        self.live = Some(LiveObserver::new(control, Box::new(on_sample), self.settings.timeout));
        self
    }

    /// Runs to the end. When it returns, every thread that it started has stopped.
    pub fn execute(self) -> Result<Outcome<P>, Error> {
        let Self {
            source,
            network,
            mut settings,
            registers,
            mut goal,
            mut live,
            mut watchdog,
            frees_registers,
        } = self;
        let (nodes, control) = (network.node_count(), live.as_ref().map(|live| live.control));
        let model = settings.choose_model(P::model(&source))?;
        let length = settings.window.unwrap_or_else(|| window::default_length(nodes));
        settings.window = (!goal.is_silent::<P>(&source)).then_some(length);
        let threads = count_threads(settings.engine, nodes)?;
        let program = BoundProgram::<P>::new(source, network.clone(), &settings)?;
        let checked = goal.has_test(&program.code);
        let mut planner = FaultPlanner::new(&network, settings.seed);
        let forbids_cuts = (!P::allows_cuts(&program.source)).then(|| P::name(&program.source));
        let planned = plan_faults(&mut planner, &settings, forbids_cuts)?;

        watchdog.allow(settings.timeout);
        let start = match (registers, settings.start) {
            (Some(registers), _) => Ok(start::given(&program, registers)?),
            (None, Start::Clean) => Ok(StartState::clean(&program)),
            (None, Start::Random) => start::random(&program, settings.seed, &watchdog),
        };
        let (start, mut result) = match start {
            Ok(start) => (start, Ok(())),
            Err(verdict) => (StartState::clean(&program), Err(verdict)),
        };
        let recording = (settings.record).map(|_| {
            Recording::begun(program.source.clone(), network.clone(), &settings, start.clone())
        });
        let changes_links = |fault: &PlannedFault| matches!(fault.target, Target::Links(_));
        let links_may_fail = control.is_some() || planned.iter().any(changes_links);
        let (mut shared, mut processors) = instantiate(program, start, &settings, links_may_fail);
        let mut checker = settings
            .window
            .map(|length| WindowChecker::new(&mut shared, goal.predicate.take(), length));
        if let Some(checker) = checker.as_mut().filter(|_| control.is_some()) {
            // At a slow pace, a requested fault should not wait for another whole window.
            checker.extension = nodes as u64;
        }

        let mut coordinator = Coordinator {
            settings: &settings,
            planned: &planned,
            planner,
            injector: FaultInjector { seed: settings.seed, model, flips: Vec::new() },
            goal,
            results: PhaseResults::default(),
            stable: None,
        };
        if result.is_ok() {
            let (engine, seed) = (settings.engine.name(), settings.seed);
            info!(protocol = P::name(&shared.program.source), engine, nodes, seed, "start");
            let mut supervise = |scheduler: &mut dyn Scheduler| {
                let (checker, live) = (checker.as_mut(), live.as_mut());
                let mut monitor =
                    Monitor { shared: &shared, scheduler, watchdog: &mut watchdog, checker, live };
                shared.guard(&|| "the monitor".into(), &mut || {
                    result = coordinator.run(&mut monitor)
                });
                // A processor that is paused must get to see the stop flag.
                control.into_iter().for_each(LiveControl::finish);
            };
            let jitter = settings.jitter.then_some(seed);
            let options = ThreadOptions { jitter, live: control, strict: settings.strict_wake_ups };
            drive(&shared, &mut processors, &settings, (model, threads, options), &mut supervise)?;
        }

        let Coordinator { results, injector, stable, .. } = coordinator;
        let PhaseResults { metrics, faults, unseen_conditions } = results;
        let (verdict, configuration) = conclude(&shared, result, stable);
        if !frees_registers {
            std::mem::forget(shared.registers);
        }
        let recording = recording.map(|recording| {
            let logs = processors.into_iter().filter_map(|processor| processor.owner.log);
            let end = End::new(verdict.clone(), metrics.clone(), faults.clone(), &configuration);
            recording.ended(logs.map(|log| *log).collect(), injector.flips, end)
        });
        let window = settings.window;
        Ok(Outcome {
            verdict,
            metrics,
            faults,
            configuration,
            recording,
            window,
            checked,
            model,
            unseen_conditions,
        })
    }
}

fn count_threads(engine: Engine, nodes: usize) -> Result<usize, Error> {
    match engine {
        Engine::Threads(_) if nodes > MAX_THREADS => Err(Error::TooManyThreads(nodes)),
        Engine::Threads(_) => Ok(nodes),
        Engine::Pool(workers @ 1..=MAX_THREADS) => Ok(workers),
        Engine::Pool(workers) => Err(Error::BadWorkers(workers)),
        Engine::Sim(_) => Ok(1),
    }
}

/// Resolves every fault before the run starts, so that a bad one costs no time. `forbids_cuts` is
/// the protocol's name, if it needs all its links.
fn plan_faults(
    planner: &mut FaultPlanner,
    settings: &Settings,
    forbids_cuts: Option<&str>,
) -> Result<Vec<PlannedFault>, Error> {
    let faults = || settings.early_faults.iter().chain(&settings.faults);
    if let Some((name, cut)) = forbids_cuts.zip(faults().find(|fault| fault.cuts())) {
        let cut = cut.to_string();
        return Err(Error::Refused(format!(
            "fault {cut:?}: it takes a link down, and {name} declares the network that it needs"
        )));
    }
    faults().map(|fault| planner.plan(fault)).collect()
}

fn instantiate<P: Program>(
    program: Arc<BoundProgram<P>>,
    start: StartState<P>,
    settings: &Settings,
    links_may_fail: bool,
) -> (SharedState<P>, Vec<Processor<P>>) {
    let simulated = matches!(settings.engine, Engine::Sim(_));
    let kind = if simulated { RegisterKind::Lock } else { settings.register };
    let (shared, mut processors) = start.instantiate(program, kind, links_may_fail);
    if let Some(bytes) = settings.record {
        for processor in &mut processors {
            let log = Log::share_of(bytes, &shared.topology().network, processor.node());
            processor.owner.log = Some(Box::new(log));
        }
    }
    (shared, processors)
}

/// The verdict and the last configuration. Every thread has stopped, so this sees any move that
/// came after the monitor had found `stable`.
fn conclude<P: Program>(
    shared: &SharedState<P>,
    result: Result<(), Verdict>,
    stable: Option<Configuration<P>>,
) -> (Verdict, Configuration<P>) {
    let moved = stable.as_ref().and_then(|stable| shared.first_change(stable));
    let verdict = match (shared.failure(), result, moved) {
        (Some(verdict), ..) | (None, Err(verdict), _) => verdict,
        (None, Ok(()), Some(node)) => Verdict::Moved(shared.topology().name(node)),
        (None, Ok(()), None) => Verdict::Verified,
    };
    (verdict, stable.filter(|_| moved.is_none()).unwrap_or_else(|| shared.collect()))
}

/// Runs the engine of the settings, on so many `threads`, until `supervise` returns.
fn drive<P: Program>(
    shared: &SharedState<P>,
    processors: &mut Vec<Processor<P>>,
    settings: &Settings,
    (model, threads, options): (Model, usize, ThreadOptions),
    supervise: Supervisor,
) -> Result<(), Error> {
    let counters: Vec<_> = (0..threads).map(|_| SharedCounters::default()).collect();
    match settings.engine {
        Engine::Threads(wait) => {
            threads::run(shared, processors, &counters, (model, wait, options), supervise)
        }
        Engine::Pool(_) => pool::run(shared, processors, &counters, options, supervise),
        Engine::Sim(daemon) => {
            let run = if model.is_composite() { sim::composite::run } else { sim::run };
            run(shared, processors, &counters[0], (daemon, settings.seed), supervise);
            Ok(())
        }
    }
}
