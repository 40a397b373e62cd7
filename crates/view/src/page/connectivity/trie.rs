//! Numbers for paths, so that each takes one port more than its longest prefix.

use std::collections::HashMap;
use std::hash::Hash;

use super::Split;
use crate::page::MAX_BYTES;

/// Walking more ports than this would take many seconds.
const MAX_PORTS: usize = 150_000_000;

const LOST: u32 = 0;
const ROOT: u32 = 1;

pub(super) struct Trie<P> {
    entries: Vec<Entry>,
    split: Split<P>,
    /// The number of each path that another was split from, which spares a walk from the root.
    prefixes: HashMap<P, u32>,
    ports_seen: usize,
}

/// A link that is [`LOST`] leads nowhere.
#[derive(Clone, Copy, Default)]
struct Entry {
    prefix: u32,
    port: u32,
    first_child: u32,
    next_sibling: u32,
}

impl<P: Eq + Hash> Trie<P> {
    pub(super) fn new(split: Split<P>) -> Self {
        Self { entries: vec![Entry::default(); 2], split, prefixes: HashMap::new(), ports_seen: 0 }
    }

    /// The number of `path`; `None` once the paths are too many or too long.
    pub(super) fn number(&mut self, path: &P) -> Option<u32> {
        let Some((mut prefix, last)) = (self.split)(path) else { return Some(LOST) };
        let (mut number, mut unseen) = (ROOT, Vec::new());
        while let Some(path) = prefix {
            if let Some(&known) = self.prefixes.get(&path) {
                number = known;
                break;
            }
            let (earlier, ports) = (self.split)(&path).expect("a prefix is not lost");
            unseen.push((path, ports));
            prefix = earlier;
        }
        for (path, ports) in unseen.into_iter().rev() {
            number = self.walk(number, &ports)?;
            self.prefixes.insert(path, number);
        }
        self.walk(number, &last)
    }

    fn walk(&mut self, from: u32, ports: &[u32]) -> Option<u32> {
        self.ports_seen += ports.len();
        // An entry takes at least four bytes.
        let fits = self.ports_seen <= MAX_PORTS && self.entries.len() <= MAX_BYTES / 4;
        fits.then(|| ports.iter().fold(from, |prefix, &port| self.extend(prefix, port)))
    }

    fn extend(&mut self, prefix: u32, port: u32) -> u32 {
        let next_sibling = self.entries[prefix as usize].first_child;
        let mut child = next_sibling;
        while child != LOST && self.entries[child as usize].port != port {
            child = self.entries[child as usize].next_sibling;
        }
        if child == LOST {
            child = self.entries.len() as u32;
            self.entries.push(Entry { prefix, port, first_child: LOST, next_sibling });
            self.entries[prefix as usize].first_child = child;
        }
        child
    }

    /// For each path, how far back its prefix lies, and its last port.
    pub(super) fn flattened(&self) -> Vec<u32> {
        let entries = self.entries.iter().zip(0..);
        entries.flat_map(|(entry, at)| [at - entry.prefix, entry.port]).collect()
    }
}
