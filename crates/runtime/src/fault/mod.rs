//! Faults: how they are written, whom they hit, how they are dealt, and how far they reach.

pub(crate) mod reach;
mod spec;
pub(crate) mod strike;

pub use spec::Fault;
