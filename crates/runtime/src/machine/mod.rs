//! The shared registers, and one processor's step. Nothing here decides who steps when.
//!
//! The modules are listed from the bottom up. `processor` is the one to read first.

// What the threads share.
pub(crate) mod journal;
pub(crate) mod mailbox;
pub(crate) mod register;

pub(crate) mod shared_state;

// What one thread keeps for itself.
pub(crate) mod delay;
pub(crate) mod log;
pub(crate) mod program_loop;

pub(crate) mod worker;

// One step: its read, its write, and the loop around them.
mod access;
pub(crate) mod owner;

pub(crate) mod processor;

pub(crate) mod start;
