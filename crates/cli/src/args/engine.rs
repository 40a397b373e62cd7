//! The flags that choose a model and an engine, and tune the engine.

use std::num::NonZeroUsize;

use clap::{Args, ValueEnum};
use selfstab_protocol::Model;
use selfstab_runtime::{Daemon, Engine, RegisterKind, Settings, Wait};

use super::values::one_of;
use crate::process::console;
use crate::process::exit::{Failure, Result};
use crate::protocols::subject::About;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum EngineName {
    /// threads on a small network. On a large one, pool, or sim for a composite model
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
#[command(next_help_heading = "Model and engine")]
pub(crate) struct EngineArgs {
    /// What is atomic: one read or write, or a whole loop
    ///
    /// Under read-write, each read and each write is a step of its own. In the three composite
    /// models a whole loop is one atomic step, taken by one enabled processor (central), by any
    /// set of them (distributed) or by all of them (synchronous). [default: the `model` line of a
    /// rules file, or else read-write]
    #[arg(long, value_parser = one_of(Model::ALL, Model::name))]
    pub model: Option<Model>,

    /// What runs the processors
    #[arg(long, value_enum, default_value_t)]
    pub engine: EngineName,

    /// With threads: what a processor does between two loops [default: backoff]
    #[arg(long, value_name = "MODE", value_parser = one_of(Wait::ALL, Wait::name))]
    pub wait: Option<Wait>,

    /// With threads or pool: the type that holds a register [default: arc-swap]
    #[arg(long, value_name = "KIND", value_parser = one_of(RegisterKind::ALL, RegisterKind::name))]
    pub register: Option<RegisterKind>,

    /// With pool: the number of workers [default: one for each core]
    #[arg(long, value_name = "K")]
    pub workers: Option<NonZeroUsize>,

    /// With sim: who takes the next step [default: random]
    ///
    /// The last three choose the model of that name. They also go with --engine threads, and they
    /// make --engine auto mean sim.
    #[arg(long, value_name = "NAME")]
    #[arg(value_parser = one_of(&[Daemon::ALL, Daemon::COMPOSITE].concat(), Daemon::name))]
    pub daemon: Option<Daemon>,

    /// The fewest moves for which a protocol that is not silent must stay legitimate
    ///
    /// The window also stays open until every processor has run a whole loop inside it. [default:
    /// 20 moves for each node, and at least 200]
    #[arg(long, value_name = "MOVES", value_parser = clap::value_parser!(u64).range(1..))]
    pub window: Option<u64>,
}

impl EngineArgs {
    /// The model that `--model` or `--daemon` names, or else the protocol's default.
    pub(crate) fn model(&self, about: About) -> Model {
        let named = self.model.or(self.daemon.map(Daemon::model));
        named.or(about.declared_model).unwrap_or(Model::ReadWrite)
    }

    /// Refuses a model that the protocol cannot run in, and warns of one that it was not designed
    /// for. Call it once for each protocol, before any run.
    pub(crate) fn validate(&self, about: About) -> Result<()> {
        let (name, model) = (about.name, self.model(about));
        if let Some(daemon) = self.daemon.filter(|daemon| daemon.model() != model) {
            return Err(Failure::usage(format!(
                "--daemon {daemon} is a daemon of the {} model, and not of --model {model}",
                daemon.model()
            )));
        }
        if model.is_composite() && !about.composite {
            let flag = if self.model.is_some() { "--model" } else { "--daemon" };
            return Err(Failure::usage(format!(
                "{flag} {model} is for rules files; {name} runs under read/write atomicity"
            )));
        }
        if let Some(intended) = about.intended_model_unless(model) {
            console::note(format!(
                "{name} was designed for the {intended} model, and may not stabilize in the \
                 {model} model; --model {intended} runs it as designed"
            ));
        }
        if about.silent && self.window.is_some() {
            console::note(format!("--window changes nothing, as {name} is silent"));
        }
        Ok(())
    }

    /// Sets the model, the engine, the register and the window. `small` is as in [`Self::engine`].
    pub(crate) fn apply(&self, settings: &mut Settings, about: About, small: bool) -> Result<()> {
        let model = self.model(about);
        settings.model = Some(model);
        settings.engine = self.engine(model, small)?;
        settings.register = self.register.unwrap_or_default();
        settings.window = self.window;
        Ok(())
    }

    /// The engine that runs `model`. `small` says whether the network suits a thread for each
    /// node. A flag that does not apply to that engine is an error.
    pub(crate) fn engine(&self, model: Model, small: bool) -> Result<Engine> {
        let composite = Daemon::of(model);
        let threads = Engine::Threads(self.wait.unwrap_or_default());
        let simulator = Engine::Sim(self.daemon.or(composite).unwrap_or_default());
        let engine = match (self.engine, composite) {
            (EngineName::Threads, _) => threads,
            (EngineName::Sim, _) => simulator,
            (EngineName::Auto, Some(_)) if self.daemon.is_some() || !small => simulator,
            (EngineName::Auto, _) if small => threads,
            (EngineName::Auto | EngineName::Pool, None) => {
                let workers = self.workers.or_else(|| std::thread::available_parallelism().ok());
                Engine::Pool(workers.map_or(1, usize::from))
            }
            (EngineName::Auto | EngineName::Pool, Some(_)) => {
                return Err(Failure::usage(format!(
                    "the pool runs only the read-write model; the {model} model goes with \
                     --engine sim or --engine threads"
                )));
            }
        };
        self.refuse_flags_of_other_engines(engine).map(|()| engine)
    }

    fn refuse_flags_of_other_engines(&self, engine: Engine) -> Result<()> {
        let flags: [(_, _, &[_]); 4] = [
            ("--wait", self.wait.is_some(), &["threads"]),
            ("--register", self.register.is_some(), &["threads", "pool"]),
            ("--workers", self.workers.is_some(), &["pool"]),
            ("--daemon", self.daemon.is_some_and(|daemon| !daemon.is_composite()), &["sim"]),
        ];
        let name = engine.name();
        let Some((flag, _, engines)) =
            flags.into_iter().find(|(_, given, engines)| *given && !engines.contains(&name))
        else {
            return Ok(());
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
