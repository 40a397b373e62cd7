//! The command line of `selfstab-threads`, and the libraries beneath it.
//!
//! # A protocol in Rust
//! Implement [`protocol::LocalRule`] or [`protocol::Protocol`], and [`CommandLine`] gives it every
//! command, report and picture. `examples/token-ring.rs` and `examples/hops.rs` are whole programs.
//!
//! ```no_run
//! # use selfstab_threads::protocol::Dfs as MyProtocol;
//! fn main() -> std::process::ExitCode {
//!     selfstab_threads::CommandLine::<MyProtocol>::new().main()
//! }
//! ```
//!
//! # A rules file
//! Load it as [`rules::Rules`]. Then [`runtime::Run`] runs it, [`check::Check`] tries every
//! execution, and [`check::Search`] looks for a slow one. All three judge it by its own
//! `legitimate` line.
//!
//! ```
//! use selfstab_threads::check::{self, Check, Model, Search};
//! use selfstab_threads::graph::generate;
//! use selfstab_threads::rules::Rules;
//! use selfstab_threads::runtime::{Run, Settings, Verdict};
//!
//! let text = "protocol agree  silent  var x: 0..3
//!     rule raise for q in neighbours: q.x > x -> x := q.x
//!     legitimate: all(p in nodes: all(q in p.neighbours: q.x == p.x))";
//! let rules = Rules::load("agree.rules", text.as_bytes(), &[])?;
//!
//! let run = Run::<Rules>::of(rules.clone(), generate("grid:3x3", 0)?, Settings::default());
//! let outcome = run.execute()?;
//! assert!(outcome.checked && outcome.verdict == Verdict::Verified);
//!
//! let check = Check::<Rules>::of(rules.clone(), generate("ring:4", 0)?);
//! assert_eq!(check.execute(&[Model::Central])?[0].verdict, check::Verdict::Stabilizes);
//!
//! let search = Search::<Rules>::of(rules, generate("ring:8", 0)?, Settings::default());
//! let slowest = search.trials(50).execute(Model::Central)?;
//! assert!(slowest.cost.moves >= 7);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// From the bottom up: each module uses only those before it.
mod numbers;

mod process;

mod print;

mod protocols;

mod args;

mod output;

mod commands;

mod entry;

pub use entry::CommandLine;
pub use {
    selfstab_check as check, selfstab_graph as graph, selfstab_protocol as protocol,
    selfstab_rules as rules, selfstab_runtime as runtime,
};

/// The `selfstab-threads` command itself.
#[doc(hidden)]
pub fn main() -> std::process::ExitCode {
    entry::main()
}
