//! Protocols whose states can be listed, so that a checker can start from every one.

mod dfs;
pub(crate) mod paths;

use std::ops::ControlFlow;

use crate::program::{Input, Program};
use crate::{Protocol, Site};

/// A protocol that lists its states, which lets `selfstab-check` try every execution.
pub trait Finite: Protocol {
    /// Every value that the register of the processor at `site` can hold.
    fn registers(site: &Site) -> Vec<Self::Register>;

    /// Every value of its locals and program counter. Only the `read-write` model asks.
    ///
    /// By default none are listed, and a processor starts from those that its loop can reach,
    /// whatever it has read.
    fn locals(site: &Site) -> Vec<Self::Locals> {
        let _ = site;
        Vec::new()
    }
}

/// A part of the register that is checked with the earlier parts at rest. What is written there
/// must not depend on the later parts.
#[derive(Clone, Copy, Debug)]
pub struct Layer {
    /// What reports call it.
    pub name: &'static str,
    /// Its field, or `None` for the whole register.
    pub field: Option<&'static str>,
}

/// One processor in one layer.
pub struct Scope<'a, R> {
    /// The layer's index.
    pub layer: usize,
    /// The processor.
    pub node: u32,
    /// What it knows.
    pub site: Site<'a>,
    /// The greatest degree in the network.
    pub max_degree: u32,
    /// Every processor's register: at rest in the earlier layers, and clean in the others.
    pub base: &'a [R],
}

impl<R> Scope<'_, R> {
    /// The processor's own entry in `base`.
    pub fn own(&self) -> &R {
        &self.base[self.node as usize]
    }
}

/// The values that an input can have, as the text of an attribute.
pub struct InputDomain<'a> {
    /// The input.
    pub input: Input,
    /// How many values it has.
    pub size: u128,
    /// The value with an index below `size`.
    pub value: Box<dyn Fn(u128) -> String + 'a>,
}

/// What a protocol's text shows, without running it.
#[derive(Clone, Debug)]
pub struct Outline {
    /// The names of its rules, in order.
    pub rules: Vec<String>,
    /// The variables that no rule and no predicate reads.
    pub unread: Vec<String>,
    /// The variables that no rule assigns.
    pub unwritten: Vec<String>,
    /// Whether another root could change a result.
    pub uses_root: bool,
    /// Whether its text asks for the number of a port.
    pub uses_ports: bool,
}

/// The outline of a protocol that has no text.
impl Default for Outline {
    fn default() -> Self {
        let (rules, unread, unwritten) = Default::default();
        Self { rules, unread, unwritten, uses_root: true, uses_ports: false }
    }
}

/// What the checker needs beyond [`Program`]. Every [`Finite`] protocol has it.
pub trait Enumerable: Program {
    /// The layers, from the first to come to rest. Only a silent protocol has more than one.
    const LAYERS: &'static [Layer] = &[Layer { name: "registers", field: None }];

    /// The length of [`Enumerable::registers`], which may be far too great to list.
    fn count(code: &Self::Code, scope: &Scope<Self::Register>) -> f64 {
        Self::registers(code, scope).len() as f64
    }

    /// The registers to start from. They differ from the scope's own in its layer alone.
    fn registers(code: &Self::Code, scope: &Scope<Self::Register>) -> Vec<Self::Register>;

    /// `register`, with all but the scope's layer as in the scope's own.
    fn project(scope: &Scope<Self::Register>, register: Self::Register) -> Self::Register {
        let _ = scope;
        register
    }

    /// Gives `each` the locals to start from, besides those that a loop reaches from the top.
    fn locals(
        scope: &Scope<Self::Register>,
        each: &mut dyn FnMut(Self::Locals) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let _ = (scope, each);
        ControlFlow::Continue(())
    }

    /// The domain of each of [`Program::inputs`].
    fn input_domains(_code: &Self::Code) -> Vec<InputDomain<'_>> {
        Vec::new()
    }

    /// What its text shows.
    fn outline(_source: &Self::Source) -> Outline {
        Outline::default()
    }

    /// Whether the rule with this index in [`Outline::rules`] is enabled at `node`, or meets an
    /// error there. No link is down.
    fn is_rule_enabled(
        _code: &Self::Code,
        _registers: &[Self::Register],
        _node: u32,
        _rule: usize,
    ) -> bool {
        true
    }

    /// In words, the starts that the lists above cover.
    fn starts(read_write: bool) -> String;
}

impl<P: Finite> Enumerable for P {
    fn registers((): &(), scope: &Scope<P::Register>) -> Vec<P::Register> {
        <P as Finite>::registers(&scope.site)
    }

    fn locals(
        scope: &Scope<P::Register>,
        each: &mut dyn FnMut(P::Locals) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        <P as Finite>::locals(&scope.site).into_iter().try_for_each(each)
    }

    fn starts(read_write: bool) -> String {
        let locals = ", with the locals that it lists and those that a loop can reach";
        let locals = if read_write { locals } else { "" };
        format!("every configuration of the registers that the protocol lists{locals}")
    }
}
