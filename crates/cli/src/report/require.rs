//! `--require`: a property that the network must have.

use std::fmt;

use clap::ValueEnum;
use selfstab_protocol::Connectivity;
use serde::Serialize;

use super::Report;
use crate::numbers::counted;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Requirement {
    /// In one piece, with no bridge
    #[value(name = "2-edge-connected")]
    TwoEdgeConnected,
    /// In one piece, with no articulation point
    Biconnected,
}

#[derive(Serialize)]
pub(super) struct Judgement {
    property: &'static str,
    pub holds: bool,
    /// Why it does not.
    reason: Option<String>,
}

impl Judgement {
    /// `None` if the run gave no answers.
    pub(super) fn of<P: Connectivity>(report: &Report<P>, wanted: Requirement) -> Option<Self> {
        let answers = report.answers.as_ref()?;
        let (property, flaws, flaw) = match wanted {
            Requirement::TwoEdgeConnected => ("2-edge-connected", answers.bridges.len(), "bridge"),
            Requirement::Biconnected => {
                ("biconnected", answers.articulation_points.len(), "articulation point")
            }
        };
        let reason = match (report.pieces, answers.unreachable.len(), flaws) {
            (1, 0, 0) => None,
            (1, 0, flaws) => Some(format!("it has {}", counted(flaws, flaw))),
            (1, lost, _) => Some(format!("it has {}", counted(lost, "unreachable node"))),
            (pieces, ..) => Some(format!("it is in {}", counted(pieces, "piece"))),
        };
        Some(Self { property, holds: reason.is_none(), reason })
    }
}

impl fmt::Display for Judgement {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.reason {
            None => write!(f, "the network is {}", self.property),
            Some(reason) => write!(f, "the network is not {}: {reason}", self.property),
        }
    }
}
