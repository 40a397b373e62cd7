//! Small protocols that need what the built-in ones do not: a predicate, ids or dice.

use selfstab_runtime::Configuration;
use selfstab_runtime::protocol::{Chaos, Flow, Port, Protocol, Site, Turn, field};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Hash, Serialize, Deserialize)]
pub(crate) struct Register {
    pub x: u32,
}

pub(crate) fn values(values: &[u32]) -> Vec<Register> {
    values.iter().map(|&x| Register { x }).collect()
}

/// Dijkstra's ring with `K` states, on `ring:N` with its own ports. Each reads the node before it.
pub(crate) struct Ring<const K: u32>;

impl<const K: u32> Protocol for Ring<K> {
    const NAME: &'static str = "ring";
    type Register = Register;
    type Locals = Option<u32>;

    fn step(heard: &mut Option<u32>, site: &Site, turn: Turn<Register>) -> Flow {
        let Some(x) = *heard else {
            *heard = Some(turn.read(Port(site.is_root().into()), field!(Register, x)));
            return Flow::Continue;
        };
        let counts_on = site.is_root() && turn.own().x == x;
        if counts_on || !site.is_root() {
            turn.write(field!(Register, x), &((x + u32::from(counts_on)) % K));
        }
        Flow::EndLoop
    }

    fn corrupt(_: &Register, _: &Site, chaos: &mut Chaos) -> (Register, Option<u32>) {
        (Register { x: chaos.up_to(K - 1) }, Some(chaos.up_to(K - 1)))
    }
}

pub(crate) fn one_token<const K: u32>(now: &Configuration<Ring<K>>) -> bool {
    now.network().nodes().filter(|&node| now.is_enabled(node)).count() == 1
}

/// Reads every neighbour and then itself. In a clash it rolls for another colour, and with `IDS`
/// it takes its id.
pub(crate) struct Colouring<const IDS: bool>;

impl<const IDS: bool> Protocol for Colouring<IDS> {
    const NAME: &'static str = "colouring";
    const IDS: bool = IDS;
    type Register = Register;
    type Locals = Vec<u32>;

    fn step(heard: &mut Vec<u32>, site: &Site, mut turn: Turn<Register>) -> Flow {
        let (x, next) = (field!(Register, x), heard.len() as u32);
        if next <= site.degree() {
            heard.push(if next < site.degree() {
                turn.read(Port(next), x)
            } else {
                turn.read_own(x)
            });
            return Flow::Continue;
        }
        let own = heard.pop().unwrap();
        if heard.contains(&own) {
            let colour = site.id().unwrap_or_else(|| (own + 1 + turn.roll(7)) % 8);
            turn.write(x, &colour);
        }
        Flow::EndLoop
    }

    fn corrupt(_: &Register, _: &Site, chaos: &mut Chaos) -> (Register, Vec<u32>) {
        (Register { x: chaos.up_to(1) }, Vec::new())
    }
}

pub(crate) fn proper<const IDS: bool>(now: &Configuration<Colouring<IDS>>) -> Result<(), String> {
    let clashes =
        |&node: &_| now.live_neighbours(node).any(|v| now.register(v) == now.register(node));
    now.network().nodes().find(clashes).map_or(Ok(()), |node| Err(format!("{node:?} clashes")))
}

/// The root flips a bit for ever, and every other processor sets its own. Nobody reads.
pub(crate) struct Hog;

impl Protocol for Hog {
    const NAME: &'static str = "hog";
    type Register = Register;
    type Locals = ();

    fn step((): &mut (), site: &Site, turn: Turn<Register>) -> Flow {
        let x = if site.is_root() { 1 - turn.own().x } else { 1 };
        turn.write(field!(Register, x), &x);
        Flow::EndLoop
    }

    fn corrupt(_: &Register, _: &Site, chaos: &mut Chaos) -> (Register, ()) {
        (Register { x: chaos.up_to(1) }, ())
    }
}

/// A processor enters when no neighbour is inside, and then leaves.
pub(crate) struct TakeTurns;

impl Protocol for TakeTurns {
    const NAME: &'static str = "take-turns";
    type Register = Register;
    type Locals = Vec<u32>;

    fn step(heard: &mut Vec<u32>, site: &Site, turn: Turn<Register>) -> Flow {
        if heard.len() < site.degree() as usize {
            heard.push(turn.read(Port(heard.len() as u32), field!(Register, x)));
            return Flow::Continue;
        }
        let enters = turn.own().x == 0 && !heard.contains(&1);
        turn.write(field!(Register, x), &enters.into());
        Flow::EndLoop
    }

    fn corrupt(_: &Register, _: &Site, chaos: &mut Chaos) -> (Register, Vec<u32>) {
        (Register { x: chaos.up_to(1) }, Vec::new())
    }
}
