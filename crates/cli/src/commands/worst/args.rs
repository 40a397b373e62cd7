//! The flags of `worst`.

use std::num::NonZeroU64;
use std::time::Duration;

use clap::Args;
use selfstab_check::internal::{DEFAULT_MAX_STEPS, DEFAULT_MIB};
use selfstab_check::{Measure, Model};

use crate::args::input::InputArgs;
use crate::args::network::NetworkArgs;
use crate::args::protocol::ProtocolArgs;
use crate::args::values::{limit, one_of, seconds};
use crate::output::trace::{TraceArgs, model_parser};
use crate::protocols::subject::{About, Kind};

const EXAMPLES: &str = "\
Examples:
  selfstab-threads worst --graph ring:6 --maximize rounds --duration 2
  selfstab-threads worst --protocol token-ring --graph ring:20 --html slow.html
  selfstab-threads worst --protocol matching --graph grid:5x5 --trials 5000 --seed 1

Exit codes:
  0    every execution that was tried recovered
  1    a counterexample: a deadlock, a livelock or an error in a rule
  2    bad usage, input or output path, or a protocol that draws random numbers
  3    an execution reached --max-steps, or none had time to recover
  130  interrupted; the report has the slowest execution so far";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct WorstArgs {
    #[command(flatten)]
    pub(super) network: NetworkArgs,

    #[command(flatten)]
    pub protocol: ProtocolArgs,

    /// What one step is [default: the file's `model` line, or the model that `protocols` lists;
    /// otherwise central for a rules file, and read-write for a protocol in Rust]
    #[arg(long, value_parser = model_parser())]
    model: Option<Model>,

    /// What to maximize [default: steps; under read-write, moves]
    #[arg(long, value_name = "MEASURE", value_parser = one_of(Measure::ALL, Measure::name))]
    pub(super) maximize: Option<Measure>,

    /// Search for this long [default: 10, unless --trials is given]
    #[arg(long, value_name = "SECONDS", value_parser = some_time)]
    pub(super) duration: Option<Duration>,

    /// Try this many executions. With --seed the result then repeats, on any number of cores
    #[arg(long, value_name = "N")]
    pub(super) trials: Option<NonZeroU64>,

    /// Seed for the search, a random network and drawn inputs [default: a fresh one, which the
    /// report gives]
    #[arg(long, value_name = "N")]
    pub(super) seed: Option<u64>,

    /// Assume a fair daemon: no processor stays enabled for ever without moving. read-write is
    /// always fair
    #[arg(long)]
    pub(super) fair: bool,

    /// Give up on an execution after this many steps. Its daemon turns fair after a quarter of them
    #[arg(long, value_name = "N", default_value_t = NonZeroU64::new(DEFAULT_MAX_STEPS).unwrap())]
    pub(super) max_steps: NonZeroU64,

    /// Memory for the executions that the search holds. One that is too long still counts, but is
    /// not shown
    #[arg(long, value_name = "MIB", default_value_t = NonZeroU64::new(DEFAULT_MIB).unwrap())]
    pub(super) memory: NonZeroU64,

    #[command(flatten)]
    pub(super) input: InputArgs,

    /// Print the result as JSON, with its execution
    #[arg(long, help_heading = "Output")]
    pub(super) json: bool,

    /// Print every step of the execution
    #[arg(long, help_heading = "Output")]
    pub(super) full: bool,

    #[command(flatten)]
    pub(super) files: TraceArgs,
}

impl WorstArgs {
    /// The model that was named, or else the one that the protocol was designed for.
    pub(super) fn model(&self, about: About) -> Model {
        let usual = if about.kind == Kind::Rules { Model::Central } else { Model::ReadWrite };
        self.model.or(about.intended_model).unwrap_or(usual)
    }

    /// Whether a time can end the search.
    pub(super) fn is_timed(&self) -> bool {
        self.duration.is_some() || self.trials.is_none()
    }
}

fn some_time(text: &str) -> Result<Duration, &'static str> {
    seconds(text).ok().and_then(limit).ok_or("give a number of seconds above 0, such as 30 or 0.5")
}
