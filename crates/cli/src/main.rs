//! The `selfstab-threads` command: arguments in, reports out. The work is done by the libraries.

mod args;
mod console;
mod exit;
mod interrupt;
mod logging;
mod manual;
mod numbers;
mod outputs;
mod progress;
mod protocols;
mod replay;
mod report;
mod run;
mod shape;
mod stress;
mod sweep;

use std::process::ExitCode;

use clap::Parser;

use args::{Cli, Command};

fn main() -> ExitCode {
    let cli = Cli::parse();
    logging::start(cli.verbose);
    interrupt::listen();
    let result = match cli.command {
        Command::Run(args) => run::command(&args),
        Command::Replay(args) => replay::command(&args),
        Command::Stress(args) => stress::command(&args),
        Command::Summarize(args) => stress::summarize::command(&args),
        Command::Sweep(args) => sweep::command(&args),
        Command::Completions { shell } => manual::completions(shell),
        Command::Man => manual::man_page(),
    };
    let exit = result.unwrap_or_else(|failure| {
        console::error(&failure.message);
        failure.exit
    });
    ExitCode::from(exit as u8)
}
