//! What a run's cuts will cost, estimated before it starts.

use selfstab_graph::{Components, LinkId, Network, NodeId, Tree, reference};
use selfstab_protocol::internal::Order;
use selfstab_runtime::{Fault, Settings};

/// A fault that leaves nodes with false paths, which they extend among themselves until those
/// outgrow the bound.
pub(super) struct Cut<'a> {
    pub fault: &'a Fault,
    /// How many nodes it parts from the root.
    pub parted: usize,
    /// The sum of the bounds of the nodes with false paths, which is about its cost.
    pub moves: u64,
}

/// Empty also if a fault is bad, as the run then says why.
pub(super) fn cuts<'a>(network: &Network, settings: &'a Settings, order: Order) -> Vec<Cut<'a>> {
    if !settings.faults.iter().any(Fault::cuts) {
        return Vec::new();
    }
    let components = network.components();
    let roots = roots(&components, settings.root);
    let bound = |node| settings.bound.unwrap_or(components.sizes()[components.of(node)]);

    let (mut down, mut cuts) = (Vec::new(), Vec::new());
    let flips = settings.flipped_links(network).unwrap_or_default();
    for (fault, links) in settings.faults.iter().zip(flips) {
        if !fault.cuts() {
            down.retain(|link| !links.contains(link));
            continue;
        }
        let before = reference(network, &roots, &down, Tree::DepthFirst);
        down.extend(links);
        down.sort_unstable();
        let is_live = |link: LinkId| down.binary_search(&link).is_err();
        let mut lost = unreached(network, &roots, |link, _| is_live(link));
        let was_reached = |node: &NodeId| before.parent_links[node.index()].is_some();
        let parted = lost.iter().filter(|node| was_reached(node)).count();
        // A shorter way round soon beats a false path. One that sorts later does not.
        if order == Order::Lexicographic {
            let leads_down = |link, to: NodeId| before.parent_links[to.index()] == Some(link);
            lost = unreached(network, &roots, |link, to| leads_down(link, to) && is_live(link));
        }
        // A node with no live link loses its path at once.
        let is_linked = |&node: &NodeId| network.links_at(node).iter().copied().any(is_live);
        let misled = lost.into_iter().filter(was_reached).filter(is_linked);
        cuts.push(Cut { fault, parted, moves: misled.map(|node| u64::from(bound(node))).sum() });
    }
    cuts
}

/// The root of each component, in a run whose settings name `root`.
pub(super) fn roots(components: &Components, root: Option<NodeId>) -> Vec<NodeId> {
    let mut roots = components.first_nodes().to_vec();
    root.into_iter().for_each(|root| roots[components.of(root)] = root);
    roots
}

/// The nodes to which no way leads from a root, if a way follows a link to a node only where that
/// `is_open`.
fn unreached(
    network: &Network,
    roots: &[NodeId],
    is_open: impl Fn(LinkId, NodeId) -> bool,
) -> Vec<NodeId> {
    let (mut reached, mut next) = (vec![false; network.node_count()], roots.to_vec());
    while let Some(node) = next.pop() {
        if !std::mem::replace(&mut reached[node.index()], true) {
            let links = network.links_at(node).iter().zip(network.neighbours(node));
            next.extend(links.filter(|&(&link, &far)| is_open(link, far)).map(|(_, &far)| far));
        }
    }
    network.nodes().filter(|node| !reached[node.index()]).collect()
}
