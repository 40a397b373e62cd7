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
//! To run a protocol of your own, implement [`protocol::Protocol`]. The bound `P: Program` on
//! these pages is met by every such type. Items hidden from the pages are no part of the stable
//! interface.

// The layers, from the bottom. Each uses only those before it; `docs/architecture.md` has more.
mod base;

mod model;

mod machine;

mod engine;

mod control;

mod record;

mod execute;

pub mod campaign;
mod connectivity;
#[cfg(all(test, loom))]
mod loom_models;

pub use {selfstab_graph as graph, selfstab_protocol as protocol};

pub use base::error::Error;
pub use base::fault::Fault;
pub use base::settings::{Daemon, Engine, RegisterKind, Settings, Start, Wait};
pub use base::verdict::{Metrics, Recovery, Verdict};
pub use base::watchdog::Progress;
pub use execute::outcome::Outcome;
pub use execute::replay::{Event, Replay};
pub use execute::run::Run;
pub use model::configuration::Configuration;
pub use record::error::ReplayError;
pub use record::file::RecordingFile;
pub use record::recording::Recording;

/// What the project's other crates need of this one. It is no part of the stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::base::failure::catch_panic;
    pub use crate::base::fault::quote_name;
    pub use crate::base::limits::{Limits, Stopped};
    pub use crate::base::live::LiveControl;
    pub use crate::control::live_observer::{MonitorPhase, Sample};
    pub use crate::engine::spawn::side_by_side;
    pub use crate::model::execution::{Act, Ending, Execution};
    pub use crate::model::goal::{Goal, SearchGoal, Status};
    pub use crate::model::legitimacy::Legitimacy;
    pub use crate::model::step::{Move, StepError, composite_step};
}
