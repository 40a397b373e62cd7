//! A few bins for counts that may span orders of magnitude.

use selfstab_runtime::campaign::Distribution;
use serde::Serialize;

const MAX_BINS: u32 = 8;

/// The trials whose count lies between `from` and `to`, both included.
#[derive(Serialize)]
pub(super) struct Bin {
    pub from: u64,
    pub to: u64,
    pub trials: u64,
}

/// Bins from the least count to the greatest, whose ends grow by a constant factor.
pub(super) fn bins(counts: &Distribution) -> Vec<Bin> {
    let Some((min, max)) = counts.quantile(0.0).zip(counts.quantile(1.0)) else {
        return Vec::new();
    };
    let base = min.max(1.0);
    let end = |bin| base * (max / base).powf(f64::from(bin) / f64::from(MAX_BINS));
    let mut ends: Vec<_> = (1..MAX_BINS).map(end).chain([max]).map(|end| end as u64).collect();
    ends.dedup();
    let (mut from, mut below) = (min as u64, 0);
    let bin = |to: u64| {
        let bin = Bin { from, to, trials: counts.count_up_to(to as f64) - below };
        (from, below) = (to + 1, below + bin.trials);
        bin
    };
    ends.into_iter().map(bin).collect()
}
