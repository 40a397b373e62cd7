//! Checks every execution of a protocol on a small network, and searches larger ones for slow
//! executions.
//!
//! ```
//! use selfstab_check::{Check, Model, Verdict};
//! use selfstab_protocol::Dfs;
//!
//! let triangle = selfstab_graph::generate("ring:3", 0)?;
//! let check = Check::<Dfs>::new(triangle).check(|stable| stable.verify(&stable.answers()));
//! let reports = check.execute(&[Model::Distributed])?;
//! assert_eq!(reports[0].verdict, Verdict::Stabilizes);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cores;
mod exhaustive;
mod place;
mod worst;

pub use exhaustive::{Check, Expected, Progress, Report, Verdict, Worst};
pub use selfstab_protocol::{Model, UnknownModel};
pub use worst::{Cost, Measure, Search, Slowest, UnknownMeasure};

/// What the command line needs of this crate. It is no part of the stable interface.
#[doc(hidden)]
pub mod internal {
    pub use selfstab_runtime::internal::{Act, Ending, Execution, Move};

    pub use crate::exhaustive::{
        Coverage, DEFAULT_MIB, Details, Labelling, LayerReport, Omission, Options, Part, Selection,
        Warning,
    };
    pub use crate::worst::DEFAULT_MAX_STEPS;
}
