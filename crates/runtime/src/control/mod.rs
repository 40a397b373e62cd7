//! The monitor, the faults and the course of a run. Nothing here writes a register.

pub(crate) mod coordinator;
pub(crate) mod fault_injector;
pub(crate) mod fault_plan;
pub(crate) mod live_observer;
pub(crate) mod monitor;
mod reach;
pub(crate) mod run_goal;
pub(crate) mod window;
pub(crate) mod window_checker;
