//! From the arguments to a command.

use std::process::ExitCode;
use std::rc::Rc;

use clap::FromArgMatches;

use super::args::{Cli, Command, CommonCommand};
use super::manual;
use crate::args::protocol::ProtocolArgs;
use crate::commands::{DynSubject, stress, sweep};
use crate::process::exit::{Failure, Result};
use crate::process::{console, interrupt, logging, memory};

/// Finds the protocol that `--protocol` and `--set` choose.
type Open<'a> = &'a dyn Fn(&str, &[(String, i64)]) -> Result<Rc<dyn DynSubject>>;

/// Parses the process's arguments as `cli` defines them, and gives `execute` their command.
pub(super) fn main(cli: clap::Command, execute: &dyn Fn(Command) -> Result) -> ExitCode {
    let cli = Cli::from_arg_matches(&cli.get_matches()).unwrap_or_else(|cause| cause.exit());
    logging::start(cli.verbose);
    interrupt::listen();
    memory::refuse_when_exhausted();
    let exit = execute(cli.command).unwrap_or_else(|failure| {
        console::error(&failure.message);
        failure.exit
    });
    ExitCode::from(exit as u8)
}

/// Runs a command that works alike in every program. `cli` makes the program's definitions.
pub(super) fn common(
    command: CommonCommand,
    open: Open,
    cli: &dyn Fn() -> clap::Command,
) -> Result {
    let chosen = |args: &ProtocolArgs| open(&args.name, &args.sets.values);
    match command {
        CommonCommand::Run(args) => chosen(&args.protocol)?.run(&args),
        CommonCommand::Check(args) => chosen(&args.protocol)?.check(&args),
        CommonCommand::Worst(args) => chosen(&args.protocol)?.worst(&args),
        CommonCommand::Stress(args) => chosen(&args.protocol)?.stress(&args),
        CommonCommand::Summarize(args) => stress::summarize::command(&args),
        CommonCommand::Sweep(args) => {
            let opened = args.protocols().into_iter().map(|name| open(name, &args.sets.values));
            let protocols = opened.collect::<Result<Vec<_>>>()?;
            sweep::command(&args, &Vec::from_iter(protocols.iter().map(Rc::as_ref)))
        }
        CommonCommand::Completions { shell } => manual::completions(cli(), shell),
        CommonCommand::Man => manual::man_page(cli()),
    }
}

/// A protocol that is written in Rust has no parameters for `--set` to change.
pub(super) fn refuse_parameters(protocol: &str, sets: &[(String, i64)]) -> Result<()> {
    match sets.first() {
        Some((set, _)) => Err(Failure::usage(format!("--set {set}: {protocol} has no parameters"))),
        None => Ok(()),
    }
}
