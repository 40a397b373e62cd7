//! Pictures, plots and the replay page, drawn from plain data.
//!
//! - [`svg()`] and [`dot()`] show a [`Picture`]: a network and what a run found in it.
//! - [`page`] turns the events of a run into a web page that plays them back.
//! - [`plot`] draws line charts.
//!
//! Each returns a string. Names from a network's file stay text in all of them, whatever they hold.

mod dot;
mod execution;
mod geometry;
mod layout;
mod names;
pub mod page;
mod palette;
mod picture;
pub mod plot;
mod roles;
mod scene;
mod svg;
mod text;
mod variables;

pub use dot::dot;
pub use picture::{Outcome, Picture};
pub use svg::svg;

/// What the command uses. It is no part of the stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::execution::{ExecutionFigure, Row, is_row_shown};
    pub use crate::layout::node_positions;
    pub use crate::page::builder::{Cause, PageBuilder, RunInfo, SourceFile};
    pub use crate::picture::*;
    pub use crate::variables::{NamedValues, Snapshot};
}
