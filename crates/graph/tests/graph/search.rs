//! The reference search, components and impact, against brute force.

use proptest::prelude::*;
use selfstab_graph::{Answers, LinkId, Network, NodeId, Tree, generate, impact, reference};

use crate::brute_force::{brute_force, pieces};
use crate::{networks, seeded};

fn whole(network: &Network) -> Answers {
    reference(network, network.components().first_nodes(), &[], Tree::DepthFirst)
}

/// Each node's parent link on its least simple path of ports from `root`, found by trying all.
fn least_paths(network: &Network, root: NodeId, tree: Tree) -> Vec<Option<LinkId>> {
    let mut best = vec![None; network.node_count()];
    let mut walks = vec![(vec![root], vec![], None)];
    while let Some((nodes, ports, last_link)) = walks.pop() {
        let node = nodes[nodes.len() - 1];
        let length = if tree == Tree::BreadthFirst { ports.len() } else { 0 };
        let offer = Some((length, ports.clone(), last_link));
        if best[node.index()].is_none() || offer < best[node.index()] {
            best[node.index()] = offer;
        }
        for (port, far) in network.neighbours(node).iter().enumerate() {
            if !nodes.contains(far) {
                let link = Some(network.links_at(node)[port]);
                walks.push(([&nodes[..], &[*far]].concat(), [&ports[..], &[port]].concat(), link));
            }
        }
    }
    best.into_iter().map(|best| best.and_then(|(_, _, link)| link)).collect()
}

/// How many of the nodes that `counts` accepts lie outside the largest of their pieces.
fn parted(piece: &[NodeId], counts: impl Fn(usize) -> bool) -> u32 {
    let mut sizes = vec![0; piece.len()];
    (0..piece.len()).filter(|&node| counts(node)).for_each(|node| sizes[piece[node].index()] += 1);
    sizes.iter().sum::<u32>() - sizes.iter().max().unwrap()
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn the_reference_agrees_with_brute_force(network in networks(), seed: u64) {
        let mut answers = whole(&network.clone().with_shuffled_ports(seed));
        answers.parent_links.clear();
        prop_assert_eq!(answers, brute_force(&network));
    }

    #[test]
    fn links_that_are_down_count_as_absent(network in networks(), mask: u32, root: u32) {
        let root = NodeId(root % network.node_count() as u32);
        let (down, live): (Vec<_>, Vec<_>) = network.links().partition(|l| mask >> l.0 & 3 == 0);
        let ends = live.iter().map(|&link| network.ends(link)).collect();
        let rest = Network::new(network.node_count() as u32, ends).unwrap();
        let piece = pieces(&rest, |_| true);
        let reached = |node: &NodeId| piece[node.index()] == piece[root.index()];

        let mut expected = brute_force(&rest);
        expected.bridges.retain(|&link| reached(&rest.ends(link)[0]));
        expected.bridges.iter_mut().for_each(|link| *link = live[link.index()]);
        expected.articulation_points.retain(reached);
        expected.bridge_components.retain(|nodes| reached(&nodes[0]));
        expected.blocks.retain(|nodes| reached(&nodes[0]));
        expected.unreachable = rest.nodes().filter(|node| !reached(node)).collect();
        for tree in [Tree::DepthFirst, Tree::BreadthFirst] {
            let parents = least_paths(&rest, root, tree).into_iter();
            expected.parent_links = parents.map(|link| Some(live[link?.index()])).collect();
            prop_assert_eq!(&reference(&network, &[root], &down, tree), &expected);
        }
    }

    #[test]
    fn components_are_the_connected_pieces(network in networks()) {
        let (components, piece) = (network.components(), pieces(&network, |_| true));
        for node in network.nodes() {
            let (component, lowest) = (components.of(node), piece[node.index()]);
            prop_assert_eq!(components.first_nodes()[component], lowest);
            let size = piece.iter().filter(|&&other| other == lowest).count();
            prop_assert_eq!(components.sizes()[component] as usize, size);
        }
        prop_assert_eq!(components.count(), components.first_nodes().len());
    }

    #[test]
    fn impact_counts_the_nodes_that_a_loss_parts(network in networks()) {
        let (answers, before) = (whole(&network), pieces(&network, |_| true));
        let bridges = answers.bridges.iter().map(|&lost| {
            let component = before[network.ends(lost)[0].index()];
            parted(&pieces(&network, |link| link != lost), |node| before[node] == component)
        });
        let points = answers.articulation_points.iter().map(|lost| {
            let after = pieces(&network, |link| !network.ends(link).contains(lost));
            parted(&after, |node| node != lost.index() && before[node] == before[lost.index()])
        });
        let impact = impact(&network, &answers);
        prop_assert_eq!(impact.bridges, bridges.collect::<Vec<_>>());
        prop_assert_eq!(impact.articulation_points, points.collect::<Vec<_>>());
    }

    #[test]
    fn impact_survives_wrong_blocks(
        blocks in prop::collection::vec(prop::collection::vec((0..16u32).prop_map(NodeId), 0..6), 0..9),
    ) {
        let network = generate("paper", 0).unwrap();
        let mut answers = whole(&network);
        answers.blocks = blocks;
        let impact = impact(&network, &answers);
        prop_assert!(impact.bridges.iter().chain(&impact.articulation_points).all(|&n| n < 16));
    }
}

#[test]
fn the_papers_example_has_the_papers_answers() {
    let network = generate("paper", 0).unwrap();
    let answers = whole(&network);
    let bridges = answers.bridges.iter().map(|&l| network.ends(l).map(|v| network.name(v)));
    assert!(bridges.eq([["1", "4"], ["5", "6"], ["10", "11"], ["11", "14"]]));
    let points = answers.articulation_points.iter().map(|&node| network.name(node));
    assert!(points.eq(["1", "4", "5", "6", "10", "11", "14"]));
    assert_eq!((answers.bridge_components.len(), answers.blocks.len()), (5, 9));
    assert_eq!(impact(&network, &answers).bridges, [3, 4, 6, 3]);
}

#[test]
fn a_deep_tree_needs_no_deep_stack() {
    let network = generate("path:300001", 0).unwrap();
    let answers = whole(&network);
    assert_eq!(answers.bridges.len(), 300_000);
    assert_eq!(impact(&network, &answers).articulation_points.iter().max(), Some(&150_000));
}
