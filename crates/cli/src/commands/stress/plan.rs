//! From the flags to a campaign's plan.

use std::sync::Arc;

use selfstab_graph::internal::counted;
use selfstab_graph::{Network, NodeId};
use selfstab_runtime::campaign::{Engines, Faults, Plan};
use selfstab_runtime::{Engine, Settings};

use super::args::{FaultKinds, Ids, StressArgs};
use super::networks::{self, Candidate};
use super::{commands, resume};
use crate::args::engine::EngineArgs;
use crate::args::network::find_node;
use crate::args::values::{fresh_seed, limit};
use crate::commands::run::{Ports, StartChoice};
use crate::process::console;
use crate::process::exit::{Failure, Result};
use crate::protocols::subject::About;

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
    plan.model = Some(args.engine.model(about));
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
        root(args, candidate)?;
    }
    Ok(plan)
}

fn root(args: &StressArgs, candidate: &Candidate) -> Result<Option<NodeId>> {
    args.root.as_ref().map(|name| find_node(&candidate.network, "--root", name)).transpose()
}

/// The network that the registers of `--start FILE` belong to, and its settings.
pub(super) fn start_network<'a>(
    args: &StressArgs,
    networks: &'a [Candidate],
    seed: u64,
) -> Result<(&'a Arc<Network>, Settings)> {
    let [only] = networks else {
        return Err(Failure::usage("--start FILE needs a --graph, with exactly one network"));
    };
    if args.ports == Some(Ports::Shuffle) || args.ids == Some(Ids::Shuffle) {
        return Err(Failure::usage("--start FILE keeps the ports and the ids; drop the shuffle"));
    }
    let mut settings = Settings::default();
    settings.root = root(args, only)?;
    settings.seed = seed;
    Ok((&only.network, settings))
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
    Ok(match args.engine(args.model(about), small)? {
        Engine::Threads(_) if args.wait.is_none() => Engines::Threads,
        Engine::Pool(_) if args.workers.is_none() => Engines::Pool,
        Engine::Sim(_) if args.daemon.is_none() => Engines::Sim,
        fixed => Engines::Only(fixed),
    })
}
