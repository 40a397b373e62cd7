//! Step 1 of `bfs-freeze`. A processor that loses its way to the root takes no longer path at
//! once: it freezes its subtree, waits for the echo, and lets go from the top down.

use std::fmt;
use std::hash::{Hash, Hasher};

use serde::{Deserialize, Serialize};

use super::ORDER;
use super::program::PathField;
use crate::{Chaos, Field, Path, Port, Site, Turn, search};

/// A path and its phase, which are read and written together. The default is lost and live.
#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Phased {
    #[serde(rename = "ports")]
    pub(super) path: Path,
    pub(super) phase: Phase,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Phase {
    /// The neighbours may extend the path.
    #[default]
    Live = 0,
    /// The parent no longer offers this path, and the subtree is being told.
    Freezing = 1,
    /// The whole subtree has been told.
    Frozen = 2,
}

// Recordings store digests, so this is written out and not derived.
impl Hash for Phased {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.path.hash(state);
        state.write_u64(self.phase as u64);
    }
}

impl fmt::Debug for Phased {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let phase = match self.phase {
            Phase::Live => "",
            Phase::Freezing => " (freezing)",
            Phase::Frozen => " (frozen)",
        };
        write!(f, "{}{phase}", self.path)
    }
}

impl Phased {
    const ROOT: Self = Self { path: Path::ROOT, phase: Phase::Live };

    /// What a processor that holds this writes, when its neighbours hold `heard`.
    #[inline]
    fn next(&self, heard: &[Self], site: &Site) -> Self {
        let links = || heard.iter().zip(site.links());
        let live = links().filter(|(far, _)| far.phase == Phase::Live);
        let offer = search::best_offer(ORDER, live.map(|(far, (_, back))| (&far.path, back)), site);
        let best = || Self { path: search::accept(offer), phase: Phase::Live };
        if self.path.is_lost() || offer.is_some_and(|offer| ORDER.improves(offer, &self.path)) {
            return best();
        }
        let is_parent = |far: &Path, back| self.path.follows(far, back);
        // While paths are false two neighbours can be the parent. Asking only one deadlocks.
        let doomed = || {
            links().any(|(far, (_, back))| far.phase != Phase::Live && is_parent(&far.path, back))
        };
        let echoed = || {
            let is_child = |far: &Path, port| far.follows(&self.path, port);
            links().all(|(far, (port, _))| far.phase == Phase::Frozen || !is_child(&far.path, port))
        };
        let supported = || offer.is_some_and(|(far, back)| is_parent(far, back));
        let phase = match self.phase {
            Phase::Live if !supported() || doomed() => Phase::Freezing,
            Phase::Freezing if echoed() => Phase::Frozen,
            Phase::Frozen if !doomed() => return best(),
            unchanged => unchanged,
        };
        Self { path: self.path.clone(), phase }
    }
}

impl PathField for Phased {
    #[inline]
    fn path(&self) -> &Path {
        &self.path
    }

    fn phase(&self) -> Option<&'static str> {
        Some(match self.phase {
            Phase::Live => "live",
            Phase::Freezing => "freezing",
            Phase::Frozen => "frozen",
        })
    }

    /// The processor's own pair is read last, and follows its neighbours' in `heard`.
    #[inline(always)]
    fn search<R: Clone>(
        heard: &mut Vec<Self>,
        site: &Site,
        turn: Turn<R>,
        field: Field<R, Self>,
    ) -> bool {
        let (read, degree) = (heard.len(), site.degree() as usize);
        if let Some(own) = heard.get(degree) {
            let next = if site.is_root() { Self::ROOT } else { own.next(heard, site) };
            turn.write(field, &next);
        } else if read < degree {
            heard.push(turn.read(Port(read as u32), field));
        } else {
            heard.push(turn.read_own(field));
        }
        read > degree
    }

    #[inline]
    fn unsettles(before: &Self, after: &Self, port: Port, held: &Self) -> bool {
        held.phase != Phase::Live || ORDER.unsettles(&before.path, &after.path, port, &held.path)
    }

    fn corrupt(&self, site: &Site, chaos: &mut Chaos) -> Self {
        let phases = [Phase::Live, Phase::Live, Phase::Freezing, Phase::Frozen];
        Self { path: chaos.path(&self.path, site), phase: phases[chaos.up_to(3) as usize] }
    }

    fn reads(site: &Site) -> u32 {
        site.degree() + 1
    }

    #[inline]
    fn bits(&self, port_bits: u32) -> u64 {
        self.path.bits(port_bits) + 2
    }
}
