//! Protocols of two steps a loop, for races that the built-in ones would need a third node for.

use std::marker::PhantomData;

use selfstab_graph::NodeId;
use selfstab_protocol::internal::Odds;
use selfstab_protocol::{Chaos, Flow, Port, Protocol, Site, Turn, field};
use serde::{Deserialize, Serialize};

use crate::Configuration;

#[derive(Clone, Debug, Default, PartialEq, Hash, Serialize, Deserialize)]
pub(super) struct Register {
    pub x: u32,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Locals {
    /// What the next step writes.
    next: Option<u32>,
}

/// The child copies the root. The root holds 0, or with `COUNTS` one more than its child, which
/// passes a token to and fro for ever.
pub(super) struct Follow<const COUNTS: bool>;

impl<const COUNTS: bool> Protocol for Follow<COUNTS> {
    const NAME: &'static str = "follow";
    const IDEMPOTENT: bool = true;
    type Register = Register;
    type Locals = Locals;

    fn step(locals: &mut Locals, site: &Site, turn: Turn<Register>) -> Flow {
        let x = field!(Register, x);
        if let Some(next) = locals.next {
            turn.write(x, &next);
            return Flow::EndLoop;
        }
        locals.next = Some(match (site.is_root(), COUNTS) {
            (true, false) => 0,
            (true, true) => turn.read(Port(0), x) + 1,
            (false, _) => turn.read(Port(0), x),
        });
        Flow::Continue
    }

    fn corrupt(_: &Register, _: &Site, _: &mut Chaos) -> (Register, Locals) {
        (Register { x: 9 }, Locals::default())
    }
}

/// The values of a network of two nodes.
pub(super) fn values<P: Protocol<Register = Register>>(now: &Configuration<P>) -> [u32; 2] {
    [0, 1].map(|node| now.register(NodeId(node)).x)
}

/// What a [`Toy`] writes, once it has read `far` on its first port.
pub(super) trait Rule: 'static {
    fn next(is_root: bool, far: u32, turn: &mut Turn<Register>) -> u32;
}

/// Reads one neighbour, and writes what `R` says.
pub(super) struct Toy<R>(PhantomData<R>);

impl<R: Rule> Protocol for Toy<R> {
    const NAME: &'static str = "toy";
    type Register = Register;
    type Locals = Option<u32>;

    fn step(far: &mut Option<u32>, site: &Site, mut turn: Turn<Register>) -> Flow {
        let Some(far) = *far else {
            *far = Some(turn.read(Port(0), field!(Register, x)));
            return Flow::Continue;
        };
        let next = R::next(site.is_root(), far, &mut turn);
        turn.write(field!(Register, x), &next);
        Flow::EndLoop
    }

    fn corrupt(_: &Register, _: &Site, _: &mut Chaos) -> (Register, Option<u32>) {
        (Register { x: UNMOVED }, None)
    }
}

/// The root flips a bit for ever. The child moves once.
pub(super) struct Hog;

impl Rule for Hog {
    fn next(is_root: bool, _: u32, turn: &mut Turn<Register>) -> u32 {
        if is_root { 1 - turn.own().x } else { 1 }
    }
}

/// Draws until it holds 1.
pub(super) struct Coin;

impl Rule for Coin {
    fn next(_: bool, _: u32, turn: &mut Turn<Register>) -> u32 {
        if turn.own().x == 1 {
            1
        } else {
            1 - turn.draw(Odds::Chance { numerator: 1, denominator: 3 })
        }
    }
}

pub(super) const UNMOVED: u32 = 9;
pub(super) const SAW_UNMOVED: u32 = 1;
pub(super) const SAW_OTHER: u32 = 2;

/// Moves once, to note whether it saw its neighbour before that one's own move.
pub(super) struct Witness;

impl Rule for Witness {
    fn next(_: bool, far: u32, turn: &mut Turn<Register>) -> u32 {
        match (turn.own().x, far) {
            (UNMOVED, UNMOVED) => SAW_UNMOVED,
            (UNMOVED, _) => SAW_OTHER,
            (own, _) => own,
        }
    }
}
