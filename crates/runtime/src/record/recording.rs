//! What a recording holds. `docs/recording.md` describes it field by field.

use std::collections::BTreeMap;
use std::sync::Arc;

use selfstab_graph::{Network, NodeId};
use selfstab_protocol::Model;
use selfstab_protocol::internal::{Program, digest};
use serde::{Deserialize, Serialize};

use super::error::ReplayError;
use super::history::keep_explained_prefix;
use super::script::Script;
use super::stored::source::Source;
use super::stored::{network, source};
use crate::base::fault::{Fault, Kind};
use crate::base::settings::{Engine, RegisterKind, Settings, Start};
use crate::base::verdict::{Metrics, Recovery, Verdict};
use crate::machine::log::{Entry, LinkFlip, Log};
use crate::machine::start::StartState;
use crate::model::configuration::Configuration;
use crate::model::execution::Ending;

/// A run's network, its start state and every processor's steps.
#[derive(Serialize, Deserialize)]
#[serde(bound = "")]
pub struct Recording<P: Program> {
    /// Free text that is saved with the recording, such as where the network came from.
    pub tags: BTreeMap<String, String>,
    #[serde(skip_serializing_if = "source::is_empty")]
    source: Source<P::Source>,
    #[serde(with = "network")]
    pub(crate) network: Arc<Network>,
    pub(crate) setup: Setup,
    pub(crate) start: StartState<P>,
    pub(crate) logs: Vec<Vec<Entry>>,
    /// For each processor, the state that each of its corruptions left.
    pub(crate) corruptions: Vec<Vec<(P::Register, P::Locals)>>,
    pub(crate) flips: Vec<LinkFlip>,
    /// The logs reached the cap on memory, and hold only the beginning of the run.
    pub(crate) capped: bool,
    /// The steps of an execution that a search found. Its logs are empty.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) script: Option<Script>,
    pub(crate) end: End,
}

/// The settings that a replay or its report needs.
#[derive(Serialize, Deserialize)]
pub(crate) struct Setup {
    pub engine: Engine,
    register: RegisterKind,
    start: Start,
    seed: u64,
    root: Option<u32>,
    bound: Option<u32>,
    pub early_faults: Vec<Fault>,
    pub faults: Vec<Fault>,
    /// `Some` exactly if the protocol is not silent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub window: Option<u64>,
    /// Each window also held a whole loop of every processor. Before version 3 it need not have.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub whole_loops: bool,
    /// The composite model of a run on real threads. The simulator's daemon names its own.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    model: Option<Model>,
}

impl Setup {
    fn model(&self) -> Model {
        self.engine.model().or(self.model).unwrap_or(Model::ReadWrite)
    }

    /// Whether several processors can move in one step. Under the locks of real threads each move
    /// is a step of its own, even if two share a timestamp.
    pub(crate) fn has_shared_steps(&self) -> bool {
        self.model() == Model::Synchronous || self.engine.model() == Some(Model::Distributed)
    }
}

/// What the run itself reported.
#[derive(Serialize, Deserialize)]
pub(crate) struct End {
    pub verdict: Verdict,
    pub metrics: Metrics,
    pub faults: Vec<Recovery>,
    /// Each final register's version and digest.
    registers: Vec<(u64, u32)>,
}

fn fingerprint<P: Program>(configuration: &Configuration<P>, node: NodeId) -> (u64, u32) {
    (configuration.version(node), digest(configuration.register(node)))
}

impl End {
    pub(crate) fn new<P: Program>(
        verdict: Verdict,
        metrics: Metrics,
        faults: Vec<Recovery>,
        last: &Configuration<P>,
    ) -> Self {
        let registers = last.network().nodes().map(|node| fingerprint(last, node)).collect();
        Self { verdict, metrics, faults, registers }
    }

    /// The first node whose register in `other` is not the one that the run ended with.
    pub(crate) fn first_difference<P: Program>(&self, other: &Configuration<P>) -> Option<NodeId> {
        other.network().nodes().find(|&v| fingerprint(other, v) != self.registers[v.index()])
    }
}

impl<P: Program> Recording<P> {
    /// A recording of a run that has taken no step, and has no [`End`] yet.
    pub(crate) fn begun(
        source: P::Source,
        network: Arc<Network>,
        settings: &Settings,
        start: StartState<P>,
    ) -> Self {
        let nodes = network.node_count();
        let Settings { engine, register, seed, bound, window, .. } = *settings;
        let setup = Setup {
            engine,
            register,
            start: settings.start,
            seed,
            root: settings.root.map(|root| root.0),
            bound,
            early_faults: settings.early_faults.clone(),
            faults: settings.faults.clone(),
            window,
            whole_loops: window.is_some(),
            model: settings.model.filter(|model| model.is_composite() && engine.model().is_none()),
        };
        let end = End {
            verdict: Verdict::Incomplete,
            metrics: Metrics::default(),
            faults: Vec::new(),
            registers: vec![(0, 0); nodes],
        };
        Self {
            tags: BTreeMap::new(),
            source: Source(source),
            network,
            setup,
            start,
            logs: vec![Vec::new(); nodes],
            corruptions: vec![Vec::new(); nodes],
            flips: Vec::new(),
            capped: false,
            script: None,
            end,
        }
    }

    /// The same, with what the run then did.
    pub(crate) fn ended(mut self, logs: Vec<Log<P>>, flips: Vec<LinkFlip>, end: End) -> Self {
        // A run that is watched gains faults as it goes.
        let requested = end.faults.iter().skip(self.setup.faults.len());
        self.setup.faults.extend(requested.map(|recovery| recovery.fault.clone()));
        let last_stamp = |log: &Log<P>| log.entries.last().and_then(|entry| entry.writes_at());
        let first_full = logs.iter().filter(|log| log.full).map(last_stamp).min();
        let (mut logs, corruptions): (Vec<_>, _) =
            logs.into_iter().map(|log| (log.entries, log.corruptions)).unzip();
        match first_full {
            // Composite logs hold writes alone, and are whole up to the first that filled.
            Some(last) if self.model().is_composite() => {
                logs.iter_mut().for_each(|log| log.retain(|entry| entry.writes_at() <= last));
            }
            Some(_) => keep_explained_prefix(&self.network, &mut logs),
            None => {}
        }
        Self { logs, corruptions, flips, capped: first_full.is_some(), end, ..self }
    }

    /// The oldest format that can hold it.
    pub(super) fn version(&self) -> u64 {
        let Setup { engine, window, whole_loops, model, early_faults, faults, .. } = &self.setup;
        let attributes = self.network.attributes();
        let needs_third = *whole_loops
            || model.is_some()
            || !(attributes.nodes.is_empty() && attributes.links.is_empty())
            || matches!(self.end.verdict, Verdict::RuleError(_));
        let outage = |fault: &Fault| matches!(fault.kind, Kind::Outage { .. });
        let needs_second = !source::is_empty(self.source())
            || self.script.is_some()
            || window.is_some()
            || engine.model().is_some()
            || early_faults.iter().chain(faults).any(outage)
            || matches!(self.end.verdict, Verdict::LostWakeUp(_));
        if needs_third { 3 } else { 1 + u64::from(needs_second) }
    }

    /// Fails unless every list has the length, and every number the range, that a replay needs.
    pub(crate) fn check_shape(&self) -> Result<(), ReplayError> {
        let (nodes, links) = (self.network.node_count(), self.network.link_count());
        let lists = [self.start.registers.len(), self.logs.len(), self.corruptions.len()];
        let fits = |script: &Script| matches!(self.setup.engine, Engine::Sim(by) if script.fits(nodes, by));
        let sound = lists == [nodes; 3]
            && self.end.registers.len() == nodes
            && [0, nodes].contains(&self.start.locals.len())
            && self.flips.iter().all(|flip| (flip.link as usize) < links)
            && self.end.faults.len() <= self.setup.faults.len()
            && self.script.as_ref().is_none_or(fits);
        let damage = || ReplayError::Damaged("its lists do not fit its network and faults".into());
        sound.then_some(()).ok_or_else(damage)
    }

    #[doc(hidden)]
    pub fn source(&self) -> &P::Source {
        &self.source.0
    }

    /// The model in which the run took its steps.
    pub fn model(&self) -> Model {
        self.setup.model()
    }

    /// What the execution shows, if a search found it.
    #[doc(hidden)]
    pub fn ending(&self) -> Option<Ending> {
        self.script.as_ref().map(|script| script.ending)
    }

    /// The network, with the ports that the run used.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The engine, model, register, start, seed, root, bound, faults and window of the run. The other
    /// fields have their defaults.
    pub fn settings(&self) -> Settings {
        let Setup { engine, register, start, seed, root, bound, window, .. } = self.setup;
        let (early_faults, faults) = (self.setup.early_faults.clone(), self.setup.faults.clone());
        let root = root.map(NodeId);
        Settings {
            engine,
            model: Some(self.model()),
            register,
            start,
            seed,
            root,
            bound,
            early_faults,
            faults,
            window,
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
        if self.script.is_some() {
            return self.end.metrics.moves;
        }
        self.logs.iter().flatten().filter(|entry| matches!(entry, Entry::Move { .. })).count()
            as u64
    }
}
