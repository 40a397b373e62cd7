//! The adversary's dice: seeded draws of the values that hurt most.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::{Path, Port, Site};

/// A seeded source of corrupt values, for [`Protocol::corrupt`](crate::Protocol::corrupt).
#[derive(Debug)]
pub struct Chaos(Pcg64Mcg);

impl Chaos {
    /// A source that gives the same draws for the same seed on every machine.
    pub fn new(seed: u64) -> Self {
        Self(Pcg64Mcg::seed_from_u64(seed))
    }

    /// A number from 0 to `most`, both included, each as likely as another.
    pub fn up_to(&mut self, most: u32) -> u32 {
        self.0.random_range(0..=most)
    }

    /// A number that is often `near`, off by one, 0, small or extreme. Cast it to any width.
    pub fn number(&mut self, near: i64) -> i64 {
        match self.up_to(9) {
            0 => near,
            1 => near.wrapping_add(1),
            2 => near.wrapping_sub(1),
            3 | 4 => 0,
            5 => i64::MAX,
            6 => i64::MIN,
            7 => self.0.random(),
            _ => i64::from(self.up_to(16)) - 8,
        }
    }

    /// A port, which now and then does not exist.
    pub fn port(&mut self, site: &Site) -> Port {
        Port(match self.up_to(15) {
            0 => u32::MAX >> self.up_to(24),
            1 => site.degree() + self.up_to(20),
            _ => self.up_to(site.degree().saturating_sub(1)),
        })
    }

    /// A path: `near` itself or nearly, one that beats it, a lost one, or a very long one.
    pub fn path(&mut self, near: &Path, site: &Site) -> Path {
        // A few very long paths to a network, so that drawing a start takes linear time.
        if self.up_to((site.bound() / 8).max(9)) == 0 {
            let depth = (site.bound().min(LONGEST) + self.up_to(3)).saturating_sub(2);
            return self.wander(Path::ROOT, depth, site);
        }
        let depth = near.depth().unwrap_or(0);
        let near_or_root = if near.is_lost() { &Path::ROOT } else { near };
        let few = self.up_to(3);
        match self.up_to(9) {
            0 | 1 => near.clone(),
            2 => Path::LOST,
            // The next three sort before `near`, whether by length or lexicographically.
            3 => near_or_root.prefix(self.up_to(depth)),
            4 => (0..few).map(|_| Port(0)).collect(),
            5 => near_or_root.prefix(self.up_to(depth).saturating_sub(2)).then(Port(0)),
            6 => self.wander(near_or_root.prefix(depth.saturating_sub(1)), 1, site),
            7 => self.wander(near_or_root.clone(), few.max(1), site),
            8 => {
                let stem = near_or_root.prefix(self.up_to(depth));
                self.wander(stem, few, site)
            }
            _ => self.wander(Path::ROOT, 2 * few, site),
        }
    }

    fn wander(&mut self, from: Path, ports: u32, site: &Site) -> Path {
        (0..ports).fold(from, |path, _| path.then(self.port(site)))
    }
}

/// Keeps a draw small when the bound was raised far above the network's size.
const LONGEST: u32 = 1 << 16;
