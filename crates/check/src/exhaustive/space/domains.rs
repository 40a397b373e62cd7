//! The values of each processor's register in one layer, and the protocol's code on them.

use std::cell::Cell;
use std::sync::Mutex;

use selfstab_graph::NodeId;
use selfstab_protocol::Port;
use selfstab_protocol::internal::{
    Enumerable, KeyScope, LoadedDice, Place, Predicate, Scope, Stepper,
};
use selfstab_runtime::Configuration;
use selfstab_runtime::internal::{SearchGoal, catch_panic};

use super::probe::{NumberedProtocol, Probe, Properties, Write};
use super::radix::MAX_PROCESSORS;
use super::values::Values;
use crate::exhaustive::budget::{Budget, Halt};
use crate::place::place;

pub(crate) struct Domains<'a, P: Enumerable> {
    /// Gives the network, the code and the sites.
    pub clean: &'a Configuration<P>,
    pub layer: usize,
    /// For each processor. Empty until they are listed.
    pub values: Vec<Values<P::Register>>,
    /// For each processor, what its moves have written that is not among its `values`.
    unlisted: Vec<Mutex<Values<P::Register>>>,
    /// The registers with the earlier layers at rest.
    base: Vec<P::Register>,
    max_degree: u32,
    predicate: Option<Box<dyn Predicate<P::Register> + 'a>>,
    goal: &'a SearchGoal<'a, P>,
    properties: Properties,
}

impl<'a, P: Enumerable> Domains<'a, P> {
    /// `goal` applies to the last layer. An earlier one only has to come to rest.
    pub(crate) fn new(
        clean: &'a Configuration<P>,
        goal: &'a SearchGoal<'a, P>,
        layer: usize,
        base: Vec<P::Register>,
    ) -> Self {
        let is_last = layer + 1 == P::LAYERS.len();
        let predicate = P::predicate(clean.code());
        let properties = Properties {
            layer: (P::LAYERS.len() > 1).then(|| P::LAYERS[layer].name),
            silent: !is_last || goal.is_silent::<P>(clean.source()),
            draws: P::draws(clean.source()),
            predicate: predicate.as_ref().map(|predicate| predicate.key_scope()),
            has_test: is_last && goal.test().is_some(),
            conditions: predicate.as_ref().map_or(Vec::new(), |it| it.conditions()),
        };
        let degrees = clean.network().nodes().map(|node| clean.site(node).degree());
        let max_degree = degrees.max().unwrap_or(0);
        let (values, unlisted) = Default::default();
        Self { clean, layer, values, unlisted, base, max_degree, predicate, goal, properties }
    }

    pub(crate) fn scope(&self, node: u32) -> Scope<'_, P::Register> {
        let (site, max_degree) = (self.clean.site(NodeId(node)), self.max_degree);
        Scope { layer: self.layer, node, site, max_degree, base: &self.base }
    }

    /// [`place`], with one type for all callers, so that the stepper is compiled once for them.
    pub(crate) fn place<'r>(
        &'r self,
        registers: &'r [P::Register],
        node: u32,
        reads: &'r dyn Fn(u32),
    ) -> Place<'r, P::Register, impl Fn(Port) -> Option<&'r P::Register>> {
        place(self.clean, registers, node, reads)
    }

    /// The configuration with this number.
    pub(crate) fn registers(&self, mut configuration: u64) -> Vec<P::Register> {
        let mut registers = Vec::new();
        for Values { list, .. } in &self.values {
            registers.push(list[(configuration % list.len() as u64) as usize].clone());
            configuration /= list.len() as u64;
        }
        registers
    }

    /// The number of this layer's part of `register`, or else that part.
    pub(crate) fn number(&self, node: u32, register: P::Register) -> Result<u32, P::Register> {
        self.values[node as usize].number(P::project(&self.scope(node), register))
    }
}

impl<P: Enumerable> NumberedProtocol for Domains<'_, P> {
    fn properties(&self) -> &Properties {
        &self.properties
    }

    fn counts(&self) -> Vec<f64> {
        let count = |node: usize| match self.values.get(node) {
            Some(values) => values.list.len() as f64,
            None => P::count(self.clean.code(), &self.scope(node as u32)),
        };
        (0..self.base.len()).map(count).collect()
    }

    fn bytes_per_value(&self) -> f64 {
        (3 * size_of::<P::Register>() + 160) as f64
    }

    fn known_reads(&self, node: u32) -> u32 {
        let reads = Cell::new(1 << node);
        let note = |far: u32| reads.set(reads.get() | 1 << far);
        if self.properties.predicate == Some(KeyScope::Neighbourhood) {
            self.clean.network().neighbours(NodeId(node)).iter().for_each(|far| note(far.0));
        }
        let place = self.place(&self.base, node, &note);
        let mut stepper = Stepper::<P>::new(self.clean.code());
        // An error here is met again when the table is filled.
        let _ = catch_panic(|| stepper.run_loop(&place, &mut LoadedDice::default()));
        reads.get()
    }

    fn list_values(&mut self, budget: Budget) -> Result<(), Halt> {
        for node in 0..self.base.len() as u32 {
            let mut values = Values::default();
            for register in P::registers(self.clean.code(), &self.scope(node)) {
                budget.poll()?;
                values.add(register);
            }
            self.values.push(values);
            self.unlisted.push(Mutex::default());
        }
        Ok(())
    }

    fn add_unlisted_values(&mut self) -> bool {
        let mut any = false;
        for (values, unlisted) in self.values.iter_mut().zip(&mut self.unlisted) {
            for register in std::mem::take(unlisted.get_mut().expect("no probe panics")).list {
                values.add(register);
                any = true;
            }
        }
        any
    }

    fn probe(&self) -> Box<dyn Probe + '_> {
        Box::new(RegisterProbe {
            domains: self,
            stepper: Stepper::new(self.clean.code()),
            registers: self.registers(0),
            tested: self.clean.clone(),
        })
    }
}

struct RegisterProbe<'a, P: Enumerable> {
    domains: &'a Domains<'a, P>,
    stepper: Stepper<'a, P>,
    registers: Vec<P::Register>,
    /// The configuration that the caller's test saw last.
    tested: Configuration<P>,
}

impl<P: Enumerable> Probe for RegisterProbe<'_, P> {
    fn set(&mut self, node: usize, value: usize) {
        self.registers[node].clone_from(&self.domains.values[node].list[value]);
    }

    fn run_loop(
        &mut self,
        node: u32,
        dice: &mut LoadedDice,
        reads: &mut u32,
    ) -> Result<Write, String> {
        let (domains, reads) = (self.domains, Cell::from_mut(reads));
        let note = |far: u32| reads.set(reads.get() | 1 << far);
        let place = domains.place(&self.registers, node, &note);
        let effect = catch_panic(|| self.stepper.run_loop(&place, dice))
            .unwrap_or_else(|panic| Err(format!("a panic: {panic}")))?;
        Ok(match effect.register.map(|register| domains.number(node, register)) {
            None => Write::Nothing,
            Some(Ok(number)) => Write::Listed(number),
            Some(Err(register)) => {
                let mut unlisted = domains.unlisted[node as usize].lock().expect("no probe panics");
                unlisted.add(register);
                Write::Unlisted(unlisted.list.len())
            }
        })
    }

    fn is_rule_enabled(&self, node: u32, rule: usize) -> bool {
        P::is_rule_enabled(self.domains.clean.code(), &self.registers, node, rule)
    }

    fn predicate_key(&self, node: u32, key: &mut Vec<i64>) {
        if let Some(predicate) = &self.domains.predicate {
            predicate.append_key(&self.registers, node, key);
        }
    }

    fn predicate(&self, enabled: u32) -> Result<bool, String> {
        let Some(predicate) = &self.domains.predicate else { return Ok(true) };
        predicate.holds(&self.registers, &flags(enabled)[..self.registers.len()])
    }

    fn condition(&self, index: usize, enabled: u32) -> Result<bool, String> {
        let Some(predicate) = &self.domains.predicate else { return Ok(true) };
        predicate.condition(index, &self.registers, &flags(enabled)[..self.registers.len()])
    }

    fn objection(&mut self) -> Result<Option<String>, String> {
        for (node, register) in (0..).map(NodeId).zip(&self.registers) {
            if self.tested.register(node) != register {
                self.tested.set_register(node, register.clone());
            }
        }
        let objection = self.domains.goal.objection(&self.tested);
        objection.map_err(|panic| format!("a panic in the check: {panic}"))
    }
}

/// For each processor, whether it is in `set`.
fn flags(set: u32) -> [bool; MAX_PROCESSORS] {
    std::array::from_fn(|node| set >> node & 1 == 1)
}
