//! Percentiles of any number of values, in constant memory.

use std::fmt;

use hdrhistogram::Histogram;

const SIGNIFICANT_DIGITS: u8 = 3;

/// Larger values are counted as this one. It is 104 days in nanoseconds.
const MOST_TICKS: u64 = 1 << 53;

/// A sketch of many values. Its quantiles are at most 0.1% too high; the least value, the greatest
/// and counts up to 2,047 are exact.
#[derive(Clone)]
pub struct Distribution {
    /// Values are kept as whole numbers of ticks, this many to a unit.
    scale: f64,
    ticks: Histogram<u64>,
    least: u64,
    most: u64,
}

impl Distribution {
    pub(super) fn of_counts() -> Self {
        let ticks = Histogram::new(SIGNIFICANT_DIGITS).expect("it takes up to five digits");
        Self { scale: 1.0, ticks, least: u64::MAX, most: 0 }
    }

    pub(super) fn of_seconds() -> Self {
        Self { scale: 1e9, ..Self::of_counts() }
    }

    pub(super) fn add(&mut self, value: f64) {
        let ticks = self.to_ticks(value);
        self.ticks.record(ticks).expect("the histogram grows to fit");
        (self.least, self.most) = (self.least.min(ticks), self.most.max(ticks));
    }

    fn to_ticks(&self, value: f64) -> u64 {
        ((value * self.scale).round() as u64).min(MOST_TICKS)
    }

    /// How many values there are.
    pub fn count(&self) -> u64 {
        self.ticks.len()
    }

    /// How many values are at most `limit`, or up to 0.1% above it.
    pub fn count_up_to(&self, limit: f64) -> u64 {
        self.ticks.count_between(0, self.to_ticks(limit))
    }

    /// The least value that this share of the values, from 0 to 1, do not exceed. `None` if there
    /// are no values.
    pub fn quantile(&self, share: f64) -> Option<f64> {
        let ticks = || self.ticks.value_at_quantile(share).clamp(self.least, self.most);
        (self.count() > 0).then(|| ticks() as f64 / self.scale)
    }
}

impl fmt::Debug for Distribution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Distribution").field("count", &self.count()))
            .field("median", &self.quantile(0.5))
            .field("max", &self.quantile(1.0))
            .finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_keep_their_stated_precision() {
        let mut counts = Distribution::of_counts();
        assert_eq!(counts.quantile(0.5), None);
        let value = |rank: u32| f64::from(rank).powi(3) + 4100.0;
        (1..=1024).for_each(|rank| counts.add(value(rank)));
        for rank in 1..=1024 {
            let error = counts.quantile(f64::from(rank) / 1024.0).unwrap() / value(rank);
            assert!((1.0..=1.001).contains(&error), "rank {rank}: {error}");
        }
        assert_eq!(counts.quantile(0.0), Some(value(1)));
        assert_eq!(counts.quantile(1.0), Some(value(1024)));
        assert_eq!(counts.count_up_to(value(100)), 100);
    }

    #[test]
    fn absurd_values_from_a_file_are_clamped() {
        let mut seconds = Distribution::of_seconds();
        [-1.0, 0.25, 1e300].into_iter().for_each(|value| seconds.add(value));
        assert_eq!((seconds.count(), seconds.quantile(0.0)), (3, Some(0.0)));
    }
}
