//! The four answers from their definitions: remove each link and each node, and see what parts.

use selfstab_graph::{Answers, LinkId, Network, NodeId};

/// Names each node's connected piece by its lowest node, using only the links that `keep` accepts.
pub(crate) fn pieces(network: &Network, keep: impl Fn(LinkId) -> bool) -> Vec<NodeId> {
    let mut piece = vec![None; network.node_count()];
    for lowest in network.nodes() {
        let mut stack = vec![lowest];
        while let Some(node) = stack.pop() {
            if piece[node.index()].is_none() {
                piece[node.index()] = Some(lowest);
                let ports = network.links_at(node).iter().zip(network.neighbours(node));
                stack.extend(ports.filter(|&(&link, _)| keep(link)).map(|(_, &far)| far));
            }
        }
    }
    piece.into_iter().flatten().collect()
}

/// The sorted answers for the whole network, with no tree. Takes about cubic time.
pub(crate) fn brute_force(network: &Network) -> Answers {
    let mut answers = Answers::default();
    let is_bridge = |&link: &LinkId| {
        let (piece, [a, b]) = (pieces(network, |other| other != link), network.ends(link));
        piece[a.index()] != piece[b.index()]
    };
    answers.bridges = network.links().filter(is_bridge).collect();

    let piece = pieces(network, |link| !answers.bridges.contains(&link));
    let members = |lowest| network.nodes().filter(|node| piece[node.index()] == lowest).collect();
    let lowest_nodes = network.nodes().filter(|&node| piece[node.index()] == node);
    answers.bridge_components = lowest_nodes.map(members).collect();

    let without = |lost| pieces(network, |link| !network.ends(link).contains(&lost));
    let without: Vec<_> = network.nodes().map(without).collect();
    let is_cut = |&lost: &NodeId| {
        let (piece, around) = (&without[lost.index()], network.neighbours(lost));
        around.iter().any(|node| piece[node.index()] != piece[around[0].index()])
    };
    answers.articulation_points = network.nodes().filter(is_cut).collect();

    // A link's block holds its ends, and each node that no one loss parts from what is left of it.
    for [a, b] in network.links().map(|link| network.ends(link)) {
        let stays = |&node: &NodeId| {
            network.nodes().filter(|&lost| lost != node).all(|lost| {
                let (piece, end) = (&without[lost.index()], if lost == a { b } else { a });
                piece[node.index()] == piece[end.index()]
            })
        };
        if !answers.blocks.iter().any(|block| block.contains(&a) && block.contains(&b)) {
            answers.blocks.push(network.nodes().filter(stays).collect());
        }
    }
    answers.sort();
    answers
}
