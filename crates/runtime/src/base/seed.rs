//! Independent random streams from one seed.

use rand::{RngCore, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// What a stream is for. The numbers are part of what a seed means.
#[derive(Clone, Copy)]
pub(crate) enum Stream {
    Start = 1,
    Victims = 2,
    Corruption = 3,
    Daemon = 4,
    Jitter = 5,
    Timing = 6,
    Trial = 7,
    Choice = 8,
    Dice = 9,
    Inputs = 10,
}

/// The seed of the `index`th stream of its kind.
pub(crate) fn derive(seed: u64, stream: Stream, index: u64) -> u64 {
    let scramble = |seed| Pcg64Mcg::seed_from_u64(seed).next_u64();
    scramble(scramble(seed) ^ (stream as u64) << 56 ^ index)
}

pub(crate) fn rng(seed: u64, stream: Stream, index: u64) -> Pcg64Mcg {
    Pcg64Mcg::seed_from_u64(derive(seed, stream, index))
}
