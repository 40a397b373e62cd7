//! The pool's daemon: which processors run next.
//!
//! A woken processor waits in one of four lanes, one for each kind of [`Wake`]. A *pass* serves
//! one lane in that lane's order, as a series of *waves* whose members may run side by side.
//!
//! The good orders are unfair, so two rules bound them. A processor runs at most once in a pass,
//! and a lane that has been passed over [`PATIENCE`] times goes next. So from a processor's
//! wake-up to its turn, no other gets more than [`MOST_TURNS_AHEAD`] turns.

use selfstab_graph::NodeId;
use selfstab_protocol::Wake;

/// From most to least urgent.
const LANES: [Wake; 4] = [Wake::BreadthFirst, Wake::DepthFirst, Wake::Inward, Wake::Outward];

const PATIENCE: u32 = 16;

/// The pass under way, the passes that patience allows, and one for each lane that runs out of
/// patience too, the processor's own included.
#[cfg_attr(not(test), expect(dead_code, reason = "the tests hold the agenda to it"))]
pub(crate) const MOST_TURNS_AHEAD: u32 = 1 + PATIENCE + LANES.len() as u32;

#[derive(Clone, Copy, Default)]
struct Slot {
    /// The most urgent lane that the processor has been woken into since its last turn.
    due: Option<Wake>,
    /// Its register's depth after that turn.
    depth: u32,
    /// The pass of that turn.
    pass: u64,
}

/// Lists may hold stale and repeated entries; the slots say which count.
pub(crate) struct Agenda {
    slots: Vec<Slot>,
    /// Who waits for each lane's next pass, and how many passes the lane has waited.
    lanes: [(Vec<NodeId>, u32); 4],
    pass: u64,
    serving: Option<Wake>,
    /// Next in the current pass.
    front: Vec<NodeId>,
    /// The rest of an inward or outward pass, with the highest rank last.
    ranked: Vec<(u32, NodeId)>,
}

impl Agenda {
    pub(crate) fn new(nodes: usize) -> Self {
        Self {
            slots: vec![Slot::default(); nodes],
            lanes: Default::default(),
            pass: 0,
            serving: None,
            front: Vec::new(),
            ranked: Vec::new(),
        }
    }

    #[inline]
    pub(crate) fn wake(&mut self, node: NodeId, lane: Wake) {
        let slot = &mut self.slots[node.index()];
        let listed = slot.due.is_some_and(|due| due <= lane);
        if !listed {
            slot.due = Some(lane);
        }
        if self.serving == Some(lane) && slot.pass != self.pass {
            if !listed || lane == Wake::DepthFirst {
                self.front.push(node);
            }
        } else if !listed {
            self.lanes[lane as usize].0.push(node);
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
            let Some(lane) = self.serving.or_else(|| self.begin_pass()) else { return };
            if self.front.is_empty() && self.ranked.is_empty() {
                self.serving = None;
            } else if lane == Wake::DepthFirst {
                wave.extend(self.front.pop());
            } else {
                self.next_level(lane, wave);
            }
            wave.retain(|node| {
                let slot = &mut self.slots[node.index()];
                let runs = slot.due.is_some_and(|due| due <= lane) && slot.pass != self.pass;
                if runs {
                    (slot.due, slot.pass) = (None, self.pass);
                }
                runs
            });
        }
    }

    /// Those whom the last wave woke, and with them the next rank if its turn has come.
    fn next_level(&mut self, lane: Wake, wave: &mut Vec<NodeId>) {
        if let Some(&(rank, _)) = self.ranked.last()
            && self.front.first().is_none_or(|&node| self.rank(lane, node) <= rank)
        {
            let level = std::iter::from_fn(|| self.ranked.pop_if(|next| next.0 == rank));
            wave.extend(level.map(|(_, node)| node));
        }
        wave.append(&mut self.front);
    }

    fn rank(&self, lane: Wake, node: NodeId) -> u32 {
        let depth = self.slots[node.index()].depth;
        if lane == Wake::Inward { depth } else { !depth }
    }

    fn begin_pass(&mut self) -> Option<Wake> {
        let waiting = LANES.into_iter().zip(&mut self.lanes).filter(|(_, lane)| !lane.0.is_empty());
        let by_claim = waiting.map(|(kind, (_, waited))| {
            *waited += 1;
            (waited.saturating_sub(PATIENCE), std::cmp::Reverse(kind))
        });
        let lane = by_claim.max()?.1.0;
        let (mut nodes, _) = std::mem::take(&mut self.lanes[lane as usize]);
        if lane >= Wake::Inward {
            nodes.retain(|node| self.slots[node.index()].due.is_some());
            self.ranked = nodes.into_iter().map(|node| (self.rank(lane, node), node)).collect();
            self.ranked.sort_unstable();
        } else {
            self.front = nodes;
        }
        self.pass += 1;
        self.serving = Some(lane);
        self.serving
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    /// Every turn wakes its processor's two partners urgently, for ever, as a false path that
    /// runs round a cycle does. The other wake-ups fall at random.
    #[test]
    fn no_processor_is_overtaken_more_than_the_bound_allows() {
        const NODES: usize = 12;
        let mut worst = 0;
        for seed in 0..200 {
            let mut rng = rand_pcg::Pcg64Mcg::seed_from_u64(seed);
            let (mut agenda, mut wave) = (Agenda::new(NODES), Vec::new());
            // For each waiting processor, the turns that each other has had since it was woken.
            let mut overtaken = [None::<[u32; NODES]>; NODES];
            agenda.wake(NodeId(0), Wake::DepthFirst);
            for _ in 0..2000 {
                agenda.next_wave(&mut wave);
                assert!(!wave.is_empty());
                for node in &wave {
                    overtaken[node.index()] = None;
                    agenda.set_depth(*node, rng.random_range(0..4));
                    overtaken.iter_mut().flatten().for_each(|turns| turns[node.index()] += 1);
                }
                worst = overtaken.iter().flatten().flatten().copied().fold(worst, u32::max);
                let hot = LANES[seed as usize % 2];
                let other = (rng.random_range(0..NODES as u32), LANES[rng.random_range(0..4)]);
                let rare = rng.random_ratio(1, 1 + seed as u32 % 7).then_some(other);
                for (node, lane) in [(0, hot), (1, hot)].into_iter().chain(rare) {
                    agenda.wake(NodeId(node), lane);
                    overtaken[node as usize].get_or_insert([0; NODES]);
                }
            }
        }
        assert!((PATIENCE..=MOST_TURNS_AHEAD).contains(&worst), "{worst} turns ahead");
    }
}
