//! Where trials get their networks.

use std::sync::Arc;

use rand::Rng;
use selfstab_graph::{GenerateError, Network, generate};

use crate::Error;
use crate::base::seed::{Stream, derive, rng};

/// A trial gives up once the protocol has refused networks of this many nodes in all.
const MAX_REFUSED_NODES: usize = 20_000;

/// Fails with [`Error::Refused`] if the protocol does not run on the network.
pub(super) type Accepts<'a> = &'a dyn Fn(&Arc<Network>) -> Result<(), Error>;

/// A network for trials to run on, or a generator of such networks.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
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

    /// Fails if a trial would find no network here that the protocol `accepts`.
    #[doc(hidden)]
    pub fn check(&self, accepts: Accepts) -> Result<(), Error> {
        self.pick(accepts, 0).map(drop)
    }

    pub(super) fn pick(&self, accepts: Accepts, entropy: u64) -> Result<PickedNetwork, Error> {
        first_accepted(|_| self.clone(), accepts, entropy).map_err(|error| match error {
            Error::Refused(cause) => Error::Refused(format!("{}: {cause}", self.name)),
            other => other,
        })
    }

    /// A generator from the default mix. Races show on a few nodes as well as on many, and small
    /// trials are quick, so only one in 32 may pass 16 nodes.
    fn from_mix(rng: &mut impl Rng) -> Self {
        let max_nodes: u32 = if rng.random_ratio(1, 32) { 32 } else { 14 };
        let nodes = rng.random_range(2..=max_nodes);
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

    fn network(&self, seed: u64) -> Network {
        match &self.fixed {
            Some(network) => Network::clone(network),
            None => generate(&self.name, seed).expect("no generator's success depends on its seed"),
        }
    }
}

/// A trial's network, and the seed that made it.
pub(super) struct PickedNetwork {
    pub name: String,
    pub seed: u64,
    pub network: Network,
}

/// A network of the default mix that the protocol accepts.
pub(super) fn pick_from_mix(
    protocol: &str,
    accepts: Accepts,
    entropy: u64,
) -> Result<PickedNetwork, Error> {
    let source = |seed| Source::from_mix(&mut rng(seed, Stream::Choice, 0));
    first_accepted(source, accepts, entropy).map_err(|error| match error {
        Error::Refused(_) => Error::Refused(format!(
            "{protocol} accepts no network of the default mix{}",
            typical_refusals(accepts)
        )),
        other => other,
    })
}

/// Tries one seed after another until the protocol accepts a network.
fn first_accepted(
    source_for: impl Fn(u64) -> Source,
    accepts: Accepts,
    mut entropy: u64,
) -> Result<PickedNetwork, Error> {
    let mut refused_nodes = 0;
    loop {
        // Below 2^53, so that JSON tools do not round it.
        let seed = entropy >> 11;
        let source = source_for(seed);
        let network = Arc::new(source.network(seed));
        refused_nodes += network.node_count();
        match accepts(&network) {
            Ok(()) => {
                let network = Arc::unwrap_or_clone(network);
                return Ok(PickedNetwork { name: source.name, seed, network });
            }
            Err(Error::Refused(_))
                if source.fixed.is_none() && refused_nodes <= MAX_REFUSED_NODES => {}
            Err(error) => return Err(error),
        }
        entropy = derive(entropy, Stream::Trial, 0);
    }
}

/// Most networks of the mix are refused for their shape, which hides any other cause, such as an
/// empty domain. So this asks about a ring and a tree, and gives a line for each cause.
fn typical_refusals(accepts: Accepts) -> String {
    let mut causes = Vec::from_iter(["ring:5", "path:5"].into_iter().filter_map(|spec| {
        let network = Arc::new(generate(spec, 0).ok()?);
        Some((spec, accepts(&network).err()?.to_string()))
    }));
    causes.dedup_by(|(_, one), (_, other)| one == other);
    causes.iter().map(|(spec, cause)| format!("\n{spec}: {cause}")).collect()
}
