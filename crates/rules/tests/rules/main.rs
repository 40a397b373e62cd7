//! The language, tested from the text of a file to the moves that it makes.

mod additions;
mod allocation;
mod composition;
mod encodings;
mod exercise;
mod golden;
mod limits;
mod meaning;
mod mistakes;
mod mutations;
mod network;
mod random;
mod support;
