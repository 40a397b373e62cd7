//! Percentiles and the mean of any number of values, in constant memory.

use std::fmt;

use hdrhistogram::Histogram;

const SIGNIFICANT_DIGITS: u8 = 3;

/// Larger values are counted as this one. It is 104 days in nanoseconds.
const MAX_TICKS: u64 = 1 << 53;

/// A sketch of many values. Its quantiles are at most 0.1% too high; the least value, the greatest
/// and counts up to 2,047 are exact.
#[derive(Clone)]
pub struct Distribution {
    /// Values are kept as whole numbers of ticks, this many to a unit.
    scale: f64,
    ticks: Histogram<u64>,
    min: u64,
    max: u64,
    /// The sums are integers, so that the order of the values cannot change the mean.
    sum: u128,
    /// This one wraps around. Only a difference is taken from it, which is far smaller.
    sum_of_squares: u128,
}

impl Distribution {
    pub(super) fn of_counts() -> Self {
        let ticks = Histogram::new(SIGNIFICANT_DIGITS).expect("it takes up to five digits");
        Self { scale: 1.0, ticks, min: u64::MAX, max: 0, sum: 0, sum_of_squares: 0 }
    }

    pub(super) fn of_seconds() -> Self {
        Self { scale: 1e9, ..Self::of_counts() }
    }

    pub(super) fn add(&mut self, value: f64) {
        let ticks = self.to_ticks(value);
        self.ticks.record(ticks).expect("the histogram grows to fit");
        (self.min, self.max) = (self.min.min(ticks), self.max.max(ticks));
        self.sum += u128::from(ticks);
        self.sum_of_squares = self.sum_of_squares.wrapping_add(u128::from(ticks).pow(2));
    }

    fn to_ticks(&self, value: f64) -> u64 {
        ((value * self.scale).round() as u64).min(MAX_TICKS)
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
        let ticks = || self.ticks.value_at_quantile(share).clamp(self.min, self.max);
        (self.count() > 0).then(|| ticks() as f64 / self.scale)
    }

    /// The mean, or `None` if there are no values.
    pub fn mean(&self) -> Option<f64> {
        (self.count() > 0).then(|| self.sum as f64 / self.count() as f64 / self.scale)
    }

    /// Half the width of the 95% confidence interval of the [mean](Self::mean), by Student's t.
    /// `None` if there are fewer than two values.
    pub fn margin_of_error(&self) -> Option<f64> {
        let count = self.count();
        let degrees = count.checked_sub(1).filter(|&degrees| degrees > 0)?;
        let variance = self.squared_deviations() / degrees as f64;
        Some(student_t(degrees) * (variance / count as f64).sqrt() / self.scale)
    }

    /// The sum of the squared distances from the mean. It is first taken from the mean's integer
    /// part, which is exact, so that large values that lie close together lose no precision.
    fn squared_deviations(&self) -> f64 {
        let count = u128::from(self.count());
        let (quotient, remainder) = (self.sum / count, self.sum % count);
        let offset = quotient.wrapping_mul(self.sum + remainder);
        self.sum_of_squares.wrapping_sub(offset) as f64 - remainder.pow(2) as f64 / count as f64
    }
}

/// The 97.5th percentile of Student's t distribution, to within 0.1%.
fn student_t(degrees: u64) -> f64 {
    const SMALL: [f64; 5] = [12.706, 4.303, 3.182, 2.776, 2.571];
    // The Cornish-Fisher expansion around the normal distribution, in powers of 1/degrees.
    const SERIES: [f64; 4] = [1.959_964, 2.372_271, 2.822_499, 2.555_850];
    match degrees {
        1..=5 => SMALL[degrees as usize - 1],
        _ => SERIES.iter().rev().fold(0.0, |sum, term| sum / degrees as f64 + term),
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
    fn the_confidence_interval_is_students_also_far_from_zero() {
        for offset in [0.0, 4e15] {
            let mut counts = Distribution::of_counts();
            counts.add(offset + 2.0);
            assert_eq!((counts.mean(), counts.margin_of_error()), (Some(offset + 2.0), None));
            [4.0, 4.0, 4.0, 5.0, 5.0, 7.0, 10.0].into_iter().for_each(|it| counts.add(offset + it));
            assert_eq!(counts.mean(), Some(offset + 5.125));
            // The variance is 40.875 / 7, and t is 2.3646 for 7 degrees of freedom.
            let expected = 2.3646 * (40.875f64 / 7.0 / 8.0).sqrt();
            assert!((counts.margin_of_error().unwrap() / expected - 1.0).abs() < 0.001);
        }
    }

    #[test]
    fn absurd_values_from_a_file_are_clamped() {
        let mut seconds = Distribution::of_seconds();
        [-1.0, 0.25, 1e300].into_iter().for_each(|value| seconds.add(value));
        assert_eq!((seconds.count(), seconds.quantile(0.0)), (3, Some(0.0)));
    }
}
