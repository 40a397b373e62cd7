//! The pool's daemon: which processors run next.
//!
//! A woken processor waits with a [`Priority`]. A *pass* serves one priority in its own order, as
//! a series of *waves* whose members may run side by side.
//!
//! The good orders are unfair, so two rules bound them. A processor runs at most once in a pass,
//! and a priority that has been passed over [`MAX_SKIPS`] times goes next. So from a processor's
//! wake-up to its visit, no other gets more than [`MAX_VISITS_AHEAD`] visits.

use std::cmp::Reverse;

use selfstab_graph::NodeId;

use super::priority::Priority;

const MAX_SKIPS: u32 = 16;

/// The pass under way, the passes that may skip a priority, and one for each priority that is
/// overdue too, the processor's own included.
#[cfg_attr(not(test), expect(dead_code, reason = "the tests hold the run queue to it"))]
pub(crate) const MAX_VISITS_AHEAD: u32 = 1 + MAX_SKIPS + Priority::ALL.len() as u32;

#[derive(Clone, Copy, Default)]
struct Slot {
    /// The most urgent priority that the processor has been woken with since its last visit.
    due: Option<Priority>,
    /// Its register's depth after that visit.
    depth: u32,
    /// The pass of that visit.
    pass: u64,
}

/// Who waits for a priority's next pass.
#[derive(Default)]
struct Waiting {
    nodes: Vec<NodeId>,
    /// How many passes have begun since the first of them was woken.
    passes: u32,
}

/// Lists may hold stale and repeated entries; the slots say which count.
pub(crate) struct RunQueue {
    slots: Vec<Slot>,
    priorities: [Waiting; Priority::ALL.len()],
    pass: u64,
    serving: Option<Priority>,
    /// NextStep in the current pass.
    front: Vec<NodeId>,
    /// The rest of an inward or outward pass, with the highest rank last.
    ranked: Vec<(u32, NodeId)>,
}

impl RunQueue {
    pub(crate) fn new(nodes: usize) -> Self {
        Self {
            slots: vec![Slot::default(); nodes],
            priorities: Default::default(),
            pass: 0,
            serving: None,
            front: Vec::new(),
            ranked: Vec::new(),
        }
    }

    #[inline]
    pub(crate) fn wake(&mut self, node: NodeId, priority: Priority) {
        let slot = &mut self.slots[node.index()];
        let listed = slot.due.is_some_and(|due| due <= priority);
        if !listed {
            slot.due = Some(priority);
        }
        if self.serving == Some(priority) && slot.pass != self.pass {
            if !listed || priority == Priority::Stack {
                self.front.push(node);
            }
        } else if !listed {
            self.priorities[priority as usize].nodes.push(node);
        }
    }

    #[inline]
    pub(crate) fn set_depth(&mut self, node: NodeId, depth: u32) {
        self.slots[node.index()].depth = depth;
    }

    /// Fills `wave` with the processors to run next, none twice. It stays empty if none is due.
    #[inline]
    pub(crate) fn next_wave(&mut self, wave: &mut Vec<NodeId>) {
        wave.clear();
        while wave.is_empty() {
            let Some(priority) = self.serving.or_else(|| self.begin_pass()) else { return };
            if self.front.is_empty() && self.ranked.is_empty() {
                self.serving = None;
            } else if priority == Priority::Stack {
                wave.extend(self.front.pop());
            } else {
                self.next_level(priority, wave);
            }
            wave.retain(|node| {
                let slot = &mut self.slots[node.index()];
                let runs = slot.due.is_some_and(|due| due <= priority) && slot.pass != self.pass;
                if runs {
                    (slot.due, slot.pass) = (None, self.pass);
                }
                runs
            });
        }
    }

    /// Those whom the last wave woke, and with them the next rank if that is not lower.
    fn next_level(&mut self, priority: Priority, wave: &mut Vec<NodeId>) {
        if let Some(&(rank, _)) = self.ranked.last()
            && self.front.first().is_none_or(|&node| self.rank(priority, node) <= rank)
        {
            let level = std::iter::from_fn(|| self.ranked.pop_if(|next| next.0 == rank));
            wave.extend(level.map(|(_, node)| node));
        }
        wave.append(&mut self.front);
    }

    fn rank(&self, priority: Priority, node: NodeId) -> u32 {
        priority.rank(self.slots[node.index()].depth)
    }

    /// The priority that is most overdue, or else the most urgent one with which anybody waits.
    fn next_priority(&mut self) -> Option<Priority> {
        let priorities = Priority::ALL.into_iter().zip(&mut self.priorities);
        let claims = priorities.filter(|(_, waiting)| !waiting.nodes.is_empty()).map(
            |(priority, waiting)| {
                waiting.passes += 1;
                (priority, waiting.passes.saturating_sub(MAX_SKIPS))
            },
        );
        claims
            .max_by_key(|&(priority, overdue)| (overdue, Reverse(priority)))
            .map(|(priority, _)| priority)
    }

    fn begin_pass(&mut self) -> Option<Priority> {
        let priority = self.next_priority()?;
        let Waiting { mut nodes, .. } = std::mem::take(&mut self.priorities[priority as usize]);
        if priority.is_ranked() {
            nodes.retain(|node| self.slots[node.index()].due.is_some());
            self.ranked = nodes.into_iter().map(|node| (self.rank(priority, node), node)).collect();
            self.ranked
                .sort_unstable_by_key(|&(rank, node)| u64::from(rank) << 32 | u64::from(node.0));
        } else {
            self.front = nodes;
        }
        self.pass += 1;
        self.serving = Some(priority);
        self.serving
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    /// Every visit wakes its processor's two partners urgently, for ever, as a false path that
    /// runs round a cycle does. The other wake-ups fall at random.
    #[test]
    fn no_processor_is_overtaken_more_than_the_bound_allows() {
        const NODES: usize = 12;
        let mut worst = 0;
        for seed in 0..200 {
            let mut rng = rand_pcg::Pcg64Mcg::seed_from_u64(seed);
            let (mut run_queue, mut wave) = (RunQueue::new(NODES), Vec::new());
            // For each waiting processor, the visits that each other has had since it was woken.
            let mut overtaken = [None::<[u32; NODES]>; NODES];
            run_queue.wake(NodeId(0), Priority::Stack);
            for _ in 0..2000 {
                run_queue.next_wave(&mut wave);
                assert!(!wave.is_empty());
                for node in &wave {
                    overtaken[node.index()] = None;
                    run_queue.set_depth(*node, rng.random_range(0..4));
                    overtaken.iter_mut().flatten().for_each(|visits| visits[node.index()] += 1);
                }
                worst = overtaken.iter().flatten().flatten().copied().fold(worst, u32::max);
                let hot = Priority::ALL[seed as usize % 2];
                let other =
                    (rng.random_range(0..NODES as u32), Priority::ALL[rng.random_range(0..4)]);
                let rare = rng.random_ratio(1, 1 + seed as u32 % 7).then_some(other);
                for (node, priority) in [(0, hot), (1, hot)].into_iter().chain(rare) {
                    run_queue.wake(NodeId(node), priority);
                    overtaken[node as usize].get_or_insert([0; NODES]);
                }
            }
        }
        assert!((MAX_SKIPS..=MAX_VISITS_AHEAD).contains(&worst), "{worst} visits ahead");
    }
}
