//! The four models of what one step is.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// What one step of the whole network is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Model {
    /// One enabled processor runs its whole loop.
    Central,
    /// Any non-empty set of enabled processors do, and all read the configuration before the step.
    Distributed,
    /// All enabled processors do, in the same way.
    Synchronous,
    /// One processor does the next read or write of its loop. Every processor steps for ever.
    ReadWrite,
}

impl Model {
    /// Every model.
    pub const ALL: &[Self] =
        &[Self::Central, Self::Distributed, Self::Synchronous, Self::ReadWrite];

    /// The name on the command line and in reports.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Central => "central",
            Self::Distributed => "distributed",
            Self::Synchronous => "synchronous",
            Self::ReadWrite => "read-write",
        }
    }

    /// Whether a processor's whole loop is one step.
    pub const fn is_composite(self) -> bool {
        !matches!(self, Self::ReadWrite)
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A name that is no [`Model`]'s.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no model {0:?}; choose central, distributed, synchronous or read-write")]
pub struct UnknownModel(String);

impl FromStr for Model {
    type Err = UnknownModel;

    fn from_str(text: &str) -> Result<Self, UnknownModel> {
        let named = Self::ALL.iter().find(|model| model.name() == text);
        named.copied().ok_or_else(|| UnknownModel(text.into()))
    }
}
