//! Exits: how high the non-tree links of a subtree reach, and the answers that follow.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::connectivity::ChildBlock;
use crate::{Chaos, Path, Port, Site};

/// The highest ancestor under which a non-tree link leaves a subtree.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Exit {
    /// The ancestor's depth.
    level: u32,
    /// The ancestor's branches that such links enter, in ascending order.
    ports: Arc<[Port]>,
}

impl Exit {
    #[inline]
    pub(super) fn bits(&self, port_bits: u32) -> u64 {
        u64::from(32 - self.level.leading_zeros()) + self.ports.len() as u64 * u64::from(port_bits)
    }
}

impl fmt::Debug for Exit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "level {}, ports {:?}", self.level, self.ports)
    }
}

/// Stands for a missing exit in digests and traces.
pub(super) struct NoExit;

impl fmt::Debug for NoExit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("None")
    }
}

// Recordings store digests, so these two are written out. The first word tells them apart.
impl Hash for NoExit {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(0);
    }
}

impl Hash for Exit {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(1);
        state.write_u32(self.level);
        state.write_u64(self.ports.len() as u64);
        self.ports.iter().for_each(|port| state.write_u32(port.0));
    }
}

/// The lowest level of the exits added so far, and all their ports at that level.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct LowestExit {
    pub level: Option<u32>,
    pub ports: Vec<Port>,
}

impl LowestExit {
    /// Adds an exit, unless it stays within the subtree of `path`.
    #[inline]
    pub(super) fn add(&mut self, level: u32, ports: &[Port], path: &Path) {
        if path.depth().is_none_or(|depth| level >= depth) {
            return;
        }
        if self.level.is_none_or(|lowest| level < lowest) {
            self.level = Some(level);
            self.ports.clear();
        }
        if self.level == Some(level) {
            self.ports.extend_from_slice(ports);
        }
    }

    #[inline]
    pub(super) fn add_exit(&mut self, exit: &Exit, path: &Path) {
        self.add(exit.level, &exit.ports, path);
    }

    pub(super) fn exit(&mut self) -> Option<Exit> {
        self.ports.sort_unstable();
        self.ports.dedup();
        self.level.map(|level| Exit { level, ports: self.ports[..].into() })
    }

    pub(super) fn corrupt(near: Option<&Exit>, site: &Site, chaos: &mut Chaos) -> Self {
        let near = near.map_or(0, |exit| exit.level);
        Self {
            level: (chaos.up_to(3) > 0).then(|| chaos.number(near.into()) as u32),
            ports: (0..chaos.up_to(3)).map(|_| chaos.port(site)).collect(),
        }
    }
}

/// The block of each child's link, for a node at `depth`. `children` is in ascending order.
pub(super) fn child_blocks<'a>(
    depth: u32,
    children: &[Port],
    exit_of: impl Fn(Port) -> Option<&'a Exit>,
) -> Vec<(Port, ChildBlock)> {
    // Member 0 is the outside, and member i + 1 is child i.
    let mut groups = DisjointSets((0..=children.len()).collect());
    for (index, &child) in children.iter().enumerate() {
        let Some(exit) = exit_of(child) else { continue };
        if exit.level < depth {
            groups.union(index + 1, 0);
            continue;
        }
        for sibling in exit.ports.iter().filter_map(|port| children.binary_search(port).ok()) {
            groups.union(index + 1, sibling + 1);
        }
    }
    let branch = |(index, &child): (usize, &Port)| match groups.find(index + 1) {
        0 => (child, ChildBlock::Outside),
        leader => (child, ChildBlock::Starts(children[leader - 1])),
    };
    children.iter().enumerate().map(branch).collect()
}

/// Disjoint sets, each led by its smallest member.
struct DisjointSets(Vec<usize>);

impl DisjointSets {
    fn find(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    fn union(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b)] = a.min(b);
    }
}
