//! New links of a small total length. The least total is NP-hard to find, so this is a heuristic:
//! a greedy choice among links to near neighbours, improved by local search.

use super::cut_tree::{CutTree, Vertex};
use super::geometry::{Geometry, KdTree};
use super::local_search::{self, Budget};
use super::{fewest, greedy};
use crate::analysis::edit::links_between;
use crate::components::DisjointSets;
use crate::{Network, NodeId};

/// Each node proposes links to its nearest nodes: this many in all, and at least a few each.
const PROPOSALS: usize = 300_000;
const MIN_PROPOSALS_PER_NODE: usize = 5;

/// The greedy choice maximizes gain to this power, over length. Each power gives another start for
/// the local search: a low one favours short links, and a high one favours few.
const GAIN_EXPONENTS: [f64; 5] = [0.6, 1.0, 0.3, 1.5, 0.0];

/// A minimum spanning tree of the connected components, by Borůvka's algorithm.
pub(super) fn join_components(tree: &CutTree, geometry: &Geometry) -> Vec<[NodeId; 2]> {
    let (mut nodes, mut component_of) = (Vec::new(), Vec::new());
    let mut components = DisjointSets::new(geometry.is_known.len());
    let mut joins_left = 0;
    for (count, root) in tree.roots().enumerate() {
        let ends = possible_ends(tree.members(tree.subtree(root)), true, geometry);
        ends.iter().for_each(|end| _ = components.union(ends[0].index(), end.index()));
        nodes.extend(ends);
        joins_left = count;
    }
    let mut joins = Vec::new();
    while joins.len() < joins_left {
        component_of.clear();
        component_of.extend(nodes.iter().map(|node| components.find(node.index())));
        let index = KdTree::new(geometry, &nodes, &component_of);
        let mut shortest = vec![None::<[NodeId; 2]>; geometry.is_known.len()];
        for (&node, &component) in nodes.iter().zip(&component_of) {
            let link = [node, index.nearest(node, 1, component..component + 1, &|_| true)[0]];
            if shortest[component].is_none_or(|it| geometry.distance(link) < geometry.distance(it))
            {
                shortest[component] = Some(link);
            }
        }
        let links = shortest.into_iter().flatten();
        joins.extend(links.filter(|[a, b]| components.union(a.index(), b.index())));
    }
    joins
}

/// The `nodes` whose positions are known; if there are none and an end `is_needed`, all of them.
fn possible_ends(nodes: &[NodeId], is_needed: bool, geometry: &Geometry) -> Vec<NodeId> {
    let known = Vec::from_iter(nodes.iter().copied().filter(|it| geometry.is_known[it.index()]));
    if known.is_empty() && is_needed { nodes.to_vec() } else { known }
}

/// Short links that bypass every cut of a connected network.
pub(super) fn bypass_cuts(
    network: &Network,
    tree: &CutTree,
    geometry: &Geometry,
) -> Vec<[NodeId; 2]> {
    let links = candidates(network, tree, geometry);
    let ends = Vec::from_iter(links.iter().map(|link| link.map(|end| tree.vertex_of(end))));
    let lengths = Vec::from_iter(links.iter().map(|&link| geometry.distance(link)));
    let total = |chosen: &[usize]| chosen.iter().map(|&link| lengths[link]).sum::<f64>();

    let (mut best, mut budget) = (None::<Vec<usize>>, Budget::for_tree(tree));
    for exponent in GAIN_EXPONENTS {
        // The bits of a positive number sort as the number does.
        let score = |link: usize, gain: u128| {
            ((gain as f64).powf(exponent) / (lengths[link] + 1e-12)).to_bits().into()
        };
        let start = greedy::select(tree, &ends, &|_| 1, &score);
        let chosen = local_search::improve(tree, &ends, &lengths, start, &mut budget);
        if best.as_ref().is_none_or(|best| total(&chosen) < total(best)) {
            best = Some(chosen);
        }
        if !budget.spend(30 * links.len()) {
            break;
        }
    }
    best.into_iter().flatten().map(|link| links[link]).collect()
}

/// The links to choose from, shortest first, with at most one for each pair of vertices.
fn candidates(network: &Network, tree: &CutTree, geometry: &Geometry) -> Vec<[NodeId; 2]> {
    let nodes = Vec::from_iter(tree.vertices().flat_map(|vertex| {
        possible_ends(tree.members(vertex..vertex + 1), tree.is_leaf(vertex), geometry)
    }));
    let vertices = Vec::from_iter(nodes.iter().map(|&node| tree.vertex_of(node)));
    let index = KdTree::new(geometry, &nodes, &vertices);

    // With these among the candidates, there is a solution.
    let mut links = fewest::bypass_cuts(tree);
    let mut propose = |node: NodeId, wanted: usize, excluded| {
        let is_new = |far| links_between(network, [node, far]).next().is_none();
        let nearest = index.nearest(node, wanted, excluded, &is_new);
        links.extend(nearest.into_iter().map(|far| [node, far]));
    };
    let per_node = (PROPOSALS / nodes.len()).max(MIN_PROPOSALS_PER_NODE);
    for (&node, &vertex) in nodes.iter().zip(&vertices) {
        propose(node, per_node, vertex..vertex + 1);
    }
    // In a remote cluster all the near neighbours lie in the same branch, so add a way out of each.
    for part in tree.vertices().skip(1).filter(|&vertex| !tree.is_cut[vertex]) {
        let first = nodes[vertices.partition_point(|&vertex| vertex < part)];
        propose(first, 1, tree.subtree(tree.parent[part]));
    }

    let vertex_pair = |link: &[NodeId; 2]| -> [Vertex; 2] {
        let [a, b] = link.map(|end| tree.vertex_of(end));
        [a.min(b), a.max(b)]
    };
    links.sort_by_cached_key(|link| (vertex_pair(link), geometry.distance(*link).to_bits(), *link));
    links.dedup_by_key(|link| vertex_pair(link));
    links.sort_by_cached_key(|&link| geometry.distance(link).to_bits());
    links
}
