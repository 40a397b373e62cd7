//! One trial's network and settings, as a pure function of the plan and the trial's number.

use std::sync::Arc;
use std::time::Duration;

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use selfstab_graph::{Network, NodeId};
use selfstab_protocol::Model;

use super::fault_generator::FaultGenerator;
use super::plan::{Engines, Faults, Plan};
use super::runner::ProtocolInfo;
use super::source::{self, Accepts, PickedNetwork};
use crate::base::seed::{Stream, derive, rng};
use crate::{Daemon, Engine, Error, RegisterKind, Settings, Start, Wait};

/// The cap on one trial's logs. They grow as needed, and a small trial takes a few hundred KiB.
const RECORDING_BYTES: usize = 64 << 20;

/// Each choice has its own random stream, so that fixing one leaves the others as they were.
/// Stored commands depend on these numbers. Stream 0 chooses the network.
enum Choice {
    Engine = 1,
    Start = 2,
    Register = 3,
    Faults = 4,
    Root = 5,
    Ids = 6,
}

pub(super) struct TrialSetup {
    pub number: u64,
    pub graph: String,
    pub network: Arc<Network>,
    pub settings: Settings,
    pub shuffled_ports: bool,
}

impl TrialSetup {
    pub(super) fn new(
        protocol: &ProtocolInfo,
        accepts: Accepts,
        plan: &Plan,
        number: u64,
    ) -> Result<Self, Error> {
        // Given registers belong to particular ports, ids and root, so those must not vary.
        let given_start = protocol.given_start;
        let entropy = derive(plan.seed, Stream::Trial, number);
        let PickedNetwork { name, seed, mut network } =
            match number.checked_rem(plan.graphs.len() as u64) {
                Some(index) => plan.graphs[index as usize].pick(accepts, entropy)?,
                None => source::pick_from_mix(protocol.name, accepts, entropy)?,
            };
        let stream = |choice: Choice| rng(seed, Stream::Choice, choice as u64);

        let shuffled_ports = !(plan.keep_ports || given_start);
        if shuffled_ports {
            network = network.with_shuffled_ports(seed);
        }
        if protocol.uses_ids && !(plan.keep_ids || given_start) {
            let mut order = Vec::from_iter(network.nodes());
            order.shuffle(&mut stream(Choice::Ids));
            network = network.reordered(&order);
        }
        let root = match &plan.root {
            Some(root) => (network.find(root))
                .map_err(|cause| Error::Refused(format!("the root of {name}: {cause}")))?,
            None if given_start => NodeId(0),
            None => NodeId(stream(Choice::Root).random_range(0..network.node_count() as u32)),
        };
        let clean = stream(Choice::Start).random_ratio(1, 8);
        let start = plan.start.unwrap_or(if clean { Start::Clean } else { Start::Random });
        let lock = stream(Choice::Register).random_ratio(1, 4);
        let register = if lock { RegisterKind::Lock } else { RegisterKind::ArcSwap };
        let kinds = allowed_faults(protocol, plan.faults)?;
        let mut generator = FaultGenerator::new(&network, kinds, stream(Choice::Faults));
        let model = model(plan, protocol);
        let settings = Settings {
            model: Some(model),
            engine: engine(plan.engines, model, &mut stream(Choice::Engine)),
            register: plan.register.unwrap_or(register),
            start: if given_start { Start::Clean } else { start },
            seed,
            root: Some(root),
            bound: None,
            early_faults: generator.faults(2),
            faults: generator.faults(3),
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

/// A protocol that needs all its links gets only corruptions. Outages are never the default, so
/// asking for them is then an error.
fn allowed_faults(protocol: &ProtocolInfo, wanted: Faults) -> Result<Faults, Error> {
    match wanted {
        _ if protocol.allows_cuts => Ok(wanted),
        Faults::Outages => Err(Error::Refused(format!(
            "outages take links down, and {} declares the network that it needs",
            protocol.name
        ))),
        Faults::All | Faults::Corrupt => Ok(Faults::Corrupt),
        Faults::None => Ok(Faults::None),
    }
}

fn model(plan: &Plan, protocol: &ProtocolInfo) -> Model {
    let default = match plan.engines {
        Engines::Only(Engine::Sim(daemon)) => daemon.model(),
        _ => protocol.declared_model.unwrap_or(Model::ReadWrite),
    };
    plan.model.unwrap_or(default)
}

fn engine(engines: Engines, model: Model, rng: &mut impl Rng) -> Engine {
    match engines {
        // `spin` can have its full share: jitter yields about once in 16 steps, so a spinning thread
        // does not sit out its time slice.
        Engines::Threads => Engine::Threads(Wait::ALL.choose(rng).copied().unwrap_or_default()),
        Engines::Pool => Engine::Pool(rng.random_range(1..=4)),
        Engines::Sim => Engine::Sim(
            Daemon::of(model).or_else(|| Daemon::ALL.choose(rng).copied()).unwrap_or_default(),
        ),
        Engines::Only(engine) => engine,
    }
}
