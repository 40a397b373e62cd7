//! The old paths of these items.

pub(crate) use selfstab_runtime::internal::{Act, Ending, Execution};

pub(crate) use crate::place::place;
