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
  selfstab-threads stress --protocol matching --graph all:6 --model central
  selfstab-threads stress --trials 100000 --seed 1 --shard 3/8 --out part-3.jsonl
  nauty-geng -c 7 | selfstab-threads stress --graph - --engine sim

Each trial picks --start, --root, --wait, --register, --workers and --daemon at random. Give one of
these flags to fix its value for all trials.";

const DAEMON: &str =
    "With sim: who takes the next step. The last three choose the model of that name";

#[derive(Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
#[command(mut_arg("wait", |flag| flag.help("With threads: what a processor does between two loops")))]
#[command(mut_arg("register", |flag| flag.help("With threads or pool: the type that holds a register")))]
#[command(mut_arg("workers", |flag| flag.help("With pool: the number of workers")))]
#[command(mut_arg("daemon", |flag| flag.help(DAEMON).long_help(None)))]
pub(crate) struct StressArgs {
    /// A generator, a file, - for standard input, or all:N for every connected network of up to N
    /// nodes. May repeat; trials take the networks in turn [default: a mix of small networks]
    #[arg(long = "graph", value_name = "GRAPH", value_hint = ValueHint::FilePath)]
    pub graphs: Vec<String>,

    #[command(flatten)]
    pub protocol: ProtocolArgs,

    /// The number of trials, over all shards. Every network gets at least one [default: 1000, or no
    /// limit with --duration]
    #[arg(long, value_name = "N")]
    pub trials: Option<NonZeroU64>,

    /// Start no new trial after this long
    #[arg(long, value_name = "SECONDS", value_parser = positive_seconds)]
    pub duration: Option<Duration>,

    /// The seed of all the random choices that trials make [default: a new one]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,

    /// Split the campaign into N parts, and run part I. Count from 0 or from 1
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,

    /// Run only trial number K
    #[arg(long, value_name = "K", requires = "seed", value_parser = clap::value_parser!(u64).range(..u64::MAX))]
    #[arg(conflicts_with_all = ["trials", "duration", "shard"])]
    pub only: Option<u64>,

    /// The start state: random, clean, or a JSON report that holds registers. With a report, the
    /// ports, the ids and the root do not vary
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

    /// The kinds of fault to inject
    #[arg(long, value_enum, value_name = "KINDS", default_value_t)]
    pub faults: FaultKinds,

    /// Fail a trial that has not stabilized after this long; 0 for no limit [default: 600]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,

    /// The limit on threads, over all running trials [default: 32 for each core, up to 256]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,

    #[command(flatten)]
    pub input: InputArgs,

    #[command(flatten)]
    pub engine: EngineArgs,

    /// Print the summary as JSON
    #[arg(long, help_heading = "Output")]
    pub json: bool,

    /// Append a JSON line to this file as each trial ends, for `summarize`. With -, print the
    /// lines and no summary
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub out: Option<PathBuf>,

    /// Skip the trials that --out holds already, and include them in the summary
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

    /// The file to resume from.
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
    /// Corruptions, cuts and mends. A protocol that declares its network gets only corruptions
    #[default]
    All,
    /// The same, and nodes that go down and come back up
    Outages,
    /// Only corruptions
    Corrupt,
    /// No faults
    None,
}

fn positive_seconds(text: &str) -> Result<Duration, &'static str> {
    let time = seconds(text).ok().filter(|time| !time.is_zero());
    time.ok_or("give a number of seconds above 0, such as 30 or 0.5")
}
