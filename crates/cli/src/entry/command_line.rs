//! The whole command line for one protocol written in Rust.

use std::process::ExitCode;

use selfstab_protocol::{Finite, Protocol};
use selfstab_runtime::{Configuration, RecordingFile};

use crate::commands::replay::ReplayArgs;
use crate::entry::{self, Menu, Offer};
use crate::process::exit::{Failure, Result};
use crate::process::program;
use crate::protocols::plain::Plain;

/// Every command of `selfstab-threads`, for the protocol `P`.
///
/// Reports, tables and pictures show a register by the fields that it has in serde.
#[must_use]
pub struct CommandLine<P: Protocol> {
    subject: Plain<P>,
    offer: fn(Plain<P>) -> Offer,
}

impl<P: Protocol> CommandLine<P> {
    /// The commands for a silent protocol that has no check.
    pub fn new() -> Self {
        Self { subject: Plain::new(), offer: Offer::new }
    }

    /// Has `check` judge each configuration in which the protocol comes to rest. An error makes
    /// the verdict `wrong`. Without a check, a report says "stabilized" and not "verified".
    pub fn check(
        mut self,
        check: impl Fn(&Configuration<P>) -> std::result::Result<(), String> + Send + Sync + 'static,
    ) -> Self {
        self.subject.check = Some(Box::new(check));
        self.subject.predicate = None;
        self
    }

    /// Says that the protocol is not silent, in place of a [check](Self::check). A run then ends
    /// once `predicate` has held of every configuration for `--window` moves, and fails if the
    /// protocol comes to rest.
    pub fn legitimate(
        mut self,
        predicate: impl Fn(&Configuration<P>) -> bool + Send + Sync + 'static,
    ) -> Self {
        self.subject.predicate = Some(Box::new(predicate));
        self.subject.check = None;
        self
    }

    /// Turns on `check`, which tries every execution from every state that [`Finite`] lists.
    pub fn finite(self) -> Self
    where
        P: Finite,
    {
        Self { offer: Offer::listed, ..self }
    }

    /// Runs the command that the process's arguments name. Call it once, from `main`: it takes
    /// over Ctrl-C, and ends the process on `--help` or on bad arguments.
    pub fn main(self) -> ExitCode {
        program::name_after_file(P::NAME);
        entry::main(&Only { name: P::NAME, offer: (self.offer)(self.subject) })
    }
}

impl<P: Protocol> Default for CommandLine<P> {
    fn default() -> Self {
        Self::new()
    }
}

/// A menu of one protocol.
struct Only {
    name: &'static str,
    offer: Offer,
}

/// Flags that make sense only for the built-in protocols or for rules files.
const FOREIGN_FLAGS: [&str; 3] = ["protocol", "set", "require"];

impl Menu for Only {
    fn open(&self, name: &str, sets: &[(String, i64)]) -> Result<Offer> {
        let ours = self.name;
        match sets.first() {
            _ if name != ours => {
                Err(Failure::usage(format!("--protocol {name}: this program runs only {ours}")))
            }
            Some((set, _)) => Err(entry::no_parameters(name, set)),
            None => Ok(self.offer.clone()),
        }
    }

    fn replay(&self, args: &ReplayArgs, file: RecordingFile) -> Result {
        self.offer.commands.replay(args, file)
    }

    fn list(&self, _: Option<&str>) -> Result {
        Err(Failure::usage(format!(
            "this program runs only {}, which is written in Rust",
            self.name
        )))
    }

    fn adapt(&self, cli: clap::Command) -> clap::Command {
        let about = format!("Run the self-stabilizing protocol {} on real threads", self.name);
        let cli = cli.name(program::name()).about(about).long_about(None);
        let cli = cli.mut_subcommand("protocols", |command| command.hide(true));
        with_own_examples(cli).mut_subcommands(|command| {
            with_own_examples(command).mut_args(|flag| match flag.get_long() {
                Some("protocol") => flag.hide(true).required(false).default_value(self.name),
                Some(name) if FOREIGN_FLAGS.contains(&name) => flag.hide(true),
                _ => flag,
            })
        })
    }
}

fn with_own_examples(command: clap::Command) -> clap::Command {
    let Some(help) = command.get_after_help().map(ToString::to_string) else { return command };
    let fits = |line: &&str| !FOREIGN_FLAGS.iter().any(|flag| line.contains(&format!("--{flag}")));
    let help = Vec::from_iter(help.lines().filter(fits)).join("\n");
    command.after_help(help.replace(program::BUILT_IN, program::name()))
}
