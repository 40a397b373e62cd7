//! The commands, and their help.

use clap::{ArgAction, Parser, Subcommand};

use crate::args::TERMS;
use crate::commands::analyze::AnalyzeArgs;
use crate::commands::check::CheckArgs;
use crate::commands::replay::ReplayArgs;
use crate::commands::run::RunArgs;
use crate::commands::stress::StressArgs;
use crate::commands::stress::summarize::SummarizeArgs;
use crate::commands::sweep::SweepArgs;
use crate::commands::worst::WorstArgs;
use crate::process::program;

const EXAMPLES_AND_EXIT_CODES: &str = "\
Examples:
  selfstab-threads run --graph grid:8x8
  selfstab-threads run --graph paper --watch
  selfstab-threads run --graph paper --fault corrupt:3 --record run.rec
  selfstab-threads replay run.rec --html run.html
  selfstab-threads stress --graph cactus:12 --trials 100
  selfstab-threads analyze backbone.graphml --pairs
  selfstab-threads run --graph ring:8 --protocol token-ring --model central
  selfstab-threads check --graph ring:4 --protocol token-ring

Exit codes:
  0    stabilized, and passed any check
  1    a wrong answer, a move after stabilization, or an error in the protocol
  2    bad usage, input or output path
  3    timed out
  4    the network fails --require
  130  interrupted";

/// Run self-stabilizing protocols on real threads
///
/// Each node of a network is a processor: an OS thread that reads its neighbours' registers and
/// writes its own. By default they run Saifullah's algorithm, which finds the network's bridges,
/// articulation points and bridge-connected components from any corrupt state. A monitor samples
/// the registers, and reports when they have become legitimate. With --protocol they run a classic
/// from the catalogue, or your own rules from a text file.
///
/// `stress` repeats such runs with random networks and faults. The registers, the monitor and the
/// wake-ups are also model-checked with loom: run scripts/loom.sh in the source tree.
#[derive(Parser)]
#[command(name = program::BUILT_IN, version, max_term_width = 100)]
#[command(after_help = format!("{TERMS}\n\n{EXAMPLES_AND_EXIT_CODES}"))]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub command: Command,

    /// Trace on standard error: -v the monitor, -vv each move, -vvv each step. RUST_LOG works too
    #[arg(short, long, global = true, action = ArgAction::Count, display_order = 900)]
    #[arg(hide_short_help = true)]
    pub verbose: u8,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    #[command(flatten)]
    Common(CommonCommand),
    /// Find the weak points of a network, and the links that would remove them
    Analyze(Box<AnalyzeArgs>),
    /// Replay a recorded run, and check every value
    Replay(Box<ReplayArgs>),
    /// List the protocols and their models, or print the rules of one
    Protocols {
        /// A protocol of the catalogue, whose file to print
        name: Option<String>,
    },
}

/// The commands that work alike in `selfstab-threads` and in a program for one protocol.
#[derive(Subcommand)]
pub(crate) enum CommonCommand {
    /// Run a protocol on one network until it stabilizes, and report what it found
    Run(Box<RunArgs>),
    /// Run many varied trials, with faults, and check each one
    Stress(Box<StressArgs>),
    /// Summarize the trials that `stress --out` wrote
    Summarize(SummarizeArgs),
    /// Measure how costs grow with the size of the network
    Sweep(Box<SweepArgs>),
    /// Try every execution from every state of a small network, and show one that fails
    Check(Box<CheckArgs>),
    /// Search for the slowest recovery, where there are too many states to check
    Worst(Box<WorstArgs>),
    /// Print a completion script for a shell
    #[command(display_order = 100)]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page
    #[command(display_order = 101)]
    Man,
}
