//! Layer 2: the shared registers, and one processor's step. Nothing here decides who steps when.

pub(crate) mod access;
pub(crate) mod board;
pub(crate) mod hand;
pub(crate) mod jitter;
pub(crate) mod journal;
pub(crate) mod log;
pub(crate) mod owner;
pub(crate) mod post;
pub(crate) mod processor;
pub(crate) mod program_loop;
pub(crate) mod register;
pub(crate) mod start;
mod station;
