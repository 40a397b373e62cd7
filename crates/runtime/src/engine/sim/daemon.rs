//! The simulator's daemons: who takes the next step, and which moves are put off.

use rand::Rng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;
use selfstab_graph::{Network, NodeId};

use crate::base::seed::{Stream, rng};
use crate::base::settings::Daemon;

/// Under `skewed`, each processor has one of these speeds.
const SPEEDS: [u64; 4] = [1, 1000, 10, 100];

/// All arithmetic is on integers, so that a seed means the same on every machine.
pub(super) struct Policy {
    pub daemon: Daemon,
    rng: Pcg64Mcg,
    order: Vec<NodeId>,
    cursor: usize,
    /// Under `skewed`, the running total of the speeds of `order`.
    speeds: Vec<u64>,
    /// Under `adversary`, processors that can read a wrong value, and the steps owed to each.
    favoured: Vec<(NodeId, u32)>,
    /// About as many picks as it takes for everyone to run one loop.
    pub picks_per_loop: u64,
}

impl Policy {
    pub(super) fn new(daemon: Daemon, network: &Network, seed: u64) -> Self {
        let mut rng = rng(seed, Stream::Daemon, 0);
        let mut order: Vec<_> = network.nodes().collect();
        let mut speeds = Vec::new();
        if daemon != Daemon::RoundRobin {
            order.shuffle(&mut rng);
        }
        if daemon == Daemon::Skewed {
            speeds.extend(SPEEDS.iter().cycle().take(order.len()).scan(0, |total, speed| {
                *total += speed;
                Some(*total)
            }));
        }
        let picks_per_loop = (8 * network.node_count() + 2 * network.link_count()) as u64;
        Self { daemon, rng, order, cursor: 0, speeds, favoured: Vec::new(), picks_per_loop }
    }

    #[inline(always)]
    pub(super) fn pick(&mut self) -> NodeId {
        match self.daemon {
            Daemon::Central | Daemon::Distributed | Daemon::Synchronous => {
                unreachable!("a composite daemon has an engine of its own")
            }
            Daemon::RoundRobin => self.in_order(),
            Daemon::Random | Daemon::Stall => {
                NodeId(self.rng.random_range(0..self.order.len() as u32))
            }
            Daemon::Shuffle => {
                if self.cursor == 0 {
                    self.order.shuffle(&mut self.rng);
                }
                self.in_order()
            }
            Daemon::Skewed => {
                let draw = self.rng.random_range(0..self.speeds[self.speeds.len() - 1]);
                self.order[self.speeds.partition_point(|&total| total <= draw)]
            }
            // One pick in four goes round in order, which keeps the adversary fair.
            Daemon::Adversary => match self.favoured.last_mut() {
                Some((node, steps)) if self.rng.random_ratio(3, 4) => {
                    let node = *node;
                    *steps -= 1;
                    self.favoured.pop_if(|(_, steps)| *steps == 0);
                    node
                }
                _ => self.in_order(),
            },
        }
    }

    #[inline]
    fn in_order(&mut self) -> NodeId {
        let node = self.order[self.cursor];
        self.cursor = if self.cursor + 1 == self.order.len() { 0 } else { self.cursor + 1 };
        node
    }

    /// For how many picks to put off a move by `node`, given whether it writes the right value.
    #[inline]
    pub(super) fn delay(
        &mut self,
        network: &Network,
        node: NodeId,
        right: impl FnOnce() -> bool,
    ) -> u64 {
        match self.daemon {
            Daemon::Stall if self.rng.random_ratio(1, 3) => {
                self.rng.random_range(1..=4 * self.picks_per_loop)
            }
            Daemon::Adversary if right() => {
                self.rng.random_range(self.picks_per_loop..=2 * self.picks_per_loop)
            }
            Daemon::Adversary => {
                if self.favoured.len() > self.order.len() {
                    self.favoured.clear();
                }
                // Enough steps to finish a loop and to take the wrong value in with the next.
                let steps = |&far: &NodeId| (far, 3 * network.neighbours(far).len() as u32 + 8);
                self.favoured.extend(network.neighbours(node).iter().map(steps));
                0
            }
            _ => 0,
        }
    }
}
