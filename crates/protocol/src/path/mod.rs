//! Paths: the root symbol followed by ports, or *lost*.
//!
//! A depth-first tree can be as deep as the network is large, so flat paths would take quadratic
//! memory. A path here is a shared [`chain`] of full words and one open [`word`]. Most extensions
//! allocate nothing, and a comparison takes logarithmic time.

mod chain;
mod index;
mod pieces;
mod serial;
#[cfg(test)]
mod tests;
mod word;

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use crate::Port;
use crate::digest::mix;
use chain::Chain;
use word::Open;

/// A walk from the root, as the port taken at each node; or *lost*, which is the default.
///
/// Paths are ordered lexicographically: a prefix sorts before its extensions, and *lost* last.
/// In JSON a path is an array of ports, or `null` when lost.
#[derive(Clone)]
pub struct Path {
    chain: Chain,
    tail: u64,
    used: u32,
    depth: u32,
}

/// Where two paths part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fork {
    /// The number of leading ports that they share.
    pub depth: u32,
    /// The next port of each, or `None` for one that ends there.
    pub next: [Option<Port>; 2],
}

impl Path {
    /// The root symbol alone.
    pub const ROOT: Self = Self { chain: None, tail: 0, used: 0, depth: 0 };

    /// No path.
    pub const LOST: Self = Self { chain: None, tail: 0, used: 0, depth: u32::MAX };

    /// Whether this is [`Path::LOST`].
    #[inline]
    pub fn is_lost(&self) -> bool {
        self.depth == u32::MAX
    }

    /// The number of ports, or `None` when lost.
    #[inline]
    pub fn depth(&self) -> Option<u32> {
        (!self.is_lost()).then_some(self.depth)
    }

    /// The ports after the root symbol, or `None` when lost.
    pub fn ports(&self) -> Option<Vec<u32>> {
        self.depth()?;
        let chunks = std::iter::successors(self.chain.as_deref(), |chunk| chunk.parent.as_deref());
        let words: Vec<u64> = [self.tail].into_iter().chain(chunks.map(|c| c.word)).collect();
        Some(words.into_iter().rev().flat_map(word::ports).map(|port| port.0).collect())
    }

    /// This path and then `port`; *lost* if it is lost, or would pass `bound` symbols.
    #[inline]
    pub fn extended(&self, port: Port, bound: u32) -> Self {
        if self.can_extend(bound) { self.then(port) } else { Self::LOST }
    }

    /// The bound counts the root symbol, and a lost path's depth exceeds any bound.
    #[inline]
    pub(crate) fn can_extend(&self, bound: u32) -> bool {
        self.depth.saturating_add(1) < bound
    }

    /// This path, which is not lost, and then `port`.
    #[inline]
    pub(crate) fn then(&self, port: Port) -> Self {
        let open = self.open();
        let (chain, open) = match open.push(port) {
            Some(longer) => (self.chain.clone(), longer),
            None => (
                chain::append(&self.chain, open.padded(), self.depth),
                Open::EMPTY.push(port).expect("an empty word holds any port"),
            ),
        };
        Self { chain, tail: open.word, used: open.used, depth: self.depth + 1 }
    }

    #[inline(always)]
    fn open(&self) -> Open {
        Open { word: self.tail, used: self.used }
    }

    /// The first `depth` ports of this path, which is not lost.
    pub(crate) fn prefix(&self, depth: u32) -> Self {
        let Some(last) = depth.checked_sub(1) else { return Self::ROOT };
        let (before, word) = self.word_with_port(last);
        let stem = Self { chain: before.clone(), depth: chain::ports(before), ..Self::ROOT };
        let ports = word::ports(word).take((depth - stem.depth) as usize);
        ports.fold(stem, |path, port| path.then(port))
    }

    /// The word that holds port number `number`, and the chain that precedes it.
    fn word_with_port(&self, number: u32) -> (&Chain, u64) {
        chain::word_with_port(&self.chain, number).unwrap_or((&self.chain, self.tail))
    }

    /// The first port of the word that follows `chain` and one word more.
    #[cold]
    fn port_two_words_after(&self, chain: &Chain) -> Option<Port> {
        let full = chain::word(&self.chain, chain::words(chain) + 1);
        word::ports(full.map_or(self.tail, |(_, word)| word)).next()
    }

    /// Where this path and `other` part, or `None` if either is lost.
    #[inline(always)]
    pub(crate) fn fork(&self, other: &Self) -> Option<Fork> {
        if self.is_lost() || other.is_lost() {
            return None;
        }
        let (stem, [a, b]) = self.parting_words(other, [self.tail, other.tail]);
        let (shared, [a, b]) = word::fork(a, b);
        let depth = chain::ports(stem) + shared;
        // A path whose word ends at the fork may go on in its next word.
        let next = |path: &Self, port: Option<Port>| match port {
            None if depth < path.depth => path.port_two_words_after(stem),
            _ => port,
        };
        Some(Fork { depth, next: [next(self, a), next(other, b)] })
    }

    /// The chain that two paths share, and the word that follows it in each. `tails` stand in for
    /// their open words.
    #[inline(always)]
    fn parting_words<'a>(&'a self, other: &'a Self, tails: [u64; 2]) -> (&'a Chain, [u64; 2]) {
        let (mut mine, mut theirs) = ((&self.chain, tails[0]), (&other.chain, tails[1]));
        if !chain::is_same(mine.0, theirs.0) {
            // The longer is cut to the length of the shorter.
            mine = chain::word(&self.chain, chain::words(&other.chain)).unwrap_or(mine);
            theirs = chain::word(&other.chain, chain::words(&self.chain)).unwrap_or(theirs);
            if !chain::is_same(mine.0, theirs.0)
                && let Some([x, y]) = chain::first_difference(mine.0, theirs.0)
            {
                return (&x.parent, [x.word, y.word]);
            }
        }
        (mine.0, [mine.1, theirs.1])
    }

    /// Whether this path and then `port` sorts before `other` and then `its_port`, if a single
    /// word of each decides that, as it mostly does. Neither is lost.
    #[inline(always)]
    pub(crate) fn quickly_precedes(
        &self,
        port: Port,
        other: &Self,
        its_port: Port,
    ) -> Option<bool> {
        let tails = [self.open().push(port)?.word, other.open().push(its_port)?.word];
        let (_, [mine, theirs]) = self.parting_words(other, tails);
        (mine != theirs).then_some(mine < theirs)
    }

    /// Whether this path is `parent` and then `port`.
    #[inline(always)]
    pub(crate) fn follows(&self, parent: &Self, port: Port) -> bool {
        self.depth.wrapping_sub(1) == parent.depth
            && match parent.open().push(port) {
                Some(open) => open.word == self.tail && chain::equal(&self.chain, &parent.chain),
                None => self.port_after(parent) == Some(port),
            }
    }

    /// The last port, if this path is `parent` and one port more.
    #[inline(always)]
    pub(crate) fn step_from(&self, parent: &Self) -> Option<Port> {
        if self.depth.wrapping_sub(1) == parent.depth { self.port_after(parent) } else { None }
    }

    /// The port that follows `prefix`, if this path begins with it.
    fn port_after(&self, prefix: &Self) -> Option<Port> {
        self.fork(prefix).filter(|fork| fork.depth == prefix.depth)?.next[0]
    }

    /// Written out, each symbol takes `port_bits`, and *lost* is one symbol.
    #[inline]
    pub(crate) fn bits(&self, port_bits: u32) -> u64 {
        (u64::from(self.depth().unwrap_or(0)) + 1) * u64::from(port_bits)
    }
}

impl Default for Path {
    #[inline]
    fn default() -> Self {
        Self::LOST
    }
}

impl FromIterator<Port> for Path {
    fn from_iter<I: IntoIterator<Item = Port>>(ports: I) -> Self {
        ports.into_iter().fold(Self::ROOT, |path, port| path.then(port))
    }
}

impl PartialEq for Path {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        (self.depth, self.tail) == (other.depth, other.tail)
            && chain::equal(&self.chain, &other.chain)
    }
}

impl Eq for Path {}

impl Ord for Path {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match self.fork(other) {
            Some(Fork { next: [mine, theirs], .. }) => mine.cmp(&theirs),
            None => self.is_lost().cmp(&other.is_lost()),
        }
    }
}

impl PartialOrd for Path {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Path {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(mix(mix(chain::digest(&self.chain), self.tail), self.depth.into()));
    }
}
