//! What a check found under one model.

use std::fmt;

use selfstab_protocol::Model;
use selfstab_protocol::internal::Program;
use selfstab_runtime::internal::Execution;
use selfstab_runtime::{Configuration, Recording, ReplayError, Settings};

use super::expected::Expected;
use super::variants::Labelling;

/// Whether every execution from every start reaches a safe state: one from which only legitimate
/// states can be reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It does, with probability 1 if the protocol draws. The search finished.
    Stabilizes,
    /// From some configuration that is not legitimate no move can follow.
    Deadlock,
    /// There is no deadlock, but some execution, fair where fairness applies, is never safe.
    Livelock,
    /// A rule or the predicate meets an error. This outranks the other failures.
    Error,
    /// The search ran out of memory or time, or was interrupted, and nothing is claimed.
    Incomplete,
    /// It does, but a condition that must recur can then stay false for ever.
    Starves,
}

impl Verdict {
    /// The name in reports.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Stabilizes => "stabilizes",
            Self::Deadlock => "deadlock",
            Self::Livelock => "livelock",
            Self::Error => "error",
            Self::Incomplete => "incomplete",
            Self::Starves => "starves",
        }
    }

    /// Whether the protocol has been shown to be wrong.
    pub const fn is_failure(self) -> bool {
        matches!(self, Self::Deadlock | Self::Livelock | Self::Error | Self::Starves)
    }

    /// Of several verdicts, the one with the highest rank is reported.
    pub(super) const fn rank(self) -> u8 {
        match self {
            Self::Stabilizes => 0,
            Self::Incomplete => 1,
            Self::Starves => 2,
            Self::Livelock => 3,
            Self::Deadlock => 4,
            Self::Error => 5,
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The most that can come before the first safe state. Each is a separate maximum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Worst {
    /// `None` if there is no bound, or none is known.
    pub moves: Option<u64>,
    /// Likewise, and always `None` under [`Model::ReadWrite`].
    pub steps: Option<u64>,
    /// As `steps`, and `None` unless rounds were asked for.
    pub rounds: Option<u64>,
}

impl Worst {
    /// The worst case of both. What has no bound in one of them has none.
    #[must_use]
    pub fn max(self, other: Self) -> Self {
        let max = |a: Option<u64>, b: Option<u64>| Some(a?.max(b?));
        Self {
            moves: max(self.moves, other.moves),
            steps: max(self.steps, other.steps),
            rounds: max(self.rounds, other.rounds),
        }
    }

    /// What the slowest execution attains: the rounds if they are known, else the steps, else the
    /// moves.
    pub fn length(self) -> Option<u64> {
        self.rounds.or(self.steps).or(self.moves)
    }
}

/// What was found in one layer of the registers, with the earlier ones at rest.
#[derive(Clone, Debug)]
pub struct LayerReport {
    /// What the protocol calls the layer.
    pub name: &'static str,
    /// The states that were covered, unless their number overflows.
    pub states: Option<u128>,
    /// It counts only what changes this layer.
    pub worst: Worst,
}

/// A part of a result that the verdict does not depend on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// The failing or slowest execution.
    Trace,
    /// [`Worst::rounds`].
    Rounds,
    /// The expected steps and moves.
    Expected,
}

/// A part that a limit kept out of a result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Omission {
    /// Which.
    pub part: Part,
    /// Why.
    pub cause: String,
}

/// The rest of a [`Report`], which only the command line uses.
#[derive(Clone, Debug, Default)]
pub struct Details {
    /// The layers that were found to stabilize.
    pub layers: Vec<LayerReport>,
    /// The least memory that could do, if that is why the check is incomplete.
    pub mib_needed: Option<f64>,
    /// The memory that the execution takes.
    pub execution_bytes: f64,
    /// What a limit kept out.
    pub omissions: Vec<Omission>,
    /// If the execution takes the most rounds, the index of each round's first step.
    pub round_starts: Vec<u64>,
    /// That of the network on which the execution runs.
    pub labelling: Labelling,
    /// The root and the bound there.
    pub settings: Settings,
}

impl Details {
    /// Adds another variant's worst cases, and the omissions that make them unknown.
    fn merge(&mut self, other: Self) {
        for (kept, next) in self.layers.iter_mut().zip(other.layers) {
            kept.worst = kept.worst.max(next.worst);
        }
        for omission in other.omissions {
            if omission.part != Part::Trace && !self.omissions.contains(&omission) {
                self.omissions.push(omission);
            }
        }
    }
}

/// What a check found under one model.
#[non_exhaustive]
pub struct Report<P: Program> {
    /// What a step was.
    pub model: Model,
    /// Whether only fair executions counted.
    pub fair: bool,
    /// The answer.
    pub verdict: Verdict,
    /// What went wrong, unless the protocol stabilizes.
    pub message: Option<String>,
    /// In words, the states that the executions started from.
    pub starts: String,
    /// In words, what the verdict [`Verdict::Stabilizes`] assumes and the search did not show.
    pub assumption: Option<&'static str>,
    /// How many states there are, if that is known and does not overflow. It is the sum over the
    /// layers that were reached, and over the assignments of inputs.
    pub states: Option<u128>,
    /// How many are safe, in the last layer, if the search finished.
    pub safe: Option<u128>,
    /// Whether every legitimate state is safe, if the search finished.
    pub closed: Option<bool>,
    /// Whether some execution from each start reaches a safe state, if the search finished.
    pub weak: Option<bool>,
    /// The worst case. None is known for a protocol that is checked layer by layer.
    pub worst: Worst,
    /// The worst expected time, if the protocol draws and stabilizes, under a composite model
    /// without fairness.
    pub expected: Option<Expected>,
    /// The starts that attain the expected steps and moves, as executions with no step. One is
    /// missing if it is on another variant of the network than `clean`.
    #[doc(hidden)]
    pub expected_starts: [Option<Execution<P>>; 2],
    /// The failing execution, or else the slowest.
    #[doc(hidden)]
    pub execution: Option<Execution<P>>,
    /// Gives the network of that execution, with its roots and inputs, and the code.
    #[doc(hidden)]
    pub clean: Configuration<P>,
    #[doc(hidden)]
    pub details: Details,
}

impl<P: Program> Report<P> {
    /// The failing execution, or else the slowest, for [`Replay`](selfstab_runtime::Replay). There
    /// is none if the check is incomplete, the worst case has no bound, or it does not fit in memory.
    pub fn recording(&self) -> Option<Result<Recording<P>, ReplayError>> {
        Some(self.execution.as_ref()?.recording(&self.clean, &self.details.settings))
    }

    /// Makes this report speak for one more variant of the network. It keeps the execution of the
    /// first variant whose verdict ranks highest, or else of the slowest.
    pub(super) fn merge(&mut self, mut other: Self) {
        let (closed, weak) = (both(self.closed, other.closed), both(self.weak, other.weak));
        let worst = self.worst.max(other.worst);
        if other.severity() > self.severity() {
            std::mem::swap(self, &mut other);
        }
        (self.closed, self.weak, self.worst) = (closed, weak, worst);
        let both_expected = self.expected.zip(other.expected);
        let attains = both_expected.map_or([false; 2], |(kept, next)| kept.reaches(next));
        for (start, attains) in self.expected_starts.iter_mut().zip(attains) {
            start.take_if(|_| !attains);
        }
        self.expected = both_expected.map(|(kept, next)| kept.max(next));
        if self.verdict == Verdict::Stabilizes {
            self.details.merge(other.details);
        }
    }

    fn severity(&self) -> (u8, u64, f64) {
        if self.verdict != Verdict::Stabilizes {
            return (self.verdict.rank(), 0, 0.0);
        }
        let expected_steps = self.expected.map_or(0.0, |expected| expected.steps);
        (self.verdict.rank(), self.worst.length().unwrap_or(u64::MAX), expected_steps)
    }
}

/// Whether a property holds in two parts, if it is known in both.
pub(super) fn both(a: Option<bool>, b: Option<bool>) -> Option<bool> {
    Some(a? & b?)
}
