//! The crate's outputs, read back as their users would read them.

mod dot;
mod execution;
mod page;
mod plot;
mod support;
mod svg;
mod variables;
