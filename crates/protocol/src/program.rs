//! What the engines and the checker drive: a protocol that may be a value, such as a rules file.

use std::hash::Hash;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::predicate::{Predicate, Tracker};
use crate::{Chaos, Flow, Model, Port, Protocol, Site, State, Turn, Wake};

/// A network as [`Program::bind`] sees it, before any fault. A node is its id.
pub trait Layout {
    /// The number of nodes.
    fn nodes(&self) -> u32;
    /// The node at the far end of each of `node`'s ports.
    fn neighbours(&self, node: u32) -> Vec<u32>;
    /// Whether `node` is the root of its connected component.
    fn is_root(&self, node: u32) -> bool;
    /// What messages call `node`.
    fn name(&self, node: u32) -> String;
    /// The index of the link on each of `node`'s ports.
    fn links(&self, node: u32) -> Vec<u32>;
    /// Each node's value of an attribute, if the network has it.
    fn node_attribute(&self, name: &str) -> Option<&[Option<String>]>;
    /// Each link's value of an attribute, if the network has it.
    fn link_attribute(&self, name: &str) -> Option<&[Option<String>]>;
    /// The seed for the inputs that the network has no attribute for.
    fn seed(&self) -> u64;
}

/// A constant of each node or link, which a protocol takes from the attribute of the same name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Input {
    /// The attribute's name.
    pub name: String,
    /// Whether the links have it, and not the nodes.
    pub of_links: bool,
}

/// A protocol as the engines see it. Every [`Protocol`] is one, at no cost, and the items that
/// the two traits share mean the same.
pub trait Program: Sized + 'static {
    /// The protocol apart from any network, as a recording stores it.
    type Source: Clone + Serialize + DeserializeOwned + Send + Sync + 'static;
    /// The protocol made ready for one network.
    type Code: Send + Sync + 'static;
    /// The default is what a link that is down reads as.
    type Register: State + PartialEq + Hash;
    /// The default is the top of the loop.
    type Locals: State;

    /// See [`Protocol::IDEMPOTENT`].
    const IDEMPOTENT: bool;
    /// Whether [`Site::id`] answers.
    const IDS: bool;
    /// Whether [`Program::corrupt`] looks at `near`, which takes a rehearsal to find.
    const DRAWS_NEAR: bool;

    /// The name in reports and recordings.
    fn name(source: &Self::Source) -> &str;

    /// Whether another numbering of the nodes can change what the protocol does.
    fn uses_ids(source: &Self::Source) -> bool;

    /// Whether a link may go down.
    fn allows_cuts(source: &Self::Source) -> bool;

    /// False if the protocol itself says that it must never come to rest.
    fn is_silent(_source: &Self::Source) -> bool {
        true
    }

    /// Whether a step can [draw](Turn::draw).
    fn draws(_source: &Self::Source) -> bool {
        false
    }

    /// The model that the protocol declares, which is its default.
    fn model(_source: &Self::Source) -> Option<Model> {
        None
    }

    /// The attributes that it reads from a network.
    fn inputs(_source: &Self::Source) -> Vec<Input> {
        Vec::new()
    }

    /// Makes the protocol ready for a network, or says why it does not run there.
    fn bind(source: &Self::Source, layout: &dyn Layout) -> Result<Self::Code, String>;

    /// The register of a clean start.
    fn clean(code: &Self::Code) -> Self::Register;

    /// Whether a processor can be in this state. What comes from a file is asked about first.
    fn admits(
        code: &Self::Code,
        site: &Site,
        register: &Self::Register,
        locals: &Self::Locals,
    ) -> bool;

    /// See [`Protocol::step`].
    fn step(
        code: &Self::Code,
        locals: &mut Self::Locals,
        site: &Site,
        turn: Turn<Self::Register>,
    ) -> Flow;

    /// See [`Protocol::corrupt`].
    fn corrupt(
        code: &Self::Code,
        near: &Self::Register,
        site: &Site,
        chaos: &mut Chaos,
    ) -> (Self::Register, Self::Locals);

    /// See [`Protocol::restart`].
    fn restart(locals: &mut Self::Locals);

    /// See [`Protocol::bits`].
    fn bits(code: &Self::Code, register: &Self::Register, port_bits: u32) -> u64;

    /// See [`Protocol::wake`].
    fn wake(
        before: &Self::Register,
        after: &Self::Register,
        port: Port,
        reader: &Self::Register,
    ) -> Option<Wake> {
        let _ = (before, after, port, reader);
        Some(Wake::BreadthFirst)
    }

    /// See [`Protocol::depth`].
    fn depth(register: &Self::Register) -> u32 {
        let _ = register;
        0
    }

    /// The protocol's own predicate, if it has one.
    fn predicate(code: &Self::Code) -> Option<Box<dyn Predicate<Self::Register> + '_>> {
        let _ = code;
        None
    }

    /// The same predicate for a run, while `is_down` holds of these ports of these nodes.
    fn tracker(
        _code: &Self::Code,
        _is_down: &dyn Fn(u32, Port) -> bool,
    ) -> Option<Box<dyn Tracker<Self::Code, Self::Register>>> {
        None
    }
}

impl<P: Protocol> Program for P {
    type Source = ();
    type Code = ();
    type Register = P::Register;
    type Locals = P::Locals;

    const IDEMPOTENT: bool = P::IDEMPOTENT;
    const IDS: bool = P::IDS;
    const DRAWS_NEAR: bool = true;

    fn name((): &()) -> &str {
        P::NAME
    }

    fn uses_ids((): &()) -> bool {
        P::IDS
    }

    fn allows_cuts((): &()) -> bool {
        true
    }

    fn bind((): &(), _: &dyn Layout) -> Result<(), String> {
        Ok(())
    }

    fn clean((): &()) -> P::Register {
        P::Register::default()
    }

    fn admits((): &(), _: &Site, _: &P::Register, _: &P::Locals) -> bool {
        true
    }

    #[inline(always)]
    fn step((): &(), locals: &mut P::Locals, site: &Site, turn: Turn<P::Register>) -> Flow {
        P::step(locals, site, turn)
    }

    fn corrupt(
        (): &(),
        near: &P::Register,
        site: &Site,
        chaos: &mut Chaos,
    ) -> (P::Register, P::Locals) {
        P::corrupt(near, site, chaos)
    }

    #[inline(always)]
    fn restart(locals: &mut P::Locals) {
        P::restart(locals);
    }

    #[inline(always)]
    fn bits((): &(), register: &P::Register, port_bits: u32) -> u64 {
        P::bits(register, port_bits)
    }

    #[inline(always)]
    fn wake(
        before: &P::Register,
        after: &P::Register,
        port: Port,
        reader: &P::Register,
    ) -> Option<Wake> {
        P::wake(before, after, port, reader)
    }

    #[inline(always)]
    fn depth(register: &P::Register) -> u32 {
        P::depth(register)
    }
}
