//! Port-numbered networks: generators, file readers and a sequential reference search.

mod answers;
mod attributes;
mod components;
mod generate;
mod impact;
mod limits;
mod names;
mod network;
mod read;
mod reference;
mod reorder;
mod wording;

pub use answers::Answers;
pub use components::Components;
pub use generate::{GENERATORS, GenerateError, all_connected, generate, is_generator};
pub use impact::{Impact, impact};
pub use names::{ShownNames, UnknownNode};
pub use network::{LinkId, Network, NetworkError, NodeId, Position};
pub use read::{
    Format, LoadError, LoadOptions, Loaded, Parallel, UnknownChoice, load, load_all, read,
};
pub use reference::{Tree, reference};
pub use wording::printable;
