//! The incremental tracker agrees with a full evaluation, and with the walker, after every change.

use std::collections::BTreeSet;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use selfstab_protocol::internal::{Layout, Program};
use selfstab_rules::Rules;

use super::value::{NO_ITEM, NO_LINK, OF_NONE, failure_in};
use super::{Case, Tally};
use crate::network::Now;

#[test]
fn the_tracker_gives_the_results_and_the_errors_of_a_full_evaluation() {
    let mut tally = Tally::default();
    for seed in 0..1200 {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        follow(Case::generate(rng), rng, &mut tally);
    }
    tally.assert_often(&[OF_NONE, NO_ITEM, NO_LINK]);
    tally.assert_often(&["became true", "became false", "a condition came to hold"]);
}

fn follow(mut case: Case, rng: &mut Pcg64Mcg, tally: &mut Tally) {
    let nodes = case.system.network.nodes();
    let (mut tracker, mut enabled) = (case.system.tracker(), vec![false; nodes as usize]);
    let (mut before, mut seen) = (None, BTreeSet::new());
    for step in 0..16 {
        for _ in 0..rng.random_range(1..=2) {
            let node = rng.random_range(0..nodes);
            match rng.random_bool(0.8) {
                true => case.system.corrupt_one(node, rng.random()),
                false => enabled[node as usize] ^= true,
            }
            tracker.invalidate(node);
        }
        let (code, walker) = (&case.system.code, case.walker(&enabled));
        let (now, context) = (&Now(&case.system.registers, &enabled), &case.description);
        let found = tracker.holds(code, now);
        if case.system.network.down.is_empty() {
            assert_eq!(found, Rules::predicate(code).unwrap().holds(now.0, now.1), "{context}");
        }
        let found = found.map_err(|error| failure_in(&error));
        assert_eq!(found, walker.holds(), "step {step}: {context}");
        if before.replace(found) != Some(found) {
            tally.note(found.map(|holds| format!("became {holds}")));
        }
        if case.file.recurrent.is_empty() {
            continue;
        }
        if rng.random_bool(0.2) {
            tracker.forget_conditions();
            seen.clear();
        }
        let count = seen.len();
        let expected = (0..nodes).try_for_each(|node| {
            if !seen.contains(&node) && walker.condition(0, node)? {
                seen.insert(node);
            }
            Ok(())
        });
        let noted = tracker.note_conditions(code, now).map_err(|error| failure_in(&error));
        assert_eq!(noted, expected, "step {step}: {context}");
        let unseen = tracker.unseen_conditions(code);
        let unseen = unseen.iter().map(|name| name.rsplit_once(" for q0 = v").unwrap().1.parse());
        assert!(unseen.eq((0..nodes).filter(|node| !seen.contains(node)).map(Ok)), "{context}");
        if (1..seen.len()).contains(&count) {
            tally.note(Ok("a condition came to hold"));
        }
    }
}
