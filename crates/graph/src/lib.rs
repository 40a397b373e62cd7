//! Port-numbered networks: generators, file readers and a sequential reference search.

mod analysis;
mod answers;
mod breadth_first;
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
pub use names::{DisplayNames, UnknownNode};
pub use network::{Attributes, LinkId, Network, NetworkError, NodeId, Position};
pub use read::{
    AttributeRequest, Format, LinkFilter, LoadError, LoadOptions, Loaded, OptionNames, Parallel,
    UnknownChoice, load, load_all, read,
};
pub use reference::{Tree, reference};
pub use wording::printable;

/// Shared with the other crates of the workspace. It is no part of the stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::analysis::*;
    pub use crate::breadth_first::{Reached, breadth_first};
    pub use crate::names::name_clash;
    pub use crate::wording::{closest, counted, did_you_mean, grouped, quoted};
}
