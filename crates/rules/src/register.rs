//! A processor's variables, as numbers.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// This many numbers need no allocation.
const INLINE: usize = 4;

/// A number for each variable, in the order of their declarations: an integer itself, 0 or 1 for
/// a boolean, a place in its enumeration, or a place among the processor's distinct neighbours
/// in port order, with -1 for `none`. A list or a per-link variable has its length there, and its
/// numbers follow those of all the variables.
///
/// The default is what a link that is down reads as, and is no processor's register. Recordings
/// store a register as a list of its numbers, or null for the default, and store its hash.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Register {
    /// One more than the count of its numbers, or 0 in the default.
    extent: u32,
    head: [i64; INLINE],
    tail: Option<Arc<[i64]>>,
}

impl Register {
    #[inline]
    pub(crate) fn is_down(&self) -> bool {
        self.extent == 0
    }

    #[inline]
    pub(crate) fn get(&self, variable: usize) -> i64 {
        match self.head.get(variable) {
            Some(&value) => value,
            None => *self.tail.as_ref().and_then(|tail| tail.get(variable - INLINE)).unwrap_or(&0),
        }
    }

    #[inline]
    pub(crate) fn set(&mut self, variable: usize, value: i64) {
        if variable < INLINE {
            self.head[variable] = value;
        } else if let Some(tail) = &mut self.tail {
            Arc::make_mut(tail)[variable - INLINE] = value;
        }
    }

    /// Takes the values of `other`, and keeps its own allocation if it can.
    pub(crate) fn reset_to(&mut self, other: &Self) {
        if self.extent != other.extent {
            return self.clone_from(other);
        }
        for (variable, number) in other.numbers().enumerate() {
            if self.get(variable) != number {
                self.set(variable, number);
            }
        }
    }

    pub(crate) fn numbers(&self) -> impl ExactSizeIterator<Item = i64> {
        (0..self.extent.saturating_sub(1) as usize).map(|variable| self.get(variable))
    }
}

/// Where the registers of one protocol keep their sequences: the lists and per-link variables.
///
/// A per-link variable holds each link's distance from the first value of its domain, in the order
/// of the slots, and leaves out trailing zeros. So one clean register suits every degree.
#[derive(Debug, Default)]
pub(crate) struct SequenceLayout {
    /// The variables that are sequences, in order.
    variables: Vec<usize>,
    /// How many numbers come before the first sequence.
    start: usize,
}

impl SequenceLayout {
    pub(crate) fn new(variables: Vec<usize>, variable_count: usize) -> Self {
        // Padding keeps every sequence in the tail, where it is one slice.
        let start = if variables.is_empty() { variable_count } else { variable_count.max(INLINE) };
        Self { variables, start }
    }

    /// A register with these numbers for its variables, and with every sequence empty.
    pub(crate) fn register(&self, numbers: impl Iterator<Item = i64>) -> Register {
        numbers.chain(std::iter::repeat(0)).take(self.start).collect()
    }

    /// Whether the lengths in `register` agree with its size, and its padding is zero.
    pub(crate) fn is_well_formed(&self, register: &Register, variable_count: usize) -> bool {
        let mut lengths = self.variables.iter().map(|&variable| register.get(variable) as usize);
        lengths.try_fold(self.start + 1, usize::checked_add) == Some(register.extent as usize)
            && (variable_count..self.start).all(|padding| register.get(padding) == 0)
    }

    #[inline]
    fn range_in_tail(&self, register: &Register, variable: usize) -> Range<usize> {
        let earlier = self.variables.iter().take_while(|&&other| other < variable);
        let start = earlier.fold(self.start - INLINE, |at, &it| at + register.get(it) as usize);
        start..start + register.get(variable) as usize
    }

    #[inline]
    pub(crate) fn get<'r>(&self, register: &'r Register, variable: usize) -> &'r [i64] {
        let tail = register.tail.as_deref().unwrap_or_default();
        tail.get(self.range_in_tail(register, variable)).unwrap_or_default()
    }

    pub(crate) fn set(&self, register: &mut Register, variable: usize, numbers: &[i64]) {
        let old = self.range_in_tail(register, variable);
        let tail = register.tail.as_deref().unwrap_or_default();
        let tail: Arc<[i64]> =
            tail[..old.start].iter().chain(numbers).chain(&tail[old.end..]).copied().collect();
        register.extent = (1 + INLINE + tail.len()) as u32;
        register.tail = (!tail.is_empty()).then_some(tail);
        register.set(variable, numbers.len() as i64);
    }

    /// As [`Self::set`], for a per-link variable.
    pub(crate) fn set_links(&self, register: &mut Register, variable: usize, offsets: &[i64]) {
        let length = offsets.iter().rposition(|&offset| offset != 0).map_or(0, |last| last + 1);
        self.set(register, variable, &offsets[..length]);
    }
}

impl FromIterator<i64> for Register {
    fn from_iter<I: IntoIterator<Item = i64>>(numbers: I) -> Self {
        let (mut register, mut tail) = (Self { extent: 1, ..Self::default() }, Vec::new());
        for (variable, number) in numbers.into_iter().enumerate() {
            match register.head.get_mut(variable) {
                Some(inline) => *inline = number,
                None => tail.push(number),
            }
            register.extent += 1;
        }
        register.tail = (!tail.is_empty()).then(|| tail.into());
        register
    }
}

/// Written out word by word, because recordings store the result and a derived hash may change.
impl Hash for Register {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u32(self.extent);
        self.numbers().for_each(|number| state.write_u64(number as u64));
    }
}

impl fmt::Debug for Register {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_down() {
            f.write_str("down")
        } else {
            f.debug_list().entries(self.numbers()).finish()
        }
    }
}

impl Serialize for Register {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (!self.is_down()).then(|| self.numbers().collect::<Vec<_>>()).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Register {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Option::<Vec<i64>>::deserialize(deserializer)?
            .map_or_else(Self::default, Self::from_iter))
    }
}
