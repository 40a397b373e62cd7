//! One processor's log of its own steps. Nothing in it is shared, so keeping it adds no
//! synchronization between processors.

use std::ops::Range;

use selfstab_graph::{Network, NodeId};
use selfstab_protocol::internal::Program;
use serde::{Deserialize, Serialize};

use super::mailbox::Corruption;

/// `at` is a timestamp. Under read/write atomicity it only breaks ties in a replay. In a composite
/// model it gives the order of the steps, and the moves of one step share it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "Stored", into = "Stored")]
pub(crate) enum Entry {
    /// A step that no other processor can notice or affect.
    Quiet,
    /// A read of a neighbour's field. `version` means nothing when `link` is odd: it is down.
    Read { port: u32, version: u64, link: u32, digest: u32 },
    /// A move, with the digest of the whole new register.
    Move { digest: u32, at: u64 },
    /// A corruption. Its state is the next one in the log's `corruptions`.
    Corrupt { fault: u32, at: u64 },
    /// The last `steps` entries were an idle loop, which then ran `times` more.
    Repeat { steps: u32, times: u64 },
}

/// An entry as the file has it.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Stored {
    Q,
    R(u32, u64, u32, u32),
    W(u32, u64),
    C(u32, u64),
    I(u32, u64),
}

impl From<Entry> for Stored {
    fn from(entry: Entry) -> Self {
        match entry {
            Entry::Quiet => Self::Q,
            Entry::Read { port, version, link, digest } => Self::R(port, version, link, digest),
            Entry::Move { digest, at } => Self::W(digest, at),
            Entry::Corrupt { fault, at } => Self::C(fault, at),
            Entry::Repeat { steps, times } => Self::I(steps, times),
        }
    }
}

impl From<Stored> for Entry {
    fn from(stored: Stored) -> Self {
        match stored {
            Stored::Q => Self::Quiet,
            Stored::R(port, version, link, digest) => Self::Read { port, version, link, digest },
            Stored::W(digest, at) => Self::Move { digest, at },
            Stored::C(fault, at) => Self::Corrupt { fault, at },
            Stored::I(steps, times) => Self::Repeat { steps, times },
        }
    }
}

impl Entry {
    /// The stamp, if the entry replaces the register.
    pub(crate) fn writes_at(self) -> Option<u64> {
        match self {
            Self::Move { at, .. } | Self::Corrupt { at, .. } => Some(at),
            _ => None,
        }
    }
}

/// A link going down or coming up: a write to the link's state.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct LinkFlip {
    pub link: u32,
    pub fault: u32,
    pub at: u64,
}

pub(crate) struct Log<P: Program> {
    pub entries: Vec<Entry>,
    pub corruptions: Vec<(P::Register, P::Locals)>,
    /// An entry found no room, and none is kept from then on.
    pub full: bool,
    /// The latest entry, kept or not.
    pub latest: Entry,
    room: usize,
    /// The entries of the last loop that is written out, and the start of the current one.
    previous: Range<usize>,
    current: usize,
}

impl<P: Program> Log<P> {
    /// A log for at most `room` entries.
    pub(crate) fn new(room: usize) -> Self {
        let (entries, corruptions) = (Vec::new(), Vec::new());
        Self {
            entries,
            corruptions,
            full: false,
            latest: Entry::Quiet,
            room,
            previous: 0..0,
            current: 0,
        }
    }

    /// `node`'s part of `bytes`, in proportion to the length of its loop. A common budget would
    /// last longer, but drawing on it would synchronize the processors.
    pub(crate) fn share_of(bytes: usize, network: &Network, node: NodeId) -> Self {
        const OWN_STEPS: usize = 8;
        let all = 2 * network.link_count() + OWN_STEPS * network.node_count();
        let mine = network.neighbours(node).len() + OWN_STEPS;
        Self::new(((bytes / size_of::<Entry>()) as u128 * mine as u128 / all as u128) as usize)
    }

    #[inline]
    pub(crate) fn push(&mut self, entry: Entry) {
        self.latest = entry;
        let length = self.entries.len();
        self.full |= length == self.room;
        if !self.full {
            if length == self.entries.capacity() {
                self.entries.reserve_exact(length.max(32).min(self.room - length));
            }
            self.entries.push(entry);
        }
    }

    pub(crate) fn push_corruption(&mut self, corruption: &Corruption<P>, at: u64) {
        self.push(Entry::Corrupt { fault: corruption.fault, at });
        if !self.full {
            self.corruptions.push((corruption.register.clone(), corruption.locals.clone()));
        }
    }

    /// Turns the loop just ended into a count, if it only repeated the one before.
    pub(crate) fn end_loop(&mut self) {
        if self.full {
            return;
        }
        let ended = &self.entries[self.current..];
        let idle = ended.iter().all(|entry| entry.writes_at().is_none());
        if idle && *ended == self.entries[self.previous.clone()] {
            let steps = ended.len() as u32;
            self.entries.truncate(self.current);
            match self.entries.last_mut() {
                Some(Entry::Repeat { times, .. }) => *times += 1,
                _ => self.entries.push(Entry::Repeat { steps, times: 1 }),
            }
        } else {
            self.previous = self.current..self.entries.len();
        }
        self.current = self.entries.len();
    }
}
