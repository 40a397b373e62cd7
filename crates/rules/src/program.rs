//! A processor's loop: copy each neighbour's register, then fire a rule.

use selfstab_protocol::internal::{Firing, Layout, Predicate, Program, Tracker};
use selfstab_protocol::{Chaos, Field, Flow, Port, Site, Turn};
use serde::{Deserialize, Serialize};

use crate::eval::Local;
use crate::finite::Legitimate;
use crate::instance::Instance;
use crate::register::Register;
use crate::rules::Rules;
use crate::term::NONE;

/// A register is read and written in one piece.
const WHOLE: Field<Register, Register> = Field::new("register", |all| all, |all| all, |all| all);

/// How far a loop has got. Recordings store it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Locals {
    /// The first port not yet read or passed over.
    port: u32,
    /// For each neighbour on the ports before it. One that a ring leaves out has a clean register.
    copies: Vec<Register>,
}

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
        rules.checked.uses_ids
    }

    fn allows_cuts(rules: &Self) -> bool {
        rules.shape().is_none()
    }

    fn is_silent(rules: &Self) -> bool {
        rules.is_silent()
    }

    fn bind(rules: &Self, layout: &dyn Layout) -> Result<Instance, String> {
        Instance::new(rules, layout).map_err(|problem| rules.render(&problem))
    }

    fn clean(code: &Instance) -> Register {
        code.clean.clone()
    }

    fn admits(code: &Instance, site: &Site, register: &Register, locals: &Locals) -> bool {
        let (node, Locals { port, copies }) = (id(site), locals);
        let possible = |(&far, copy): (&u32, &Register)| copy.is_down() || code.fits(far, copy);
        code.fits(node, register)
            && *port <= site.degree()
            && copies.len() == code.met_before(node, *port)
            && code.wiring.neighbours(node).iter().zip(copies).all(possible)
    }

    #[inline]
    fn step(code: &Instance, locals: &mut Locals, site: &Site, turn: Turn<Register>) -> Flow {
        let node = id(site);
        if locals.copies.capacity() == 0 {
            locals.copies.reserve_exact(code.wiring.neighbours(node).len());
        }
        while locals.port < site.degree() {
            let (port, slot) = (Port(locals.port), code.wiring.slot(node, locals.port));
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
        let met = &code.wiring.neighbours(node)[..code.met_before(node, port)];
        let copies = met.iter().enumerate().map(|(slot, &far)| {
            if code.leaves_out(node, slot) { code.clean.clone() } else { code.draw(far, chaos) }
        });
        let locals = Locals { port, copies: copies.collect() };
        (code.draw(node, chaos), locals)
    }

    #[inline]
    fn restart(locals: &mut Locals) {
        locals.port = 0;
        locals.copies.clear();
    }

    #[inline]
    fn bits(code: &Instance, _: &Register, port_bits: u32) -> u64 {
        // A port, and whether it is `none`.
        code.plain_bits + code.pointers.len() as u64 * (u64::from(port_bits) + 1)
    }

    fn predicate(code: &Instance) -> Option<Box<dyn Predicate<Register> + '_>> {
        Some(Box::new(Legitimate::of(code)))
    }

    fn tracker(
        code: &Instance,
        is_down: &dyn Fn(u32, Port) -> bool,
    ) -> Option<Box<dyn Tracker<Instance, Register>>> {
        Some(Box::new(code.terrain(is_down)))
    }
}

impl Instance {
    #[inline]
    fn leaves_out(&self, node: u32, slot: usize) -> bool {
        self.skips.is_some_and(|skips| skips[usize::from(slot == self.wiring.succ(node))])
    }

    /// How many neighbours are on the ports before `port`.
    fn met_before(&self, node: u32, port: u32) -> usize {
        (0..port).map(|port| self.wiring.slot(node, port) + 1).max().unwrap_or(0)
    }

    /// Any register of `node`, each as likely as another.
    fn draw(&self, node: u32, chaos: &mut Chaos) -> Register {
        let neighbours = self.wiring.neighbours(node).len();
        let numbers = self.variables.iter().map(|variable| {
            let size = variable.domain.size(neighbours);
            let offset = match u32::try_from(size - 1) {
                Ok(most) => chaos.up_to(most).into(),
                Err(_) => (0..4).fold(0, |bits, _| bits << 32 | u128::from(chaos.up_to(u32::MAX))),
            };
            variable.domain.numbers(neighbours).start().wrapping_add((offset % size) as i64)
        });
        numbers.collect()
    }

    /// The last step of a loop.
    fn fire(&self, id: u32, copies: &[Register], mut turn: Turn<Register>) {
        let own = &turn.own().clone();
        if let Some(register) = self.let_go(own, copies) {
            let rule = "the built-in rule for a link that is down";
            turn.explain(|| Firing { rule: rule.into(), ..Firing::default() });
            return turn.write(WHOLE, &register);
        }
        let degree = copies.iter().filter(|copy| !copy.is_down()).count();
        let local = &Local { wiring: &self.wiring, id, own, copies, degree };
        let (mut wanted, mut next) = (0, own.clone());
        let enabled = loop {
            let mut machine = self.processor(local, local);
            match machine.enabled(&self.code.rules, &self.variables, &mut next, wanted) {
                // The first pass counts. A second finds the one drawn, so none has to be stored.
                Ok(enabled) if wanted > 0 => break enabled,
                Ok(enabled) => match turn.roll(enabled.count) {
                    0 => break enabled,
                    later => wanted = later,
                },
                Err((choice, problem)) => {
                    return turn.fail(self.rule_error(local, choice, &problem, machine.is_spent()));
                }
            }
            next.reset_to(own);
        };
        if enabled.count > 0 {
            turn.explain(|| self.firing(local, enabled.chosen));
            turn.write(WHOLE, &next);
        }
    }

    /// The register without the neighbours that it names over links that are down, if it names any.
    #[inline]
    fn let_go(&self, own: &Register, copies: &[Register]) -> Option<Register> {
        let mut freed = None;
        for &pointer in &self.pointers {
            let slot = own.get(pointer);
            if slot != NONE && copies.get(slot as usize).is_none_or(Register::is_down) {
                freed.get_or_insert_with(|| own.clone()).set(pointer, NONE);
            }
        }
        freed
    }
}
