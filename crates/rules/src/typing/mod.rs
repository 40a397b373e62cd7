//! The type checker: resolves names, checks types, writes out the calls of functions, and finds
//! what the rules can read.

mod access;
mod calls;
mod declarations;
mod expressions;
mod folds;
mod links;
mod rules;
mod scope;
mod types;
mod variables;

pub(crate) use declarations::check;
