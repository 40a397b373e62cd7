//! Steps 1 and 2, which the built-in protocols share: each processor takes the best path on offer.
//! Also the kinds of link that the resulting paths define.

use crate::path::Fork;
use crate::{Chaos, Field, Path, Port, Site, Turn};

/// Which of two paths is the better. It decides the shape of the tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// Gives the first depth-first tree.
    Lexicographic,
    /// By length, and then lexicographically. Gives a breadth-first tree.
    ShortestFirst,
}

/// A neighbour's path and the port that extends it to here. Offers are compared unbuilt.
type Offer<'a> = (&'a Path, Port);

impl Order {
    /// Whether the first offer is strictly the better. Neither is lost.
    #[inline(always)]
    pub(crate) fn beats(self, (a, p): Offer, (b, q): Offer) -> bool {
        if self == Self::ShortestFirst && a.depth() != b.depth() {
            return a.depth() < b.depth();
        }
        match a.quickly_precedes(p, b, q) {
            Some(precedes) => precedes,
            None => precedes((a, p), (b, q)),
        }
    }

    /// Whether the offer is strictly better than `held`.
    #[inline(always)]
    pub(crate) fn improves(self, (path, port): Offer, held: &Path) -> bool {
        let (Some(depth), Some(held_depth)) = (path.depth(), held.depth()) else {
            return !path.is_lost();
        };
        if self == Self::ShortestFirst && depth + 1 != held_depth {
            return depth + 1 < held_depth;
        }
        match path.fork(held).map(|fork| fork.next) {
            Some([Some(x), Some(y)]) => x < y,
            Some([None, Some(y)]) => port < y || (port == y && depth + 1 < held_depth),
            _ => false,
        }
    }

    /// Whether a neighbour holding `held` is likely to change it, now that the path offered to it
    /// over `port` has gone from `before` to `after`.
    #[inline(always)]
    pub(crate) fn unsettles(self, before: &Path, after: &Path, port: Port, held: &Path) -> bool {
        self.improves((after, port), held) || held.follows(before, port)
    }
}

/// Whether the first offer is lexicographically the smaller.
#[inline(never)]
fn precedes((a, p): Offer, (b, q): Offer) -> bool {
    match a.fork(b).map(|fork| fork.next) {
        Some([Some(x), Some(y)]) => x < y,
        Some([None, Some(y)]) => p <= y,
        Some([Some(x), None]) => x < q,
        _ => p < q,
    }
}

/// Takes the next of steps 1 and 2, and says whether it was the write that ends them.
/// `heard` holds the paths read so far, so its length is the next port to read.
#[inline(always)]
pub(crate) fn step<R: Clone>(
    order: Order,
    heard: &mut Vec<Path>,
    site: &Site,
    turn: Turn<R>,
    path: Field<R, Path>,
) -> bool {
    // 1. Read each neighbour's path.
    if heard.len() < site.degree() as usize {
        heard.push(turn.read(Port(heard.len() as u32), path));
        return false;
    }
    // 2. Write the best of them, extended by its link's back port.
    turn.write(path, &if site.is_root() { Path::ROOT } else { best(order, heard, site) });
    true
}

#[inline]
fn best(order: Order, heard: &[Path], site: &Site) -> Path {
    let offers = heard.iter().zip(site.links()).map(|(path, (_, back))| (path, back));
    accept(best_offer(order, offers, site))
}

/// The best of the offers that stay within the bound.
#[inline]
pub(crate) fn best_offer<'a>(
    order: Order,
    offers: impl Iterator<Item = Offer<'a>>,
    site: &Site,
) -> Option<Offer<'a>> {
    let mut best = None;
    for offer in offers {
        match best {
            _ if !offer.0.can_extend(site.bound()) => {}
            Some(held) if !order.beats(offer, held) => {}
            _ => best = Some(offer),
        }
    }
    best
}

/// The path that an offer gives, or *lost* with none.
#[inline(always)]
pub(crate) fn accept(offer: Option<Offer>) -> Path {
    match offer {
        Some((path, back)) => path.then(back),
        None => Path::LOST,
    }
}

/// Arbitrary contents for `heard`: any number of paths while step 1 runs, and all after it.
pub(crate) fn corrupt_heard(done: bool, near: &Path, site: &Site, chaos: &mut Chaos) -> Vec<Path> {
    let count = if done { site.degree() } else { chaos.up_to(site.degree()) };
    (0..count).map(|_| chaos.path(near, site)).collect()
}

/// What a link is to a processor, judged by the paths at its two ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Link {
    /// Either path is lost. Two lost neighbours would otherwise be each other's child.
    Dead,
    Child,
    Parent,
    /// Not in the tree. The fork's first port is this processor's, and its second the far end's.
    NonTree(Fork),
}

impl Link {
    /// A child's path ends in this processor's `port`; this processor's ends in its parent's
    /// port, `back`.
    #[inline(always)]
    pub(crate) fn classify(mine: &Path, theirs: &Path, port: Port, back: Port) -> Self {
        if theirs.follows(mine, port) {
            Self::Child
        } else if mine.follows(theirs, back) {
            Self::Parent
        } else {
            mine.fork(theirs).map_or(Self::Dead, Self::NonTree)
        }
    }

    /// Classifies the link on port `*next` and advances `next`; `None` once no link is left.
    #[inline(always)]
    pub(crate) fn next<H>(
        next: &mut u32,
        mine: &Path,
        heard: &[H],
        path_of: impl Fn(&H) -> &Path,
        site: &Site,
    ) -> Option<(Port, Self)> {
        let port = Port(*next);
        let theirs = path_of(heard.get(*next as usize)?);
        let link = Self::classify(mine, theirs, port, site.back_port(port)?);
        *next += 1;
        Some((port, link))
    }
}
