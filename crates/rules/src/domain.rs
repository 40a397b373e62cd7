//! Variables and their domains.

use std::fmt;
use std::ops::RangeInclusive;

use crate::term::NONE;

/// A variable of every register, or an input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    /// As declared.
    pub name: String,
    /// With its bounds computed for one network.
    pub domain: Domain,
    /// Whether it has a value for each link.
    pub per_link: bool,
}

impl Variable {
    /// Whether a register holds a sequence of numbers for it.
    pub(crate) fn is_sequence(&self) -> bool {
        self.per_link || matches!(self.domain, Domain::List { .. })
    }

    /// How many values it can have, at a processor with so many neighbours.
    pub(crate) fn count(&self, neighbours: usize) -> f64 {
        let size = self.domain.size(neighbours) as f64;
        match self.domain {
            Domain::List { max_length, .. } if size == 1.0 => max_length as f64 + 1.0,
            Domain::List { max_length, .. } => {
                (size.powi(max_length as i32 + 1) - 1.0) / (size - 1.0)
            }
            _ if self.per_link => size.powi(neighbours as i32),
            _ => size,
        }
    }
}

/// The values that a variable can have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Domain {
    /// From the first to the second, both included.
    Range(i64, i64),
    /// `false` and `true`.
    Boolean,
    /// These names.
    Enumeration(Vec<String>),
    /// `none`, and each of the processor's neighbours.
    Neighbour,
    /// Lists of integers.
    List {
        /// The least item.
        low: i64,
        /// The greatest item.
        high: i64,
        /// It is 0 if `low` is above `high`.
        max_length: usize,
    },
}

impl Domain {
    /// The numbers that stand for its values, or for a list's items, at a processor with so many
    /// neighbours. The first is the clean start.
    #[inline]
    pub(crate) fn numbers(&self, neighbours: usize) -> RangeInclusive<i64> {
        match self {
            Self::Range(low, high) | Self::List { low, high, .. } => *low..=*high,
            Self::Boolean => 0..=1,
            Self::Enumeration(names) => 0..=names.len() as i64 - 1,
            Self::Neighbour => NONE..=neighbours as i64 - 1,
        }
    }

    #[inline]
    pub(crate) fn first(&self) -> i64 {
        *self.numbers(0).start()
    }

    /// How many [numbers](Self::numbers) it has.
    pub(crate) fn size(&self, neighbours: usize) -> u128 {
        let numbers = self.numbers(neighbours);
        (i128::from(*numbers.end()) - i128::from(*numbers.start()) + 1).max(0) as u128
    }

    /// Why it does not hold this list, if it does not.
    pub(crate) fn list_fault(&self, items: &[i64]) -> Option<String> {
        let &Self::List { low, high, max_length } = self else {
            return Some("it is a list".into());
        };
        let outside = items.iter().find(|item| !(low..=high).contains(item));
        (outside.map(|item| format!("it has the item {item}"))).or_else(|| {
            (items.len() > max_length).then(|| format!("its length is {}", items.len()))
        })
    }
}

/// As a file declares it.
impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Range(low, high) => write!(f, "{low}..{high}"),
            Self::Boolean => f.write_str("bool"),
            Self::Enumeration(names) => write!(f, "{{{}}}", names.join(", ")),
            Self::Neighbour => f.write_str("neighbour"),
            Self::List { low, high, max_length } => write!(f, "list({low}..{high}, {max_length})"),
        }
    }
}
