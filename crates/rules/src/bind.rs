//! Binds a protocol to a network: computes its parameters, domains and inputs, and compiles it.

use selfstab_protocol::internal::Layout;

use crate::adjacency::Adjacency;
use crate::compile::compile;
use crate::domain::{Domain, Variable};
use crate::error::{Diagnostic, Result};
use crate::eval::Evaluator;
use crate::inputs::InputValues;
use crate::instance::{Instance, Members};
use crate::limits::{MAX_NETWORK_ITEMS, MAX_RANGE_CONDITIONS, MAX_REGISTER_ITEMS};
use crate::register::{Register, SequenceLayout};
use crate::rules::Rules;
use crate::syntax::tree::Shape;
use crate::term::{Checked, Code, Declared, DeclaredDomain, Each, Recurrent, Set, Term};

pub(crate) fn bind(rules: &Rules, layout: &dyn Layout) -> Result<Instance> {
    let checked = &rules.checked;
    let mut binder = Binder::new(rules, shaped_adjacency(checked, layout)?);
    for (name, term) in &checked.parameters {
        let value = rules.sets().get(name).map_or_else(|| binder.constant(term), |&set| Ok(set))?;
        binder.instance.constants.push(value);
    }
    for declared in &checked.variables {
        let variable = binder.variable(declared)?;
        binder.instance.variables.push(variable);
    }
    for declared in &checked.inputs {
        let values =
            InputValues::new(binder.variable(declared)?, &binder.instance.adjacency, layout);
        binder.instance.inputs.push(values.map_err(|cause| Diagnostic::at(declared.span, cause))?);
    }
    for line in &checked.code.recurrent {
        let members = binder.condition_members(line)?;
        binder.instance.condition_members.push(members);
    }
    let mut instance = binder.instance;
    lay_out_registers(&mut instance);
    instance.code = compile(checked.code.clone(), &instance);
    Ok(instance)
}

fn shaped_adjacency(checked: &Checked, layout: &dyn Layout) -> Result<Adjacency> {
    let mut adjacency = Adjacency::new(layout);
    if let Some((shape, span)) = checked.shape {
        let (word, fits) = match shape {
            Shape::Ring => ("ring", adjacency.orient_ring()),
            Shape::Tree => ("tree", adjacency.require_tree()),
        };
        let needs = format!("{} needs a {word}, and this network is none", checked.name);
        fits.map_err(|why| Diagnostic::at(span, format!("{needs}: {why}")))?;
    }
    Ok(adjacency)
}

/// An instance in the making, with what has been used of each limit.
struct Binder {
    instance: Instance,
    operations: u64,
    list_items: usize,
    range_conditions: u64,
}

impl Binder {
    fn new(rules: &Rules, adjacency: Adjacency) -> Self {
        let reads = rules.checked.reads;
        let skips = rules.shape() == Some(Shape::Ring) && reads != [true; 2];
        let instance = Instance {
            rules: rules.clone(),
            constants: vec![adjacency.nodes().into(), adjacency.max_degree() as i64],
            adjacency,
            variables: Vec::new(),
            sequences: SequenceLayout::default(),
            pointers: Vec::new(),
            inputs: Vec::new(),
            code: Code::default(),
            condition_members: Vec::new(),
            clean: Register::default(),
            fixed_bits: 0,
            item_bits: Vec::new(),
            skips: skips.then(|| reads.map(|reads| !reads)),
        };
        Self { instance, operations: 0, list_items: 0, range_conditions: 0 }
    }

    /// All constants together get the operations of one step.
    fn constant(&mut self, term: &Term) -> Result<i64> {
        let mut evaluator = Evaluator::for_constants(&self.instance);
        evaluator.spent = self.operations;
        let value = evaluator.evaluate(term)?;
        self.operations = evaluator.spent;
        Ok(value)
    }

    fn variable(&mut self, declared: &Declared) -> Result<Variable> {
        let Declared { name, domain, per_link, span } = declared;
        let domain = match domain {
            DeclaredDomain::Boolean => Domain::Boolean,
            DeclaredDomain::Enumeration(names) => Domain::Enumeration(names.clone()),
            DeclaredDomain::Neighbour => Domain::Neighbour,
            DeclaredDomain::Range([low, high]) => {
                let (low, high) = (self.constant(low)?, self.constant(high)?);
                if low > high {
                    let cause = format!("the domain of `{name}` is {low}..{high}, which is empty");
                    return Err(Diagnostic::at(*span, cause));
                }
                Domain::Range(low, high)
            }
            DeclaredDomain::List([low, high, length]) => {
                let (low, high) = (self.constant(low)?, self.constant(high)?);
                let length = self.constant(length)?;
                let max_length =
                    self.reserve_items(if low > high { length.min(0) } else { length });
                let refusal = |why| {
                    Diagnostic::at(*span, format!("the length of `{name}` is {length}, {why}"))
                };
                Domain::List { low, high, max_length: max_length.map_err(refusal)? }
            }
        };
        Ok(Variable { name: name.clone(), domain, per_link: *per_link })
    }

    fn reserve_items(&mut self, length: i64) -> std::result::Result<usize, String> {
        let length = usize::try_from(length).map_err(|_| "which is negative")?;
        self.list_items = self.list_items.saturating_add(length);
        let nodes = u64::from(self.instance.adjacency.nodes());
        if self.list_items > MAX_REGISTER_ITEMS {
            Err(format!("and the limit is {MAX_REGISTER_ITEMS} for all the lists of a register"))
        } else if self.list_items as u64 * nodes > MAX_NETWORK_ITEMS {
            Err(format!("and the limit is {MAX_NETWORK_ITEMS} for the lists of all {nodes} nodes"))
        } else {
            Ok(length)
        }
    }

    fn condition_members(&mut self, line: &Recurrent) -> Result<Members> {
        Ok(match &line.each {
            None => Members { first: 0, count: 1 },
            Some(Each { set: Set::Range([low, high]), span, .. }) => {
                let (low, high) = (self.constant(low)?, self.constant(high)?);
                let count = if low > high { 0 } else { high.abs_diff(low).saturating_add(1) };
                self.range_conditions = self.range_conditions.saturating_add(count);
                if self.range_conditions > MAX_RANGE_CONDITIONS {
                    let cause = format!(
                        "these are too many conditions: the limit is {MAX_RANGE_CONDITIONS}"
                    );
                    return Err(Diagnostic::at(*span, cause));
                }
                Members { first: low, count: count as usize }
            }
            Some(_) => Members { first: 0, count: self.instance.adjacency.nodes() as usize },
        })
    }
}

fn lay_out_registers(instance: &mut Instance) {
    let bits = |values: u128| u64::from(values.next_power_of_two().ilog2());
    let mut sequences = Vec::new();
    for (index, variable) in instance.variables.iter().enumerate() {
        let value_bits = bits(variable.domain.size(0));
        match variable.domain {
            Domain::Neighbour => instance.pointers.push(index),
            Domain::List { max_length, .. } => {
                instance.fixed_bits += bits(max_length as u128 + 1);
                instance.item_bits.push((index, value_bits));
            }
            // The second constant is `max_degree`.
            _ if variable.per_link => {
                instance.fixed_bits += value_bits * instance.constants[1] as u64
            }
            _ => instance.fixed_bits += value_bits,
        }
        sequences.extend(variable.is_sequence().then_some(index));
    }
    instance.sequences = SequenceLayout::new(sequences, instance.variables.len());
    let first =
        |variable: &Variable| if variable.is_sequence() { 0 } else { variable.domain.first() };
    instance.clean = instance.sequences.register(instance.variables.iter().map(first));
}
