//! The groups of flags that several commands share.

pub(crate) mod engine;
pub(crate) mod faults;
pub(crate) mod input;
pub(crate) mod network;
pub(crate) mod protocol;
pub(crate) mod values;

/// The words that reports use for the cost of a run, as `--help` explains them.
pub(crate) const TERMS: &str = "\
Terms:
  step        one read or one write of a register; in a composite model, a whole loop
  move        a write that changes the register
  loop        one pass through a processor's program: it reads its neighbours, then writes
  round       the shortest stretch of a run in which every processor gets a turn
  legitimate  the registers are as the protocol should leave them";
