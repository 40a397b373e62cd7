//! Port-numbered networks: generators, file readers and a sequential reference search.

mod answers;
mod network;

pub use answers::Answers;
pub use network::{LinkId, Network, NetworkError, NodeId, Position};
