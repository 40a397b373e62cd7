//! `--require`: a property that the network must have.

use std::fmt;

use clap::ValueEnum;
use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Requirement {
    /// In one piece, with no bridge
    #[value(name = "2-edge-connected")]
    TwoEdgeConnected,
    /// In one piece, with no articulation point
    Biconnected,
}

#[derive(Serialize)]
pub(crate) struct Judgement {
    property: &'static str,
    pub holds: bool,
    /// Why it does not.
    reason: Option<String>,
}

impl Judgement {
    /// `reason` is why the network lacks the property, if it does.
    pub(crate) fn new(wanted: Requirement, reason: Option<String>) -> Self {
        let property = match wanted {
            Requirement::TwoEdgeConnected => "2-edge-connected",
            Requirement::Biconnected => "biconnected",
        };
        Self { property, holds: reason.is_none(), reason }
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
