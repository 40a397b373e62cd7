//! An axis fitted to its data, with ticks at round numbers.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use crate::text;

/// The share of an axis left free at each end, so that no marker is cut.
const PADDING: f64 = 0.04;

/// Replaces the scales of plotters, which need a range that is neither empty nor a single value.
#[derive(Clone)]
pub(super) struct Scale {
    log: bool,
    /// The ends of the axis, as exponents of ten when `log` is set.
    ends: [f64; 2],
    ticks: Vec<f64>,
}

impl Scale {
    /// Whether `value` has a place on an axis of this kind.
    pub(super) fn admits(log: bool, value: f64) -> bool {
        value.abs() < 1e300 && (!log || value > 1e-300)
    }

    /// An axis that holds all of `values`. A linear one also holds zero.
    pub(super) fn fit(log: bool, values: impl Iterator<Item = f64> + Clone) -> Self {
        let min = values.clone().reduce(f64::min).unwrap_or(1.0);
        let max = values.reduce(f64::max).unwrap_or(1.0);
        let (ticks, [low, high]) = if log {
            let ticks = log_ticks(min, max);
            let ends = [ticks[0].log10(), ticks[ticks.len() - 1].log10()];
            (ticks, ends)
        } else {
            let ticks = linear_ticks(min.min(0.0), max.max(0.0));
            let ends = [ticks[0], ticks[ticks.len() - 1]];
            (ticks, ends)
        };
        let padding = PADDING * (high - low);
        Self { log, ends: [low - padding, high + padding], ticks }
    }
}

/// Two or more evenly spaced round numbers, from at most `min` to at least `max`.
fn linear_ticks(min: f64, max: f64) -> Vec<f64> {
    let max = if max - min > 1e-300 { max } else { min + 1.0 };
    let rough = (max - min) / 6.0;
    let power = 10f64.powf(rough.log10().floor());
    let step = [1.0, 2.0, 5.0].into_iter().find(|digit| digit * power >= rough).unwrap_or(10.0);
    let step = step * power;
    let (first, last) = ((min / step).floor() as i32, (max / step).ceil() as i32);
    (first..=last).map(|tick| f64::from(tick) * step).collect()
}

/// Two or more round numbers around the data: 1, 2, 5, 10 over a short span, else powers of ten.
fn log_ticks(min: f64, max: f64) -> Vec<f64> {
    let (min, max) = if max > 1.01 * min { (min, max) } else { (min / 2.0, max * 2.0) };
    let (first, last) = (min.log10().floor() as i32, max.log10().ceil() as i32);
    let digits: &[f64] = if max / min < 500.0 { &[1.0, 2.0, 5.0] } else { &[1.0] };
    let stride = (last - first) / 9 + 1;
    let powers = (first..last + stride).step_by(stride as usize);
    let powers = powers.map(|exponent| 10f64.powi(exponent.min(f64::MAX_10_EXP)));
    let all: Vec<f64> = powers.flat_map(|power| digits.iter().map(move |d| d * power)).collect();
    let from = all.iter().rposition(|&tick| tick <= min).unwrap_or(0);
    let to = all.iter().position(|&tick| tick >= max).unwrap_or(all.len() - 1);
    all[from..=to].to_vec()
}

impl Ranged for Scale {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        let place = if self.log { value.log10() } else { *value };
        let share = (place - self.ends[0]) / (self.ends[1] - self.ends[0]);
        from + (share * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() { Vec::new() } else { self.ticks.clone() }
    }

    fn range(&self) -> Range<f64> {
        let [low, high] = self.ends.map(|end| if self.log { 10f64.powf(end) } else { end });
        low..high
    }
}

impl ValueFormatter<f64> for Scale {
    fn format(value: &f64) -> String {
        let trim = |digits: &str| digits.trim_end_matches('0').trim_end_matches('.').to_owned();
        let (sign, size) = (if *value < 0.0 { "−" } else { "" }, value.abs());
        let digits = match size {
            0.0 => "0".to_owned(),
            0.99e-4..1e3 => trim(&format!("{size:.6}")),
            1e3..1e6 => text::grouped(size.round() as usize),
            1e6..1e9 => trim(&format!("{:.2}", size / 1e6)) + "M",
            _ => format!("{size:.1e}").replace(".0e", "e"),
        };
        format!("{sign}{digits}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(log: bool, values: &[f64]) -> String {
        let ticks = Scale::fit(log, values.iter().copied()).ticks;
        ticks.iter().map(Scale::format).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_are_round_and_enclose_the_data() {
        assert_eq!(labels(false, &[3.0, 47.0]), "0 10 20 30 40 50");
        assert_eq!(labels(false, &[-0.1, 0.3]), "−0.1 0 0.1 0.2 0.3");
        assert_eq!(labels(true, &[16.0, 1024.0]), "10 20 50 100 200 500 1,000 2,000");
        assert_eq!(labels(true, &[2e-5, 0.5]), "1e-5 0.0001 0.001 0.01 0.1 1");
        assert_eq!(labels(true, &[2e4, 3e7]), "10,000 100,000 1M 10M 100M");
    }

    #[test]
    fn one_value_or_none_still_spans_an_axis() {
        assert_eq!(labels(true, &[10.0]), "5 10 20");
        assert_eq!(labels(true, &[]), "0.5 1 2");
        assert_eq!(labels(false, &[0.0]), "0 0.2 0.4 0.6 0.8 1");
    }
}
