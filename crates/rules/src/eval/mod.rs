//! The interpreter. One evaluator serves rules, constants and the predicate, with different views.

mod arithmetic;
mod draws;
mod evaluator;
mod folds;
mod lists;
mod moves;
mod views;

pub(crate) use draws::Drawn;
pub(crate) use evaluator::Evaluator;
pub(crate) use moves::Choice;
pub(crate) use views::{Global, Local, ME, Observer, Read, View};
