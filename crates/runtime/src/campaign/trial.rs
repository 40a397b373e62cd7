//! What is kept of one trial.

use selfstab_protocol::Model;
use serde::{Deserialize, Serialize};

use super::plan::Plan;
use super::runner::{ProtocolInfo, RunResult};
use super::setup::TrialSetup;
use crate::{Engine, Fault, Metrics, Recovery, RegisterKind, Start, Verdict};

/// One finished trial: what it drew, and what came of it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Trial {
    /// The plan's [`label`](Plan::label).
    #[serde(rename = "campaign")]
    pub label: String,
    /// The plan's [`seed`](Plan::seed).
    pub campaign_seed: u64,
    /// Its number in the campaign.
    #[serde(rename = "trial")]
    pub number: u64,
    /// The protocol's name.
    pub protocol: String,
    /// The network's generator or name.
    pub graph: String,
    /// The network's nodes.
    pub nodes: usize,
    /// The network's links.
    pub links: usize,
    /// The seed of its run, of its port order and, from a random generator, of its network.
    pub seed: u64,
    /// The root's name.
    pub root: String,
    /// What ran the processors.
    pub engine: Engine,
    /// What one step was. It is `None` only in a trial that release 0.1.0 stored.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub model: Option<Model>,
    /// What the registers were made of. The simulator has no such choice.
    pub register: Option<RegisterKind>,
    /// How the processors started.
    pub start: Start,
    /// Whether they had [given registers](super::Campaign::start_from), in place of clean ones.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub given_start: bool,
    /// The faults that struck without waiting for stabilization.
    pub early_faults: Vec<Fault>,
    /// How it ended.
    pub verdict: Verdict,
    /// For a protocol that is not silent, the moves for which it had to stay legitimate.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub window: Option<u64>,
    /// Each `recurrent` condition of a rules file that never held during some window.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unseen_conditions: Vec<String>,
    /// Whether there was neither a check nor a predicate, so that nothing looked at the values.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub unchecked: bool,
    /// The cost of the first stabilization, early faults included.
    #[serde(flatten)]
    pub metrics: Metrics,
    /// One entry for each fault that struck after a stabilization.
    pub faults: Vec<Recovery>,
    /// The file that holds a failure's [`Recording`](crate::Recording).
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub saved: Option<String>,
    /// Why a failure's recording was not saved.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unsaved: Option<String>,
}

impl Trial {
    pub(super) fn new(
        plan: &Plan,
        protocol: &ProtocolInfo,
        setup: &TrialSetup,
        result: RunResult,
    ) -> Self {
        let TrialSetup { network, settings, .. } = setup;
        Self {
            label: plan.label.clone(),
            campaign_seed: plan.seed,
            number: setup.number,
            protocol: protocol.name.into(),
            graph: setup.graph.clone(),
            nodes: network.node_count(),
            links: network.link_count(),
            seed: settings.seed,
            root: settings.root.map(|root| network.name(root).into_owned()).unwrap_or_default(),
            engine: settings.engine,
            model: settings.model,
            register: (!matches!(settings.engine, Engine::Sim(_))).then_some(settings.register),
            start: settings.start,
            given_start: protocol.given_start,
            early_faults: settings.early_faults.clone(),
            verdict: result.verdict,
            window: result.window,
            unseen_conditions: result.unseen_conditions,
            unchecked: !result.checked,
            metrics: result.metrics,
            faults: result.faults,
            saved: None,
            unsaved: None,
        }
    }

    /// The verdict in words, as [`Outcome::message`](crate::Outcome::message) gives it.
    pub fn message(&self) -> String {
        self.verdict.message(!self.unchecked, self.window)
    }

    /// Whether it found a fault in the protocol or the runtime. A time-out counts as one.
    pub fn failed(&self) -> bool {
        !matches!(self.verdict, Verdict::Verified | Verdict::Interrupted)
    }
}
