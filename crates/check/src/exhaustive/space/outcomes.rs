//! The outcomes of one loop, and the probability distributions that they form.

use itertools::Itertools;

/// One way in which a loop moves.
pub(super) struct Outcome {
    /// Outcomes with the same number follow from the same choice of the daemon.
    pub choice: usize,
    /// What it adds to the configuration's number.
    pub delta: i64,
    pub probability: f64,
}

/// For each choice, the probability of each delta. Choices that are alike count once.
pub(super) fn distributions(outcomes: &[Outcome]) -> Vec<Vec<(i64, f64)>> {
    let distribution = |outcomes: &[Outcome]| {
        let by_delta = Vec::from_iter(outcomes.iter().sorted_by_key(|outcome| outcome.delta));
        let merge = |same: &[&Outcome]| (same[0].delta, total_probability(same));
        by_delta.chunk_by(|a, b| a.delta == b.delta).map(merge).collect()
    };
    let mut choices: Vec<Vec<_>> =
        outcomes.chunk_by(|a, b| a.choice == b.choice).map(distribution).collect();
    choices.sort_by(|a, b| a.partial_cmp(b).expect("a probability is a number"));
    choices.dedup();
    choices
}

/// Kahan's compensated sum. The error bound on expected times allows only a few roundings, and one
/// draw can have thousands of outcomes that write the same.
fn total_probability(outcomes: &[&Outcome]) -> f64 {
    let (mut sum, mut lost) = (0.0, 0.0);
    for outcome in outcomes {
        let term = outcome.probability - lost;
        let next = sum + term;
        (sum, lost) = (next, (next - sum) - term);
    }
    sum
}
