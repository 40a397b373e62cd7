//! Every analysis against brute force, on random multigraphs that may be in several pieces.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::*;
use crate::{Answers, LinkId, Network, NodeId, Tree, generate, reference};

const PROPERTIES: [Property; 2] = [Property::TwoEdgeConnected, Property::Biconnected];

/// A sparse multigraph of up to `max_nodes` nodes. Most of its nodes have positions.
fn random_network(seed: u64, max_nodes: u32) -> Network {
    let mut rng = Pcg64Mcg::seed_from_u64(seed);
    let nodes = rng.random_range(1..=max_nodes);
    let (hubs, tree_share) = (rng.random_range(1..=nodes), [1.0, 0.9, 0.5][seed as usize % 3]);
    let mut ends = Vec::new();
    for node in 1..nodes {
        if rng.random_bool(tree_share) {
            ends.push([node, rng.random_range(0..node.min(hubs))]);
        }
    }
    for _ in 0..rng.random_range(0..=nodes / 2) {
        ends.push([rng.random_range(0..nodes), rng.random_range(0..nodes)]);
    }
    let shift = rng.random_range(0..nodes);
    let ends =
        ends.iter().filter(|[a, b]| a != b).map(|it| it.map(|end| NodeId((end + shift) % nodes)));
    let mut position = |node| {
        let point = [0; 2].map(|_| f64::from(rng.random_range(0..20)));
        (node == 0 || rng.random_bool(0.9)).then_some(point)
    };
    let positions = (0..nodes).map(&mut position).collect();
    Network::new(nodes, ends.collect()).unwrap().with_positions(positions).unwrap()
}

fn solve(network: &Network, tree: Tree) -> Answers {
    let roots = network.components().first_nodes().to_vec();
    let mut answers = reference(network, &roots, &[], tree);
    answers.cut_groups = Some(reference_cut_groups(network, &roots, &[]));
    answers
}

/// The nodes that `start` reaches without these links and this node, in order.
fn reach(network: &Network, start: NodeId, links: &[LinkId], lost: Option<NodeId>) -> Vec<NodeId> {
    let (mut reached, mut stack) = (Vec::new(), vec![start]);
    while let Some(node) = stack.pop() {
        if !reached.contains(&node) && Some(node) != lost {
            reached.push(node);
            let ports = network.links_at(node).iter().zip(network.neighbours(node));
            stack.extend(ports.filter(|(link, _)| !links.contains(link)).map(|(_, &far)| far));
        }
    }
    reached.sort();
    reached
}

/// What `loss` cuts off and its weight, by searching from every node next to the loss.
fn cut_off(network: &Network, loss: Loss, weights: &Weights) -> (Vec<NodeId>, u64) {
    let (links, lost, starts) = match loss {
        Loss::Bridge(link) => (vec![link], None, network.ends(link).to_vec()),
        Loss::Pair(links) => (links.to_vec(), None, network.ends(links[0]).to_vec()),
        Loss::Node(node) => (Vec::new(), Some(node), network.neighbours(node).to_vec()),
    };
    let weight = |piece: &[NodeId]| piece.iter().map(|&node| weights.of(node)).sum::<u64>();
    let mut pieces = Vec::from_iter(starts.into_iter().map(|it| reach(network, it, &links, lost)));
    pieces.sort_by_key(|piece| (std::cmp::Reverse((weight(piece), piece.len())), piece[0]));
    pieces.dedup();
    let mut nodes = pieces[1..].concat();
    nodes.sort();
    let parted = weight(&nodes);
    (nodes, parted)
}

fn pairs_of(group: &[LinkId]) -> impl Iterator<Item = [LinkId; 2]> {
    (0..group.len()).flat_map(move |last| (0..last).map(move |first| [group[first], group[last]]))
}

#[test]
fn cut_groups_hold_exactly_the_pairs_that_split_a_component() {
    let mut pairs_seen = 0;
    for seed in 0..600 {
        let network = &random_network(seed, 12);
        // Every other network has a link down, which may leave nodes unreachable.
        let down = Vec::from_iter(network.links().nth(1).filter(|_| seed % 2 == 0));
        let roots = network.components().first_nodes().to_vec();
        let reached = Vec::from_iter(roots.iter().flat_map(|&it| reach(network, it, &down, None)));
        let splits = |lost: &[LinkId]| {
            let [a, b] = network.ends(lost[0]);
            !reach(network, a, &[lost, &down].concat(), None).contains(&b)
        };
        let is_live =
            |link: &LinkId| !down.contains(link) && reached.contains(&network.ends(*link)[0]);
        let links =
            Vec::from_iter(network.links().filter(is_live).filter(|&link| !splits(&[link])));
        let mut expected = Vec::from_iter(pairs_of(&links).filter(|pair| splits(pair)));
        expected.sort();

        let groups = reference_cut_groups(network, &roots, &down);
        let mut found = Vec::from_iter(groups.iter().flat_map(|group| pairs_of(group)));
        found.sort();
        assert_eq!(found, expected, "seed {seed}");
        assert_eq!(count_cut_pairs(&groups), expected.len() as u64);
        pairs_seen += expected.len();
    }
    assert!(pairs_seen > 500, "{pairs_seen}");
}

#[test]
fn impacts_and_what_is_cut_off_follow_the_weights() {
    for seed in 0..600 {
        let network = &random_network(seed, 14);
        let weight = |node: NodeId| match seed % 4 {
            0 => 1.0,
            _ => f64::from((node.0 * 7 + seed as u32).pow(2) % 5) / 10.0,
        };
        let weights = Weights::new("load", &Vec::from_iter(network.nodes().map(weight)));
        let mut answers = solve(network, [Tree::DepthFirst, Tree::BreadthFirst][seed as usize % 2]);
        answers.cut_groups.take_if(|_| seed % 5 == 0);
        let given = Some(&weights).filter(|_| seed % 4 != 0);
        let weak = WeakPoints::new(network, &answers, given, network.name_ranks());
        for losses in weak.by_kind() {
            assert!(losses.is_sorted_by(|a, b| a.1 >= b.1));
            for (loss, parted) in losses {
                let expected = cut_off(network, loss, &weights);
                assert_eq!((weak.cut_off(loss), parted), expected, "seed {seed}: {loss:?}");
            }
        }
        for (group, (_, parted)) in weak.cut_groups.iter().zip(&weak.pairs) {
            let all = pairs_of(group).map(|pair| cut_off(network, Loss::Pair(pair), &weights).1);
            assert_eq!(all.max(), Some(*parted), "seed {seed}");
        }
    }
}

#[test]
fn sums_of_weights_are_exact_at_any_scale() {
    let sum = |values: &[f64]| {
        let weights = Weights::new("load", values);
        let units = (0..values.len() as u32).map(|node| weights.of(NodeId(node))).sum();
        format!("{:#}", Amount::new(units, Some(&weights)))
    };
    assert_eq!(sum(&[0.1, 0.2, 1200.0]), "1,200.3");
    assert_eq!(sum(&[0.5, 0.5]), "1");
    assert_eq!(sum(&[0.0, 0.0]), "0");
    assert_eq!(sum(&[1e-20, 2e-20]).parse(), Ok(3e-20));
    assert_eq!(sum(&[1e300, 2e300]).parse(), Ok(3e300));
}

#[test]
fn separators_are_the_losses_that_part_two_nodes_in_order() {
    for seed in 0..200 {
        let network = &random_network(seed, 10);
        let answers = solve(network, Tree::DepthFirst);
        for (from, to) in network.nodes().flat_map(|a| network.nodes().map(move |b| (a, b))) {
            // The more of the network stays with `from`, the later the separator comes.
            let kept = |links: &[LinkId], lost| {
                Some(reach(network, from, links, lost)).filter(|kept| !kept.contains(&to))
            };
            let expected = kept(&[], None).is_none().then(|| {
                let mut bridges = Vec::from_iter(network.links().filter_map(|link| {
                    let (kept, [a, b]) = (kept(&[link], None)?, network.ends(link));
                    Some((kept.len(), if kept.contains(&a) { [a, b] } else { [b, a] }))
                }));
                let others = network.nodes().filter(|node| ![from, to].contains(node));
                let mut points =
                    Vec::from_iter(others.filter_map(|it| Some((kept(&[], Some(it))?.len(), it))));
                bridges.sort();
                points.sort();
                Separators {
                    bridges: bridges.into_iter().map(|(_, ends)| ends).collect(),
                    articulation_points: points.into_iter().map(|(_, node)| node).collect(),
                }
            });
            assert_eq!(separators(network, &answers, [from, to]), expected, "seed {seed}");
        }
    }
}

fn with_links(network: &Network, links: &[[NodeId; 2]]) -> Network {
    let ends = network.links().map(|link| network.ends(link)).chain(links.iter().copied());
    Network::new(network.node_count() as u32, ends.collect()).unwrap()
}

fn has_property(network: &Network, property: Property) -> bool {
    let answers = reference(network, &[NodeId(0)], &[], Tree::DepthFirst);
    answers.unreachable.is_empty()
        && match property {
            Property::TwoEdgeConnected => answers.bridges.is_empty(),
            Property::Biconnected => answers.articulation_points.is_empty(),
        }
}

/// The suggested links, after checking that they give the property and double no link.
fn checked(network: &Network, suggestion: Suggestion, property: Property) -> Vec<[NodeId; 2]> {
    let links = Vec::from_iter(suggestion.links.iter().map(|&(ends, _)| ends));
    let whole = with_links(network, &links);
    assert!(has_property(&whole, property), "{property:?}: {links:?} on {network:?}");
    let is_single = |&ends: &[NodeId; 2]| links_between(&whole, ends).count() == 1;
    assert!(network.node_count() == 2 || links.iter().all(is_single), "{links:?} on {network:?}");
    links
}

/// Whether some `count` more links, parallel ones included, give the property.
fn can_reach(
    network: &Network,
    property: Property,
    links: &mut Vec<[NodeId; 2]>,
    count: usize,
) -> bool {
    if count == 0 {
        return has_property(&with_links(network, links), property);
    }
    let pairs = network.nodes().flat_map(|a| network.nodes().map(move |b| [a, b]));
    let last = links.last().copied();
    pairs.filter(|&pair @ [a, b]| a < b && Some(pair) >= last).any(|pair| {
        links.push(pair);
        let is_reached = can_reach(network, property, links, count - 1);
        links.pop();
        is_reached
    })
}

#[test]
fn no_fewer_links_give_the_property() {
    for (seed, property) in (0..150).flat_map(|seed| PROPERTIES.map(|it| (seed, it))) {
        let network = &random_network(seed, 6);
        let suggestion = suggest_fewest(network, &solve(network, Tree::DepthFirst), property, None);
        let fewer = checked(network, suggestion, property).len().checked_sub(1);
        assert!(
            !fewer.is_some_and(|it| can_reach(network, property, &mut Vec::new(), it)),
            "{seed}"
        );
    }
}

/// The bound of Eswaran and Tarjan, for three nodes or more.
fn lower_bound(network: &Network, answers: &Answers, property: Property) -> usize {
    let ends_needed = |exits: usize| 2usize.saturating_sub(exits);
    if has_property(network, property) {
        return 0;
    }
    if property == Property::TwoEdgeConnected {
        let ends = Vec::from_iter(answers.bridges.iter().flat_map(|&link| network.ends(link)));
        let exits = |part: &Vec<NodeId>| ends.iter().filter(|end| part.contains(end)).count();
        let needed = answers.bridge_components.iter().map(exits).map(ends_needed);
        return needed.sum::<usize>().div_ceil(2);
    }
    let points = &answers.articulation_points;
    let exits = |block: &Vec<NodeId>| points.iter().filter(|node| block.contains(node)).count();
    let isolated = network.nodes().filter(|&node| network.neighbours(node).is_empty()).count();
    let needed = answers.blocks.iter().map(exits).map(ends_needed).sum::<usize>() + 2 * isolated;
    let pieces_without = |node| {
        Edits { removed_nodes: vec![node], ..Edits::default() }.apply(network).components().count()
    };
    needed.div_ceil(2).max(network.nodes().map(pieces_without).max().unwrap() - 1)
}

#[test]
fn suggestions_give_the_property_and_the_fewest_meet_the_lower_bound() {
    for (seed, property) in (0..300).flat_map(|seed| PROPERTIES.map(|it| (seed, it))) {
        let network = &random_network(seed, if seed % 4 == 0 { 40 } else { 12 });
        let answers = &solve(network, Tree::DepthFirst);
        let fewest = checked(network, suggest_fewest(network, answers, property, None), property);
        if network.node_count() > 2 {
            assert_eq!(fewest.len(), lower_bound(network, answers, property), "seed {seed}");
        }
        checked(network, suggest_shortest(network, answers, property, None).unwrap(), property);
    }
}

#[test]
fn each_suggested_link_helps_at_least_as_much_as_any_later_one() {
    let total_impact = |network: &Network| {
        crate::impact(network, &solve(network, Tree::DepthFirst)).bridges.iter().sum::<u32>()
    };
    for seed in (0..120).step_by(3) {
        let (network, property) = (&random_network(seed, 30), Property::TwoEdgeConnected);
        let suggestion = suggest_fewest(network, &solve(network, Tree::DepthFirst), property, None);
        let links = checked(network, suggestion, property);
        for done in 0..links.len() {
            let left =
                |next| total_impact(&with_links(network, &[&links[..done], &[next]].concat()));
            assert!(links[done..].iter().all(|&later| left(links[done]) <= left(later)), "{seed}");
        }
    }
}

#[test]
fn the_shortest_links_are_short_and_measured_in_kilometres_on_the_earth() {
    let suggest = |network: &Network| {
        let answers = solve(network, Tree::DepthFirst);
        suggest_shortest(network, &answers, Property::TwoEdgeConnected, None)
    };
    let total = |it: &Suggestion| it.links.iter().map(|link| link.1.unwrap()).sum::<f64>();
    // Opposite leaves of this star are 200 apart, and neighbouring ones 1.
    let corners = [[0.0, 0.0], [-100.0, 0.0], [-100.0, 1.0], [100.0, 0.0], [100.0, 1.0]];
    let star = generate("star:5", 0).unwrap().with_positions(corners.map(Some).into()).unwrap();
    assert_eq!(total(&suggest(&star).unwrap()), 2.0);

    let equator = [[179.5, 0.0], [0.0, 0.0], [-179.5, 0.0]].map(Some);
    let path = generate("path:3", 0).unwrap();
    let on_earth = path.clone().with_positions(equator.into()).unwrap().with_geographic(true);
    let suggestion = suggest(&on_earth).unwrap();
    assert!(suggestion.in_kilometres && (total(&suggestion) - 111.195).abs() < 0.001);
    assert!(suggest(&path.with_positions(vec![None; 3]).unwrap()).is_err());
}
