//! Converts between the numbers in a register and the values that people see.

use selfstab_protocol::internal::Value;

use crate::domain::{Domain, Variable};
use crate::error::did_you_mean;
use crate::instance::Instance;
use crate::register::Register;
use crate::term::NONE;

impl Instance {
    /// Each variable of `node`'s register, by name.
    pub fn values(&self, node: u32, register: &Register) -> Vec<(&str, Value)> {
        let names = self.variables.iter().map(|variable| variable.name.as_str());
        names.enumerate().map(|(index, name)| (name, self.value(node, register, index))).collect()
    }

    /// Each input at `node`, by name. That of a link has a value for each neighbour.
    pub fn inputs(&self, node: u32) -> Vec<(&str, Value)> {
        let inputs = self.inputs.iter().map(|input| {
            let Variable { name, domain, per_link } = &input.variable;
            let slots = self.adjacency.slot_range(node);
            let value = match per_link {
                true => self.per_link(node, domain, |slot| input.numbers[slots.start + slot]),
                false => self.scalar(node, domain, input.numbers[node as usize]),
            };
            (name.as_str(), value)
        });
        inputs.collect()
    }

    pub(crate) fn value(&self, node: u32, register: &Register, index: usize) -> Value {
        match &self.variables[index] {
            Variable { domain, per_link: true, .. } => {
                self.per_link(node, domain, |slot| self.link_variable(register, index, slot))
            }
            Variable { domain: Domain::List { .. }, .. } => {
                Value::List(self.sequences.get(register, index).into())
            }
            Variable { domain, .. } => self.scalar(node, domain, register.get(index)),
        }
    }

    fn per_link(&self, node: u32, domain: &Domain, number: impl Fn(usize) -> i64) -> Value {
        let slots = self.adjacency.neighbours(node).iter().enumerate();
        Value::PerLink(
            slots.map(|(slot, &far)| (far, self.scalar(node, domain, number(slot)))).collect(),
        )
    }

    pub(crate) fn scalar(&self, node: u32, domain: &Domain, number: i64) -> Value {
        let index = number as usize;
        match domain {
            Domain::Range(..) | Domain::List { .. } => Value::Integer(number),
            Domain::Boolean => Value::Bool(number != 0),
            Domain::Enumeration(names) => {
                Value::Text(names.get(index).cloned().unwrap_or_default())
            }
            Domain::Neighbour => self
                .adjacency
                .neighbours(node)
                .get(index)
                .map_or(Value::Nothing, |&far| Value::Node(far)),
        }
    }

    /// A value as a file would write it, with a node by its name.
    pub fn show(&self, value: &Value) -> String {
        match value {
            Value::Integer(number) => number.to_string(),
            Value::Bool(truth) => truth.to_string(),
            Value::Text(name) => name.clone(),
            Value::Nothing => "none".into(),
            Value::Node(node) => self.adjacency.name(*node).into(),
            Value::List(items) => format!("{items:?}"),
            Value::PerLink(links) => {
                let each = links.iter().map(|(far, value)| {
                    format!("{}: {}", self.adjacency.name(*far), self.show(value))
                });
                format!("{{{}}}", each.collect::<Vec<_>>().join(", "))
            }
        }
    }

    /// The register of `node` that has these values, which must name each variable once.
    pub fn register<'v>(
        &self,
        node: u32,
        values: impl IntoIterator<Item = (&'v str, Value)>,
    ) -> Result<Register, String> {
        let at = |cause: String| format!("node {}: {cause}", self.adjacency.name(node));
        let names = || self.variables.iter().map(|variable| variable.name.as_str());
        let (mut register, mut given) = (self.clean.clone(), vec![false; self.variables.len()]);
        for (name, value) in values {
            let Some(index) = names().position(|known| known == name) else {
                let all = || format!("it has {}", names().collect::<Vec<_>>().join(", "));
                let help = did_you_mean(name, names()).unwrap_or_else(all);
                return Err(at(format!("{} has no variable `{name}`; {help}", self.rules.name())));
            };
            let stored = self.store(node, &mut register, index, &value);
            stored.map_err(|fault| at(format!("`{name}` {fault}")))?;
            if std::mem::replace(&mut given[index], true) {
                return Err(at(format!("`{name}` is given twice")));
            }
        }
        match names().zip(given).find(|(_, given)| !given) {
            Some((name, _)) => Err(at(format!("`{name}` is given no value"))),
            None => Ok(register),
        }
    }

    /// Sets a variable from its numbers: a scalar's one, a list's items, or one for each link.
    pub(crate) fn set_numbers(&self, register: &mut Register, index: usize, numbers: &[i64]) {
        let variable = &self.variables[index];
        if variable.per_link {
            let offsets = numbers.iter().map(|number| number.wrapping_sub(variable.domain.first()));
            self.sequences.set_links(register, index, &offsets.collect::<Vec<_>>());
        } else if variable.is_sequence() {
            self.sequences.set(register, index, numbers);
        } else {
            register.set(index, numbers[0]);
        }
    }

    /// The error continues a sentence about the variable.
    fn store(
        &self,
        node: u32,
        register: &mut Register,
        index: usize,
        value: &Value,
    ) -> Result<(), String> {
        let Variable { domain, per_link, .. } = &self.variables[index];
        match (value, per_link) {
            (Value::PerLink(links), true) => {
                self.set_numbers(register, index, &self.link_numbers(node, domain, links)?);
            }
            (_, true) => {
                return Err(format!(
                    "is {}, but needs a value for each neighbour",
                    self.show(value)
                ));
            }
            (Value::List(items), false) => match domain.list_fault(items) {
                Some(fault) => return Err(format!("is outside its domain {domain}: {fault}")),
                None => self.sequences.set(register, index, items),
            },
            _ => register.set(index, self.number(node, domain, value)?),
        }
        Ok(())
    }

    fn link_numbers(
        &self,
        node: u32,
        domain: &Domain,
        links: &[(u32, Value)],
    ) -> Result<Vec<i64>, String> {
        let neighbours = self.adjacency.neighbours(node);
        let fault = |far, fault: &str| format!("for node {} {fault}", self.adjacency.name(far));
        let mut numbers = vec![None; neighbours.len()];
        for &(far, ref value) in links {
            let slot = self.adjacency.slot_of(node, far);
            let slot =
                slot.ok_or_else(|| fault(far, "is given, but that is no neighbour of it"))?;
            let number = self.number(node, domain, value).map_err(|why| fault(far, &why))?;
            if numbers[slot].replace(number).is_some() {
                return Err(fault(far, "is given twice"));
            }
        }
        let given = |(number, &far): (Option<i64>, _)| {
            number.ok_or_else(|| fault(far, "is given no value"))
        };
        numbers.into_iter().zip(neighbours).map(given).collect()
    }

    fn number(&self, node: u32, domain: &Domain, value: &Value) -> Result<i64, String> {
        let number = match (domain, value) {
            (Domain::Range(low, high), Value::Integer(number)) => {
                (low..=high).contains(&number).then_some(*number)
            }
            (Domain::Boolean, Value::Bool(truth)) => Some((*truth).into()),
            (Domain::Enumeration(names), Value::Text(given)) => {
                names.iter().position(|name| name == given).map(|index| index as i64)
            }
            (Domain::Neighbour, Value::Nothing) => Some(NONE),
            (Domain::Neighbour, Value::Node(far)) => {
                self.adjacency.slot_of(node, *far).map(|slot| slot as i64)
            }
            _ => None,
        };
        number.ok_or_else(|| match (domain, value, self.show(value)) {
            (Domain::Neighbour, Value::Node(_), far) => {
                format!("is node {far}, which is no neighbour of it")
            }
            (_, Value::Text(_), text) => format!("is {text:?}, outside its domain {domain}"),
            (_, _, shown) => format!("is {shown}, outside its domain {domain}"),
        })
    }

    /// Whether `node` can have this register.
    pub(crate) fn fits(&self, node: u32, register: &Register) -> bool {
        let neighbours = self.adjacency.neighbours(node).len();
        let fits = |(index, variable): (usize, &Variable)| {
            let domain = &variable.domain;
            if !variable.is_sequence() {
                return domain.numbers(neighbours).contains(&register.get(index));
            }
            let numbers = self.sequences.get(register, index);
            if !variable.per_link {
                return domain.list_fault(numbers).is_none();
            }
            numbers.len() <= neighbours
                && numbers.last() != Some(&0)
                && numbers.iter().all(|&offset| u128::from(offset as u64) < domain.size(0))
        };
        self.sequences.is_well_formed(register, self.variables.len())
            && self.variables.iter().enumerate().all(fits)
    }
}
