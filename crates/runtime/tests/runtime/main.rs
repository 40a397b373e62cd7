//! The runtime through its public API: every protocol on every engine.

#[path = "../../../graph/tests/support/brute_force.rs"]
mod brute_force;
mod campaigns;
mod exhaustive;
mod faults;
mod freeze;
mod ids_and_dice;
mod layers;
mod live;
mod models;
mod pool;
mod properties;
mod replay;
mod scripts;
mod simulator;
mod support;
mod textbook;
mod verdicts;
mod wake_ups;
mod windows;
