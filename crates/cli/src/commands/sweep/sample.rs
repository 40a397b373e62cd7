//! One run of a sweep, and what is kept of it.

use std::sync::Arc;

use selfstab_graph::Network;
use selfstab_protocol::Model;
use selfstab_runtime::{Engine, Metrics, Recovery, Settings, Verdict};

use super::family::Family;
use crate::process::exit::Result;
use crate::process::interrupt;
use crate::protocols::shape::Shape;
use crate::protocols::subject::{self, Parameters, Subject};

/// One family at one size, and its runs.
pub(super) struct Point<'a> {
    pub family: &'a Family,
    pub size: u32,
    pub graph: String,
    /// The number of nodes in the first trial.
    pub nodes: usize,
    pub samples: Vec<Sample>,
}

pub(crate) struct Sample {
    pub protocol: String,
    pub parameters: Parameters,
    pub window: Option<u64>,
    pub model: Model,
    pub engine: Engine,
    pub seed: u64,
    pub shape: Shape,
    pub verdict: Verdict,
    /// The verdict in words.
    pub message: String,
    pub metrics: Metrics,
    pub faults: Vec<Recovery>,
    /// The tree's height at each stabilization.
    pub heights: Vec<Option<u32>>,
}

impl Sample {
    /// Phase 0 follows the start, and phase K the Kth fault. `None` if the run ended before it.
    pub(super) fn phase(&self, index: usize) -> Option<Phase<'_>> {
        let recovery = match index {
            0 => None,
            _ => Some(self.faults.get(index - 1)?),
        };
        // A run goes on to its next fault only from a verified configuration.
        let verdict = if index < self.faults.len() { &Verdict::Verified } else { &self.verdict };
        let metrics = recovery.map_or(&self.metrics, |recovery| &recovery.metrics);
        Some(Phase { index, verdict, metrics, recovery })
    }
}

/// One stabilization of a run.
pub(super) struct Phase<'a> {
    pub index: usize,
    pub verdict: &'a Verdict,
    pub metrics: &'a Metrics,
    /// `None` in phase 0.
    pub recovery: Option<&'a Recovery>,
}

impl Phase<'_> {
    pub(super) fn passed(&self) -> bool {
        *self.verdict == Verdict::Verified
    }
}

/// One run that a sweep asks for.
pub(crate) struct SampleRequest<'a> {
    pub network: &'a Arc<Network>,
    pub shape: Shape,
    pub settings: &'a Settings,
}

pub(crate) fn sample<S: Subject>(subject: &S, request: &SampleRequest) -> Result<Sample> {
    let SampleRequest { network, shape, settings } = *request;
    let mut heights = Vec::new();
    let check = |stable: &_| {
        heights.push(subject.height(stable));
        subject.check(stable, &mut S::CheckState::default())
    };
    let run = subject::run(subject, network.clone(), settings.clone(), check);
    let outcome = run.interrupt_on(interrupt::flag()).execute()?;
    Ok(Sample {
        protocol: subject.about().name.to_owned(),
        parameters: subject.parameters(&outcome.configuration),
        window: outcome.window,
        model: settings.model.unwrap_or(Model::ReadWrite),
        engine: settings.engine,
        seed: settings.seed,
        shape,
        message: outcome.message(),
        verdict: outcome.verdict,
        metrics: outcome.metrics,
        faults: outcome.faults,
        heights,
    })
}
