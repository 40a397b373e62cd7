//! What a campaign varies, what it holds fixed, and which of its trials to run.

use std::num::NonZero;
use std::ops::Range;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use selfstab_protocol::Model;

use super::Source;
use super::dispatch::Load;
use crate::{Engine, Error, RegisterKind, Settings, Start};

/// A trial on real threads spends much of its time asleep or stalled, so one for each core would
/// leave the cores idle.
const TRIALS_PER_CORE: usize = 4;

/// What a campaign does. Take the default and set the fields that matter.
///
/// Everything that trial K draws follows from K, `seed` and the fields that say what trials draw
/// from. So `trials = K..K + 1` repeats it, in all but the OS scheduler's choices.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plan {
    /// The networks, which trials take in turn. With none, each trial draws a small one from a mix
    /// that is rich in bridges, cut nodes and parallel links.
    pub graphs: Vec<Source>,
    /// Leave each processor's ports in the network's order. By default each trial shuffles them.
    pub keep_ports: bool,
    /// Leave the nodes in the network's order, which gives them their ids. By default each trial
    /// shuffles it, if the protocol uses ids. A node keeps its name.
    pub keep_ids: bool,
    /// The name or label of every trial's root. By default each trial draws one.
    pub root: Option<String>,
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
    /// What one step is. By default it is the model of a daemon that [`Engines::Only`] names, or
    /// else the one that the protocol declares, or else `read-write`.
    pub model: Option<Model>,
    /// By default three trials in four use [`RegisterKind::ArcSwap`].
    pub register: Option<RegisterKind>,
    /// By default seven trials in eight use [`Start::Random`].
    pub start: Option<Start>,
    /// The kinds of fault that trials draw from.
    pub faults: Faults,
    /// See [`Settings::window`].
    pub window: Option<u64>,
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
            keep_ports: false,
            keep_ids: false,
            root: None,
            seed: 0,
            trials: 0..1000,
            shard: Shard::default(),
            duration: None,
            engines: Engines::default(),
            model: None,
            register: None,
            start: None,
            faults: Faults::default(),
            window: None,
            timeout: Settings::default().timeout,
            // An `ArcSwap` write costs more the more threads were ever alive at once.
            threads: (32 * cores()).min(256),
            failures: Some("selfstab-failures".into()),
            label: String::new(),
        }
    }
}

impl Plan {
    /// The numbers of the trials to run.
    pub(super) fn numbers(&self) -> impl Iterator<Item = u64> {
        self.shard.numbers(self.trials.clone())
    }

    /// The most that may be under way at once.
    pub(super) fn max_load(&self) -> Load {
        let simulated = matches!(self.engines, Engines::Sim | Engines::Only(Engine::Sim(_)));
        let useful = if simulated { cores() } else { TRIALS_PER_CORE * cores() };
        let jobs = self.numbers().take(useful.min(self.threads)).count().max(1);
        Load { jobs, threads: self.threads }
    }
}

fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, NonZero::get)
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
    /// The simulator, under any daemon of [`Daemon::ALL`](crate::Daemon::ALL), or under the one
    /// daemon of a composite model.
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
    /// Those of [`Faults::All`], and nodes whose links all go down at once and come up again.
    Outages,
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
