//! From the arguments to a command, and to the protocol that it runs.

mod args;
mod built_in;
mod command_line;
mod manual;
mod menu;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches};

use self::args::{Cli, Command};
pub(crate) use self::built_in::Everything;
pub use self::command_line::CommandLine;
pub(crate) use self::menu::{Menu, Offer, no_parameters};
use crate::args::protocol::ProtocolArgs;
use crate::commands::sweep::Sampler;
use crate::commands::{check, replay, stress, sweep};
use crate::process::exit::Result;
use crate::process::{console, interrupt, logging};

pub(crate) fn main(menu: &dyn Menu) -> ExitCode {
    let matches = menu.adapt(Cli::command()).get_matches();
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|cause| cause.exit());
    logging::start(cli.verbose);
    interrupt::listen();
    crate::process::memory::refuse_when_exhausted();
    let exit = execute(menu, cli.command).unwrap_or_else(|failure| {
        console::error(&failure.message);
        failure.exit
    });
    ExitCode::from(exit as u8)
}

fn execute(menu: &dyn Menu, command: Command) -> Result {
    let open = |args: &ProtocolArgs| menu.open(&args.name, &args.sets.values);
    match command {
        Command::Run(args) => open(&args.protocol)?.commands.run(&args),
        Command::Replay(args) => menu.replay(&args, replay::read(&args)?),
        Command::Check(args) => match open(&args.protocol)?.checkable {
            Some(protocol) => protocol.check(&args),
            None => Err(check::unlisted(&args.protocol.name)),
        },
        Command::Worst(args) => open(&args.protocol)?.commands.worst(&args),
        Command::Stress(args) => open(&args.protocol)?.commands.stress(&args),
        Command::Summarize(args) => stress::summarize::command(&args),
        Command::Sweep(args) => {
            let open = |name: &String| menu.open(name, &args.sets.values);
            let opened = args.protocols().into_iter().map(open).collect::<Result<Vec<_>>>()?;
            sweep::command(
                &args,
                &Vec::from_iter(opened.iter().map(|it| &*it.commands as &dyn Sampler)),
            )
        }
        Command::Protocols { name } => menu.list(name.as_deref()),
        Command::Completions { shell } => manual::completions(menu.adapt(Cli::command()), shell),
        Command::Man => manual::man_page(menu.adapt(Cli::command())),
    }
}
