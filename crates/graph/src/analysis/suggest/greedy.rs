//! Takes links one at a time, always the one with the best score for what it newly bypasses.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::cut_tree::{Bypass, CutTree, Vertex};
use crate::components::DisjointSets;

/// The indices of the `links` that it takes, in order. The tree must be connected.
///
/// A link's gain is the sum of the positive `value` of each bypass that joins branches which were
/// still apart. `score` gets a link's index and its gain, and must not fall as the gain grows.
pub(super) fn select(
    tree: &CutTree,
    links: &[[Vertex; 2]],
    value: &dyn Fn(Bypass) -> u128,
    score: &dyn Fn(usize, u128) -> u128,
) -> Vec<usize> {
    let mut progress = Progress::new(tree, value);
    let entry = |progress: &mut Progress, link: usize| {
        let gain = progress.gain(links[link]);
        (gain > 0).then(|| (score(link, gain), Reverse(link)))
    };
    let entries = (0..links.len()).filter_map(|link| entry(&mut progress, link));
    let (mut queue, mut taken) = (BinaryHeap::from_iter(entries), Vec::new());
    // Gains only fall, so an old score is an upper bound, and is renewed only when it is the best.
    while progress.joins_left > 0
        && let Some(old @ (_, Reverse(link))) = queue.pop()
    {
        match entry(&mut progress, link) {
            Some(new) if new == old => {
                progress.add(links[link]);
                taken.push(link);
            }
            new => queue.extend(new),
        }
    }
    taken
}

/// Which branches of each cut the links so far have joined.
///
/// A part is *open* until its branch is joined to the branch above its parent.
struct Progress<'a> {
    tree: &'a CutTree,
    value: &'a dyn Fn(Bypass) -> u128,
    joins_left: usize,
    /// Sets of joined branches. A cut precedes its children, so it leads those that are not open.
    joined: DisjointSets,
    /// Each of those sets as a circular list.
    next_joined: Vec<Vertex>,
    /// Leads from any vertex to the nearest open part at or above it, or to the root.
    nearest_open: DisjointSets,
    /// For each vertex, the value of the open parts at or above it.
    open_above: FenwickTree,
}

impl<'a> Progress<'a> {
    fn new(tree: &'a CutTree, value: &'a dyn Fn(Bypass) -> u128) -> Self {
        let vertices = tree.vertices().len();
        let mut progress = Self {
            tree,
            value,
            joins_left: 0,
            joined: DisjointSets::new(vertices),
            next_joined: tree.vertices().collect(),
            nearest_open: DisjointSets::new(vertices),
            open_above: FenwickTree(vec![0; vertices + 1]),
        };
        for vertex in tree.vertices().skip(1) {
            if tree.is_cut[vertex] {
                progress.nearest_open.union(vertex, tree.parent[vertex]);
            } else {
                progress.open_above.add(tree.subtree(vertex), value(tree.upward_bypass(vertex)));
                progress.joins_left += 1;
            }
        }
        progress
    }

    fn gain(&mut self, [a, b]: [Vertex; 2]) -> u128 {
        let tops = [self.tree.top_of_side(a, b), self.tree.top_of_side(b, a)];
        let sides = [a, b]
            .into_iter()
            .zip(tops)
            .filter_map(|(end, top)| Some(self.open_above.get(end) - self.open_above.get(top?)));
        let is_new =
            |it: &Bypass| self.joined.find(it.branches[0]) != self.joined.find(it.branches[1]);
        sides.sum::<u128>() + self.tree.top_bypass(tops).filter(is_new).map_or(0, self.value)
    }

    fn add(&mut self, [a, b]: [Vertex; 2]) {
        let tops = [self.tree.top_of_side(a, b), self.tree.top_of_side(b, a)];
        for (end, top) in [a, b].into_iter().zip(tops) {
            while top.is_some_and(|top| self.nearest_open.find(end) > top) {
                let part = self.nearest_open.find(end);
                self.join(self.tree.upward_bypass(part));
            }
        }
        self.tree.top_bypass(tops).into_iter().for_each(|bypass| self.join(bypass));
    }

    fn join(&mut self, Bypass { cut, branches }: Bypass) {
        let [a, b] = branches.map(|branch| self.joined.find(branch));
        if !self.joined.union(a, b) {
            return;
        }
        self.joins_left -= 1;
        if a.min(b) == cut {
            let mut part = a.max(b);
            while self.nearest_open.union(part, cut) {
                let value = (self.value)(self.tree.upward_bypass(part));
                self.open_above.add(self.tree.subtree(part), value.wrapping_neg());
                part = self.next_joined[part];
            }
        }
        self.next_joined.swap(a, b);
    }
}

/// Adds to a range, and reads one entry, each in logarithmic time. Sums wrap.
struct FenwickTree(Vec<u128>);

impl FenwickTree {
    fn add(&mut self, range: Range<usize>, amount: u128) {
        for (from, amount) in [(range.start, amount), (range.end, amount.wrapping_neg())] {
            let mut index = from + 1;
            while let Some(sum) = self.0.get_mut(index) {
                *sum = sum.wrapping_add(amount);
                index += 1 << index.trailing_zeros();
            }
        }
    }

    fn get(&self, entry: usize) -> u128 {
        let (mut index, mut sum) = (entry + 1, 0u128);
        while index > 0 {
            sum = sum.wrapping_add(self.0[index]);
            index &= index - 1;
        }
        sum
    }
}
