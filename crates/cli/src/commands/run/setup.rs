//! From the flags to a network and settings, before any protocol runs.

use std::path::Path;
use std::sync::Arc;

use selfstab_graph::Network;
use selfstab_runtime::{Engine, Settings, Start};

use super::args::{Ports, RunArgs, StartChoice};
use super::saved_start::SavedStart;
use super::{auto, watch};
use crate::args::faults::note_ambiguous_names;
use crate::args::values::{fresh_seed, limit};
use crate::output::files;
use crate::output::report::Origin;
use crate::process::console;
use crate::process::exit::Result;
use crate::protocols::subject::{About, Kind};

/// Up to this many nodes fit in the CPU's cache, so their order in memory does not matter.
const MAX_NODES_IN_CACHE: usize = 20_000;

pub(super) struct Setup<'a> {
    pub network: Arc<Network>,
    pub settings: Settings,
    pub origin: Origin,
    pub saved_start: Option<SavedStart<'a>>,
}

impl<'a> Setup<'a> {
    pub(super) fn new(args: &'a RunArgs, about: About) -> Result<Self> {
        args.report.validate(about)?;
        args.engine.validate(about)?;
        let inputs = [Some(Path::new(args.network.graph())), args.start.file(), args.input.files()];
        let outputs = args.report.outputs.paths().chain(args.record.as_deref());
        files::check_paths(outputs, inputs.into_iter().flatten().chain(about.paths()))?;

        let seed = args.seed.unwrap_or_else(fresh_seed);
        let loaded = args.network.load(&args.input.options_with_inputs(seed, about.inputs))?;
        args.report.outputs.check_size(&loaded)?;
        let mut network = match args.ports {
            Ports::Input => loaded,
            Ports::Shuffle => loaded.with_shuffled_ports(seed),
        };
        let open = |file| SavedStart::open(file, about.name);
        let saved_start = args.start.file().map(open).transpose()?;
        if let Some(saved) = &saved_start {
            network = saved.restore_inputs(network, about.inputs)?;
        }
        let mut settings = settings(args, about, &network, seed)?;
        if gains_from_locality(args, about, &network, &settings) {
            let root = settings.root.map(|root| network.name(root).into_owned());
            network = network.in_search_order();
            settings.root = root.map(|id| network.find(&id)).transpose()?;
        }
        if let Some(costs) = about.costs {
            costs.warnings(&network, &settings).into_iter().for_each(console::note);
        }
        let origin = Origin {
            source: args.network.graph().to_owned(),
            start_file: args.start.file().map(|file| file.display().to_string()),
            shuffled_ports: args.ports == Ports::Shuffle,
            scripted: false,
        };
        Ok(Self { network: Arc::new(network), settings, origin, saved_start })
    }
}

/// Whether to renumber the nodes so that neighbours are close in memory. That is done only when it
/// cannot change the result: the protocol uses no ids, nothing is drawn from the seed, and no file
/// lists the nodes in their order.
fn gains_from_locality(
    args: &RunArgs,
    about: About,
    network: &Network,
    settings: &Settings,
) -> bool {
    let anonymous = about.kind == Kind::BuiltIn && !about.uses_ids && !about.draws;
    let draws_nothing = matches!(settings.engine, Engine::Pool(_))
        && settings.start == Start::Clean
        && settings.faults.is_empty();
    let no_files = args.start.file().is_none()
        && args.record.is_none()
        && args.report.outputs.paths().next().is_none();
    let large = network.node_count() > MAX_NODES_IN_CACHE;
    anonymous && draws_nothing && no_files && large
}

fn settings(args: &RunArgs, about: About, network: &Network, seed: u64) -> Result<Settings> {
    let mut settings = Settings::default();
    settings.seed = seed;
    args.engine.apply(&mut settings, about, args.watch || auto::suits_threads(network))?;
    if args.watch {
        watch::check(&settings)?;
    }
    settings.root = args.network.root_in(network)?;
    settings.bound = args.network.bound;
    args.network.note_idle_bound(about);
    note_ambiguous_names(network, &args.faults);
    settings.faults.clone_from(&args.faults);
    settings.timeout = limit(args.timeout);
    settings.hold = args.hold;
    settings.start = match args.start {
        StartChoice::Auto => about.costs.map_or(Start::Random, |it| it.start(network, &settings)),
        StartChoice::Named(start) => start,
        StartChoice::File(_) => Start::Clean,
    };
    let recorded = args.record.is_some() || args.report.outputs.need_recording();
    settings.record = recorded.then(|| (args.record_cap.get() as usize).saturating_mul(1 << 20));
    Ok(settings)
}
