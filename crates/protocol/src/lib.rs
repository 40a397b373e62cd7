//! Self-stabilizing protocols as step machines under read/write atomicity.
//!
//! A [`Protocol`] is the program of one processor. It sees its [`Site`] and nothing
//! else of the network, and each of its steps gets a [`Turn`], which is good for one read or one
//! write of one [`Field`]. This crate has no threads, clocks or I/O: `selfstab-runtime` drives
//! the same code on every engine.
//!
//! [`Dfs`] is Saifullah's algorithm, [`DfsTree`] the search beneath it, and [`Bfs`] a protocol
//! with the same answers that recovers faster. [`BfsFreeze`] also makes a cut cheap, and
//! [`CutPairs`] finds the pairs of links whose joint loss splits the network.

mod adapter;
mod bfs;
mod chaos;
mod check_wake;
mod connectivity;
mod cut_pairs;
mod dfs;
mod dfs_tree;
mod dice;
mod digest;
mod finite;
mod model;
mod path;
mod predicate;
mod program;
mod protocol;
mod search;
mod site;
mod stepper;
mod turn;
mod value;

pub use adapter::{FiniteRule, LocalRule, ReadAll};
pub use chaos::Chaos;
pub use check_wake::check_wake;
pub use finite::Finite;
pub use model::{Model, UnknownModel};
pub use path::Path;
pub use protocol::{Flow, Protocol, State, Wake};
pub use site::{Port, Site};
pub use turn::{Field, Turn};

pub use bfs::{Bfs, BfsFreeze};
pub use connectivity::Connectivity;
pub use cut_pairs::CutPairs;
pub use dfs::Dfs;
pub use dfs_tree::DfsTree;

/// What the other crates and [`field!`] need of this one. It is no part of the stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::connectivity::*;
    pub use crate::dice::*;
    pub use crate::digest::*;
    pub use crate::finite::{Enumerable, InputDomain, Layer, Outline, Scope};
    pub use crate::predicate::*;
    pub use crate::program::*;
    pub use crate::search::Order;
    pub use crate::stepper::*;
    pub use crate::turn::{CopyRead, FieldInfo, Firing, Memory};
    pub use crate::value::*;
}
