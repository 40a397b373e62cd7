//! How much each node counts when a loss cuts it off.

use crate::NodeId;
use crate::wording::grouped;

/// Weights keep this many significant digits of their total, which a spreadsheet can hold too.
/// Whole numbers keep as many as an `f64` holds exactly.
const DIGITS: f64 = 13.0;
const WHOLE_DIGITS: f64 = 15.0;

/// A weight for each node, in fixed point, so that sums are exact and equal pieces tie.
#[derive(Clone, Debug)]
pub struct Weights {
    /// What is counted, such as `customers`.
    pub name: String,
    units: Vec<u64>,
    /// A unit is 10 to the power of minus this.
    decimals: i32,
}

impl Weights {
    /// `values` has a finite number, 0 or more, for each node.
    pub fn new(name: &str, values: &[f64]) -> Self {
        let fraction = |value: &f64| value.to_string().split_once('.').map_or(0, |it| it.1.len());
        let written = values.iter().filter(|it| it.fract() != 0.0).map(fraction).max().unwrap_or(0);
        // Dividing first keeps the sum finite.
        let total: f64 = values.iter().map(|value| value / 1e9).sum();
        let total_digits = total.log10() + 9.0;
        let room = (DIGITS - total_digits).max((WHOLE_DIGITS - total_digits).min(0.0));
        let decimals = room.min(written.min(300) as f64).floor() as i32;
        let units = values.iter().map(|&value| shifted(value, decimals).round() as u64);
        Self { name: name.to_owned(), units: units.collect(), decimals }
    }

    /// The weight of `node`, in units.
    pub fn of(&self, node: NodeId) -> u64 {
        self.units[node.index()]
    }
}

/// `value` times 10 to this `power`. Changing the decimal exponent rounds only once, where `powi`
/// has an error that depends on the platform and on the optimizer.
fn shifted(value: f64, power: i32) -> f64 {
    if power == 0 {
        return value;
    }
    format!("{value}e{power}").parse().expect("a finite number is written without an exponent")
}

/// A number of nodes or a sum of weights. `{}` gives the plain number, and `{:#}` groups its digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Amount {
    units: u64,
    decimals: i32,
}

impl Amount {
    /// `units` counts nodes if there are no `weights`.
    pub fn new(units: u64, weights: Option<&Weights>) -> Self {
        Self { units, decimals: weights.map_or(0, |weights| weights.decimals) }
    }

    /// The amount, if it is a whole number that fits.
    pub fn whole(self) -> Option<u64> {
        let scale = 10u64.checked_pow(self.decimals.unsigned_abs())?;
        match self.decimals {
            ..=0 => self.units.checked_mul(scale),
            _ => self.units.is_multiple_of(scale).then_some(self.units / scale),
        }
    }

    /// The nearest `f64`.
    pub fn value(self) -> f64 {
        shifted(self.units as f64, -self.decimals)
    }
}

impl std::fmt::Display for Amount {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let text = self.whole().map_or_else(|| self.value().to_string(), |it| it.to_string());
        let (whole, fraction) = text.split_at(text.find('.').unwrap_or(text.len()));
        match whole.parse::<u64>() {
            Ok(whole) if f.alternate() => write!(f, "{}{fraction}", grouped(whole)),
            _ => f.write_str(&text),
        }
    }
}

/// The weight of `node` in units, or 1 if there are no weights.
pub(super) fn weight_of(weights: Option<&Weights>, node: NodeId) -> u64 {
    weights.map_or(1, |weights| weights.of(node))
}
