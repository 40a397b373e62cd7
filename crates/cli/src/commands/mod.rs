//! One module for each command.

pub(crate) mod check;
pub(crate) mod replay;
pub(crate) mod run;
pub(crate) mod stress;
pub(crate) mod sweep;
pub(crate) mod worst;
