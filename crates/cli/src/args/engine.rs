//! The flags that choose an engine and tune it.

use std::num::NonZeroUsize;

use clap::{Args, ValueEnum};
use selfstab_runtime::{Daemon, Engine, RegisterKind, Wait};

use super::values::one_of;
use crate::process::console;
use crate::process::exit::{Failure, Result};
use crate::protocols::subject::About;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum EngineName {
    /// threads on a small network, and pool on a large one
    #[default]
    Auto,
    /// An OS thread for each processor
    Threads,
    /// A few workers that run whichever processors have something new to read
    Pool,
    /// One thread, with a seeded daemon that picks each step
    Sim,
}

#[derive(Args)]
#[command(next_help_heading = "Engine")]
pub(crate) struct EngineArgs {
    /// What runs the processors
    #[arg(long, value_enum, default_value_t)]
    pub engine: EngineName,

    /// threads: what a processor does between two loops
    #[arg(long, value_name = "MODE", value_parser = one_of(Wait::ALL, Wait::name))]
    pub wait: Option<Wait>,

    /// threads and pool: what a register is made of
    #[arg(long, value_name = "KIND", value_parser = one_of(RegisterKind::ALL, RegisterKind::name))]
    pub register: Option<RegisterKind>,

    /// pool: the number of workers [default: one for each core]
    #[arg(long, value_name = "K")]
    pub workers: Option<NonZeroUsize>,

    /// sim: who takes the next step. Under the last three a whole loop is one atomic step, and
    /// --engine auto means sim
    #[arg(long, value_name = "NAME")]
    #[arg(value_parser = one_of(&[Daemon::ALL, Daemon::COMPOSITE].concat(), Daemon::name))]
    pub daemon: Option<Daemon>,

    /// How long a protocol that is not silent must stay legitimate [default: 20 moves for each
    /// node, and 200 at least]
    #[arg(long, value_name = "MOVES", value_parser = clap::value_parser!(u64).range(1..))]
    pub window: Option<u64>,
}

impl EngineArgs {
    /// Refuses a daemon that the protocol was not made for.
    pub(crate) fn validate(&self, About { name, silent, composite, .. }: About) -> Result<()> {
        if let Some(daemon) = self.daemon.filter(|daemon| daemon.is_composite() && !composite) {
            return Err(Failure::usage(format!(
                "--daemon {daemon} is for rules files; {name} runs under read/write atomicity"
            )));
        }
        if silent && self.window.is_some() {
            console::note(format!("--window changes nothing, as {name} is silent"));
        }
        Ok(())
    }

    /// The engine for a network that is `small` enough for a thread for each node, or is not.
    /// A flag that cannot apply to it is an error.
    pub(crate) fn choose(&self, small: bool) -> Result<Engine> {
        let workers = || self.workers.or_else(|| std::thread::available_parallelism().ok());
        // A composite daemon is a model, and only the simulator has it.
        let named = match self.engine {
            EngineName::Auto if self.daemon.is_some_and(Daemon::is_composite) => EngineName::Sim,
            named => named,
        };
        let engine = match (named, small) {
            (EngineName::Threads, _) | (EngineName::Auto, true) => {
                Engine::Threads(self.wait.unwrap_or_default())
            }
            (EngineName::Pool | EngineName::Auto, _) => {
                Engine::Pool(workers().map_or(1, usize::from))
            }
            (EngineName::Sim, _) => Engine::Sim(self.daemon.unwrap_or_default()),
        };
        let flags: [(_, _, &[_]); 4] = [
            ("--wait", self.wait.is_some(), &["threads"]),
            ("--register", self.register.is_some(), &["threads", "pool"]),
            ("--workers", self.workers.is_some(), &["pool"]),
            ("--daemon", self.daemon.is_some(), &["sim"]),
        ];
        let name = engine.name();
        let Some((flag, _, engines)) =
            flags.into_iter().find(|(_, given, engines)| *given && !engines.contains(&name))
        else {
            return Ok(engine);
        };
        let chosen = if self.engine == EngineName::Auto { ", which auto chose here" } else { "" };
        Err(Failure::usage(format!(
            "{flag} does not apply to the {name} engine{chosen}; it goes with --engine {}",
            engines.join(" or ")
        )))
    }
}

/// `threads (park)`, `a pool of 2`, `the simulator (stall)`.
pub(crate) fn describe(engine: Engine) -> String {
    match engine {
        Engine::Threads(wait) => format!("threads ({wait})"),
        Engine::Pool(workers) => format!("a pool of {workers}"),
        Engine::Sim(daemon) => format!("the simulator ({daemon})"),
        other => other.name().to_owned(),
    }
}
