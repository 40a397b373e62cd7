//! Each protocol's `wake` agrees with its `step`, and the test notices when it does not.

use std::marker::PhantomData;

use selfstab_protocol::{
    Bfs, BfsFreeze, Chaos, CutPairs, Dfs, DfsTree, Flow, Port, Protocol, Site, Turn, Wake,
    check_wake,
};

#[test]
fn the_built_in_protocols_wake_whoever_must_move() {
    for check in [
        check_wake::<Dfs>,
        check_wake::<DfsTree>,
        check_wake::<Bfs>,
        check_wake::<BfsFreeze>,
        check_wake::<CutPairs>,
    ] {
        assert_eq!(check(), Ok(()));
    }
}

/// The moves of `P` of which a mutant tells nobody.
trait Silence<P: Protocol>: 'static {
    fn hides(before: &P::Register, after: &P::Register, port: Port, reader: &P::Register) -> bool;
}

/// `P`, but it claims to be idempotent, and wakes nobody when `S` says so.
struct Mutant<P, S>(PhantomData<(P, S)>);

impl<P: Protocol, S: Silence<P>> Protocol for Mutant<P, S> {
    const NAME: &'static str = "mutant";
    const IDEMPOTENT: bool = true;
    type Register = P::Register;
    type Locals = P::Locals;

    fn step(locals: &mut P::Locals, site: &Site, turn: Turn<P::Register>) -> Flow {
        P::step(locals, site, turn)
    }

    fn corrupt(near: &P::Register, site: &Site, chaos: &mut Chaos) -> (P::Register, P::Locals) {
        P::corrupt(near, site, chaos)
    }

    fn wake(
        before: &P::Register,
        after: &P::Register,
        port: Port,
        reader: &P::Register,
    ) -> Option<Wake> {
        P::wake(before, after, port, reader).filter(|_| !S::hides(before, after, port, reader))
    }
}

/// What `check_wake` says of the mutant of `$protocol` that hides the moves matching `$hides`.
macro_rules! mutant {
    ($protocol:ty, |$before:pat_param, $after:pat_param, $port:pat_param, $reader:pat_param| $hides:expr) => {{
        type Register = <$protocol as Protocol>::Register;
        struct Hiding;
        impl Silence<$protocol> for Hiding {
            fn hides(
                $before: &Register,
                $after: &Register,
                $port: Port,
                $reader: &Register,
            ) -> bool {
                $hides
            }
        }
        check_wake::<Mutant<$protocol, Hiding>>()
    }};
}

fn assert_blames(result: Result<(), String>, culprit: &str) {
    let message = result.unwrap_err();
    assert!(message.contains(culprit), "{message}");
}

#[test]
fn a_dfs_that_does_not_wake_the_parent_for_a_new_count_is_caught() {
    assert_eq!(mutant!(Dfs, |_, _, _, _| false), Ok(()));
    let silent_count = mutant!(Dfs, |before, after, _, reader| {
        before.path == after.path && reader.path.depth() < after.path.depth()
    });
    assert_blames(silent_count, "wake gave None");
}

#[test]
fn so_is_silence_about_a_bcc_or_an_exit() {
    let bcc = mutant!(Dfs, |before, after, _, reader| {
        before.path == after.path && reader.path.depth() > after.path.depth()
    });
    assert_blames(bcc, "wake gave None");
    let exit = mutant!(Bfs, |before, after, _, reader| {
        before.path == after.path && reader.path.depth() < after.path.depth()
    });
    assert_blames(exit, "wake gave None");
}

/// This `wake` is right for a reader at rest. It fails one that has read the old path and has not
/// yet written what follows from it.
#[test]
fn so_is_a_wake_that_only_a_race_defeats() {
    let racy = mutant!(DfsTree, |before, after, port, reader| {
        let [was, is] = [before, after].map(|far| far.path.extended(port, u32::MAX));
        was != reader.path && is >= reader.path
    });
    assert_blames(racy, "wake gave None");
}

#[test]
fn so_is_a_false_claim_to_be_idempotent() {
    assert_blames(mutant!(BfsFreeze, |_, _, _, _| false), "not IDEMPOTENT");
}
