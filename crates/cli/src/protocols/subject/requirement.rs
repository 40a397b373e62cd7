//! `--require`: a property that the network must have.

use std::fmt;

use clap::ValueEnum;
use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Requirement {
    /// In one piece
    Connected,
    /// Connected, with no bridge: it survives the loss of any one link
    #[value(name = "2-edge-connected")]
    TwoEdgeConnected,
    /// Connected, with no articulation point: it survives the loss of any one node
    Biconnected,
}

impl Requirement {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Connected => "connected",
            Self::TwoEdgeConnected => "2-edge-connected",
            Self::Biconnected => "biconnected",
        }
    }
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
        Self { property: wanted.name(), holds: reason.is_none(), reason }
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
