//! The two ways in: the `selfstab-threads` command, and a [`CommandLine`] for one protocol.

mod args;
mod built_in;
mod command_line;
mod dispatch;
mod erased;
mod manual;

pub(crate) use self::built_in::main;
pub use self::command_line::CommandLine;
