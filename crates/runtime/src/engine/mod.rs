//! Layer 3: the engines, which decide who steps when. None judges a configuration.

pub(crate) mod composite;
pub(crate) mod pool;
pub(crate) mod rehearsal;
pub(crate) mod scheduler;
pub(crate) mod sim;
pub(crate) mod spawn;
pub(crate) mod threads;
