//! The evaluator agrees with a plain tree-walking one, on random well-typed files.
//!
//! The two share no code. A file is drawn as a tree, which the walker evaluates as it stands, and
//! which reaches the product only as text.

mod draw;
mod tree;
mod walker;

use std::collections::BTreeMap;

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use selfstab_protocol::internal::Layout;
use selfstab_rules::Register;

use crate::network::{Network, System};
use crate::support::load;
use walker::{Failure, Values, Walker};

/// How often each kind of outcome was agreed on.
type Tally = BTreeMap<String, u32>;

#[test]
fn the_evaluator_agrees_with_the_tree_walker() {
    let mut tally = Tally::new();
    for seed in 0..3000 {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let file = draw::file(rng);
        let text = file.to_string();
        let network = if file.on_ring { ring(rng) } else { any_network(rng) };
        let mut system = System::new(&load(&text), network).unwrap();
        for _ in 0..4 {
            system.corrupt(rng.random());
            compare(&file, &system, &mut tally, &format!("seed {seed}:\n{text}"));
        }
    }
    // 5 errors, no move, one and several, and both answers of the predicate.
    assert_eq!(tally.len(), 10, "{tally:?}");
    assert!(tally.values().all(|&count| count >= 100), "{tally:?}");
}

fn compare(file: &tree::File, system: &System, tally: &mut Tally, context: &str) {
    let values = |node, register: &Register| -> Values {
        let values = system.code.values(node, register).into_iter();
        values.map(|(name, value)| (name.to_owned(), value.into())).collect()
    };
    let registers = (0..).zip(&system.registers).map(|(node, register)| values(node, register));
    let (network, registers) = (&system.network, registers.collect());
    let mut walker = Walker { file, network, registers, enabled: Vec::new() };
    let mut note = |outcome: Result<String, Failure>| {
        *tally.entry(outcome.unwrap_or_else(str::to_owned)).or_default() += 1;
    };
    for node in 0..network.nodes() {
        let (expected, found) = (walker.moves(node), system.moves(node));
        let as_values = |moves: &Vec<_>| moves.iter().map(|next| values(node, next)).collect();
        let found = found.as_ref().map(as_values).map_err(|message| walker::failure_in(message));
        assert_eq!(
            found, expected,
            "node {node} of {network:?}, {:?}, {context}",
            walker.registers
        );
        walker.enabled.push(expected.as_ref().is_ok_and(|moves| !moves.is_empty()));
        note(expected.map(|moves| format!("{} moves", moves.len().min(2))));
    }
    let expected = walker.is_legitimate();
    let found = system.is_legitimate(&walker.enabled).map_err(|error| walker::failure_in(&error));
    assert_eq!(found, expected, "{network:?}, {:?}, {context}", walker.registers);
    note(expected.map(|legitimate| legitimate.to_string()));
}

/// With its nodes and ports in any order, any root, and perhaps a parallel link.
fn ring(rng: &mut Pcg64Mcg) -> Network {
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
fn any_network(rng: &mut Pcg64Mcg) -> Network {
    let nodes = rng.random_range(1..6);
    let pairs = (0..2 * nodes).map(|_| (rng.random_range(0..nodes), rng.random_range(0..nodes)));
    let links: Vec<_> = pairs.filter(|(one, other)| one != other).collect();
    let mut network = Network::new(nodes, &links);
    let is_last_of_its_part = |&node: &u32| {
        (node + 1..nodes).all(|later| walker::distance(&network, &[node], later) == nodes)
    };
    network.roots = (0..nodes).filter(is_last_of_its_part).collect();
    network.down = (0..links.len()).filter(|_| rng.random_bool(0.15)).collect();
    network
}
