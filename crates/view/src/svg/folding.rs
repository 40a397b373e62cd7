//! The forest of bridge-connected components, folded until it is small enough to draw.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use selfstab_graph::{Answers, LinkId, Network};

use crate::roles::Roles;

/// The most components that are drawn singly, in all and as children of one.
const MAX_SHOWN: usize = 80;
const MAX_CHILDREN: usize = 22;
/// The most trees that are drawn singly.
const MAX_TREES: usize = 9;
/// The most bridges between a drawn component and the middle of its tree.
const MAX_DEPTH: usize = 7;

/// One disc of the drawing, and all that hangs from it.
pub(super) struct Branch {
    pub(super) content: Content,
    /// How many of the network's nodes the disc stands for.
    pub(super) nodes: usize,
    pub(super) children: Vec<Branch>,
}

pub(super) enum Content {
    /// One component, and the bridge to its parent.
    Component { index: usize, bridge: Option<LinkId> },
    /// Whole branches, or whole trees, with the nodes of the largest and the bridge to each.
    Folded { branches: usize, largest: usize, bridges: Vec<LinkId>, components: Vec<usize> },
}

#[derive(Clone, Default)]
struct Vertex {
    bridge: Option<LinkId>,
    children: Vec<usize>,
    /// The numbers of nodes and of components in the subtree.
    nodes: usize,
    components: usize,
    shown: bool,
}

/// The trees to draw, each rooted at its largest component. Every reachable node is in one disc.
pub(super) fn fold(network: &Network, answers: &Answers, roles: &Roles) -> Vec<Branch> {
    let (mut forest, tops) = rooted_forest(network, answers, roles);

    // Show the heaviest branches first. A subtree never outweighs its parent's.
    let entry =
        |forest: &[Vertex], vertex: usize, depth| (forest[vertex].nodes, Reverse(depth), vertex);
    let mut queue: BinaryHeap<_> =
        tops.iter().take(MAX_TREES).map(|&top| entry(&forest, top, 0)).collect();
    for _ in 0..MAX_SHOWN {
        let Some((_, Reverse(depth), vertex)) = queue.pop() else { break };
        forest[vertex].shown = true;
        if depth < MAX_DEPTH {
            let children = forest[vertex].children.iter().take(MAX_CHILDREN);
            queue.extend(children.map(|&child| entry(&forest, child, depth + 1)));
        }
    }
    branches(&forest, &tops, answers)
}

/// A vertex for each component, and the top of each tree. Siblings come heaviest first.
fn rooted_forest(network: &Network, answers: &Answers, roles: &Roles) -> (Vec<Vertex>, Vec<usize>) {
    let components = &answers.bridge_components;
    let mut adjacent = vec![Vec::new(); components.len()];
    for &bridge in &answers.bridges {
        if let [Some(a), Some(b)] = network.ends(bridge).map(|end| roles.component[end.index()]) {
            adjacent[a].push((b, bridge));
            adjacent[b].push((a, bridge));
        }
    }
    let mut by_size: Vec<usize> = (0..components.len()).collect();
    by_size.sort_by_key(|&index| Reverse((components[index].len(), adjacent[index].len())));

    let mut forest = vec![Vertex::default(); components.len()];
    let mut seen = vec![false; components.len()];
    let (mut tops, mut order) = (Vec::new(), Vec::new());
    for top in by_size {
        if std::mem::replace(&mut seen[top], true) {
            continue;
        }
        tops.push(top);
        let mut stack = vec![top];
        while let Some(vertex) = stack.pop() {
            order.push(vertex);
            for &(child, bridge) in &adjacent[vertex] {
                if !std::mem::replace(&mut seen[child], true) {
                    forest[child].bridge = Some(bridge);
                    forest[vertex].children.push(child);
                    stack.push(child);
                }
            }
        }
    }
    for vertex in order.into_iter().rev() {
        let mut children = std::mem::take(&mut forest[vertex].children);
        children.sort_by_key(|&child| Reverse(forest[child].nodes));
        let (nodes, below) = totals(&forest, &children);
        forest[vertex].nodes = nodes + components[vertex].len();
        forest[vertex].components = below + 1;
        forest[vertex].children = children;
    }
    tops.sort_by_key(|&top| Reverse(forest[top].nodes));
    (forest, tops)
}

/// A branch for each of `siblings` that is shown, and one more for all the others.
fn branches(forest: &[Vertex], siblings: &[usize], answers: &Answers) -> Vec<Branch> {
    let (mut shown, mut hidden): (Vec<usize>, Vec<usize>) =
        siblings.iter().partition(|&&sibling| forest[sibling].shown);
    // Folding a single component would save nothing.
    if totals(forest, &hidden).1 == 1 {
        shown.append(&mut hidden);
    }
    let branch = |index: usize| Branch {
        content: Content::Component { index, bridge: forest[index].bridge },
        nodes: answers.bridge_components[index].len(),
        children: branches(forest, &forest[index].children, answers),
    };
    let mut branches: Vec<Branch> = shown.into_iter().map(branch).collect();
    if !hidden.is_empty() {
        let largest = hidden.iter().map(|&index| forest[index].nodes).max().unwrap_or(0);
        let bridges = hidden.iter().filter_map(|&index| forest[index].bridge).collect();
        let (mut components, mut next) = (hidden.clone(), 0);
        while let Some(&index) = components.get(next) {
            components.extend(&forest[index].children);
            next += 1;
        }
        branches.push(Branch {
            content: Content::Folded { branches: hidden.len(), largest, bridges, components },
            nodes: totals(forest, &hidden).0,
            children: Vec::new(),
        });
    }
    branches
}

/// The numbers of nodes and of components in the subtrees of `vertices`.
fn totals(forest: &[Vertex], vertices: &[usize]) -> (usize, usize) {
    let subtrees = || vertices.iter().map(|&vertex| &forest[vertex]);
    (subtrees().map(|tree| tree.nodes).sum(), subtrees().map(|tree| tree.components).sum())
}
