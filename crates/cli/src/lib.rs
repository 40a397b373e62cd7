//! The command line of `selfstab-threads`, for its own protocols or for one of yours.
//!
//! Implement [`protocol::Protocol`], and [`CommandLine`] gives it every command, report and
//! picture. `examples/hops.rs` is a whole program.
//!
//! ```no_run
//! # use selfstab_threads::protocol::Dfs as MyProtocol;
//! fn main() -> std::process::ExitCode {
//!     selfstab_threads::CommandLine::<MyProtocol>::new().main()
//! }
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
pub use {selfstab_graph as graph, selfstab_protocol as protocol, selfstab_runtime as runtime};

/// The `selfstab-threads` command itself.
#[doc(hidden)]
pub fn main() -> std::process::ExitCode {
    entry::main()
}
