//! The value of a fold over the nodes, kept up to date as single members change.

use std::collections::{BTreeMap, BTreeSet};

use crate::syntax::tree::Arithmetic;
use crate::term::Reduction;

/// What one member gave.
#[derive(Clone, Copy)]
pub(super) enum Contribution {
    /// The filter left it out, or it has not been evaluated.
    Nothing,
    Value(i64),
    Error,
}

pub(super) enum Summary {
    Value(i64),
    /// No member passed the filter.
    Empty,
    /// Only evaluating the fold in order can tell, as it may meet an error.
    Unknown,
}

pub(super) struct Aggregate {
    reduction: Reduction,
    members: Vec<Contribution>,
    /// The members at which the fold would stop: by an error, or as `all` and `any` do.
    stops: BTreeSet<u32>,
    sum: i128,
    /// The sum of the absolute values. While it fits 64 bits, no partial sum can overflow.
    magnitude: i128,
    /// For `min` and `max`, how often each value occurs.
    counts: BTreeMap<i64, i32>,
}

impl Aggregate {
    pub(super) fn new(reduction: Reduction, members: usize) -> Self {
        Self {
            reduction,
            members: vec![Contribution::Nothing; members],
            stops: BTreeSet::new(),
            sum: 0,
            magnitude: 0,
            counts: BTreeMap::new(),
        }
    }

    /// Whether the fold stops before it comes to `member`.
    pub(super) fn stops_before(&self, member: u32) -> bool {
        self.stops.first().is_some_and(|&stop| stop < member)
    }

    pub(super) fn set(&mut self, member: u32, new: Contribution) {
        let old = std::mem::replace(&mut self.members[member as usize], new);
        self.count(old, -1);
        self.count(new, 1);
        match new {
            Contribution::Error => self.stops.insert(member),
            Contribution::Value(value) if self.reduction == Reduction::Until(value) => {
                self.stops.insert(member)
            }
            _ => self.stops.remove(&member),
        };
    }

    fn count(&mut self, contribution: Contribution, times: i32) {
        let (Contribution::Value(value), Reduction::Combine(step)) = (contribution, self.reduction)
        else {
            return;
        };
        if step == Arithmetic::Add {
            self.sum += i128::from(value) * i128::from(times);
            self.magnitude += i128::from(value).abs() * i128::from(times);
            return;
        }
        let count = self.counts.entry(value).or_default();
        *count += times;
        if *count == 0 {
            self.counts.remove(&value);
        }
    }

    /// Every member up to the first stop must be up to date.
    pub(super) fn summary(&self) -> Summary {
        let extreme =
            |entry: Option<(&i64, _)>| entry.map_or(Summary::Empty, |it| Summary::Value(*it.0));
        match (self.stops.first().map(|&stop| self.members[stop as usize]), self.reduction) {
            (Some(Contribution::Value(value)), _) => Summary::Value(value),
            (Some(_), _) => Summary::Unknown,
            (None, Reduction::Until(stop)) => Summary::Value(stop ^ 1),
            (None, Reduction::Combine(Arithmetic::Min)) => extreme(self.counts.first_key_value()),
            (None, Reduction::Combine(Arithmetic::Max)) => extreme(self.counts.last_key_value()),
            (None, _) if self.magnitude <= i64::MAX.into() => Summary::Value(self.sum as i64),
            (None, _) => Summary::Unknown,
        }
    }
}
