//! Recordings of real runs, and their replay. `docs/recording.md` describes both.

mod error;
mod file;
mod history;
pub(crate) mod log;
mod order;
mod replay;
#[cfg(all(test, not(loom)))]
mod tests;

use std::collections::BTreeMap;
use std::sync::Arc;

use selfstab_graph::{Network, NodeId};
use selfstab_protocol::Protocol;
use selfstab_protocol::internal::digest;
use serde::{Deserialize, Serialize};

use crate::start::StartState;
use crate::{Engine, Fault, Metrics, Outcome, Recovery, RegisterKind, Settings, Start, Verdict};
pub use error::ReplayError;
pub use file::RecordingFile;
use log::{Entry, Flip, Log};
pub use replay::{Event, Replay};

/// A run's network, its start state and every processor's steps.
#[derive(Serialize, Deserialize)]
#[serde(bound = "")]
pub struct Recording<P: Protocol> {
    /// Free text that is saved with the recording, such as where the network came from.
    pub tags: BTreeMap<String, String>,
    #[serde(with = "file::network")]
    network: Arc<Network>,
    setup: Setup,
    start: StartState<P>,
    logs: Vec<Vec<Entry>>,
    /// For each processor, the state that each of its corruptions left.
    corruptions: Vec<Vec<(P::Register, P::Locals)>>,
    flips: Vec<Flip>,
    /// The logs reached the cap on memory, and hold only the beginning of the run.
    capped: bool,
    end: End,
}

/// The settings that a replay or its report needs.
#[derive(Serialize, Deserialize)]
struct Setup {
    engine: Engine,
    register: RegisterKind,
    start: Start,
    seed: u64,
    root: Option<u32>,
    bound: Option<u32>,
    early_faults: Vec<Fault>,
    faults: Vec<Fault>,
}

/// What the run itself reported.
#[derive(Serialize, Deserialize)]
struct End {
    verdict: Verdict,
    metrics: Metrics,
    faults: Vec<Recovery>,
    /// Each final register's version and digest.
    registers: Vec<(u64, u32)>,
}

impl<P: Protocol> Recording<P> {
    pub(crate) fn new(
        settings: &Settings,
        start: StartState<P>,
        logs: Vec<Log<P>>,
        flips: Vec<Flip>,
        outcome: &Outcome<P>,
    ) -> Self {
        let last = &outcome.configuration;
        let network = last.topology.network.clone();
        let capped = logs.iter().any(|log| log.full);
        let (mut logs, corruptions): (Vec<_>, _) =
            logs.into_iter().map(|log| (log.entries, log.corruptions)).unzip();
        if capped {
            history::keep_explained_prefix(&network, &mut logs);
        }
        let registers =
            network.nodes().map(|node| (last.version(node), digest(last.register(node))));
        let end = End {
            verdict: outcome.verdict.clone(),
            metrics: outcome.metrics.clone(),
            faults: outcome.faults.clone(),
            registers: registers.collect(),
        };
        let Settings { engine, register, seed, bound, .. } = *settings;
        let setup = Setup {
            engine,
            register,
            start: settings.start,
            seed,
            root: settings.root.map(|root| root.0),
            bound,
            early_faults: settings.early_faults.clone(),
            faults: settings.faults.clone(),
        };
        Self { tags: BTreeMap::new(), network, setup, start, logs, corruptions, flips, capped, end }
    }

    /// The network, with the ports that the run used.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The engine, register, start, seed, root, bound and faults of the run. The other fields
    /// have their defaults.
    pub fn settings(&self) -> Settings {
        let Setup { engine, register, start, seed, root, bound, .. } = self.setup;
        let (early_faults, faults) = (self.setup.early_faults.clone(), self.setup.faults.clone());
        let root = root.map(NodeId);
        Settings {
            engine,
            register,
            start,
            seed,
            root,
            bound,
            early_faults,
            faults,
            ..Settings::default()
        }
    }

    /// Each node's register at the start.
    pub fn start_registers(&self) -> &[P::Register] {
        &self.start.registers
    }

    /// Whether the logs reached their cap on memory, and so hold only the beginning of the run.
    pub fn is_capped(&self) -> bool {
        self.capped
    }

    /// How many moves the logs hold, over all phases.
    pub fn moves(&self) -> u64 {
        self.logs.iter().flatten().filter(|entry| matches!(entry, Entry::Move { .. })).count()
            as u64
    }
}
