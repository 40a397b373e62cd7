//! The flags of `stress`.

use std::num::{NonZeroU64, NonZeroUsize};
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, ValueEnum, ValueHint};
use selfstab_runtime::campaign::Shard;

use crate::args::engine::EngineArgs;
use crate::args::input::InputArgs;
use crate::args::protocol::ProtocolArgs;
use crate::args::values::seconds;
use crate::commands::run::{Ports, StartChoice};

const EXAMPLES: &str = "\
Examples:
  selfstab-threads stress --duration 60
  selfstab-threads stress --graph cactus:12 --graph paper --trials 500 --protocol bfs
  selfstab-threads stress --protocol matching --graph all:6 --engine sim --daemon distributed
  selfstab-threads stress --trials 100000 --seed 1 --shard 3/8 --out part-3.jsonl
  nauty-geng -c 7 | selfstab-threads stress --graph - --engine sim

Each trial draws its own --start, --root, --wait, --register, --workers and --daemon, unless the flag fixes it.";

#[derive(Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
#[command(mut_arg("workers", |flag| flag.help("pool: the number of workers")))]
pub(crate) struct StressArgs {
    /// A generator, a file, - for standard input, or all:N for every connected network of up to N
    /// nodes. May repeat; trials take the networks in turn [default: a mix of small networks]
    #[arg(long = "graph", value_name = "GRAPH", value_hint = ValueHint::FilePath)]
    pub graphs: Vec<String>,

    #[command(flatten)]
    pub protocol: ProtocolArgs,

    /// The trials in all, and at least one for each network [default: 1000, unless --duration]
    #[arg(long, value_name = "N")]
    pub trials: Option<NonZeroU64>,

    /// Start no trial after this long
    #[arg(long, value_name = "SECONDS", value_parser = some_time)]
    pub duration: Option<Duration>,

    /// Decides all that the trials draw [default: a fresh one]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,

    /// Run part I of N disjoint parts, counted from 0 or from 1
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,

    /// Run the trial of this number alone
    #[arg(long, value_name = "K", requires = "seed", value_parser = clap::value_parser!(u64).range(..u64::MAX))]
    #[arg(conflicts_with_all = ["trials", "duration", "shard"])]
    pub only: Option<u64>,

    /// random (an arbitrary state), clean, or a JSON report with registers, which also keeps the
    /// ports, the ids and the root
    #[arg(long, value_parser = StartChoice::parse, value_hint = ValueHint::FilePath)]
    pub start: Option<StartChoice>,

    /// The root of every trial, by id or label
    #[arg(long, value_name = "NODE", requires = "graphs")]
    pub root: Option<String>,

    /// The order of each processor's ports [default: shuffle]
    #[arg(long, value_enum)]
    pub ports: Option<Ports>,

    /// The order of the nodes, for a protocol that uses ids [default: shuffle]
    #[arg(long, value_enum)]
    pub ids: Option<Ids>,

    /// The faults that trials draw from
    #[arg(long, value_enum, value_name = "KINDS", default_value_t)]
    pub faults: FaultKinds,

    /// Fail a trial after this long without stabilizing; 0 for never [default: 600]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,

    /// The most threads that trials may have between them [default: 32 for each core, up to 256]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,

    #[command(flatten)]
    pub input: InputArgs,

    #[command(flatten)]
    pub engine: EngineArgs,

    /// Print the summary as JSON
    #[arg(long, help_heading = "Output")]
    pub json: bool,

    /// Add a JSON line to this file as each trial ends, for `summarize`. With -, print the lines
    /// in place of the summary
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub out: Option<PathBuf>,

    /// Run only the trials that --out does not hold yet, and sum up all of them
    #[arg(long, requires = "out", help_heading = "Output")]
    pub resume: bool,

    /// Where to save the recordings of failed trials
    #[arg(long, value_name = "FOLDER", default_value = "selfstab-failures")]
    #[arg(value_hint = ValueHint::DirPath, help_heading = "Output")]
    pub failures: PathBuf,
}

impl StressArgs {
    pub(super) fn start_file(&self) -> Option<&Path> {
        self.start.as_ref()?.file()
    }

    /// The file whose campaign goes on.
    pub(super) fn resumes(&self) -> Option<&Path> {
        self.out.as_deref().filter(|_| self.resume)
    }

    pub(super) fn prints_lines(&self) -> bool {
        self.out.as_deref().is_some_and(|path| path == "-")
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Ids {
    /// As the nodes are given
    Input,
    /// At random, by the seed
    Shuffle,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum FaultKinds {
    /// Corruptions, and cuts and mends unless the protocol declares its network
    #[default]
    All,
    /// Those, and nodes that go down and come up
    Outages,
    /// Corruptions alone
    Corrupt,
    /// No faults
    None,
}

fn some_time(text: &str) -> Result<Duration, &'static str> {
    let time = seconds(text).ok().filter(|time| !time.is_zero());
    time.ok_or("give a number of seconds above 0, such as 30 or 0.5")
}
