//! The flags of `check`.

use std::num::NonZeroU64;
use std::time::Duration;

use clap::Args;
use selfstab_check::Model;
use selfstab_check::internal::DEFAULT_MIB;

use crate::args::input::InputArgs;
use crate::args::network::NetworkArgs;
use crate::args::protocol::ProtocolArgs;
use crate::args::values::seconds;
use crate::output::trace::{TraceArgs, model_parser};

const GRAPH: &str =
    "A file, a generator, or all:N for every connected network of up to N nodes, from every root";

const EXAMPLES: &str = "\
Examples:
  selfstab-threads check --graph all:3
  selfstab-threads check --protocol token-ring --graph ring:4
  selfstab-threads check --protocol token-ring --graph ring:5 --set K=3 --html livelock.html
  selfstab-threads check --protocol matching --graph all:4 --model distributed --fair

Exit codes:
  0  it stabilizes, in every case
  1  a deadlock, a livelock or an error in a rule
  2  bad usage, input or output path
  3  no failure was found, but memory, --timeout or Ctrl-C cut a search short";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("graph", |graph| graph.help(GRAPH)))]
pub(crate) struct CheckArgs {
    #[command(flatten)]
    pub(super) network: NetworkArgs,

    #[command(flatten)]
    pub protocol: ProtocolArgs,

    /// What one step is [default: all four]
    #[arg(long = "model", value_name = "MODEL,...", value_delimiter = ',')]
    #[arg(value_parser = model_parser())]
    models: Vec<Model>,

    /// No processor stays enabled for ever without moving. read-write is always fair
    #[arg(long)]
    pub(super) fair: bool,

    /// Decides a random network
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub(super) seed: u64,

    /// The most memory that a search may take
    #[arg(long, value_name = "MIB", default_value_t = NonZeroU64::new(DEFAULT_MIB).unwrap())]
    pub(super) memory: NonZeroU64,

    /// Give up after this long; 0 for never
    #[arg(long, value_name = "SECONDS", default_value = "0", value_parser = seconds)]
    pub(super) timeout: Duration,

    #[command(flatten)]
    pub(super) input: InputArgs,

    /// Print the results as JSON, each with its execution
    #[arg(long, help_heading = "Output")]
    pub(super) json: bool,

    /// Print each model's execution, also the slowest, with every step
    #[arg(long, help_heading = "Output")]
    pub(super) full: bool,

    #[command(flatten)]
    pub(super) files: TraceArgs,
}

impl CheckArgs {
    /// The models that were named, each once, or else all.
    pub(super) fn models(&self) -> Vec<Model> {
        let named = if self.models.is_empty() { Model::ALL } else { &self.models };
        let first = |&(place, model): &(usize, &Model)| !named[..place].contains(model);
        named.iter().enumerate().filter(first).map(|(_, &model)| model).collect()
    }
}
