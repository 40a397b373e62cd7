//! A search for the slowest recovery, where there are too many states to try them all.
//! `docs/worst.md` gives the method.
//!
//! A [`candidate`] fixes an execution, and a [`trial`] runs it. [`anneal`] keeps the candidates
//! that take long, and has [`mutate`] and [`beam`] change them. [`witness`] turns the best into an
//! [`Execution`]. All of them reach the protocol through [`processors`], so that they are compiled
//! once and not once for each protocol.

mod adversary;
mod anneal;
mod beam;
mod cache;
mod candidate;
mod cost;
mod mutate;
mod population;
mod problem;
mod processors;
mod result;
mod state;
mod trial;
mod watchdog;
mod witness;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use selfstab_graph::{Network, NodeId};
use selfstab_protocol::internal::Program;
use selfstab_runtime::internal::{Execution, SearchGoal};
use selfstab_runtime::{Configuration, Error, Recording, ReplayError, Settings};

pub use self::cost::{Cost, Measure, UnknownMeasure};
pub use self::problem::DEFAULT_MAX_STEPS;
use self::problem::{Options, Problem};
use self::processors::Bound;
use crate::{Model, Verdict};

/// A search among the starts and schedules of the protocol `P` on one network, ready to
/// [`execute`](Search::execute).
///
/// It tells registers apart by their hash, which must therefore cover all that they hold.
///
/// ```
/// use selfstab_check::{Measure, Model, Search};
/// use selfstab_protocol::Bfs;
///
/// let search = Search::<Bfs>::new(selfstab_graph::generate("ring:6", 0)?);
/// let slowest = search.maximize(Measure::Rounds).trials(300).execute(Model::ReadWrite)?;
/// assert_eq!(slowest.verdict, None);
/// assert!(slowest.cost.rounds > slowest.random.rounds);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub struct Search<'a, P: Program> {
    source: P::Source,
    network: Arc<Network>,
    settings: Settings,
    goal: SearchGoal<'a, P>,
    options: Options<'a>,
}

/// The slowest execution that a search met, or a counterexample.
#[non_exhaustive]
pub struct Slowest<P: Program> {
    /// What a step was.
    pub model: Model,
    /// What was maximized.
    pub measure: Measure,
    /// Whether only a fair cycle counted as a counterexample.
    pub fair: bool,
    /// `None` if every execution recovered, which proves nothing of those that were not tried.
    /// [`Verdict::Incomplete`] if one reached the limit, or none had time to recover.
    pub verdict: Option<Verdict>,
    /// What went wrong, if there is a verdict.
    pub message: Option<String>,
    /// The cost of the execution: a lower bound on the worst case, unless it is a counterexample.
    pub cost: Cost,
    /// How many executions were tried.
    pub trials: u64,
    /// How many of them had a random start and a random daemon.
    pub random_runs: u64,
    /// The most that those took. The three are separate maxima.
    pub random: Cost,
    /// Whether a cycle of moves was met that only fairness ends. If so, moves have no bound.
    pub unbounded: bool,
    /// Whether the execution's daemon was made fair on account of [`Search::max_steps`]. If so, a
    /// greater limit may give a greater figure.
    pub curbed: bool,
    /// `None` if it does not fit in [`Search::memory`].
    #[doc(hidden)]
    pub execution: Option<Execution<P>>,
    /// Gives the network, its roots and the code.
    #[doc(hidden)]
    pub clean: Configuration<P>,
    /// The root, the bound and the seed.
    #[doc(hidden)]
    pub settings: Settings,
}

impl<P: Program> Slowest<P> {
    /// The execution, for [`Replay`](selfstab_runtime::Replay). It is an error if the execution
    /// was left out because it does not fit in [`Search::memory`].
    pub fn recording(&self) -> Result<Recording<P>, ReplayError> {
        let execution = self.execution.as_ref().ok_or_else(witness::left_out)?;
        execution.recording(&self.clean, &self.settings)
    }
}

impl<P: Program<Source = ()>> Search<'_, P> {
    /// A search on `network`. Unless it is told more, it asks that the registers come to rest.
    pub fn new(network: impl Into<Arc<Network>>) -> Self {
        Self::of((), network, Settings::default())
    }
}

impl<'a, P: Program> Search<'a, P> {
    /// A search for a protocol that is a value, such as a rules file. The file's own `legitimate`
    /// and `silent` lines say when an execution has recovered. Of the `settings`, only the root,
    /// the bound and the seed matter.
    ///
    /// ```
    /// use selfstab_check::{Model, Search};
    /// use selfstab_rules::Rules;
    /// use selfstab_runtime::Settings;
    ///
    /// let text = "
    ///     protocol countdown
    ///     silent
    ///     var x: 0..3
    ///     rule down: x > 0 -> x := x - 1
    ///     legitimate: all(p in nodes: p.x == 0)
    /// ";
    /// let rules = Rules::load("countdown.rules", text.as_bytes(), &[])?;
    /// let network = selfstab_graph::generate("path:4", 0)?;
    /// let search = Search::<Rules>::of(rules, network, Settings::default());
    /// assert_eq!(search.trials(500).execute(Model::Central)?.cost.moves, 12);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn of(source: P::Source, network: impl Into<Arc<Network>>, settings: Settings) -> Self {
        let (goal, options) = Default::default();
        Self { source, network: network.into(), settings, goal, options }
    }

    /// Asks that the registers come to rest, and that `check` passes wherever they do.
    pub fn check(
        self,
        check: impl Fn(&Configuration<P>) -> Result<(), String> + Sync + 'a,
    ) -> Self {
        Self { goal: SearchGoal::at_rest(check), ..self }
    }

    /// Asks instead that the registers never come to rest, and that `holds` comes true.
    pub fn legitimate(self, holds: impl Fn(&Configuration<P>) -> bool + Sync + 'a) -> Self {
        Self { goal: SearchGoal::never_at_rest(holds), ..self }
    }

    #[doc(hidden)]
    pub fn goal(self, goal: SearchGoal<'a, P>) -> Self {
        Self { goal, ..self }
    }

    /// Sets the root of its connected component, as [`Settings::root`] does.
    pub fn root(mut self, root: NodeId) -> Self {
        self.settings.root = Some(root);
        self
    }

    /// Sets N, as [`Settings::bound`] does.
    pub fn bound(mut self, bound: u32) -> Self {
        self.settings.bound = Some(bound);
        self
    }

    /// Sets the seed. With it and [`Search::trials`] the result repeats, on any number of cores.
    pub fn seed(mut self, seed: u64) -> Self {
        self.settings.seed = seed;
        self
    }

    /// The default is steps, or moves under [`Model::ReadWrite`].
    pub fn maximize(mut self, measure: Measure) -> Self {
        self.options.measure = Some(measure);
        self
    }

    /// Whether the composite models' daemon is fair, so that an unfair cycle is no counterexample.
    pub fn fair(mut self, fair: bool) -> Self {
        self.options.fair = fair;
        self
    }

    /// Ends the search after this many executions, and at least one.
    pub fn trials(mut self, trials: u64) -> Self {
        self.options.trials = Some(trials.max(1));
        self
    }

    /// Ends the search after this time. With no number of trials either, that is 10 seconds.
    pub fn duration(mut self, duration: Duration) -> Self {
        self.options.duration = Some(duration);
        self
    }

    /// An execution that has not recovered after this many steps ends the search. Its daemon turns
    /// fair after a quarter of them. The default is 5 million.
    pub fn max_steps(mut self, steps: u64) -> Self {
        self.options.max_steps = steps;
        self
    }

    /// Keeps the executions that the search holds within about `mib` MiB. One that is too long for
    /// that still counts, but has no [recording](Slowest::recording). The default is 2,048.
    pub fn memory(mut self, mib: u64) -> Self {
        self.options.mib = mib;
        self
    }

    /// Ends the search soon after `flag` is set, with the best so far.
    pub fn interrupt_on(mut self, flag: &'a AtomicBool) -> Self {
        self.options.interrupt = Some(flag);
        self
    }

    /// Tells `report`, now and then, the number of trials and the greatest measure so far.
    pub fn on_progress(mut self, report: impl Fn(u64, u64) + 'a) -> Self {
        self.options.on_progress = Box::new(report);
        self
    }

    /// Searches, on all the threads of rayon's pool. The error says why that cannot be done, as
    /// for a protocol that draws random numbers.
    pub fn execute(self, model: Model) -> Result<Slowest<P>, Error> {
        let Self { source, network, settings, goal, options } = self;
        if P::draws(&source) {
            return Err(problem::refusal_of_draws());
        }
        let silent = goal.is_silent::<P>(&source);
        let clean = Configuration::<P>::clean(source, network, &settings)?;
        let bound = Bound::new(&clean, &goal);
        let problem = Problem::new(&bound, model, silent, &options)?;
        let result = anneal::search(&problem, settings.seed, &options)?;
        let best = result.best.expect("the first trial is always made");
        let (verdict, message) = witness::verdict(&problem, &best.result).unzip();
        Ok(Slowest {
            model,
            measure: problem.measure,
            fair: problem.fair,
            verdict,
            message,
            cost: best.result.cost,
            trials: result.trials,
            random_runs: result.random_runs,
            random: result.random_worst,
            unbounded: result.met_unfair_cycle,
            curbed: best.result.cost.steps > problem.unfair_step_limit(),
            execution: witness::of(&problem, best).map(|witness| witness.into_execution(model)),
            clean: clean.clone(),
            settings,
        })
    }
}
