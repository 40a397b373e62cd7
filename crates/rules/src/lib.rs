//! Self-stabilizing protocols as papers print them: variables, guarded rules, and what counts as
//! legitimate.
//!
//! ```
//! let text = "protocol agree  silent  var x: 0..3
//!     rule raise for q in neighbours: q.x > x -> x := q.x
//!     legitimate: all(p in nodes: all(q in p.neighbours: q.x == p.x))";
//! let rules = selfstab_rules::Rules::load("agree.rules", text.as_bytes(), &[])?;
//! assert_eq!(rules.name(), "agree");
//! # Ok::<(), selfstab_rules::Error>(())
//! ```
//!
//! A file goes through four stages. `syntax` parses it and `typing` checks it, once, which gives
//! [`Rules`]. `bind` fits that to one network, and `eval` interprets the result for every engine
//! and for the checker. What these pages do not show serves the project's other crates, and is no
//! part of the stable interface.

mod adjacency;
mod bind;
mod catalogue;
mod compile;
mod domain;
mod enumerate;
mod error;
mod eval;
mod explain;
mod inputs;
mod instance;
mod limits;
mod loader;
mod predicate;
mod program;
mod register;
mod rules;
mod sources;
mod step;
mod syntax;
mod term;
mod topology;
mod tracker;
mod traverse;
mod typing;
mod values;

pub use catalogue::{CATALOGUE, Classic};
pub use error::Error;
pub use rules::Rules;

#[doc(hidden)]
pub use {
    domain::{Domain, Variable},
    instance::Instance,
    program::Locals,
    register::Register,
};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
