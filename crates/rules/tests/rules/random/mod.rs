//! The evaluator agrees with a plain tree-walking one, on random well-typed files.
//!
//! The two share no code. A file is generated as a tree, which the walker evaluates as it stands,
//! and which reaches the product only as text.

mod generate;
mod graph;
mod tracking;
mod tree;
mod value;
mod walker;

use std::collections::BTreeMap;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use selfstab_protocol::internal::{Layout, Stepper};
use selfstab_rules::{Register, Rules};
use serde_json::json;

use self::tree::File;
use self::value::{Distribution, FAILURES, Result, Values, failure_in};
use self::walker::Walker;
use crate::network::{Network, Now, System};
use crate::support::load;

/// How often each kind of outcome was agreed on.
#[derive(Debug, Default)]
struct Tally(BTreeMap<String, u32>);

impl Tally {
    fn note(&mut self, outcome: Result<impl ToString>) {
        *self.0.entry(outcome.map_or_else(str::to_owned, |it| it.to_string())).or_default() += 1;
    }

    #[track_caller]
    fn assert_often(&self, outcomes: &[&str]) {
        let is_frequent = |outcome: &&str| self.0.get(*outcome).is_some_and(|&count| count >= 50);
        assert!(outcomes.iter().all(is_frequent), "{self:?}");
    }
}

/// A random file on a random network.
struct Case {
    file: File,
    system: System,
    /// For the message of a failure.
    description: String,
}

impl Case {
    fn generate(rng: &mut Pcg64Mcg) -> Self {
        let file = generate::file(rng);
        let network = if file.on_ring { graph::ring(rng) } else { graph::any_network(rng) };
        Self::new(file, network, rng)
    }

    fn new(file: File, network: Network, rng: &mut Pcg64Mcg) -> Self {
        let (text, network) = (file.to_string(), graph::with_inputs(network, rng));
        let user = file.user.as_ref().map(ToString::to_string);
        let description = format!("{network:?}\n{text}{}", user.as_deref().unwrap_or(""));
        let rules = match user {
            None => load(text),
            Some(user) => {
                let used = [json!({"file": "random.rules", "text": text})];
                let stored =
                    json!({"file": "", "text": user, "uses": [1], "sets": {}, "used": used});
                serde_json::from_value(stored).unwrap()
            }
        };
        Self { file, system: System::new(&rules, network).unwrap(), description }
    }

    fn values(&self, node: u32, register: &Register) -> Values {
        let values = self.system.code.values(node, register).into_iter();
        values.map(|(name, value)| (name.to_owned(), value.into())).collect()
    }

    fn walker(&self, enabled: &[bool]) -> Walker<'_> {
        let registers = (0..).zip(&self.system.registers).map(|(node, it)| self.values(node, it));
        let (file, network, enabled) = (&self.file, &self.system.network, enabled.into());
        Walker { file, network, registers: registers.collect(), enabled, dice: Default::default() }
    }

    /// The product's answer to [`Walker::moves`].
    fn moves(&self, node: u32) -> Result<Vec<Distribution>> {
        let mut moves = BTreeMap::<Vec<u32>, Distribution>::new();
        let mut stepper = Stepper::<Rules>::new(&self.system.code);
        let tried = stepper.each_outcome(&self.system.place(node), |dice, register| {
            let outcomes = moves.entry(dice.choices().into()).or_default();
            *outcomes.entry(self.values(node, &register)).or_default() += dice.probability();
        });
        tried.map(|()| moves.into_values().collect()).map_err(|(_, error)| failure_in(&error))
    }

    /// Returns whether the processor is enabled.
    fn compare_moves(&self, walker: &Walker, node: u32, tally: &mut Tally) -> bool {
        let rounded = |moves: Vec<Distribution>| -> Vec<Vec<(Values, i64)>> {
            let round = |(register, share): (Values, f64)| (register, (share * 1e9).round() as i64);
            moves.into_iter().map(|outcomes| outcomes.into_iter().map(round).collect()).collect()
        };
        walker.dice.take();
        let (expected, found) = (walker.moves(node).map(rounded), self.moves(node).map(rounded));
        // Which of several errors comes first depends on the order of the outcomes.
        if !(walker.dice.borrow().was_rolled && expected.is_err() && found.is_err()) {
            assert_eq!(
                found, expected,
                "node {node}, {:?}, {}",
                walker.registers, self.description
            );
        }
        let own = &walker.registers[node as usize];
        for outcomes in expected.iter().flatten().filter(|outcomes| outcomes.len() > 1) {
            let can_stay = outcomes.iter().any(|(register, _)| register == own);
            tally.note(Ok(if can_stay { "a draw that can change nothing" } else { "a draw" }));
        }
        let count = expected.map(|moves| moves.len());
        tally.note(count.map(|count| format!("{} moves", count.min(2))));
        count.is_ok_and(|count| count > 0)
    }
}

#[test]
fn the_evaluator_agrees_with_the_tree_walker() {
    let mut tally = Tally::default();
    for seed in 0..4000 {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let mut case = Case::generate(rng);
        for _ in 0..4 {
            case.system.corrupt(rng.random());
            let (mut walker, system) = (case.walker(&[]), &case.system);
            let nodes = 0..system.network.nodes();
            walker.enabled =
                nodes.map(|node| case.compare_moves(&walker, node, &mut tally)).collect();
            let found =
                system.tracker().holds(&system.code, &Now(&system.registers, &walker.enabled));
            let found = found.map_err(|error| failure_in(&error));
            assert_eq!(found, walker.holds(), "{:?}, {}", walker.registers, case.description);
            tally.note(found);
        }
    }
    tally.assert_often(&FAILURES);
    tally.assert_often(&["0 moves", "1 moves", "2 moves", "true", "false"]);
    tally.assert_often(&["a draw", "a draw that can change nothing"]);
}

#[test]
fn a_hub_that_searches_its_neighbours_agrees_too() {
    let mut tally = Tally::default();
    for seed in 0..600 {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let mut case = Case::new(generate::searching_file(rng), Network::star(20), rng);
        case.system.corrupt(seed);
        case.compare_moves(&case.walker(&[]), 0, &mut tally);
    }
    tally.assert_often(&["0 moves", "2 moves", value::OF_NONE]);
}
