//! The options of a search, and what all its trials share.

use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use selfstab_graph::{Network, NodeId};
use selfstab_runtime::Error;
use selfstab_runtime::internal::Limits;

use super::cache::Cache;
use super::cost::Measure;
use super::processors::{Instance, Processors};
use super::watchdog::Watchdog;
use crate::Model;
use crate::exhaustive::DEFAULT_MIB;

/// How long a search takes if it is given neither a time nor a number of trials.
const DEFAULT_DURATION: Duration = Duration::from_secs(10);

/// The most steps of one execution, unless a search is told otherwise.
pub const DEFAULT_MAX_STEPS: u64 = 5_000_000;

/// A population has an annealer for each of this many trials, within the two bounds below.
const TRIALS_PER_ANNEALER: u64 = 50_000;
const MIN_POPULATION: usize = 8;
const MAX_POPULATION: u64 = 128;

/// What each annealer needs for an activation in a trial's log: 8 bytes, in a list that doubles.
/// Once the search is over, the same memory is ample for the one execution that is kept.
const BYTES_PER_LOGGED: u64 = 16;

/// What each annealer needs for an activation that is part of a script: the scripts that it holds,
/// and a state in the table that detects cycles. Those two get half of the memory.
const BYTES_PER_SCRIPTED: u64 = 2 * 100;

/// What the methods of [`Search`](crate::Search) set.
pub(super) struct Options<'a> {
    pub measure: Option<Measure>,
    pub fair: bool,
    pub trials: Option<u64>,
    pub duration: Option<Duration>,
    pub max_steps: u64,
    pub mib: u64,
    pub interrupt: Option<&'a AtomicBool>,
    pub on_progress: Box<dyn Fn(u64, u64) + 'a>,
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self {
            measure: None,
            fair: false,
            trials: None,
            duration: None,
            max_steps: DEFAULT_MAX_STEPS,
            mib: DEFAULT_MIB,
            interrupt: None,
            on_progress: Box::new(|_, _| {}),
        }
    }
}

pub(super) struct Problem<'a> {
    pub instance: &'a dyn Instance,
    pub network: &'a Network,
    pub clean_start: Box<dyn Processors + 'a>,
    pub model: Model,
    pub measure: Measure,
    /// Whether only a fair cycle is a counterexample.
    pub fair: bool,
    pub silent: bool,
    /// How many annealers each of the two populations has.
    pub population: usize,
    /// The most steps of one execution.
    pub max_steps: u64,
    /// The most activations that a trial logs.
    pub max_logged: usize,
    /// The most activations in a script, and the most states that a trial remembers.
    pub max_scripted: usize,
    pub watchdog: Watchdog<'a>,
    pub cache: Cache,
}

impl<'a> Problem<'a> {
    pub(super) fn new(
        instance: &'a dyn Instance,
        model: Model,
        silent: bool,
        options: &Options<'a>,
    ) -> Result<Self, Error> {
        let usual = if model.is_composite() { Measure::Steps } else { Measure::Moves };
        let measure = options.measure.unwrap_or(usual);
        if !measure.suits(model) {
            let cause = "steps have no bound under read-write, where a processor can idle";
            return Err(Error::Refused(format!("{cause}; maximize moves or rounds")));
        }
        crate::cores::claim();
        // A search for a number of trials must repeat, so it may not depend on the machine.
        let population = MIN_POPULATION.max(match options.trials {
            Some(trials) => (trials / TRIALS_PER_ANNEALER).min(MAX_POPULATION) as usize,
            None => rayon::current_num_threads(),
        });
        let bytes_per_annealer =
            options.mib.max(1).saturating_mul(1 << 20) / (2 * population as u64);
        let fitting = |bytes| usize::try_from(bytes_per_annealer / bytes).unwrap_or(usize::MAX);
        let duration = options.duration.or(options.trials.is_none().then_some(DEFAULT_DURATION));
        let deadline = duration.and_then(|duration| Instant::now().checked_add(duration));
        Ok(Self {
            instance,
            network: instance.network(),
            clean_start: instance.clean_start(!model.is_composite()),
            model,
            measure,
            fair: options.fair || !model.is_composite(),
            silent,
            population,
            max_steps: options.max_steps,
            max_logged: fitting(BYTES_PER_LOGGED),
            max_scripted: fitting(BYTES_PER_SCRIPTED),
            watchdog: Watchdog::new(Limits { interrupt: options.interrupt, deadline }),
            cache: Cache::new(),
        })
    }

    pub(super) fn nodes(&self) -> u32 {
        self.network.node_count() as u32
    }

    /// `node` and then its neighbours: those whom its move can enable or disable.
    pub(super) fn neighbourhood(&self, node: u32) -> impl Iterator<Item = u32> + use<'a> {
        let neighbours = self.network.neighbours(NodeId(node));
        std::iter::once(node).chain(neighbours.iter().map(|far| far.0))
    }

    /// After this many steps a daemon turns fair. One that could delay recovery for longer than
    /// anybody can wait thus still yields a whole execution.
    pub(super) fn unfair_step_limit(&self) -> u64 {
        self.max_steps / 4
    }
}

pub(super) fn refusal_of_draws() -> Error {
    let cause =
        "the protocol draws random numbers, so its slowest execution is only the unluckiest";
    Error::Refused(format!("{cause}; an exhaustive check gives its expected time"))
}
