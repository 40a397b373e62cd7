//! Runs a self-stabilizing protocol on real threads, on a pool of workers or in a deterministic
//! simulator, with a monitor, faults, campaigns, recording and replay.
//!
//! ```
//! use selfstab_runtime::protocol::Dfs;
//! use selfstab_runtime::{Run, Settings, Verdict, graph};
//!
//! let mut settings = Settings::default();
//! settings.faults.push("corrupt:3".parse()?);
//! let outcome = Run::<Dfs>::new(graph::generate("paper", 0)?, settings)
//!     .check(|stable| stable.verify(&stable.answers()))
//!     .execute()?;
//! assert_eq!(outcome.verdict, Verdict::Verified);
//! assert_eq!(outcome.configuration.answers().bridges.len(), 4);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! To run a protocol of your own, implement [`protocol::Protocol`]; `examples/hops.rs` is a whole
//! one. Items hidden from these pages are no part of the stable interface.

pub mod campaign;

mod access;
mod board;
mod configuration;
mod connectivity;
mod director;
mod engine;
mod error;
mod fault;
#[cfg(all(test, loom))]
mod models;
mod monitor;
mod outcome;
mod processor;
mod record;
mod register;
mod rehearsal;
mod run;
mod seed;
mod settings;
mod start;
mod sync;
mod tally;
mod topology;
mod watch;

pub use {selfstab_graph as graph, selfstab_protocol as protocol};

pub use configuration::Configuration;
pub use error::Error;
pub use fault::Fault;
pub use outcome::{Metrics, Outcome, Recovery, Verdict};
pub use run::Run;
pub use settings::{Daemon, Engine, RegisterKind, Settings, Start, Wait};
pub use watch::Progress;

pub use record::{Event, Recording, RecordingFile, Replay, ReplayError};
