//! Shortens a set of links that bypasses every cut: add a link, and drop those that it replaces.

use super::cut_tree::{CutTree, Vertex};
use crate::components::DisjointSets;

/// The work that the search may still do. It counts steps and not time, so results repeat.
pub(super) struct Budget(usize);

impl Budget {
    pub(super) fn for_tree(tree: &CutTree) -> Self {
        Self(30_000_000 + 200 * tree.vertices().len())
    }

    /// Whether any is left after these `steps`.
    pub(super) fn spend(&mut self, steps: usize) -> bool {
        self.0 = self.0.saturating_sub(steps);
        self.0 > 0
    }
}

/// Improves the `chosen` indices of `links`, which are sorted by their `lengths`.
pub(super) fn improve(
    tree: &CutTree,
    links: &[[Vertex; 2]],
    lengths: &[f64],
    mut chosen: Vec<usize>,
    budget: &mut Budget,
) -> Vec<usize> {
    let mut solution = Solution {
        tree,
        links,
        lengths,
        is_chosen: vec![false; links.len()],
        bypassing: vec![Vec::new(); tree.vertices().len()],
        scratch: DisjointSets::new(tree.vertices().len()),
        budget,
    };
    if !chosen.iter().all(|&link| solution.insert(link)) {
        return chosen;
    }
    solution.drop_redundant(&mut chosen);
    let mut improved = true;
    while std::mem::take(&mut improved) {
        for link in 0..links.len() {
            improved |=
                solution.budget.spend(1) && !solution.is_chosen[link] && solution.try_adding(link);
        }
    }
    (0..links.len()).filter(|&link| solution.is_chosen[link]).collect()
}

struct Solution<'a> {
    tree: &'a CutTree,
    links: &'a [[Vertex; 2]],
    lengths: &'a [f64],
    is_chosen: Vec<bool>,
    /// For each cut, the chosen links that bypass it, with the branches that each joins.
    bypassing: Vec<Vec<(usize, [Vertex; 2])>>,
    scratch: DisjointSets,
    budget: &'a mut Budget,
}

impl Solution<'_> {
    /// Returns whether any of the budget is left.
    fn insert(&mut self, link: usize) -> bool {
        self.is_chosen[link] = true;
        let bypasses = self.tree.bypasses(self.links[link]);
        bypasses.iter().for_each(|it| self.bypassing[it.cut].push((link, it.branches)));
        self.budget.spend(4 * bypasses.len())
    }

    fn remove(&mut self, link: usize) {
        self.is_chosen[link] = false;
        for bypass in self.tree.bypasses(self.links[link]) {
            self.budget.spend(self.bypassing[bypass.cut].len());
            self.bypassing[bypass.cut].retain(|&(other, _)| other != link);
        }
    }

    /// Whether the other links join every pair of branches that `link` joins. It says no once the
    /// budget is spent.
    fn is_redundant(&mut self, link: usize) -> bool {
        let bypasses = self.tree.bypasses(self.links[link]);
        self.budget.spend(bypasses.len());
        let has_enough = |cut: Vertex| self.bypassing[cut].len() >= self.tree.degree[cut];
        bypasses.iter().all(|bypass| has_enough(bypass.cut))
            && bypasses.iter().filter(|bypass| self.tree.degree[bypass.cut] > 2).all(|bypass| {
                let all = &self.bypassing[bypass.cut];
                if !self.budget.spend(2 * all.len()) {
                    return false;
                }
                all.iter().flat_map(|(_, ends)| ends).for_each(|&end| self.scratch.reset(end));
                for (_, [a, b]) in all.iter().filter(|&&(other, _)| other != link) {
                    self.scratch.union(*a, *b);
                }
                self.scratch.find(bypass.branches[0]) == self.scratch.find(bypass.branches[1])
            })
    }

    /// Removes the redundant ones of `links`, longest first, and leaves just those in the list.
    fn drop_redundant(&mut self, links: &mut Vec<usize>) {
        links.sort_unstable_by(|a, b| b.cmp(a));
        links.dedup();
        links.retain(|&link| {
            let is_redundant = self.is_redundant(link);
            if is_redundant {
                self.remove(link);
            }
            is_redundant
        });
    }

    /// Adds `link` if that allows dropping links that are longer in total.
    fn try_adding(&mut self, link: usize) -> bool {
        let bypasses = self.tree.bypasses(self.links[link]);
        let sharing_a_cut = bypasses.iter().flat_map(|bypass| &self.bypassing[bypass.cut]);
        let mut replaced = Vec::from_iter(sharing_a_cut.map(|&(other, _)| other));
        self.budget.spend(2 * replaced.len());
        self.insert(link);
        self.drop_redundant(&mut replaced);
        // The margin keeps rounding errors from passing for a gain.
        let saved: f64 = replaced.iter().map(|&other| self.lengths[other]).sum();
        let is_better = saved > self.lengths[link] * (1.0 + 1e-9);
        if !is_better {
            replaced.into_iter().for_each(|other| _ = self.insert(other));
            self.remove(link);
        }
        is_better
    }
}
