//! Which instances of the rules are enabled, and what they would write.

use super::evaluator::{Bindings, Evaluator};
use super::views::{ME, Observer, Read, View};
use crate::domain::{Domain, Variable};
use crate::error::{Diagnostic, Result};
use crate::register::Register;
use crate::term::{Assignment, Rule, Target};

/// An instance of a rule.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Choice {
    pub rule: usize,
    /// The member of its `for`, if it has one and has got that far.
    pub member: Option<i64>,
}

/// The enabled instances of a processor.
pub(crate) struct Enabled {
    pub count: u32,
    /// The one that was asked for, if there are so many.
    pub chosen: Choice,
}

/// A link's new value, as an offset in its variable's domain.
struct LinkWrite {
    variable: usize,
    slot: usize,
    offset: i64,
}

impl<V: View, O: Observer> Evaluator<'_, V, O> {
    /// Tries every instance, so that an error in any is met, and makes in `next` the changes of
    /// the enabled one that is number `wanted`. If that one draws, they are those of some outcome.
    /// An error comes with the instance that met it.
    #[inline(always)]
    pub(crate) fn enabled(
        &mut self,
        rules: &[Rule],
        next: &mut Register,
        wanted: u32,
    ) -> std::result::Result<Enabled, (Choice, Box<Diagnostic>)> {
        let mut found = Enabled { count: 0, chosen: Choice::default() };
        for (index, rule) in rules.iter().enumerate() {
            if found.count > 0 && rule.rank > rules[index - 1].rank {
                break;
            }
            let mut at = Choice { rule: index, member: None };
            let mut attempt = |evaluator: &mut Self, member| {
                at.member = member;
                let keep = found.count == wanted;
                if evaluator.attempt(rule, member, keep.then_some(&mut *next))? {
                    found.chosen = if keep { at } else { found.chosen };
                    found.count += 1;
                }
                Ok(true)
            };
            let tried = match &rule.each {
                Some(each) => self.each(each, true, &Bindings::only(0), |evaluator, bindings| {
                    attempt(evaluator, Some(bindings.value))
                }),
                None => {
                    self.spend(rule.weight, rule.span).and_then(|()| attempt(self, None).map(drop))
                }
            };
            tried.map_err(|diagnostic| (at, diagnostic))?;
        }
        Ok(found)
    }

    /// Evaluates one instance again, or else its set, for the observer.
    pub(crate) fn repeat(&mut self, rule: &Rule, member: Option<i64>) {
        // Its outcome is known already.
        let _ = match (&rule.each, member) {
            (Some(each), None) => self.each(each, false, &Bindings::only(0), |_, _| Ok(false)),
            _ => self.attempt(rule, member, None).map(drop),
        };
    }

    /// Whether the guard holds and the register would change. It makes the changes in `next`.
    #[inline]
    pub(crate) fn attempt(
        &mut self,
        rule: &Rule,
        member: Option<i64>,
        mut next: Option<&mut Register>,
    ) -> Result<bool> {
        let bindings = &Bindings::only(member.unwrap_or(0));
        if self.value(&rule.guard, bindings)? == 0 {
            return Ok(false);
        }
        if !rule.is_simple {
            return self.assign_any(rule, bindings, next);
        }
        let mut changes = false;
        for assignment in &rule.assignments {
            changes |= self.assign_scalar(assignment, bindings, next.as_deref_mut())?;
        }
        Ok(changes)
    }

    /// The value of a right-hand side that is no list, checked against the domain.
    #[inline(always)]
    fn right_side(&mut self, assignment: &Assignment, bindings: &Bindings) -> Result<i64> {
        let value = self.value(&assignment.term, bindings)?;
        let variable = &self.instance.variables[assignment.variable];
        // The types see to every other way out of a domain.
        let fits = match variable.domain {
            Domain::Range(low, high) => low <= value && value <= high,
            _ => value != ME,
        };
        if fits { Ok(value) } else { Err(outside(assignment, variable, value)) }
    }

    #[inline(always)]
    fn assign_scalar(
        &mut self,
        assignment: &Assignment,
        bindings: &Bindings,
        next: Option<&mut Register>,
    ) -> Result<bool> {
        let value = self.right_side(assignment, bindings)?;
        let changes = value != self.variable(ME, assignment.variable as u32);
        if changes && let Some(next) = next {
            next.set(assignment.variable, value);
        }
        Ok(changes)
    }

    /// The assignments of a rule that draws, or that writes a list or a link's variable.
    #[inline(never)]
    fn assign_any(
        &mut self,
        rule: &Rule,
        bindings: &Bindings,
        mut next: Option<&mut Register>,
    ) -> Result<bool> {
        let (mut changes, mut writes) = (false, Vec::new());
        for assignment in &rule.assignments {
            let span = assignment.span;
            match &assignment.target {
                Target::Scalar => {
                    changes |= self.any_outcome(rule.weight, span, |evaluator| {
                        evaluator.assign_scalar(assignment, bindings, next.as_deref_mut())
                    })?;
                }
                Target::List => {
                    changes |= self.any_outcome(rule.weight, span, |evaluator| {
                        evaluator.assign_list(assignment, bindings, next.as_deref_mut())
                    })?;
                }
                Target::Link(far) => {
                    let slot = self.slot(ME, far, bindings, span)?;
                    let is_same =
                        |it: &LinkWrite| (it.variable, it.slot) == (assignment.variable, slot);
                    self.spend_on_items(writes.len(), span)?;
                    if writes.iter().any(is_same) {
                        return Err(Diagnostic::at(span, "one link's variable is assigned twice"));
                    }
                    changes |= self.assign_link(rule, assignment, slot, bindings, &mut writes)?;
                }
                Target::EachLink(each) => {
                    self.each(each, true, bindings, |evaluator, bindings| {
                        let slot = bindings.value as usize;
                        changes |=
                            evaluator.assign_link(rule, assignment, slot, bindings, &mut writes)?;
                        Ok(true)
                    })?
                }
            }
        }
        if changes && let Some(next) = next {
            self.write_links(&writes, next);
        }
        Ok(changes)
    }

    fn assign_list(
        &mut self,
        Assignment { variable, term, span, .. }: &Assignment,
        bindings: &Bindings,
        next: Option<&mut Register>,
    ) -> Result<bool> {
        let (instance, height) = (self.instance, self.stack_height());
        let list = self.value(term, bindings)?;
        self.spend_on_items(self.items(list).len(), *span)?;
        let (items, Variable { name, domain, .. }) =
            (self.items(list), &instance.variables[*variable]);
        if let Some(fault) = domain.list_fault(items) {
            let cause = format!("a list is outside the domain {domain} of `{name}`: {fault}");
            return Err(Diagnostic::at(*span, cause));
        }
        let changes = items != instance.sequences.get(self.view.register(ME), *variable);
        if changes && let Some(next) = next {
            instance.sequences.set(next, *variable, items);
        }
        self.observer.read(ME, Read::Variable(*variable as u32));
        self.pop_to(height);
        Ok(changes)
    }

    fn assign_link(
        &mut self,
        rule: &Rule,
        assignment: &Assignment,
        slot: usize,
        bindings: &Bindings,
        writes: &mut Vec<LinkWrite>,
    ) -> Result<bool> {
        let (instance, variable) = (self.instance, assignment.variable);
        let old = instance.link_variable(self.view.register(ME), variable, slot);
        let mut new = old;
        let changes = self.any_outcome(rule.weight, assignment.span, |evaluator| {
            new = evaluator.right_side(assignment, bindings)?;
            Ok(new != old)
        })?;
        self.observer.read(ME, Read::LinkVariable(variable as u32, slot));
        let offset = new.wrapping_sub(instance.variables[variable].domain.first());
        writes.push(LinkWrite { variable, slot, offset });
        Ok(changes)
    }

    fn write_links(&self, writes: &[LinkWrite], next: &mut Register) {
        let sequences = &self.instance.sequences;
        for writes in writes.chunk_by(|one, other| one.variable == other.variable) {
            let mut offsets = sequences.get(next, writes[0].variable).to_vec();
            for &LinkWrite { slot, offset, .. } in writes {
                offsets.resize(offsets.len().max(slot + 1), 0);
                offsets[slot] = offset;
            }
            sequences.set_links(next, writes[0].variable, &offsets);
        }
    }
}

#[cold]
fn outside(assignment: &Assignment, variable: &Variable, value: i64) -> Box<Diagnostic> {
    let Variable { name, domain, .. } = variable;
    let cause = match domain {
        Domain::Neighbour => {
            format!("`self` is outside the domain of `{name}`: it is no neighbour")
        }
        _ => format!("{value} is outside the domain {domain} of `{name}`"),
    };
    Diagnostic::at(assignment.span, cause)
}
