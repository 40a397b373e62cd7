//! Recordings as data, their files, and the search for a serial order. It takes no step.

pub(crate) mod error;
pub(crate) mod file;
pub(crate) mod history;
pub(crate) mod order;
pub(crate) mod recording;
pub(crate) mod script;
mod stored;
