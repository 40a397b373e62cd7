//! What a run came to, and what it cost.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::base::fault::Fault;

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Verdict {
    /// It stabilized at the start and after each fault, and no check failed.
    /// [`Outcome::checked`](crate::Outcome::checked) says whether there was one.
    Verified,
    /// It stabilized and the check failed, or it came to rest and must not: the message says which.
    Wrong(String),
    /// The processor of this name moved after the monitor had found that none could.
    Moved(String),
    /// The protocol or the check panicked: where, and with what message.
    Panicked(String),
    /// It did not stabilize in the time allowed.
    TimedOut,
    /// It was interrupted.
    Interrupted,
    /// A replay came to the end of a recording that had been cut short by its cap on memory.
    Incomplete,
    /// Every processor slept while one had work to do: the runtime or
    /// [`Protocol::wake`](selfstab_protocol::Protocol::wake) failed to wake it.
    LostWakeUp(String),
    /// The execution that a search found returns to an earlier state, and so can go on for ever.
    Livelock(String),
    /// A rule or the predicate of a rules file met an error, such as a division by zero. The
    /// message gives the file, the line and the processor. Reports name it `panicked`.
    RuleError(String),
}

impl Verdict {
    /// The variant's name in reports, such as `timed-out`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Verified => "verified",
            Self::Wrong(_) => "wrong",
            Self::Moved(_) => "moved",
            Self::Panicked(_) | Self::RuleError(_) => "panicked",
            Self::TimedOut => "timed-out",
            Self::Interrupted => "interrupted",
            Self::Incomplete => "incomplete",
            Self::LostWakeUp(_) => "lost-wake-up",
            Self::Livelock(_) => "livelock",
        }
    }

    /// In words, for a run that was `checked` or not, and had this window if any.
    pub(crate) fn message(&self, checked: bool, window: Option<u64>) -> String {
        match (self, checked, window) {
            (Self::Verified, false, _) => "stabilized; no check was given".into(),
            (Self::Verified, true, None) => "stabilized and verified".into(),
            (Self::Verified, true, Some(window)) => {
                format!("legitimate for a window of {window} moves: observed, not proved")
            }
            // With a window there is no answer to be wrong, and to rest is not to stabilize.
            (Self::Wrong(what), _, Some(_)) => what.clone(),
            (verdict, ..) => verdict.to_string(),
        }
    }

    /// Whether the run ended in a configuration from which no move can follow, or with a whole
    /// window of legitimate ones.
    pub fn stabilized(&self) -> bool {
        matches!(self, Self::Verified | Self::Wrong(_))
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Verified => write!(f, "stabilized"),
            Self::Wrong(what) => write!(f, "stabilized on a wrong answer: {what}"),
            Self::Moved(node) => write!(f, "processor {node} moved after stabilization"),
            Self::Panicked(message) => write!(f, "panic in {message}"),
            Self::RuleError(message) => f.write_str(message),
            Self::TimedOut => write!(f, "timed out before it stabilized"),
            Self::Interrupted => write!(f, "interrupted"),
            Self::Incomplete => write!(f, "the recording reached its cap before the run's end"),
            Self::LostWakeUp(what) => write!(f, "lost wake-up: {what}"),
            Self::Livelock(what) => write!(f, "livelock: {what}"),
        }
    }
}

/// The cost of one stabilization, or of an attempt that was cut short.
///
/// For a protocol that is not silent, "the last move" is the last before the window.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Metrics {
    /// From the processors' release, or from the fault, to the last move.
    pub seconds: f64,
    /// From the last move to the monitor's verdict. Only real threads have a monitor beside them.
    pub detection_seconds: Option<f64>,
    /// Steps: up to the last move in the simulator. On real threads they go up to the verdict,
    /// or with a window up to each thread's own last move.
    pub steps: u64,
    /// Writes that changed a register.
    pub moves: u64,
    /// Finished loops, over the same stretch as `steps`.
    pub loops: u64,
    /// The round of the last move. Only the simulator counts rounds.
    pub rounds: Option<u64>,
    /// For each field that moved, the round of its last move. Only the simulator has these.
    pub settled: Option<BTreeMap<String, u64>>,
    /// The size of the largest register at the end.
    pub max_register_bits: u64,
    /// The size of the largest register that any move so far has written.
    pub peak_register_bits: u64,
}

/// How the network took one fault.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Recovery {
    /// The fault.
    pub fault: Fault,
    /// Whether the network stabilized again and passed the check.
    pub recovered: bool,
    /// The cost, from the moment the fault struck.
    #[serde(flatten)]
    pub metrics: Metrics,
    /// How many processors moved.
    pub disturbed: usize,
    /// The hops from the fault to the farthest processor that moved.
    pub radius: u32,
}
