//! Algorithms on the graph of one model. They know nothing of protocols.

pub(crate) mod components;
pub(crate) mod faults;
mod marks;
pub(crate) mod recovery;
pub(crate) mod rounds;
pub(crate) mod walk;
