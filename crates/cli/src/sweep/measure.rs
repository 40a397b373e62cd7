//! One run of a sweep, and what is kept of it.

use std::sync::Arc;

use selfstab_graph::Network;
use selfstab_protocol::Connectivity;
use selfstab_runtime::{Configuration, Metrics, Recovery, Run, Settings, Verdict};

use super::family::Family;
use crate::exit::Result;
use crate::interrupt;
use crate::shape::Shape;

/// One family at one size, and its runs.
pub(super) struct Point<'a> {
    pub family: &'a Family,
    pub size: u32,
    pub graph: String,
    pub samples: Vec<Sample>,
}

pub(super) struct Sample {
    pub protocol: &'static str,
    pub seed: u64,
    pub shape: Shape,
    pub verdict: Verdict,
    pub metrics: Metrics,
    pub faults: Vec<Recovery>,
    /// The tree's height at each stabilization.
    pub heights: Vec<Option<u32>>,
}

pub(super) fn sample<P: Connectivity>(
    network: &Arc<Network>,
    shape: Shape,
    settings: &Settings,
) -> Result<Sample> {
    let mut heights = Vec::new();
    let check = |stable: &Configuration<P>| {
        let depth = |node| P::path(stable.register(node)).depth();
        heights.push(network.nodes().filter_map(depth).max());
        stable.verify(&stable.answers())
    };
    let run = Run::<P>::new(network.clone(), settings.clone());
    let outcome = run.check(check).interrupt_on(interrupt::flag()).execute()?;
    let (verdict, metrics, faults) = (outcome.verdict, outcome.metrics, outcome.faults);
    Ok(Sample { protocol: P::NAME, seed: settings.seed, shape, verdict, metrics, faults, heights })
}
