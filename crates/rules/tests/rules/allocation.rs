//! A step allocates nothing but the new register.

use allocation_counter::measure;
use selfstab_protocol::internal::{SeededDice, Stepper};
use selfstab_rules::{CATALOGUE, Rules};

use crate::network::{Network, System};
use crate::support::{load, system};

/// The moves and the allocations in loops of node 0, from many configurations. The first loop is
/// left out: it makes room for the copies, which every later one uses again.
fn moves_and_allocations(system: &mut System) -> (u64, u64) {
    let (mut moves, mut allocations) = (0, 0);
    for seed in 0..50 {
        system.corrupt(seed);
        let mut stepper = Stepper::<Rules>::new(&system.code);
        let mut run_loop = || {
            let dice = &mut SeededDice { seed, node: 0, version: 0, rolled: 0 };
            stepper.run_loop(&system.place(0), dice).unwrap().register.is_some()
        };
        run_loop();
        allocations += measure(|| moves += u64::from(run_loop())).count_total;
    }
    (moves, allocations)
}

#[test]
fn a_small_register_needs_no_allocation() {
    // The later entries have lists or draws, which take some.
    for classic in &CATALOGUE[..12] {
        let rules = load(classic.text);
        let bound = System::new(&rules, Network::star(6));
        let mut system = bound.or_else(|_| System::new(&rules, Network::ring(5))).unwrap();
        let (moves, allocations) = moves_and_allocations(&mut system);
        assert!(moves > 0, "{} never moved", classic.name);
        assert_eq!(allocations, 0, "{}", classic.name);
    }
}

#[test]
fn a_large_one_needs_one_whichever_instance_is_drawn() {
    let variables: String = (0..9).map(|number| format!("var x{number}: 0..9\n")).collect();
    let rule = "rule r for i in 0..9: x0 < 5 -> x7 := i, x8 := (x8 + 1) % 10";
    let (moves, allocations) =
        moves_and_allocations(&mut system(&(variables + rule), Network::star(6)));
    assert!((1..50).contains(&moves));
    assert_eq!(allocations, moves);
}
