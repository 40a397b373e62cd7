//! Where trials get their networks.

use std::sync::Arc;

use rand::Rng;
use selfstab_graph::{GenerateError, Network, generate};

/// A network for trials to run on, or a generator of such networks.
#[derive(Clone, Debug)]
pub struct Source {
    pub(super) name: String,
    /// `None` when `name` is a generator's description.
    fixed: Option<Arc<Network>>,
}

impl Source {
    /// Always `network`, which reports call `name`.
    pub fn fixed(name: impl Into<String>, network: impl Into<Arc<Network>>) -> Self {
        Self { name: name.into(), fixed: Some(network.into()) }
    }

    /// A generator, such as `cactus:12`. A random one gives each trial a network of its own.
    pub fn generator(spec: &str) -> Result<Self, GenerateError> {
        generate(spec, 0).map(|_| Self { name: spec.into(), fixed: None })
    }

    /// A generator from the default mix. Races show on a few nodes as well as on many, and small
    /// trials are quick, so only one in 32 may pass 16 nodes.
    pub(super) fn from_mix(rng: &mut impl Rng) -> Self {
        let most: u32 = if rng.random_ratio(1, 32) { 32 } else { 14 };
        let nodes = rng.random_range(2..=most);
        // Few enough links that bridges and cut nodes remain.
        let links = nodes + rng.random_range(0..=nodes / 2);
        let (small, tail) = (rng.random_range(2..=4u32), rng.random_range(1..=4u32));
        let name = match rng.random_range(0..20u32) {
            0..7 => format!("multi:{nodes}:{links}"),
            7..10 => format!("random:{nodes}:{}", links.min(nodes * (nodes - 1) / 2)),
            10..13 => format!("cactus:{nodes}"),
            13 => format!("tree:{nodes}"),
            14 => format!("ring:{nodes}"),
            15 => format!("barbell:{small}:{}", tail - 1),
            16 => format!("lollipop:{}:{tail}", small + 1),
            17 => format!("grid:{small}x{tail}"),
            18 => format!("complete:{}", small + tail - 2),
            _ => "paper".into(),
        };
        Self { name, fixed: None }
    }

    pub(super) fn network(&self, seed: u64) -> Network {
        match &self.fixed {
            Some(network) => Network::clone(network),
            None => generate(&self.name, seed).expect("no generator's success depends on its seed"),
        }
    }
}
