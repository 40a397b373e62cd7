//! The totals of any number of trials, in constant memory.

use std::cmp::Reverse;

use super::{Distribution, Trial};
use crate::Verdict;

const MAX_LISTED: usize = 10;

/// What a campaign found. The distributions cover the trials that passed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Summary {
    /// The trials that finished.
    pub trials: u64,
    /// Those that failed, time-outs included.
    pub failures: u64,
    /// Those that timed out.
    pub timeouts: u64,
    /// Those that [lost a wake-up](Verdict::LostWakeUp).
    pub lost_wake_ups: u64,
    /// Those that passed with no check to look at their values.
    pub unchecked: u64,
    /// Those that passed by staying legitimate for a window, which proves nothing beyond it.
    pub observed: u64,
    /// Those that passed, but with [a condition](Trial::unseen_conditions) that they never saw hold.
    pub with_unseen_conditions: u64,
    /// The faults that struck without waiting for stabilization.
    pub early_faults: u64,
    /// The time to the first stabilization.
    pub seconds: Distribution,
    /// The moves to the first stabilization.
    pub moves: Distribution,
    /// The rounds to the first stabilization. Only the simulator counts them.
    pub rounds: Distribution,
    /// The steps to the first stabilization, in the simulator alone: only it counts them exactly.
    pub steps: Distribution,
    /// The time to recover from each later fault.
    pub recovery_seconds: Distribution,
    /// The moves to recover from each later fault.
    pub recovery_moves: Distribution,
    /// The trial with the most moves to its first stabilization. A failure outranks any pass.
    pub worst: Option<Trial>,
    /// The first ten failures to be added.
    pub failed: Vec<Trial>,
}

impl Default for Summary {
    fn default() -> Self {
        Self {
            trials: 0,
            failures: 0,
            timeouts: 0,
            lost_wake_ups: 0,
            unchecked: 0,
            observed: 0,
            with_unseen_conditions: 0,
            early_faults: 0,
            seconds: Distribution::of_seconds(),
            moves: Distribution::of_counts(),
            rounds: Distribution::of_counts(),
            steps: Distribution::of_counts(),
            recovery_seconds: Distribution::of_seconds(),
            recovery_moves: Distribution::of_counts(),
            worst: None,
            failed: Vec::new(),
        }
    }
}

impl Summary {
    /// Counts `trial`. Adding the trials of all the shards gives the whole campaign's summary.
    pub fn add(&mut self, trial: &Trial) {
        self.trials += 1;
        self.early_faults += trial.early_faults.len() as u64;
        let rank = |trial: &Trial| (trial.failed(), trial.metrics.moves, Reverse(trial.number));
        if self.worst.as_ref().is_none_or(|worst| rank(trial) > rank(worst)) {
            self.worst = Some(trial.clone());
        }
        if trial.failed() {
            self.failures += 1;
            self.timeouts += u64::from(trial.verdict == Verdict::TimedOut);
            self.lost_wake_ups += u64::from(matches!(trial.verdict, Verdict::LostWakeUp(_)));
            if self.failed.len() < MAX_LISTED {
                self.failed.push(trial.clone());
            }
            return;
        }
        self.unchecked += u64::from(trial.unchecked);
        self.observed += u64::from(trial.window.is_some());
        self.with_unseen_conditions += u64::from(!trial.unseen_conditions.is_empty());
        self.seconds.add(trial.metrics.seconds);
        self.moves.add(trial.metrics.moves as f64);
        if let Some(rounds) = trial.metrics.rounds {
            self.rounds.add(rounds as f64);
            self.steps.add(trial.metrics.steps as f64);
        }
        for recovery in &trial.faults {
            self.recovery_seconds.add(recovery.metrics.seconds);
            self.recovery_moves.add(recovery.metrics.moves as f64);
        }
    }
}
