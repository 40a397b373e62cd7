//! What a run's cuts will cost, estimated before it starts.

use selfstab_graph::internal::breadth_first;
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
        let mut lost = unreached(network, &roots, &is_live);
        let was_reached = |node: &NodeId| before.parent_links[node.index()].is_some();
        let parted = lost.iter().filter(|node| was_reached(node)).count();
        // A shorter way round soon beats a false path. One that sorts later does not.
        if order == Order::Lexicographic {
            let parent_link = |node: NodeId| before.parent_links[node.index()];
            let in_tree = |link| network.ends(link).map(parent_link).contains(&Some(link));
            lost = unreached(network, &roots, &|link| in_tree(link) && is_live(link));
        }
        // A node with no live link loses its path at once.
        let is_linked = |&node: &NodeId| network.links_at(node).iter().copied().any(is_live);
        let with_false_paths = lost.into_iter().filter(was_reached).filter(is_linked);
        cuts.push(Cut {
            fault,
            parted,
            moves: with_false_paths.map(|node| u64::from(bound(node))).sum(),
        });
    }
    cuts
}

/// The root of each component, in a run whose settings name `root`.
pub(super) fn roots(components: &Components, root: Option<NodeId>) -> Vec<NodeId> {
    let mut roots = components.first_nodes().to_vec();
    root.into_iter().for_each(|root| roots[components.of(root)] = root);
    roots
}

/// The nodes that no path of `usable` links joins to a root.
fn unreached(network: &Network, roots: &[NodeId], usable: &dyn Fn(LinkId) -> bool) -> Vec<NodeId> {
    let mut is_reached = vec![false; network.node_count()];
    for reached in breadth_first(network, roots.iter().copied(), usable) {
        is_reached[reached.node.index()] = true;
    }
    network.nodes().filter(|node| !is_reached[node.index()]).collect()
}
