//! From the flags to a campaign's plan.

use std::path::Path;

use selfstab_runtime::campaign::{Engines, Faults, Plan};
use selfstab_runtime::{Engine, Settings};

use super::args::{FaultKinds, Ids, StressArgs};
use super::networks::{self, Candidate};
use super::{commands, resume};
use crate::args::engine::EngineArgs;
use crate::args::values::{fresh_seed, limit};
use crate::commands::run::{Ports, StartChoice, saved_start};
use crate::numbers::counted;
use crate::process::console;
use crate::process::exit::{Failure, Result};
use crate::protocols::subject::{About, Register, Subject};

pub(super) fn seed(args: &StressArgs) -> Result<u64> {
    let seed = match (args.seed, args.resumes()) {
        (None, Some(path)) => resume::seed(path, |seed| commands::label(args, seed))?,
        (seed, _) => seed,
    };
    if args.shard.is_some() && seed.is_none() {
        console::note("shards are parts of one campaign only if they have the same --seed");
    }
    Ok(seed.unwrap_or_else(fresh_seed))
}

pub(super) fn from_flags(
    args: &StressArgs,
    about: About,
    networks: &[Candidate],
    seed: u64,
) -> Result<Plan> {
    let mut plan = Plan::default();
    plan.graphs = networks.iter().map(|candidate| candidate.source.clone()).collect();
    plan.keep_ports = args.ports == Some(Ports::Input);
    plan.keep_ids = args.ids == Some(Ids::Input);
    plan.root.clone_from(&args.root);
    plan.engines = engines(&args.engine, about, networks::are_small(networks))?;
    plan.seed = seed;
    plan.trials = match args.only {
        Some(number) => number..number + 1,
        None => 0..trials(args, &plan),
    };
    plan.shard = args.shard.unwrap_or_default();
    plan.duration = args.duration;
    if let Some(StartChoice::Named(start)) = args.start {
        plan.start = Some(start);
    }
    plan.register = args.engine.register;
    plan.faults = match args.faults {
        FaultKinds::All => Faults::All,
        FaultKinds::Outages => Faults::Outages,
        FaultKinds::Corrupt => Faults::Corrupt,
        FaultKinds::None => Faults::None,
    };
    plan.window = args.engine.window;
    plan.timeout = args.timeout.map_or(plan.timeout, limit);
    plan.threads = args.threads.map_or(plan.threads, usize::from);
    plan.failures = Some(args.failures.clone());
    plan.label = commands::label(args, seed);
    for candidate in networks {
        settings(args, candidate, seed)?;
    }
    Ok(plan)
}

/// The root and the seed that `run` would have on this network.
fn settings(args: &StressArgs, candidate: &Candidate, seed: u64) -> Result<Settings> {
    let root = args.root.as_ref().map(|name| candidate.network.find(name)).transpose();
    let mut settings = Settings::default();
    settings.root = root.map_err(|cause| Failure::usage(format!("--root: {cause}")))?;
    settings.seed = seed;
    Ok(settings)
}

/// The registers of `--start FILE`.
pub(super) fn registers<S: Subject>(
    subject: &S,
    file: &Path,
    args: &StressArgs,
    networks: &[Candidate],
    seed: u64,
) -> Result<Vec<Register<S>>> {
    let [only] = networks else {
        return Err(Failure::usage("--start FILE needs a --graph, with exactly one network"));
    };
    if args.ports == Some(Ports::Shuffle) || args.ids == Some(Ids::Shuffle) {
        return Err(Failure::usage("--start FILE keeps the ports and the ids; drop the shuffle"));
    }
    saved_start::read(subject, file, &only.network, &settings(args, only, seed)?, Ports::Input)
}

fn trials(args: &StressArgs, plan: &Plan) -> u64 {
    let networks = plan.graphs.len() as u64;
    let trials = match (args.trials, args.duration) {
        (Some(trials), _) => trials.get(),
        (None, Some(_)) => u64::MAX,
        (None, None) => plan.trials.end.max(networks),
    };
    if trials < networks {
        console::note(format!("running {}, one for each network", counted(networks, "trial")));
    }
    trials.max(networks)
}

fn engines(args: &EngineArgs, about: About, small: bool) -> Result<Engines> {
    let model = args.model(about);
    Ok(match args.engine(model, small)? {
        Engine::Threads(_) if args.wait.is_none() => Engines::Threads,
        Engine::Pool(_) if args.workers.is_none() => Engines::Pool,
        Engine::Sim(_) if args.daemon.is_none() && !model.is_composite() => Engines::Sim,
        fixed => Engines::Only(fixed),
    })
}
