//! The model of computation, with no threads and no clock. Runs, replays and searches share it.

pub(crate) mod bound_program;
pub(crate) mod configuration;
pub(crate) mod execution;
pub(crate) mod goal;
pub(crate) mod legitimacy;
pub(crate) mod step;
