//! The whole command line for one protocol written in Rust.

use std::process::ExitCode;
use std::rc::Rc;

use clap::CommandFactory;
use clap::builder::StyledStr;
use selfstab_protocol::internal::{Enumerable, Program};
use selfstab_runtime::Configuration;

use super::args::{Cli, Command};
use super::{dispatch, erased};
use crate::commands::{DynSubject, replay};
use crate::process::exit::{Failure, Result};
use crate::process::program;
use crate::protocols::plain::Plain;

/// Every command of `selfstab-threads`, for the protocol `P`.
///
/// `P` is a type that implements [`Protocol`](crate::protocol::Protocol), or
/// [`ReadAll`](crate::protocol::ReadAll) of a [`LocalRule`](crate::protocol::LocalRule).
/// Reports, tables and pictures show a register by the fields that it has in serde.
#[must_use]
pub struct CommandLine<P: Program<Source = ()>> {
    subject: Plain<P>,
    erase: fn(Plain<P>) -> Rc<dyn DynSubject>,
}

impl<P: Program<Source = ()>> CommandLine<P> {
    /// The commands for a silent protocol that has no check.
    pub fn new() -> Self {
        Self { subject: Plain::new(), erase: erased::without_check }
    }

    /// Has `check` judge each configuration in which the protocol comes to rest. An error makes
    /// the verdict `wrong`. Without a check, a report says "stabilized" and not "verified".
    pub fn check(
        mut self,
        check: impl Fn(&Configuration<P>) -> Result<(), String> + Send + Sync + 'static,
    ) -> Self {
        self.subject.check = Some(Box::new(check));
        self.subject.predicate = None;
        self
    }

    /// Says that the protocol is not silent, in place of a [check](Self::check). A run then ends
    /// once `predicate` has held of every configuration for at least `--window` moves, and fails if the
    /// protocol comes to rest.
    pub fn legitimate(
        mut self,
        predicate: impl Fn(&Configuration<P>) -> bool + Send + Sync + 'static,
    ) -> Self {
        self.subject.predicate = Some(Box::new(predicate));
        self.subject.check = None;
        self
    }

    /// Turns on `check`, which tries every execution from every state. The protocol must list
    /// them, by [`Finite`](crate::protocol::Finite) or [`FiniteRule`](crate::protocol::FiniteRule).
    pub fn finite(self) -> Self
    where
        P: Enumerable,
    {
        Self { erase: erased::with_check, ..self }
    }

    /// Runs the command that the process's arguments name. Call it once, from `main`: it takes
    /// over Ctrl-C, and ends the process on `--help` or on bad arguments.
    pub fn main(self) -> ExitCode {
        main(P::name(&()), &(self.erase)(self.subject))
    }
}

impl<P: Program<Source = ()>> Default for CommandLine<P> {
    fn default() -> Self {
        Self::new()
    }
}

fn main(name: &'static str, protocol: &Rc<dyn DynSubject>) -> ExitCode {
    program::name_after_file(name);
    let open = |wanted: &str, sets: &[(String, i64)]| {
        if wanted != name {
            return Err(Failure::usage(format!(
                "--protocol {wanted}: this program runs only {name}"
            )));
        }
        dispatch::refuse_parameters(name, sets).map(|()| protocol.clone())
    };
    dispatch::main(definitions(name), &|command| match command {
        Command::Common(command) => dispatch::common(command, &open, &|| definitions(name)),
        Command::Replay(args) => protocol.replay(&args, replay::read(&args)?),
        _ => {
            Err(Failure::usage(format!("this program runs only {name}, which is written in Rust")))
        }
    })
}

/// Flags that make sense only for the built-in protocols or for rules files.
const FOREIGN_FLAGS: [&str; 3] = ["protocol", "set", "require"];

/// Commands that make sense only for those.
const FOREIGN_COMMANDS: [&str; 2] = ["protocols", "analyze"];

/// The commands, flags and help of a program that runs only the protocol `name`.
fn definitions(name: &'static str) -> clap::Command {
    let about = format!("Run the self-stabilizing protocol {name} on real threads");
    let cli = Cli::command().name(program::name()).about(about).long_about(None);
    with_own_examples(cli).mut_subcommands(|command| {
        let is_foreign = FOREIGN_COMMANDS.contains(&command.get_name());
        with_own_examples(command).hide(is_foreign).mut_args(|flag| match flag.get_long() {
            Some("protocol") => flag.hide(true).required(false).default_value(name),
            Some(long) if FOREIGN_FLAGS.contains(&long) => flag.hide(true),
            _ => flag,
        })
    })
}

fn with_own_examples(mut command: clap::Command) -> clap::Command {
    if let Some(help) = command.get_after_help().map(own_lines) {
        command = command.after_help(help);
    }
    if let Some(help) = command.get_after_long_help().map(own_lines) {
        command = command.after_long_help(help);
    }
    command
}

/// `help` under the program's own name, without the lines about what it does not have.
fn own_lines(help: &StyledStr) -> String {
    let is_foreign = |line: &str| {
        FOREIGN_FLAGS.iter().any(|flag| line.contains(&format!("--{flag}")))
            || line.split(' ').any(|word| FOREIGN_COMMANDS.contains(&word))
    };
    let help = help.to_string();
    let lines = Vec::from_iter(help.lines().filter(|line| !is_foreign(line)));
    lines.join("\n").replace(program::BUILT_IN, program::name())
}
