//! What the search varies: a start, a script, and a strategy for where the script says nothing.

use selfstab_protocol::internal::{Dice, mix};

use super::processors::Processors;

/// It fixes one execution.
#[derive(Clone)]
pub(super) struct Candidate<'a> {
    pub start: Box<dyn Processors + 'a>,
    pub script: Vec<ScriptEntry>,
    pub strategy: Strategy,
}

impl Candidate<'_> {
    pub(super) fn with_script(&self, script: Vec<ScriptEntry>) -> Self {
        Self { start: self.start.clone(), script, strategy: self.strategy.clone() }
    }
}

/// A candidate that has recovered in a trial.
pub(super) struct Evaluated<'a> {
    /// Its script is its execution, or as much of that as fits in memory.
    pub candidate: Candidate<'a>,
    /// The legitimate configuration that it ends in.
    pub end: Box<dyn Processors + 'a>,
    /// In the measure that is maximized.
    pub length: u64,
}

/// Who is to act next. Every list of entries is a schedule, so a script can be edited blindly.
#[derive(Clone, Copy)]
pub(super) enum ScriptEntry {
    /// This processor. The entry is skipped if it cannot act.
    Activate(Activation),
    /// The one that this seed picks from those who can.
    Random(u32),
    /// The one that the strategy picks.
    ByStrategy,
}

impl ScriptEntry {
    pub(super) fn activation(&self) -> Option<Activation> {
        if let Self::Activate(activation) = *self { Some(activation) } else { None }
    }
}

/// One processor's part in a step.
#[derive(Clone, Copy)]
pub(super) struct Activation {
    pub node: u32,
    /// The seed of its dice, which choose among its enabled rules.
    pub seed: u16,
    /// Whether it shares the step of the activation before, where the model allows that.
    pub joins: bool,
}

impl Activation {
    /// One that begins a step.
    pub(super) fn new(node: u32, seed: u16) -> Self {
        Self { node, seed, joins: false }
    }
}

/// How a daemon picks.
#[derive(Clone)]
pub(super) struct Strategy {
    /// All the processors. The first that can act does, and then `policy` reorders them.
    pub queue: Vec<u32>,
    pub policy: QueuePolicy,
    /// The daemon looks down the queue for a move that adds this many enabled processors, and
    /// else takes the one that comes nearest. With `None` it does not look ahead.
    pub wanted_gain: Option<i8>,
    /// Under `distributed`, each other enabled processor joins a step with this many chances in 8.
    pub join_eighths: u8,
    /// Under `read-write`, the steps that a processor takes in a row.
    pub steps_in_a_row: u32,
    pub seed: u64,
}

/// What becomes of the queue after an activation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum QueuePolicy {
    /// It stays as it is.
    FixedPriority,
    /// It is rotated past the processor that acted.
    RoundRobin,
    /// That processor goes to the back.
    OldestFirst,
    /// Its neighbours come to the front, so the daemon follows one disturbance.
    NeighboursFirst,
    /// It is ignored, and each choice that the model allows is as likely as another.
    Random,
}

impl Strategy {
    /// The daemon that follows `policy` and does nothing else.
    pub(super) fn plain(policy: QueuePolicy, nodes: u32, seed: u64) -> Self {
        let join_eighths = if policy == QueuePolicy::Random { 4 } else { 0 };
        let queue = (0..nodes).collect();
        Self { queue, policy, wanted_gain: None, join_eighths, steps_in_a_row: 1, seed }
    }
}

/// The dice of one activation.
pub(super) struct ActivationDice {
    state: u64,
    /// What has been rolled.
    pub rolls: Vec<u32>,
}

impl ActivationDice {
    pub(super) fn new(seed: u16) -> Self {
        Self { state: seed.into(), rolls: Vec::new() }
    }
}

impl Dice for ActivationDice {
    fn roll(&mut self, sides: u32) -> u32 {
        self.state = mix(self.state, 0);
        let roll = (self.state % u64::from(sides)) as u32;
        self.rolls.push(roll);
        roll
    }
}
