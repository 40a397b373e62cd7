//! One trial's network and settings, as a pure function of the plan and the trial's number.

use std::sync::Arc;
use std::time::Duration;

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use selfstab_graph::{Network, NodeId};
use selfstab_protocol::internal::Program;

use super::plan::{Engines, Faults, Plan};
use super::saboteur::Saboteur;
use super::source::{self, Pick};
use crate::base::seed::{Stream, derive, rng};
use crate::{Daemon, Engine, Error, RegisterKind, Settings, Start, Wait};

/// The cap on one trial's logs. They grow as needed, and a small trial takes a few hundred KiB.
const RECORDING_BYTES: usize = 64 << 20;

/// Each choice has dice of its own, so that fixing one leaves the others as they were. Stored
/// commands rest on these numbers, and on 0, which is the network's.
enum Choice {
    Engine = 1,
    Start = 2,
    Register = 3,
    Faults = 4,
    Root = 5,
    Ids = 6,
}

pub(super) struct Draw {
    pub number: u64,
    pub graph: String,
    pub network: Arc<Network>,
    pub settings: Settings,
    pub shuffled_ports: bool,
}

impl Draw {
    /// `in_place` keeps the ports, the ids and the root, as given registers need.
    pub(super) fn new<P: Program>(
        protocol: &P::Source,
        plan: &Plan,
        number: u64,
        in_place: bool,
    ) -> Result<Self, Error> {
        let turn = number.checked_rem(plan.graphs.len() as u64);
        let graph = turn.map(|turn| &plan.graphs[turn as usize]);
        let Pick { name, seed, mut network } =
            source::pick::<P>(protocol, graph, derive(plan.seed, Stream::Trial, number))?;
        let dice = |choice: Choice| rng(seed, Stream::Choice, choice as u64);

        let shuffled_ports = !(plan.keep_ports || in_place);
        if shuffled_ports {
            network = network.with_shuffled_ports(seed);
        }
        if P::uses_ids(protocol) && !(plan.keep_ids || in_place) {
            let mut order = Vec::from_iter(network.nodes());
            order.shuffle(&mut dice(Choice::Ids));
            network = network.reordered(&order);
        }
        let root = match &plan.root {
            Some(root) => (network.find(root))
                .map_err(|cause| Error::Refused(format!("the root of {name}: {cause}")))?,
            None if in_place => NodeId(0),
            None => NodeId(dice(Choice::Root).random_range(0..network.node_count() as u32)),
        };
        let clean = dice(Choice::Start).random_ratio(1, 8);
        let start = plan.start.unwrap_or(if clean { Start::Clean } else { Start::Random });
        let lock = dice(Choice::Register).random_ratio(1, 4);
        let register = if lock { RegisterKind::Lock } else { RegisterKind::ArcSwap };
        let kinds = allowed_faults::<P>(protocol, plan.faults)?;
        let mut saboteur = Saboteur::new(&network, kinds, dice(Choice::Faults));
        let settings = Settings {
            model: None,
            engine: engine(plan.engines, &mut dice(Choice::Engine)),
            register: plan.register.unwrap_or(register),
            start: if in_place { Start::Clean } else { start },
            seed,
            root: Some(root),
            bound: None,
            early_faults: saboteur.faults(2),
            faults: saboteur.faults(3),
            timeout: plan.timeout,
            hold: Some(Duration::ZERO),
            jitter: true,
            record: plan.failures.as_ref().map(|_| RECORDING_BYTES),
            window: plan.window,
            strict_wake_ups: true,
        };
        Ok(Self { number, graph: name, network: Arc::new(network), settings, shuffled_ports })
    }

    /// The threads that the trial keeps busy, its monitor's included.
    pub(super) fn threads(&self) -> usize {
        match self.settings.engine {
            Engine::Threads(_) => self.network.node_count() + 1,
            Engine::Pool(workers) => workers.saturating_add(1),
            Engine::Sim(_) => 1,
        }
    }
}

/// The default gives way to a protocol that needs its links. Outages were asked for, so cannot.
fn allowed_faults<P: Program>(protocol: &P::Source, wanted: Faults) -> Result<Faults, Error> {
    match wanted {
        _ if P::allows_cuts(protocol) => Ok(wanted),
        Faults::Outages => Err(Error::Refused(format!(
            "outages take links down, and {} declares the network that it needs",
            P::name(protocol)
        ))),
        Faults::All | Faults::Corrupt => Ok(Faults::Corrupt),
        Faults::None => Ok(Faults::None),
    }
}

fn engine(engines: Engines, rng: &mut impl Rng) -> Engine {
    match engines {
        // `spin` can have its full share: jitter yields about once in 16 steps, so a spinning thread
        // does not sit out its time slice.
        Engines::Threads => Engine::Threads(Wait::ALL.choose(rng).copied().unwrap_or_default()),
        Engines::Pool => Engine::Pool(rng.random_range(1..=4)),
        Engines::Sim => Engine::Sim(Daemon::ALL.choose(rng).copied().unwrap_or_default()),
        Engines::Only(engine) => engine,
    }
}
