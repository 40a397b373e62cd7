//! What a run came to, and what it cost.

use std::collections::BTreeMap;
use std::fmt;

use selfstab_protocol::Protocol;
use serde::{Deserialize, Serialize};

use crate::{Configuration, Fault, Recording};

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Verdict {
    /// It stabilized at the start and after each fault, and passed the check every time.
    Verified,
    /// It stabilized, and the check failed with this message.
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
}

impl Verdict {
    /// The variant's name in reports, such as `timed-out`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Verified => "verified",
            Self::Wrong(_) => "wrong",
            Self::Moved(_) => "moved",
            Self::Panicked(_) => "panicked",
            Self::TimedOut => "timed-out",
            Self::Interrupted => "interrupted",
            Self::Incomplete => "incomplete",
        }
    }

    /// Whether the run ended in a configuration from which no move can follow.
    pub fn stabilized(&self) -> bool {
        matches!(self, Self::Verified | Self::Wrong(_))
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Verified => write!(f, "stabilized and verified"),
            Self::Wrong(what) => write!(f, "stabilized on a wrong answer: {what}"),
            Self::Moved(node) => write!(f, "processor {node} moved after stabilization"),
            Self::Panicked(message) => write!(f, "panic in {message}"),
            Self::TimedOut => write!(f, "timed out before it stabilized"),
            Self::Interrupted => write!(f, "interrupted"),
            Self::Incomplete => write!(f, "the recording reached its cap before the run's end"),
        }
    }
}

/// The cost of one stabilization, or of an attempt that was cut short.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Metrics {
    /// From the processors' release, or from the fault, to the last move.
    pub seconds: f64,
    /// From the last move to the monitor's verdict. Only real threads have a monitor beside them.
    pub detection_seconds: Option<f64>,
    /// Steps: up to the last move in the simulator, and up to the verdict on real threads.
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

/// Everything that a run or a replay yields.
#[non_exhaustive]
pub struct Outcome<P: Protocol> {
    /// How it ended.
    pub verdict: Verdict,
    /// The cost of the first stabilization, early faults included.
    pub metrics: Metrics,
    /// One entry for each fault that struck after a stabilization.
    pub faults: Vec<Recovery>,
    /// The registers at the end.
    pub configuration: Configuration<P>,
    /// The recording, if the settings asked for one.
    pub recording: Option<Recording<P>>,
}
