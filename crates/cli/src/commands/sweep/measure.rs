//! One run of a sweep, and what is kept of it.

use std::sync::Arc;

use selfstab_graph::Network;
use selfstab_runtime::{Metrics, Recovery, Settings, Verdict};

use super::family::Family;
use crate::process::exit::Result;
use crate::process::interrupt;
use crate::protocols::shape::Shape;
use crate::protocols::subject::{self, About, Parameters, Subject};

/// One family at one size, and its runs.
pub(super) struct Point<'a> {
    pub family: &'a Family,
    pub size: u32,
    pub graph: String,
    pub samples: Vec<Sample>,
}

pub(crate) struct Sample {
    pub protocol: String,
    pub parameters: Parameters,
    pub window: Option<u64>,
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

/// A protocol that a sweep can measure.
pub(crate) trait Sampler: Sync {
    fn facts(&self) -> About<'_>;

    /// Its notes on `network`, or its refusal.
    fn admit(&self, network: &Arc<Network>) -> Result<Vec<String>>;

    fn sample(&self, network: &Arc<Network>, shape: Shape, settings: &Settings) -> Result<Sample>;
}

impl<S: Subject> Sampler for S {
    fn facts(&self) -> About<'_> {
        self.about()
    }

    fn admit(&self, network: &Arc<Network>) -> Result<Vec<String>> {
        Ok(self.notes(&subject::bind(self, network.clone(), &Settings::default())?))
    }

    fn sample(&self, network: &Arc<Network>, shape: Shape, settings: &Settings) -> Result<Sample> {
        let mut heights = Vec::new();
        let check = |stable: &_| {
            heights.push(self.height(stable));
            self.check(stable, &mut S::Kept::default())
        };
        let run = subject::run(self, network.clone(), settings.clone(), check);
        let outcome = run.interrupt_on(interrupt::flag()).execute()?;
        Ok(Sample {
            protocol: self.about().name.to_owned(),
            parameters: self.parameters(&outcome.configuration),
            window: outcome.window,
            seed: settings.seed,
            shape,
            message: outcome.message(),
            verdict: outcome.verdict,
            metrics: outcome.metrics,
            faults: outcome.faults,
            heights,
        })
    }
}
