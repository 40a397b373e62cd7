//! The protocols that a program offers, and the commands of each.

use std::sync::Arc;

use selfstab_protocol::internal::Listed;
use selfstab_runtime::RecordingFile;

use crate::commands::check::Checkable;
use crate::commands::replay::{self, ReplayArgs};
use crate::commands::run::{self, RunArgs};
use crate::commands::stress::{self, StressArgs};
use crate::commands::sweep::Sampler;
use crate::commands::worst::{self, WorstArgs};
use crate::process::exit::{Failure, Result};
use crate::protocols::subject::Subject;

/// The protocols of one program.
pub(crate) trait Menu {
    /// The protocol that `--protocol` and `--set` choose.
    fn open(&self, name: &str, sets: &[(String, i64)]) -> Result<Offer>;

    /// Replays `file` with the protocol that made it.
    fn replay(&self, args: &ReplayArgs, file: RecordingFile) -> Result;

    /// `protocols`: lists them all, or prints the rules of one.
    fn list(&self, name: Option<&str>) -> Result;

    /// Fits the flags and the help to these protocols.
    fn adapt(&self, cli: clap::Command) -> clap::Command;
}

/// The refusal of `--set` by a protocol that is written in Rust.
pub(crate) fn no_parameters(protocol: &str, set: &str) -> Failure {
    Failure::usage(format!("--set {set}: {protocol} has no parameters"))
}

/// One protocol, and the commands that can be had for it.
#[derive(Clone)]
pub(crate) struct Offer {
    pub commands: Arc<dyn Commands>,
    /// `None` unless the protocol lists its states.
    pub checkable: Option<Arc<dyn Checkable>>,
}

impl Offer {
    pub(crate) fn new<S: Subject + 'static>(subject: S) -> Self {
        Self { commands: Arc::new(subject), checkable: None }
    }

    pub(crate) fn listed<S: Subject<Program: Listed> + 'static>(subject: S) -> Self {
        let subject = Arc::new(subject);
        Self { commands: subject.clone(), checkable: Some(subject) }
    }
}

/// A subject with its types forgotten. This is where each command is compiled for it.
pub(crate) trait Commands: Sampler {
    fn run(&self, args: &RunArgs) -> Result;
    fn replay(&self, args: &ReplayArgs, file: RecordingFile) -> Result;
    fn stress(&self, args: &StressArgs) -> Result;
    fn worst(&self, args: &WorstArgs) -> Result;
}

impl<S: Subject> Commands for S {
    fn run(&self, args: &RunArgs) -> Result {
        run::command(self, args)
    }

    fn replay(&self, args: &ReplayArgs, file: RecordingFile) -> Result {
        replay::command(self, args, &replay::parse(args, file)?)
    }

    fn stress(&self, args: &StressArgs) -> Result {
        stress::command(self, args)
    }

    fn worst(&self, args: &WorstArgs) -> Result {
        worst::command(self, args)
    }
}
