//! What the exhaustive checker needs: every register, and the predicate on a slice of them.

use selfstab_protocol::internal::{
    Enumerable, Input, InputDomain, KeyScope, Outline, Predicate, Scope, Snapshot,
};

use crate::domain::{Domain, Variable};
use crate::eval::{Evaluator, Local};
use crate::instance::Instance;
use crate::predicate::Condition;
use crate::register::Register;
use crate::rules::Rules;
use crate::term::{Attribute, LinkAttribute, Rule, Term};
use crate::topology::LiveTopology;

impl Enumerable for Rules {
    fn count(code: &Instance, scope: &Scope<Register>) -> f64 {
        let neighbours = code.adjacency.neighbours(scope.node).len();
        code.variables.iter().map(|variable| variable.count(neighbours)).product()
    }

    fn registers(code: &Instance, scope: &Scope<Register>) -> Vec<Register> {
        let neighbours = code.adjacency.neighbours(scope.node).len();
        let mut registers = vec![code.clean.clone()];
        for (index, variable) in code.variables.iter().enumerate() {
            let earlier = std::mem::take(&mut registers);
            for_each_value(variable, neighbours, |numbers| {
                for mut register in earlier.iter().cloned() {
                    code.set_numbers(&mut register, index, numbers);
                    registers.push(register);
                }
            });
        }
        registers
    }

    fn input_domains(code: &Instance) -> Vec<InputDomain<'_>> {
        let domains = code.inputs.iter().map(|input| {
            let Variable { name, domain, per_link } = &input.variable;
            let number = |index: u128| domain.first().wrapping_add(index as i64);
            InputDomain {
                input: Input { name: name.clone(), of_links: *per_link },
                size: domain.size(0),
                value: Box::new(move |index| code.show(&code.scalar(0, domain, number(index)))),
            }
        });
        domains.collect()
    }

    fn starts(read_write: bool) -> String {
        let locals = ", with each loop at every point and every value in its copies";
        format!("every configuration{}", if read_write { locals } else { "" })
    }

    fn outline(rules: &Self) -> Outline {
        let checked = &rules.checked;
        let assignments = checked.code.rules.iter().flat_map(|rule| &rule.assignments);
        let written = assignments.fold(0, |bits, assignment| bits | 1 << assignment.variable);
        let all_but = |bits: u64| {
            let others =
                checked.variables.iter().enumerate().filter(|(index, _)| bits >> index & 1 == 0);
            others.map(|(_, variable)| variable.name.clone()).collect()
        };
        Outline {
            rules: checked.code.rules.iter().map(|rule| rule.name.clone()).collect(),
            unread: all_but(checked.features.variables),
            unwritten: all_but(written),
            uses_root: checked.features.root,
            uses_ports: checked.features.ports,
        }
    }

    fn is_rule_enabled(code: &Instance, registers: &[Register], node: u32, rule: usize) -> bool {
        let own = &registers[node as usize];
        let neighbours = code.adjacency.neighbours(node).iter();
        let copies: Vec<_> = neighbours.map(|&far| registers[far as usize].clone()).collect();
        let local = &Local::new(&code.adjacency, node, own, &copies);
        let any_enabled = |rules: &[Rule]| {
            let found =
                Evaluator::for_step(code, local, ()).enabled(rules, &mut own.clone(), u32::MAX);
            found.map_or(true, |enabled| enabled.count > 0)
        };
        let rules = &code.code.rules;
        let with_priority = rules.partition_point(|other| other.rank < rules[rule].rank);
        any_enabled(&rules[rule..=rule]) && !any_enabled(&rules[..with_priority])
    }
}

/// Gives `each` every value of `variable`, in the form that [`Instance::set_numbers`] takes.
fn for_each_value(variable: &Variable, neighbours: usize, mut each: impl FnMut(&[i64])) {
    let lengths = match variable.domain {
        Domain::List { max_length, .. } => 0..=max_length,
        _ if variable.per_link => neighbours..=neighbours,
        _ => 1..=1,
    };
    let (low, high) = variable.domain.numbers(neighbours).into_inner();
    for length in lengths {
        let mut numbers = vec![low; length];
        each(&numbers);
        while let Some(digit) = numbers.iter().position(|&number| number < high) {
            numbers[..digit].fill(low);
            numbers[digit] += 1;
            each(&numbers);
        }
    }
}

struct Slices<'a> {
    registers: &'a [Register],
    enabled: &'a [bool],
}

impl Snapshot<Register> for Slices<'_> {
    #[inline(always)]
    fn register(&self, node: u32) -> &Register {
        &self.registers[node as usize]
    }

    #[inline(always)]
    fn is_enabled(&self, node: u32) -> bool {
        self.enabled[node as usize]
    }
}

/// The predicate and the conditions, while no link is down.
pub(crate) struct SearchPredicate<'a> {
    instance: &'a Instance,
    topology: LiveTopology,
    /// The variables and `let`s that they name. A node's key is made of these.
    named: Vec<Attribute>,
    key_scope: KeyScope,
}

impl<'a> SearchPredicate<'a> {
    pub(crate) fn of(instance: &'a Instance) -> Self {
        let mut named = named_attributes(instance);
        let names = |index| named.contains(&Attribute::Variable(index));
        let key_scope = if (0..instance.variables.len() as u32).all(names) {
            // No two configurations would have the same keys.
            named.clear();
            KeyScope::None
        } else if named.iter().any(|attribute| matches!(attribute, Attribute::Let(_))) {
            KeyScope::Neighbourhood
        } else {
            KeyScope::Own
        };
        let topology = LiveTopology::new(&instance.adjacency, |_, _| false);
        Self { instance, topology, named, key_scope }
    }
}

/// Every kind of variable comes as an [`Attribute::Variable`].
fn named_attributes(instance: &Instance) -> Vec<Attribute> {
    let code = &instance.rules.checked.code;
    let mut named = Vec::new();
    for property in code.recurrent.iter().map(|line| &line.property).chain([&code.predicate]) {
        property.term.clone().walk(0, &mut |term, _| {
            let attribute = match *term {
                Term::Of(_, attribute @ Attribute::Let(_), _) => attribute,
                Term::Of(
                    _,
                    Attribute::Variable(it) | Attribute::Pointer(it) | Attribute::List(it),
                    _,
                )
                | Term::Link(LinkAttribute::Variable(it), ..) => Attribute::Variable(it),
                _ => return,
            };
            if !named.contains(&attribute) {
                named.push(attribute);
            }
        });
    }
    named
}

impl Predicate<Register> for SearchPredicate<'_> {
    fn is_silent(&self) -> bool {
        self.instance.rules.is_silent()
    }

    fn holds(&self, registers: &[Register], enabled: &[bool]) -> Result<bool, String> {
        self.instance.holds(&self.instance.view(&self.topology, &Slices { registers, enabled }))
    }

    fn key_scope(&self) -> KeyScope {
        self.key_scope
    }

    fn append_key(&self, registers: &[Register], node: u32, key: &mut Vec<i64>) {
        // No `let` can ask who is enabled.
        let (instance, snapshot) = (self.instance, Slices { registers, enabled: &[] });
        let view = &instance.view(&self.topology, &snapshot);
        for &attribute in &self.named {
            let mut evaluator = Evaluator::for_predicate(instance, view, ());
            // An error counts only if the predicate comes to meet it, so here it is one more value.
            let value = evaluator.attribute(node.into(), attribute).ok();
            let items = match (attribute, value) {
                (Attribute::Variable(index), _)
                    if instance.variables[index as usize].is_sequence() =>
                {
                    instance.sequences.get(&registers[node as usize], index as usize)
                }
                (Attribute::Let(index), Some(list))
                    if instance.code.lets[index as usize].is_list =>
                {
                    evaluator.items(list)
                }
                _ => {
                    key.extend([-i64::from(value.is_some()) - 1, value.unwrap_or(0)]);
                    continue;
                }
            };
            key.push(items.len() as i64);
            key.extend(items);
        }
    }

    fn conditions(&self) -> Vec<String> {
        self.instance.conditions().map(|it| self.instance.condition_name(it)).collect()
    }

    fn condition(
        &self,
        index: usize,
        registers: &[Register],
        enabled: &[bool],
    ) -> Result<bool, String> {
        let mut condition = Condition { line: 0, index };
        while condition.index >= self.instance.condition_members[condition.line].count {
            condition.index -= self.instance.condition_members[condition.line].count;
            condition.line += 1;
        }
        let snapshot = Slices { registers, enabled };
        self.instance.condition_holds(&self.instance.view(&self.topology, &snapshot), condition)
    }
}
