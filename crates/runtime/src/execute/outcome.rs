//! Everything that a run or a replay yields.

use selfstab_protocol::Model;
use selfstab_protocol::internal::Program;

use crate::base::verdict::{Metrics, Recovery, Verdict};
use crate::model::configuration::Configuration;
use crate::record::recording::Recording;

/// Everything that a run or a replay yields.
#[non_exhaustive]
pub struct Outcome<P: Program> {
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
    /// For a protocol that is not silent, the least number of moves for which it had to stay legitimate.
    pub window: Option<u64>,
    /// Whether a check or a predicate was given. Without one, nothing has looked at the values.
    pub checked: bool,
    /// The model in which it ran.
    pub model: Model,
    /// Each `recurrent` condition of a rules file that never held during some window.
    pub unseen_conditions: Vec<String>,
}

impl<P: Program> Outcome<P> {
    /// The verdict in words, with what was done to reach it.
    pub fn message(&self) -> String {
        self.verdict.message(self.checked, self.window)
    }
}
