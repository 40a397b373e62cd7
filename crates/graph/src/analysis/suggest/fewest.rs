//! The fewest new links, which meet the lower bound of Eswaran and Tarjan.
//!
//! A connected network whose cut tree has `p` leaves needs ⌈p/2⌉ links, as each leaf needs an end
//! of one. If a cut has `d` branches, it also needs d − 1 to join them. Every link here passes
//! through a centre, at which no branch has more than half of the leaves. That bypasses every cut
//! but the centre itself, whose branches are then joined by exchanging the ends of links.

use std::cmp::Reverse;

use super::cut_tree::{CutTree, Vertex};
use crate::NodeId;
use crate::analysis::forest::RangeSums;
use crate::components::DisjointSets;

/// Links that chain the connected components from leaf to leaf, heaviest component first. Each
/// lowers the bound by one.
pub(super) fn join_components(tree: &CutTree, weights: &RangeSums) -> Vec<[NodeId; 2]> {
    let mut roots = Vec::from_iter(tree.roots());
    roots.sort_by_key(|&root| Reverse(weights.sum(&tree.subtree(root))));
    let two_ends = |root: Vertex| {
        let mut leaves = tree.subtree(root).filter(|&vertex| tree.is_leaf(vertex));
        let members = |leaf: Vertex| tree.members(leaf..leaf + 1);
        let first = members(leaves.next().expect("every tree has a leaf"));
        // Within a single part, two different nodes keep the links from sharing a weak point.
        let second = leaves.next_back().map_or(&first[first.len().min(2) - 1..], members);
        [first[0], second[0]]
    };
    let ends = Vec::from_iter(roots.into_iter().map(two_ends));
    ends.windows(2).map(|pair| [pair[0][0], pair[1][1]]).collect()
}

/// One end of a new link: a leaf, and the branch of the centre that holds it.
#[derive(Clone, Copy)]
struct End {
    branch: usize,
    leaf: Vertex,
}

/// The fewest links that bypass every cut of a connected network.
pub(super) fn bypass_cuts(tree: &CutTree) -> Vec<[NodeId; 2]> {
    let leaves = RangeSums::new(tree.vertices().map(|vertex| tree.is_leaf(vertex).into()));
    let total = leaves.sum(&tree.vertices());
    if total < 2 {
        return Vec::new();
    }
    let is_heavy = |child: &Vertex| 2 * leaves.sum(&tree.subtree(*child)) > total;
    let mut centre = 0;
    while let Some(child) = tree.children(centre).find(is_heavy) {
        centre = child;
    }
    let mut branches = leaves_by_branch(tree, centre);
    let to_join = if tree.is_cut[centre] { branches.len() - 1 } else { 0 };
    let count = to_join.max(total.div_ceil(2) as usize);

    // Some leaves take a second link, but no branch gets more than half of all ends.
    let extra = 2 * count - total as usize;
    for leaves in branches.iter_mut().filter(|leaves| leaves.len() < count).take(extra) {
        leaves.push(leaves[0]);
    }
    let ends = Vec::from_iter(
        branches
            .iter()
            .enumerate()
            .flat_map(|(branch, leaves)| leaves.iter().map(move |&leaf| End { branch, leaf })),
    );
    let mut links = Vec::from_iter((0..count).map(|index| [ends[index], ends[index + count]]));
    if tree.is_cut[centre] {
        connect_branches(&mut links, branches.len());
    }
    let node = |end: End| tree.members(end.leaf..end.leaf + 1)[0];
    links.into_iter().map(|ends| ends.map(node)).collect()
}

fn leaves_by_branch(tree: &CutTree, centre: Vertex) -> Vec<Vec<Vertex>> {
    let leaves = |vertices: &mut dyn Iterator<Item = Vertex>| {
        Vec::from_iter(vertices.filter(|&vertex| tree.is_leaf(vertex)))
    };
    let above = leaves(&mut (0..=centre).chain(tree.subtree(centre).end..tree.vertices().end));
    let below = tree.children(centre).map(|child| leaves(&mut tree.subtree(child)));
    below.chain([above]).filter(|leaves| !leaves.is_empty()).collect()
}

/// Exchanges ends until the links connect all the branches. There are enough links for a tree.
///
/// A link that closes a cycle is spare. Exchanging one of its ends with an end of a tree link in
/// another group of branches merges the two groups, and uses up that spare.
fn connect_branches(links: &mut [[End; 2]], branches: usize) {
    let mut groups = DisjointSets::new(branches);
    let in_tree = Vec::from_iter(links.iter().map(|[a, b]| groups.union(a.branch, b.branch)));
    let (mut tree_link, mut spares) = (vec![None; branches], vec![Vec::new(); branches]);
    for (link, [end, _]) in links.iter().enumerate() {
        match in_tree[link] {
            true => tree_link[groups.find(end.branch)] = Some(link),
            false => spares[groups.find(end.branch)].push(link),
        }
    }
    let groups = tree_link.into_iter().zip(spares).filter_map(|(link, rest)| Some((link?, rest)));
    let mut groups = Vec::from_iter(groups);
    groups.sort_by_key(|(_, spares)| Reverse(spares.len()));
    let mut available: Vec<usize> = Vec::new();
    for (tree_link, spares) in groups {
        if let Some(spare) = available.pop() {
            (links[spare][1], links[tree_link][1]) = (links[tree_link][1], links[spare][1]);
        }
        available.extend(spares);
    }
}
