//! Dijkstra's token ring, which never comes to rest. A processor holds the token while enabled.

use selfstab_threads::CommandLine;
use selfstab_threads::protocol::{Chaos, FiniteRule, LocalRule, ReadAll, Site};
use selfstab_threads::runtime::Configuration;
use serde::{Deserialize, Serialize};

pub(crate) struct TokenRing;

#[derive(Clone, Debug, Default, PartialEq, Hash, Serialize, Deserialize)]
pub(crate) struct Register {
    x: u32,
}

/// K. Dijkstra's n is too few under read/write atomicity, where the copies hold values too.
fn states(site: &Site) -> u32 {
    site.bound().saturating_mul(2) - 1
}

impl LocalRule for TokenRing {
    const NAME: &'static str = "token-ring";
    const RING: bool = true;
    type Register = Register;

    fn next(own: &Register, neighbours: &[Register], site: &Site) -> Register {
        let predecessor = &neighbours[0];
        match site.is_root() {
            true if own == predecessor => Register { x: own.x.wrapping_add(1) % states(site) },
            true => own.clone(),
            false => predecessor.clone(),
        }
    }

    fn arbitrary(site: &Site, chaos: &mut Chaos) -> Register {
        Register { x: chaos.up_to(states(site) - 1) }
    }
}

impl FiniteRule for TokenRing {
    fn registers(site: &Site) -> Vec<Register> {
        (0..states(site)).map(|x| Register { x }).collect()
    }
}

pub(crate) fn one_token<R: LocalRule>(now: &Configuration<ReadAll<R>>) -> bool {
    now.network().nodes().filter(|&node| now.is_enabled(node)).count() == 1
}

fn main() -> std::process::ExitCode {
    CommandLine::<ReadAll<TokenRing>>::new().legitimate(one_token).finite().main()
}
