//! The crate's outputs, read back as their users would read them.

mod plot;
mod support;
