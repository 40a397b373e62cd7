//! Good files, damaged at random: none may panic, and each refusal names its line.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use selfstab_rules::CATALOGUE;

use crate::exercise::exercise;

/// What is put into a file. The fuzzer has the same list, which must be ASCII.
fn words() -> Vec<&'static str> {
    let lines = include_str!("words.dict").lines().filter(|line| !line.starts_with('#'));
    lines.map(|line| line.trim_matches('"')).chain(["\"", "≠", "∧", "→", "∀", "変"]).collect()
}

#[test]
fn words_swapped_dropped_and_added() {
    let (words, mut loaded) = (words(), 0);
    for seed in 0..10_000 {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let lines = CATALOGUE.choose(rng).unwrap().text.lines();
        let code = lines.filter(|line| !line.starts_with('#')).collect::<Vec<_>>().join("\n");
        let mut parts: Vec<&str> = code.split_inclusive([' ', '\n', '(', '.']).collect();
        for _ in 0..rng.random_range(1..=2) {
            let [at, other] = [(); 2].map(|()| rng.random_range(0..parts.len()));
            let word = [*words.choose(rng).unwrap(), " "];
            match rng.random_range(0..4) {
                0 => parts.swap(at, other),
                1 => drop(parts.remove(at)),
                2 => drop(parts.splice(at..at, word)),
                _ => drop(parts.splice(at..=at, word)),
            }
        }
        loaded += u32::from(exercise(parts.concat().as_bytes()));
    }
    assert!(loaded > 100, "only {loaded} got as far as a step");
}

#[test]
fn bytes_overwritten() {
    for seed in 0..3000 {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let mut bytes = CATALOGUE.choose(rng).unwrap().text.as_bytes().to_vec();
        for _ in 0..1 << rng.random_range(0..11) {
            let at = rng.random_range(0..bytes.len());
            bytes[at] = rng.random();
        }
        exercise(&bytes);
    }
}

#[test]
fn cut_short_at_every_byte() {
    for classic in CATALOGUE {
        let bytes = classic.text.as_bytes();
        let predicate = classic.text.rfind("legitimate:").unwrap();
        for end in 0..=bytes.len() {
            let loaded = exercise(&bytes[..end]);
            assert!(!loaded || end > predicate, "{} loads with no predicate", classic.name);
        }
    }
}
