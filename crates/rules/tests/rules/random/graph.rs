//! Random networks, and what the walker needs to know of one.

use rand::Rng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;
use selfstab_protocol::Port;
use selfstab_protocol::internal::Layout;

use crate::network::Network;

/// With its nodes and ports in any order, any root, and perhaps a parallel link.
pub(super) fn ring(rng: &mut Pcg64Mcg) -> Network {
    let nodes = rng.random_range(3..6);
    let mut order = Vec::from_iter(0..nodes);
    order.shuffle(rng);
    let ends = order.iter().copied().zip(order.iter().copied().cycle().skip(1));
    let mut links: Vec<_> = ends.cycle().take(order.len() + rng.random_range(0..2)).collect();
    links.shuffle(rng);
    let mut network = Network::new(nodes, &links);
    network.roots = vec![order[0]];
    network
}

/// Perhaps in several parts, with parallel links, and with links that are down.
pub(super) fn any_network(rng: &mut Pcg64Mcg) -> Network {
    let nodes = rng.random_range(1..6);
    let pairs = (0..2 * nodes).map(|_| (rng.random_range(0..nodes), rng.random_range(0..nodes)));
    let links: Vec<_> = pairs.filter(|(one, other)| one != other).collect();
    let mut network = Network::new(nodes, &links);
    let is_last_of_its_part =
        |&node: &u32| (node + 1..nodes).all(|later| distance(&network, &[node], later) == nodes);
    network.roots = (0..nodes).filter(is_last_of_its_part).collect();
    network.down = (0..links.len()).filter(|_| rng.random_bool(0.15)).collect();
    network
}

pub(super) fn with_inputs(mut network: Network, rng: &mut Pcg64Mcg) -> Network {
    let links = network.ports.iter().flatten().count() / 2;
    for (name, low, count) in [("reading", 0, network.ports.len()), ("km", 1, links)] {
        let values = (0..count).map(|_| Some(rng.random_range(low..=3).to_string()));
        network.attributes.insert(name, values.collect());
    }
    network
}

pub(super) fn input(network: &Network, name: &str, index: usize) -> i64 {
    network.attributes[name][index].as_ref().unwrap().parse().unwrap()
}

/// Walks round the ring from the root.
pub(super) fn succ(network: &Network, node: u32) -> u32 {
    let mut here = network.roots[0];
    let mut next = network.neighbours(here)[0];
    while here != node {
        let onward = network.neighbours(next).into_iter().find(|&far| far != here);
        (here, next) = (next, onward.unwrap());
    }
    next
}

/// Each once, in port order.
pub(super) fn neighbours(network: &Network, node: u32) -> Vec<u32> {
    let ports = network.neighbours(node);
    let first = ports.iter().enumerate().filter(|&(port, far)| !ports[..port].contains(far));
    first.map(|(_, &far)| far).collect()
}

pub(super) fn live_neighbours(network: &Network, node: u32) -> Vec<u32> {
    let ports = 0..network.site(node).degree();
    let live: Vec<u32> = ports.filter_map(|port| network.across(node, Port(port))).collect();
    neighbours(network, node).into_iter().filter(|far| live.contains(far)).collect()
}

/// The hops from the nearest of `from`, or the number of nodes if there is no way.
pub(super) fn distance(network: &Network, from: &[u32], to: u32) -> u32 {
    let mut reached = from.to_vec();
    for hops in 0..network.nodes() {
        if reached.contains(&to) {
            return hops;
        }
        reached = reached.iter().flat_map(|&node| live_neighbours(network, node)).collect();
    }
    network.nodes()
}
