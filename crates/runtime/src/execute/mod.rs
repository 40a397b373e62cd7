//! A whole run and a whole replay, put together from the layers below.

pub(crate) mod outcome;
pub(crate) mod replay;
pub(crate) mod run;
mod start;
