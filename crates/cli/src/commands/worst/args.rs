//! The flags of `worst`.

use std::num::NonZeroU64;
use std::time::Duration;

use clap::Args;
use selfstab_check::internal::DEFAULT_MAX_STEPS;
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
  2    bad usage, input or output path
  3    an execution reached --max-steps, or none had time to recover
  130  interrupted; the report has the slowest so far";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct WorstArgs {
    #[command(flatten)]
    pub(super) network: NetworkArgs,

    #[command(flatten)]
    pub protocol: ProtocolArgs,

    /// What one step is [default: the one that `protocols` lists; for a rules file, central]
    #[arg(long, value_parser = model_parser())]
    model: Option<Model>,

    /// What to make as great as possible [default: steps; under read-write, moves]
    #[arg(long, value_name = "MEASURE", value_parser = one_of(Measure::ALL, Measure::name))]
    pub(super) maximize: Option<Measure>,

    /// Search for this long [default: 10, unless --trials is given]
    #[arg(long, value_name = "SECONDS", value_parser = some_time)]
    pub(super) duration: Option<Duration>,

    /// Try this many executions. With --seed the result then repeats, on any number of cores
    #[arg(long, value_name = "N")]
    pub(super) trials: Option<NonZeroU64>,

    /// Decides the search, and a random network [default: a fresh one, which the report gives]
    #[arg(long, value_name = "N")]
    pub(super) seed: Option<u64>,

    /// No processor stays enabled for ever without moving. read-write is always fair
    #[arg(long)]
    pub(super) fair: bool,

    /// The most steps of one execution. Its daemon turns fair after a quarter of them
    #[arg(long, value_name = "N", default_value_t = NonZeroU64::new(DEFAULT_MAX_STEPS).unwrap())]
    pub(super) max_steps: NonZeroU64,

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
}

fn some_time(text: &str) -> Result<Duration, &'static str> {
    seconds(text).ok().and_then(limit).ok_or("give a number of seconds above 0, such as 30 or 0.5")
}
