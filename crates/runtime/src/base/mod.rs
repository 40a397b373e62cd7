//! Plain data and primitives. Nothing here knows of a protocol's types.

pub(crate) mod counters;
pub(crate) mod error;
pub(crate) mod failure;
pub(crate) mod fault;
pub(crate) mod limits;
pub(crate) mod live;
pub(crate) mod node_set;
pub(crate) mod seed;
pub(crate) mod settings;
pub(crate) mod sync;
pub(crate) mod topology;
pub(crate) mod verdict;
pub(crate) mod watchdog;
