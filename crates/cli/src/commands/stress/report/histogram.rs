//! A few bins for counts that may span orders of magnitude.

use selfstab_runtime::campaign::Distribution;
use serde::Serialize;

const MOST_BINS: u32 = 8;

/// The trials whose count lies between `from` and `to`, both included.
#[derive(Serialize)]
pub(super) struct Bin {
    pub from: u64,
    pub to: u64,
    pub trials: u64,
}

/// Bins from the least count to the greatest, whose ends grow by a constant factor.
pub(super) fn bins(counts: &Distribution) -> Vec<Bin> {
    let Some((least, most)) = counts.quantile(0.0).zip(counts.quantile(1.0)) else {
        return Vec::new();
    };
    let base = least.max(1.0);
    let end = |bin| base * (most / base).powf(f64::from(bin) / f64::from(MOST_BINS));
    let mut ends: Vec<_> = (1..MOST_BINS).map(end).chain([most]).map(|end| end as u64).collect();
    ends.dedup();
    let (mut from, mut below) = (least as u64, 0);
    let bin = |to: u64| {
        let bin = Bin { from, to, trials: counts.count_up_to(to as f64) - below };
        (from, below) = (to + 1, below + bin.trials);
        bin
    };
    ends.into_iter().map(bin).collect()
}
