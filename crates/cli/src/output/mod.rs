//! What a finished command prints and writes.

pub(crate) mod delivery;
pub(crate) mod files;
pub(crate) mod report;
pub(crate) mod trace;
