//! The engines, which decide who steps when. None of them tests a configuration.

pub(crate) mod estimate;
pub(crate) mod pool;
pub(crate) mod scheduler;
pub(crate) mod sim;
pub(crate) mod spawn;
pub(crate) mod threads;
