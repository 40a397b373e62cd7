//! A set of states, with one bit for each.

use std::iter::successors;

use super::budget::{Halt, zeros};

#[derive(Clone, PartialEq)]
pub(crate) struct StateSet {
    words: Vec<u64>,
    size: u64,
}

impl StateSet {
    /// An empty set of the states below `size`.
    pub(crate) fn new(size: u64) -> Result<Self, Halt> {
        Ok(Self { words: zeros(0, size.div_ceil(64))?, size })
    }

    /// The memory that a set of the states below `size` takes.
    pub(crate) fn bytes(size: u64) -> f64 {
        size as f64 / 8.0
    }

    /// How many states there are, in the set or not.
    pub(crate) fn size(&self) -> u64 {
        self.size
    }

    #[inline(always)]
    pub(crate) fn contains(&self, state: u64) -> bool {
        self.words[(state / 64) as usize] >> (state % 64) & 1 == 1
    }

    #[inline(always)]
    pub(crate) fn insert(&mut self, state: u64) {
        self.words[(state / 64) as usize] |= 1 << (state % 64);
    }

    #[inline(always)]
    pub(crate) fn remove(&mut self, state: u64) {
        self.words[(state / 64) as usize] &= !(1 << (state % 64));
    }

    /// The members, in ascending order.
    pub(crate) fn iter(&self) -> impl Iterator<Item = u64> {
        let nonzero = |word: u64| (word != 0).then_some(word);
        let words = self.words.iter().enumerate().filter(|(_, word)| **word != 0);
        words.flat_map(move |(index, &word)| {
            let without_lowest_bit = move |word: &u64| nonzero(word & (word - 1));
            successors(Some(word), without_lowest_bit)
                .map(move |word| 64 * index as u64 + u64::from(word.trailing_zeros()))
        })
    }

    pub(crate) fn len(&self) -> u64 {
        self.words.iter().map(|word| u64::from(word.count_ones())).sum()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.words.iter().all(|&word| word == 0)
    }

    pub(crate) fn complement(&self) -> Self {
        let words = self.words.iter().map(|word| !word).collect();
        let mut complement = Self { words, size: self.size };
        (self.size..self.size.next_multiple_of(64)).for_each(|past| complement.remove(past));
        complement
    }

    /// The bits, for threads that each fill a part. Bit `b` of word `w` is the state `64 * w + b`.
    pub(crate) fn words_mut(&mut self) -> &mut [u64] {
        &mut self.words
    }
}
