//! Pictures, plots and the replay page, drawn from plain data.

pub mod plot;
mod text;
