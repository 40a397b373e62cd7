//! Why a recording could not be read or replayed.

use std::io;

/// The latest format of recordings.
pub(super) const NEWEST_VERSION: u64 = 3;

/// A recording that cannot be read, or whose logs no execution explains.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReplayError {
    /// The file could not be read.
    #[error(transparent)]
    Io(io::Error),
    /// The file is something else.
    #[error("not a recording")]
    NotARecording,
    /// A later release wrote it, in this version of the format.
    #[error(
        "the recording has format version {0}, and this release reads up to {NEWEST_VERSION}; upgrade to open it"
    )]
    Newer(u64),
    /// It is a recording of the protocol of this name.
    #[error("the recording is of another protocol, {0:?}")]
    OtherProtocol(String),
    /// The file is cut short or has been altered.
    #[error("the recording is truncated or damaged: {0}")]
    Damaged(String),
    /// No serial order fits the logs. Each line is a constraint, and together they form a cycle.
    #[error("no serial order explains the logs; these constraints form a cycle:\n  {}", .0.join("\n  "))]
    Cycle(Vec<String>),
    /// The steps can be ordered, but taking them gives other values than the logs hold.
    #[error("the replay differs from the recording: {0}")]
    Mismatch(String),
}
