//! What a campaign varies, what it holds fixed, and which of its trials to run.

use std::ops::Range;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use super::Source;
use crate::{Engine, Error, RegisterKind, Settings, Start};

/// What a campaign does. Take the default and set the fields that matter.
///
/// Everything that trial K draws follows from K, `seed`, `graphs`, `engines`, `register`, `start`
/// and `faults`. So `trials = K..K + 1` repeats it, in all but the OS scheduler's choices.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plan {
    /// The networks, which trials take in turn. With none, each trial draws a small one from a mix
    /// that is rich in bridges, cut nodes and parallel links.
    pub graphs: Vec<Source>,
    /// The seed of the whole campaign.
    pub seed: u64,
    /// The trials' numbers: by default `0..1000`.
    pub trials: Range<u64>,
    /// The part of `trials` to run: by default all.
    pub shard: Shard,
    /// Start no trial after this long. Those under way are finished.
    pub duration: Option<Duration>,
    /// What runs the processors.
    pub engines: Engines,
    /// By default three trials in four use [`RegisterKind::ArcSwap`].
    pub register: Option<RegisterKind>,
    /// By default seven trials in eight use [`Start::Random`].
    pub start: Option<Start>,
    /// The kinds of fault that trials draw from.
    pub faults: Faults,
    /// The longest wait for each stabilization: by default ten minutes.
    pub timeout: Option<Duration>,
    /// The most threads that trials may have between them: by default 32 for each core, up to 256.
    /// A trial that needs more runs alone.
    pub threads: usize,
    /// The folder for the recordings of the first 100 failures: by default `selfstab-failures`,
    /// made when it is first needed. With `None`, trials are not recorded.
    pub failures: Option<PathBuf>,
    /// Free text that each [`Trial`](super::Trial) carries, to tell campaigns apart.
    pub label: String,
}

impl Default for Plan {
    fn default() -> Self {
        Self {
            graphs: Vec::new(),
            seed: 0,
            trials: 0..1000,
            shard: Shard::default(),
            duration: None,
            engines: Engines::default(),
            register: None,
            start: None,
            faults: Faults::default(),
            timeout: Settings::default().timeout,
            // An `ArcSwap` write slows with the most threads that the process has ever had.
            threads: (32 * super::cores()).min(256),
            failures: Some("selfstab-failures".into()),
            label: String::new(),
        }
    }
}

/// The engines that trials draw from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engines {
    /// A thread for each processor, with any wait mode. It suits up to a few hundred nodes.
    #[default]
    Threads,
    /// A pool of one to four workers.
    Pool,
    /// The simulator, under any daemon.
    Sim,
    /// This one and no other.
    Only(Engine),
}

/// The faults that trials draw from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Faults {
    /// Corruptions, and links that go down and come up. A cut may part nodes from their root.
    #[default]
    All,
    /// Corruptions alone, for a protocol that needs its links.
    Corrupt,
    /// No faults.
    None,
}

/// One of N disjoint parts of a campaign, parsed from `I/N`.
///
/// It has the trials whose numbers equal I modulo N, so the parts may be counted from 0 or from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    remainder: u32,
    parts: u32,
}

impl Shard {
    /// The numbers among `trials` that belong to this part.
    pub fn numbers(self, trials: Range<u64>) -> impl Iterator<Item = u64> + Send {
        let (remainder, parts) = (u64::from(self.remainder), u64::from(self.parts));
        let skipped = (remainder + parts - trials.start % parts) % parts;
        (trials.start.saturating_add(skipped)..trials.end).step_by(self.parts as usize)
    }
}

impl Default for Shard {
    fn default() -> Self {
        Self { remainder: 0, parts: 1 }
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let numbers =
            text.split_once('/').and_then(|(i, n)| i.parse::<u32>().ok().zip(n.parse().ok()));
        match numbers {
            Some((part, parts @ 1..=u32::MAX)) if part <= parts => {
                Ok(Self { remainder: part % parts, parts })
            }
            _ => Err(Error::BadShard(text.into())),
        }
    }
}
