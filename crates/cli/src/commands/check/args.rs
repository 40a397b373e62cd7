//! The flags of `check`.

use std::num::NonZeroU64;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use selfstab_check::Model;
use selfstab_check::internal::{DEFAULT_MIB, Selection};

use crate::args::input::InputArgs;
use crate::args::network::NetworkArgs;
use crate::args::protocol::ProtocolArgs;
use crate::args::values::seconds;
use crate::output::trace::{TraceArgs, model_parser};

const GRAPH: &str = "A file or a generator; all:N for every connected network of up to N nodes, \
                     from every root; or a family such as 'ring:{}', with --sizes";

const EXAMPLES: &str = "\
Examples:
  selfstab-threads check --graph all:3
  selfstab-threads check --protocol token-ring --graph ring:4
  selfstab-threads check --protocol token-ring --graph ring:5 --set K=3 --html livelock.html
  selfstab-threads check --protocol matching --graph all:4 --model distributed --fair
  selfstab-threads check --protocol three-state --graph 'ring:{}' --sizes 4,5,6 --model central --rounds

Exit codes:
  0  the protocol stabilizes in every case
  1  a deadlock, a livelock, starvation or an error in a rule
  2  bad usage, input or output path
  3  no failure was found, but --memory, --timeout or Ctrl-C ended the work early

If a rules file has a `model` line and --model is not given, only that model decides the exit code.";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("graph", |graph| graph.help(GRAPH)))]
pub(crate) struct CheckArgs {
    #[command(flatten)]
    pub(super) network: NetworkArgs,

    /// The sizes to put in place of {} in --graph
    #[arg(long, value_name = "N,N,...", value_delimiter = ',')]
    #[arg(value_parser = |size: &str| size.trim().parse::<u32>())]
    pub(super) sizes: Vec<u32>,

    #[command(flatten)]
    pub protocol: ProtocolArgs,

    /// The models to check [default: all four]
    #[arg(long = "model", value_name = "MODEL,...", value_delimiter = ',')]
    #[arg(value_parser = model_parser())]
    pub(super) models: Vec<Model>,

    /// Assume that no processor stays enabled for ever without moving. read-write is always fair
    #[arg(long)]
    pub(super) fair: bool,

    /// Also find the worst case in rounds (not under read-write)
    #[arg(long)]
    pub(super) rounds: bool,

    /// Start only from a safe state with at most K registers corrupted (not under read-write)
    #[arg(long, value_name = "K")]
    pub(super) corrupt: Option<u32>,

    /// Try every numbering of the nodes, or give each node's id, as in 2,0,1
    #[arg(long, value_name = "all|IDS", value_parser = ids)]
    pub(super) ids: Option<Selection<Vec<u32>>>,

    /// Try every order of each node's ports, or give each node's ports in a new order, as in 0/1,0/0
    #[arg(long, value_name = "all|ORDERS", value_parser = ports)]
    pub(super) ports: Option<Selection<Vec<Vec<u32>>>>,

    /// The seed of a random network
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub(super) seed: u64,

    /// The memory limit for a search and the execution that it finds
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

    /// Print every model's failing or slowest execution, with every step
    #[arg(long, help_heading = "Output")]
    pub(super) full: bool,

    /// Write a table with a row for each network, root and model
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub(super) csv: Option<PathBuf>,

    /// Draw the worst cases against the number of nodes, as SVG
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub(super) plot: Option<PathBuf>,

    #[command(flatten)]
    pub(super) files: TraceArgs,
}

impl CheckArgs {
    /// The models that were named, each once, or else all that apply.
    pub(super) fn models(&self) -> Vec<Model> {
        if self.models.is_empty() {
            let applies = |model: &Model| model.is_composite() || self.corrupt.is_none();
            return Model::ALL.iter().copied().filter(applies).collect();
        }
        let is_first = |&(place, model): &(usize, &Model)| !self.models[..place].contains(model);
        self.models.iter().enumerate().filter(is_first).map(|(_, &model)| model).collect()
    }

    pub(super) fn output_paths(&self) -> impl Iterator<Item = &Path> {
        self.csv.as_deref().into_iter().chain(self.plot.as_deref()).chain(self.files.paths())
    }
}

fn ids(text: &str) -> Result<Selection<Vec<u32>>, &'static str> {
    let ids = || permutation(text).map(Selection::Only);
    let selection = if text == "all" { Some(Selection::All) } else { ids() };
    selection.ok_or("write `all`, or each id from 0 to n - 1 once, as in 2,0,1")
}

fn ports(text: &str) -> Result<Selection<Vec<Vec<u32>>>, &'static str> {
    let orders = || text.split('/').map(permutation).collect::<Option<_>>().map(Selection::Only);
    let selection = if text == "all" { Some(Selection::All) } else { orders() };
    selection.ok_or("write `all`, or for each node its ports from 0 once each, as in 0/1,0/0")
}

/// The numbers in `text`, if they are those from 0 up in some order.
fn permutation(text: &str) -> Option<Vec<u32>> {
    let numbers = text.split_terminator(',').map(|number| number.trim().parse().ok());
    let numbers: Vec<u32> = numbers.collect::<Option<_>>()?;
    (0..numbers.len() as u32).all(|number| numbers.contains(&number)).then_some(numbers)
}
