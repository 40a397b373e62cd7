//! The process itself: its name, its terminal, signals, memory and exit codes.

pub(crate) mod console;
pub(crate) mod exit;
pub(crate) mod interrupt;
pub(crate) mod logging;
pub(crate) mod memory;
pub(crate) mod program;
pub(crate) mod progress;
