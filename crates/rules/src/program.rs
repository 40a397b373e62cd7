//! A processor's loop: copy each neighbour's register, then fire a rule.

use selfstab_protocol::internal::{Input, Layout, Predicate, Program, Tracker};
use selfstab_protocol::{Chaos, Flow, Model, Port, Site, Turn};
use serde::{Deserialize, Serialize};

use crate::bind::bind;
use crate::domain::Domain;
use crate::enumerate::SearchPredicate;
use crate::instance::Instance;
use crate::register::Register;
use crate::rules::Rules;
use crate::step::WHOLE;
use crate::topology::LiveTopology;
use crate::tracker::IncrementalPredicate;

/// How far a loop has got. Recordings store it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Locals {
    /// The first port not yet read or passed over.
    port: u32,
    /// For each neighbour on the ports before it. One that a ring leaves out has a clean register.
    copies: Vec<Register>,
}

#[inline]
fn id(site: &Site) -> u32 {
    site.id().expect("rules ask for ids")
}

impl Program for Rules {
    type Source = Self;
    type Code = Instance;
    type Register = Register;
    type Locals = Locals;

    const IDEMPOTENT: bool = false;
    const IDS: bool = true;
    const DRAWS_NEAR: bool = false;

    fn name(rules: &Self) -> &str {
        rules.name()
    }

    fn uses_ids(rules: &Self) -> bool {
        rules.checked.features.ids
    }

    fn allows_cuts(rules: &Self) -> bool {
        rules.shape().is_none()
    }

    fn is_silent(rules: &Self) -> bool {
        rules.is_silent()
    }

    fn draws(rules: &Self) -> bool {
        rules.checked.features.draws
    }

    fn model(rules: &Self) -> Option<Model> {
        rules.checked.model
    }

    fn inputs(rules: &Self) -> Vec<Input> {
        let inputs = rules.checked.inputs.iter();
        inputs.map(|input| Input { name: input.name.clone(), of_links: input.per_link }).collect()
    }

    fn bind(rules: &Self, layout: &dyn Layout) -> Result<Instance, String> {
        bind(rules, layout).map_err(|diagnostic| rules.sources.render(&diagnostic).to_string())
    }

    fn clean(code: &Instance) -> Register {
        code.clean.clone()
    }

    fn admits(code: &Instance, site: &Site, register: &Register, locals: &Locals) -> bool {
        let (node, Locals { port, copies }) = (id(site), locals);
        let possible = |(&far, copy): (&u32, &Register)| copy.is_down() || code.fits(far, copy);
        code.fits(node, register)
            && *port <= site.degree()
            && copies.len() == code.slots_before(node, *port)
            && code.adjacency.neighbours(node).iter().zip(copies).all(possible)
    }

    #[inline(always)]
    fn step(code: &Instance, locals: &mut Locals, site: &Site, turn: Turn<Register>) -> Flow {
        let node = id(site);
        if locals.copies.capacity() == 0 {
            locals.copies.reserve_exact(code.adjacency.neighbours(node).len());
        }
        while locals.port < site.degree() {
            let (port, slot) = (Port(locals.port), code.adjacency.slot(node, locals.port));
            locals.port += 1;
            match locals.copies.get_mut(slot) {
                None if code.leaves_out(node, slot) => {
                    locals.copies.push(code.clean.clone());
                    continue;
                }
                None => locals.copies.push(turn.read(port, WHOLE)),
                // A parallel link is read only in place of one that is down.
                Some(copy) if copy.is_down() => *copy = turn.read(port, WHOLE),
                Some(_) => continue,
            }
            return Flow::Continue;
        }
        code.fire(node, &locals.copies, turn);
        Flow::EndLoop
    }

    fn corrupt(
        code: &Instance,
        _: &Register,
        site: &Site,
        chaos: &mut Chaos,
    ) -> (Register, Locals) {
        let (node, port) = (id(site), chaos.up_to(site.degree()));
        let met = &code.adjacency.neighbours(node)[..code.slots_before(node, port)];
        let copies = met.iter().enumerate().map(|(slot, &far)| {
            if code.leaves_out(node, slot) {
                code.clean.clone()
            } else {
                code.random_register(far, chaos)
            }
        });
        let locals = Locals { port, copies: copies.collect() };
        (code.random_register(node, chaos), locals)
    }

    #[inline]
    fn restart(locals: &mut Locals) {
        locals.port = 0;
        locals.copies.clear();
    }

    #[inline]
    fn bits(code: &Instance, register: &Register, port_bits: u32) -> u64 {
        let items = code.item_bits.iter().map(|&(list, bits)| register.get(list) as u64 * bits);
        // A port, and whether it is `none`.
        let pointers = code.pointers.len() as u64 * (u64::from(port_bits) + 1);
        code.fixed_bits + pointers + items.sum::<u64>()
    }

    fn predicate(code: &Instance) -> Option<Box<dyn Predicate<Register> + '_>> {
        Some(Box::new(SearchPredicate::of(code)))
    }

    fn tracker(
        code: &Instance,
        is_down: &dyn Fn(u32, Port) -> bool,
    ) -> Option<Box<dyn Tracker<Instance, Register>>> {
        Some(Box::new(IncrementalPredicate::new(code, LiveTopology::new(&code.adjacency, is_down))))
    }
}

impl Instance {
    #[inline]
    fn leaves_out(&self, node: u32, slot: usize) -> bool {
        self.skips.is_some_and(|skips| skips[usize::from(slot == self.adjacency.succ(node))])
    }

    /// How many neighbours are on the ports before `port`.
    fn slots_before(&self, node: u32, port: u32) -> usize {
        (0..port).map(|port| self.adjacency.slot(node, port) + 1).max().unwrap_or(0)
    }

    /// Any register of `node`. Each value is as likely as another, but a list draws its length first.
    fn random_register(&self, node: u32, chaos: &mut Chaos) -> Register {
        let neighbours = self.adjacency.neighbours(node).len();
        let mut register = self.clean.clone();
        for (index, variable) in self.variables.iter().enumerate() {
            let length = match variable.domain {
                Domain::List { max_length, .. } => chaos.up_to(max_length as u32) as usize,
                _ if variable.per_link => neighbours,
                _ => {
                    register.set(index, random_number(&variable.domain, neighbours, chaos));
                    continue;
                }
            };
            let numbers = (0..length).map(|_| random_number(&variable.domain, neighbours, chaos));
            self.set_numbers(&mut register, index, &numbers.collect::<Vec<_>>());
        }
        register
    }
}

fn random_number(domain: &Domain, neighbours: usize, chaos: &mut Chaos) -> i64 {
    let size = domain.size(neighbours);
    let offset = match u32::try_from(size - 1) {
        Ok(max) => chaos.up_to(max).into(),
        Err(_) => (0..4).fold(0, |bits, _| bits << 32 | u128::from(chaos.up_to(u32::MAX))) % size,
    };
    domain.first().wrapping_add(offset as i64)
}
