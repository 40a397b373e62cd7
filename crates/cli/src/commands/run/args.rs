//! The flags of `run`.

use std::num::NonZeroU32;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, ValueEnum};
use selfstab_runtime::{Fault, Start};

use crate::args::engine::EngineArgs;
use crate::args::input::InputArgs;
use crate::args::network::NetworkArgs;
use crate::args::protocol::ProtocolArgs;
use crate::args::values::seconds;
use crate::output::delivery::ReportArgs;

const EXAMPLES: &str = "\
Examples:
  selfstab-threads run --graph grid:8x8
  selfstab-threads run backbone.graphml --require biconnected --svg backbone.svg
  selfstab-threads run --graph paper --fault cut:1,2 --fault mend:1,2 --html heal.html
  selfstab-threads run --graph ring:4 --engine sim --daemon adversary --seed 1 -vvv
  selfstab-threads run --graph ring:5 --protocol my.rules --set K=4 --engine sim --daemon central
  selfstab-threads run --graph scale-free:100000:3 --protocol bfs --json

Unless told otherwise, --wait is backoff, --register is arc-swap and --daemon is random.";

#[derive(Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(crate) struct RunArgs {
    #[command(flatten)]
    pub network: NetworkArgs,

    #[command(flatten)]
    pub protocol: ProtocolArgs,

    /// random (an arbitrary state), clean (the first values), a JSON report that holds registers,
    /// or auto: random unless that would take long
    #[arg(long, default_value = "auto", value_parser = StartChoice::parse)]
    pub start: StartChoice,

    /// The order of each processor's ports
    #[arg(long, value_enum, default_value_t)]
    pub ports: Ports,

    /// Decides random networks, ports, starts, faults and daemons [default: a fresh one]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,

    /// corrupt:K, corrupt:P%, corrupt:all, node:NAME, cut:U,V, mend:U,V, down:NAME or up:NAME.
    /// May repeat; each strikes once the network has stabilized
    #[arg(long = "fault", value_name = "SPEC")]
    pub faults: Vec<Fault>,

    /// Give up after this long without stabilizing; 0 for never
    #[arg(long, value_name = "SECONDS", default_value = "600", value_parser = seconds)]
    pub timeout: Duration,

    /// Keep every processor stepping this long after stabilization, and fail on any move
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub hold: Option<Duration>,

    #[command(flatten)]
    pub input: InputArgs,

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
