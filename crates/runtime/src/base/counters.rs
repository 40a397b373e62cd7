//! Counts of work, kept by each thread for itself and summed by the monitor.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crossbeam::utils::CachePadded;
use selfstab_protocol::Flow;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Counters {
    pub steps: u64,
    pub moves: u64,
    pub loops: u64,
    /// When the last move was made, in nanoseconds on the run's clock.
    pub last_move: u64,
    /// The largest register that a move has written.
    pub peak_bits: u64,
}

impl Counters {
    #[inline(always)]
    pub(crate) fn count_step(&mut self, flow: Flow) {
        self.steps += 1;
        self.loops += u64::from(flow == Flow::EndLoop);
    }

    /// The work done after `base`.
    pub(crate) fn since(&self, base: &Self) -> Self {
        let (steps, loops) = (self.steps - base.steps, self.loops - base.loops);
        Self { steps, moves: self.moves - base.moves, loops, ..*self }
    }
}

/// One thread's counters, where others can read them. They have a cache line to themselves.
///
/// Relaxed accesses suffice: a thread publishes its counters before it confirms a loop, so the
/// confirmation's own ordering carries it to the monitor. Nothing else depends on these counts,
/// which is why they do not go through `sync`.
#[derive(Default)]
pub(crate) struct SharedCounters(CachePadded<[AtomicU64; 5]>);

impl SharedCounters {
    #[inline]
    pub(crate) fn store(&self, counters: &Counters) {
        let Counters { steps, moves, loops, last_move, peak_bits } = *counters;
        for (cell, value) in self.0.iter().zip([steps, moves, loops, last_move, peak_bits]) {
            cell.store(value, Relaxed);
        }
    }

    pub(crate) fn sum(all_counters: &[Self]) -> Counters {
        all_counters.iter().fold(Counters::default(), |sum, thread| {
            let [steps, moves, loops, last_move, peak_bits] =
                thread.0.each_ref().map(|cell| cell.load(Relaxed));
            Counters {
                steps: sum.steps + steps,
                moves: sum.moves + moves,
                loops: sum.loops + loops,
                last_move: sum.last_move.max(last_move),
                peak_bits: sum.peak_bits.max(peak_bits),
            }
        })
    }
}
