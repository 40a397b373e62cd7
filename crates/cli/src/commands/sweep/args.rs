//! The flags of `sweep`.

use std::num::NonZeroU32;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use selfstab_runtime::{Fault, Start};

use super::family::{Family, distinct};
use crate::args::engine::EngineArgs;
use crate::args::input::InputArgs;
use crate::args::protocol::{DEFAULT, SetArgs};
use crate::args::values::{one_of, seconds};
use crate::commands::run::Ports;

const EXAMPLES: &str = "\
Examples:
  selfstab-threads sweep --graph 'grid:{}x{}' --sizes 4,8,16 --csv grid.csv --plot grid.svg
  selfstab-threads sweep --graph 'random:{}:{*2}' --sizes 16,64 --protocol dfs,bfs --fault corrupt:1
  selfstab-threads sweep --graph 'ring:{}' --sizes 8,16,32 --engine threads --wait park

The default engine here is the simulator, because only it counts rounds.";

#[derive(Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
#[command(mut_arg("engine", |flag| flag.default_value("sim")))]
pub(crate) struct SweepArgs {
    /// A generator or a file name, with {} for the size and {*K} for K times the size. May repeat
    #[arg(long = "graph", value_name = "FAMILY", required = true)]
    pub families: Vec<Family>,

    /// The sizes to put in place of {}
    #[arg(long, value_name = "N,N,...", required = true, value_delimiter = ',')]
    #[arg(value_parser = |size: &str| size.trim().parse::<u32>())]
    pub sizes: Vec<u32>,

    /// The number of runs of each protocol at each size
    #[arg(long, value_name = "N", default_value = "5")]
    pub trials: NonZeroU32,

    /// The protocols to compare, separated by commas
    #[arg(
        long = "protocol",
        value_name = "PROTOCOL",
        value_delimiter = ',',
        default_value = DEFAULT
    )]
    protocols: Vec<String>,

    #[command(flatten)]
    pub sets: SetArgs,

    /// The start state: random (arbitrary) or clean
    #[arg(long, default_value_t, value_parser = one_of(Start::ALL, Start::name))]
    pub start: Start,

    /// The order of each processor's ports
    #[arg(long, value_enum, default_value_t)]
    pub ports: Ports,

    /// The first trial's seed. The others count up from it [default: a new one]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,

    /// A fault, as for `run`. May repeat. The cost of each fault is reported separately
    #[arg(long = "fault", value_name = "SPEC")]
    pub faults: Vec<Fault>,

    /// Fail a run that has not stabilized after this long; 0 for no limit
    #[arg(long, value_name = "SECONDS", default_value = "600", value_parser = seconds)]
    pub timeout: Duration,

    #[command(flatten)]
    pub input: InputArgs,

    #[command(flatten)]
    pub engine: EngineArgs,

    /// Write a CSV table with a row for each stabilization
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub csv: Option<PathBuf>,

    /// Plot the costs against the number of nodes, as SVG
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub plot: Option<PathBuf>,
}

impl SweepArgs {
    pub(crate) fn protocols(&self) -> Vec<&String> {
        distinct(&self.protocols)
    }
}
