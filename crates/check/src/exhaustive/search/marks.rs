//! What Tarjan's algorithm stores for each state: one word of 16 or 32 bits in each *lane*.

use crate::exhaustive::budget::{Halt, zeros};

/// A state's status in the search.
#[derive(Clone, Copy)]
pub(super) enum Mark<const LANES: usize> {
    Unvisited,
    /// Its component is unfinished, and it has this index on Tarjan's stack.
    Open(u32),
    /// Its component is finished, and has this label.
    Finished([u32; LANES]),
}

/// The storage for one lane of a mark. It holds 0 for an unvisited state, 1 more than the label
/// for a finished one, and `OPEN` plus the index for an open one.
pub(super) trait Word: Copy + Default + Into<u32> {
    /// The top bit.
    const OPEN: u32;

    fn truncate(number: u32) -> Self;
}

impl Word for u16 {
    const OPEN: u32 = 1 << 15;

    fn truncate(number: u32) -> Self {
        number as Self
    }
}

impl Word for u32 {
    const OPEN: u32 = 1 << 31;

    fn truncate(number: u32) -> Self {
        number
    }
}

pub(super) struct Marks<W, const LANES: usize>(Vec<[W; LANES]>);

impl<W: Word, const LANES: usize> Marks<W, LANES> {
    /// All states are unvisited.
    pub(super) fn new(states: u64) -> Result<Self, Halt> {
        zeros([W::default(); LANES], states).map(Self)
    }

    pub(super) fn bytes(states: u64) -> f64 {
        states as f64 * size_of::<[W; LANES]>() as f64
    }

    /// Whether a mark can hold this index, or a label with this number.
    #[inline(always)]
    pub(super) fn can_hold(number: u32) -> bool {
        number < W::OPEN - 1
    }

    #[inline(always)]
    pub(super) fn get(&self, state: u64) -> Mark<LANES> {
        let words = &self.0[state as usize];
        match words[0].into() {
            0 => Mark::Unvisited,
            first if first >= W::OPEN => Mark::Open(first - W::OPEN),
            _ => Mark::Finished(std::array::from_fn(|lane| words[lane].into() - 1)),
        }
    }

    #[inline(always)]
    pub(super) fn open(&mut self, state: u64, index: u32) {
        self.0[state as usize][0] = W::truncate(W::OPEN + index);
    }

    #[inline(always)]
    pub(super) fn finish(&mut self, state: u64, label: [u32; LANES]) {
        self.0[state as usize] = std::array::from_fn(|lane| W::truncate(label[lane] + 1));
    }
}
