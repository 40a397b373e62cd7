//! The flags of `run`.

use std::num::NonZeroU32;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{ArgAction, Args, ValueEnum};
use selfstab_runtime::{Fault, Start};

use crate::args::TERMS;
use crate::args::engine::EngineArgs;
use crate::args::input::InputArgs;
use crate::args::network::NetworkArgs;
use crate::args::protocol::ProtocolArgs;
use crate::args::values::seconds;
use crate::output::delivery::ReportArgs;

/// What `-h` prints in place of the flags, so that it fits a screen of 80 by 24.
const COMMON_FLAGS: &str = "\
Common options:
  --graph GRAPH       A file, or a generator such as grid:8x8, ring:5 or paper
  --watch             Show the run live, and inject faults from the keyboard
  --fault SPEC        Inject a fault, such as corrupt:3, cut:U,V or down:NAME
  --protocol NAME     A name that `protocols` lists, or a rules file [dfs]
  --model MODEL       read-write, central, distributed or synchronous
  --engine ENGINE     threads, pool or sim [auto]
  --start START       random, clean, or a saved JSON report [auto]
  --seed N            Repeat a run's random choices
  --require PROPERTY  Fail unless the network is 2-edge-connected or biconnected
  --json              Print the report as JSON
  --registers         Print every register
  --svg FILE          Draw the result
  --html FILE         Write a web page that plays the run back
  --record FILE       Record every step, for `replay`
  --help              Explain every option, with examples

Example: selfstab-threads run grid:8x8 --fault corrupt:all";

const EXAMPLES: &str = "\
Examples:
  selfstab-threads run --graph grid:8x8
  selfstab-threads run --graph paper --watch
  selfstab-threads run --graph paper --fault cut:1,2 --fault mend:1,2 --html heal.html
  selfstab-threads run backbone.graphml --require biconnected --svg backbone.svg
  selfstab-threads run --graph ring:8 --protocol colouring --model central
  selfstab-threads run --graph ring:4 --engine sim --daemon adversary --seed 1 -vvv
  selfstab-threads run --graph scale-free:100000:3 --protocol bfs --json";

#[derive(Args)]
#[command(after_help = COMMON_FLAGS, after_long_help = format!("{TERMS}\n\n{EXAMPLES}"))]
#[command(allow_negative_numbers = true, disable_help_flag = true)]
#[command(mut_args = |flag| flag.hide_short_help(true))]
pub(crate) struct RunArgs {
    #[command(flatten)]
    pub network: NetworkArgs,

    #[command(flatten)]
    pub protocol: ProtocolArgs,

    /// Inject a fault once the network has stabilized. May repeat
    ///
    /// corrupt:K, corrupt:P% and corrupt:all give random processors an arbitrary state, and
    /// node:NAME gives it to that one. cut:U,V takes a link down, and mend:U,V brings it back.
    /// down:NAME and up:NAME do the same to all the links of a node.
    #[arg(long = "fault", value_name = "SPEC")]
    pub faults: Vec<Fault>,

    /// The state in which the processors start
    ///
    /// random is an arbitrary state, and clean gives each variable its first value. A JSON report
    /// that was made with --registers gives those registers. auto means random, unless that would
    /// take long.
    #[arg(long, default_value = "auto", value_parser = StartChoice::parse)]
    pub start: StartChoice,

    /// The seed for random networks, ports, starts, faults, draws and daemons [default: a new one]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,

    /// The order of each processor's ports
    #[arg(long, value_enum, default_value_t)]
    pub ports: Ports,

    /// Give up after this long without stabilizing; 0 for never
    #[arg(long, value_name = "SECONDS", default_value = "600", value_parser = seconds)]
    pub timeout: Duration,

    /// Show the run live in the terminal, and inject faults from the keyboard
    ///
    /// The threads are slowed so that you can follow them. The keys are listed on the screen. After
    /// q the run finishes at full speed, and prints its usual report.
    #[arg(long)]
    pub watch: bool,

    /// Keep every processor stepping this long after stabilization, and fail on any move
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub hold: Option<Duration>,

    /// Print this help, or with -h the common options
    #[arg(short, long, action = ArgAction::Help)]
    help: Option<bool>,

    #[command(flatten)]
    pub engine: EngineArgs,

    #[command(flatten)]
    pub report: ReportArgs,

    /// Record every step, for `replay`
    #[arg(long, value_name = "FILE")]
    pub record: Option<PathBuf>,

    /// The most memory that a recording's logs may take
    #[arg(long, value_name = "MIB", default_value = "512")]
    pub record_cap: NonZeroU32,

    #[command(flatten)]
    pub input: InputArgs,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum Ports {
    /// As the links are given
    #[default]
    Input,
    /// At random, by the seed
    Shuffle,
}

#[derive(Clone, Debug)]
pub(crate) enum StartChoice {
    Auto,
    Named(Start),
    File(PathBuf),
}

impl StartChoice {
    pub(crate) fn parse(text: &str) -> Result<Self, &'static str> {
        match text.parse() {
            Ok(start) => Ok(Self::Named(start)),
            Err(_) if text == "auto" => Ok(Self::Auto),
            Err(_) if Path::new(text).exists() => Ok(Self::File(text.into())),
            Err(_) => Err("no such file; give auto, random, clean, or a JSON report"),
        }
    }

    pub(crate) fn file(&self) -> Option<&Path> {
        if let Self::File(file) = self { Some(file) } else { None }
    }
}
