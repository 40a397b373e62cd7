//! Moves and errors in words. Each is evaluated a second time, to see what it read.

use selfstab_protocol::internal::Firing;

use crate::error::Problem;
use crate::eval::{Choice, Local, ME, Read, Watched, World};
use crate::instance::Instance;
use crate::syntax::tree::Shape;
use crate::term::Set;

/// The latest values that are shown for a move, and for an error.
const SHOWN: [usize; 2] = [64, 12];

impl Instance {
    pub(crate) fn firing(&self, local: &Local, choice: Choice) -> Firing {
        let line = self.code.rules[choice.rule].span.line(self.rules.text()) as u32;
        let reads = self.reads_of(local, choice, SHOWN[0]);
        Firing {
            rule: self.instance_name(local, choice),
            line: Some(line),
            reads,
            ..Firing::default()
        }
    }

    /// An error in a rule. `spent` spares the second evaluation of one that did too much work.
    #[cold]
    pub(crate) fn rule_error(
        &self,
        local: &Local,
        choice: Choice,
        problem: &Problem,
        spent: bool,
    ) -> String {
        let (rule, node) = (self.instance_name(local, choice), self.wiring.name(local.id));
        let reads = if spent { Vec::new() } else { self.reads_of(local, choice, SHOWN[1]) };
        self.error(&format!("rule `{rule}` at processor {node}"), problem, &reads)
    }

    /// An error in the predicate, likewise.
    #[cold]
    pub(crate) fn predicate_error(
        &self,
        world: impl World,
        problem: &Problem,
        spent: bool,
    ) -> String {
        let watched = Watched { world, reads: Vec::new().into(), most: SHOWN[1] };
        if !spent {
            // Its outcome is known already.
            let _ = self.judge(&watched).evaluate(&self.code.predicate);
        }
        let reads = self.list(watched, |node, name| self.whose(world.id(node), name));
        self.error("`legitimate`", problem, &reads)
    }

    fn error(&self, within: &str, problem: &Problem, reads: &[(String, String)]) -> String {
        let mut message =
            format!("{}: in {within}, {}", self.rules.place(problem.span), problem.cause);
        let written = &self.rules.text()[problem.span.range()];
        if (2..=60).contains(&written.chars().count()) && !written.contains('\n') {
            message += &format!(" (`{written}`)");
        }
        for (place, (name, value)) in reads.iter().enumerate() {
            message += &format!("{} {name} = {value}", if place == 0 { "; it read" } else { "," });
        }
        message
    }

    fn instance_name(&self, local: &Local, Choice { rule, member }: Choice) -> String {
        let rule = &self.code.rules[rule];
        let Some((each, member)) = rule.each.as_ref().zip(member) else { return rule.name.clone() };
        let member = match each.set {
            Set::Range(_) => member.to_string(),
            _ => self.wiring.name(local.id(member)).into(),
        };
        format!("{} for {} = {member}", rule.name, each.name)
    }

    fn reads_of(&self, local: &Local, choice: Choice, most: usize) -> Vec<(String, String)> {
        let watched = Watched { world: local, reads: Vec::new().into(), most };
        let rule = &self.code.rules[choice.rule];
        self.processor(&watched, local).repeat(rule, &self.variables, choice.member);
        let on_ring = self.rules.shape() == Some(Shape::Ring);
        self.list(watched, |node, name| match node {
            ME => name.into(),
            _ if on_ring && node == local.along_ring(ME, true) => format!("succ.{name}"),
            _ if on_ring => format!("pred.{name}"),
            _ => self.whose(local.id(node), name),
        })
    }

    fn whose(&self, node: u32, variable: &str) -> String {
        format!("{variable} of {}", self.wiring.name(node))
    }

    fn list<W: World>(
        &self,
        Watched { world, reads, .. }: Watched<W>,
        label: impl Fn(i64, &str) -> String,
    ) -> Vec<(String, String)> {
        let shown = reads.into_inner().into_iter().map(|(node, read)| match read {
            Read::Id => (label(node, "id"), world.id(node).to_string()),
            Read::Variable(index) => {
                let variable = &self.variables[index as usize];
                let value = self.value(world.id(node), variable, world.variable(node, index));
                (label(node, &variable.name), self.show(&value))
            }
        });
        shown.collect()
    }
}
