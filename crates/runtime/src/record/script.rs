//! The steps of an execution that a search found, as a recording stores them.

use serde::{Deserialize, Serialize};

use crate::base::settings::Daemon;
use crate::model::execution::{Act, Ending};

/// What a recording holds of an execution, beside the start and the daemon.
#[derive(Serialize, Deserialize)]
pub(crate) struct Script {
    pub steps: Vec<Vec<Act>>,
    pub ending: Ending,
}

impl Script {
    /// Whether a network of `nodes` can take these steps under this daemon.
    pub(crate) fn fits(&self, nodes: usize, daemon: Daemon) -> bool {
        let most = if daemon.is_composite() && daemon != Daemon::Central { nodes } else { 1 };
        let fits = |acts: &Vec<Act>| {
            (1..=most).contains(&acts.len())
                && acts.is_sorted_by(|a, b| a.node < b.node)
                && acts.iter().all(|act| (act.node as usize) < nodes)
        };
        let cycles = !matches!(self.ending, Ending::Cycle { from } if from >= self.steps.len());
        cycles && self.steps.iter().all(fits)
    }
}
