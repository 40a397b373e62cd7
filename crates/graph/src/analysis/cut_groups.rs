//! The sequential search for cut pairs. It checks the `cut-pairs` protocol, so it uses no hash.
//!
//! In a depth-first tree, a back link *covers* the tree links on the path between its ends, and
//! itself. Two links that are not bridges form a cut pair exactly when the same links cover both.
//!
//! Take the back links in order of their upper ends, deepest first. Suppose that two tree links
//! have the same first cover. Then one lies below the other, and every cover of the lower link ends
//! above the upper link, so it covers that too. The two sets of covers are therefore equal exactly
//! when their sizes are. So the first cover and the number of covers identify the set.

use std::cmp::Reverse;

use super::forest::Forest;
use crate::components::DisjointSets;
use crate::{LinkId, Network, NodeId, Tree, reference};

/// The sorted cut groups of the nodes that links not in `down` join to one of `roots`: any two
/// links of one group form a cut pair, and no other two do. `down` must be sorted.
pub fn reference_cut_groups(
    network: &Network,
    roots: &[NodeId],
    down: &[LinkId],
) -> Vec<Vec<LinkId>> {
    let search = reference(network, roots, down, Tree::DepthFirst);
    let forest = Forest::spanning(network, &search.parent_links);
    let parent_link = |node: NodeId| search.parent_links[node.index()];

    let back_link = |link: LinkId| {
        let mut ends = network.ends(link);
        ends.sort_by_key(|&end| forest.position(end));
        let [upper, lower] = ends;
        let is_live = down.binary_search(&link).is_err() && forest.is_below(lower, upper);
        (is_live && parent_link(lower) != Some(link)).then_some((link, upper, lower))
    };
    let mut back_links = Vec::from_iter(network.links().filter_map(back_link));
    back_links.sort_unstable_by_key(|&(_, upper, _)| Reverse(forest.position(upper)));

    // Summed over a subtree, this counts the back links that leave it.
    let mut balance = vec![0i64; network.node_count()];
    for &(_, upper, lower) in &back_links {
        balance[upper.index()] -= 1;
        balance[lower.index()] += 1;
    }
    let covers = forest.range_sums(|node| balance[node.index()].cast_unsigned());

    // Positions that covered links join. The smallest of a set is the top of a covered stretch.
    let mut covered = DisjointSets::new(network.node_count());
    let (mut groups, mut first_covered) = (Vec::new(), Vec::new());
    for (link, upper, lower) in back_links {
        first_covered.clear();
        first_covered.push((1, link));
        let mut position = covered.find(forest.position(lower));
        while position > forest.position(upper) {
            let node = forest.preorder[position];
            let count = covers.sum(&forest.subtree(node));
            first_covered.extend(parent_link(node).map(|link| (count, link)));
            covered.union(position, forest.position(forest.parent(node)));
            position = covered.find(position);
        }
        first_covered.sort_unstable();
        let equal = first_covered.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1);
        groups.extend(equal.map(|group| Vec::from_iter(group.iter().map(|&(_, link)| link))));
    }
    groups.sort_unstable();
    groups
}

/// The number of cut pairs in these groups.
pub fn count_cut_pairs(groups: &[Vec<LinkId>]) -> u64 {
    groups.iter().map(|group| group.len() as u64).map(|links| links * (links - 1) / 2).sum()
}
