//! Moves and errors in words. Each is evaluated a second time, to see what it read.

use selfstab_protocol::internal::{CopyRead, Dice, Firing, LoadedDice, Snapshot, Value};

use crate::error::Diagnostic;
use crate::eval::{Choice, Drawn, Evaluator, Global, Local, ME, Observer, Read, View};
use crate::instance::Instance;
use crate::register::Register;
use crate::syntax::tree::Shape;
use crate::term::{Set, Term};

/// How many of the latest reads are shown for a move, and for an error.
const READS_OF_A_MOVE: usize = 64;
const READS_OF_AN_ERROR: usize = 12;

/// How much of a long list an explanation shows, in characters.
const MAX_VALUE_LENGTH: usize = 200;

/// The latest reads, each once.
struct ReadLog {
    reads: Vec<(i64, Read)>,
    capacity: usize,
}

impl ReadLog {
    fn new(capacity: usize) -> Self {
        Self { reads: Vec::new(), capacity }
    }
}

impl Observer for ReadLog {
    fn read(&mut self, node: i64, read: Read) {
        if !self.reads.contains(&(node, read)) {
            if self.reads.len() == self.capacity {
                self.reads.remove(0);
            }
            self.reads.push((node, read));
        }
    }
}

/// An instance of a rule, with the outcomes of its draws if it got as far as making them.
#[derive(Clone, Copy)]
pub(crate) struct Attempt<'a> {
    pub choice: Choice,
    pub outcomes: Option<&'a [u32]>,
}

impl Instance {
    pub(crate) fn firing(&self, local: &Local, attempt: Attempt) -> Firing {
        let at = self.rules.sources.locate(self.code.rules[attempt.choice.rule].span);
        Firing {
            line: Some(at.line() as u32),
            file: (!at.is_main).then(|| at.source.file.clone()),
            rule: self.instance_name(local, attempt.choice),
            ..self.observe(local, attempt, READS_OF_A_MOVE)
        }
    }

    /// An error in a rule. One that `exhausted` its operations is not evaluated again.
    #[cold]
    pub(crate) fn rule_error(
        &self,
        local: &Local,
        attempt: Attempt,
        diagnostic: &Diagnostic,
        exhausted: bool,
    ) -> String {
        let (rule, node) =
            (self.instance_name(local, attempt.choice), self.adjacency.name(local.id));
        let seen = if exhausted {
            Firing::default()
        } else {
            self.observe(local, attempt, READS_OF_AN_ERROR)
        };
        self.error(&format!("rule `{rule}` at processor {node}"), diagnostic, &seen.reads)
    }

    /// An error in `term`, which follows `keyword` and has this member in scope.
    #[cold]
    pub(crate) fn predicate_error<S: Snapshot<Register> + ?Sized>(
        &self,
        view: &Global<S>,
        keyword: &str,
        (term, member): (&Term, i64),
        diagnostic: &Diagnostic,
        exhausted: bool,
    ) -> String {
        let mut evaluator = Evaluator::for_predicate(self, view, ReadLog::new(READS_OF_AN_ERROR));
        if !exhausted {
            // Its outcome is known already.
            let _ = evaluator.evaluate_for(term, member);
        }
        let reads = evaluator.observer.reads.iter().map(|&(node, read)| {
            let (name, value) = self.describe(view, node, read);
            (self.whose(view.id(node), &name), self.shorten(&value))
        });
        self.error(&format!("`{keyword}`"), diagnostic, &reads.collect::<Vec<_>>())
    }

    fn error(&self, within: &str, diagnostic: &Diagnostic, reads: &[(String, String)]) -> String {
        let at = self.rules.sources.locate(diagnostic.span);
        let (file, written) = (&at.source.file, at.text());
        let mut message = format!("{file}:{}: in {within}, {}", at.line(), diagnostic.cause);
        if (2..=60).contains(&written.chars().count()) && !written.contains('\n') {
            message += &format!(" (`{written}`)");
        }
        for (index, (name, value)) in reads.iter().enumerate() {
            message += &format!("{} {name} = {value}", if index == 0 { "; it read" } else { "," });
        }
        message
    }

    fn instance_name(&self, local: &Local, Choice { rule, member }: Choice) -> String {
        let rule = &self.code.rules[rule];
        let Some((each, member)) = rule.each.as_ref().zip(member) else { return rule.name.clone() };
        let member = match each.set {
            Set::Range(_) => member.to_string(),
            _ => self.adjacency.name(local.id(member)).into(),
        };
        format!("{} for {} = {member}", rule.name, each.name)
    }

    /// The reads and the draws of an attempt.
    fn observe(&self, local: &Local, attempt: Attempt, capacity: usize) -> Firing {
        let mut dice = LoadedDice::new(attempt.outcomes.unwrap_or_default().into());
        let mut replay = |odds| dice.draw(odds);
        let mut evaluator = Evaluator::for_step(self, local, ReadLog::new(capacity));
        if attempt.outcomes.is_some() {
            evaluator.dice = Some(&mut replay);
        }
        evaluator.repeat(&self.code.rules[attempt.choice.rule], attempt.choice.member);
        let mut firing = Firing::default();
        for &(node, read) in &evaluator.observer.reads {
            let (name, value) = self.describe(local, node, read);
            firing.reads.push((self.as_seen_from(local, node, &name), self.shorten(&value)));
            if let (0.., Read::Variable(index) | Read::LinkVariable(index, _)) = (node, read) {
                let (read, node) = (firing.reads.len() - 1, local.id(node));
                let variable = self.variables[index as usize].name.clone();
                firing.copies.push(CopyRead { read, node, variable, value });
            }
        }
        for &(span, drawn) in evaluator.draws().iter().take(capacity) {
            let outcome = match drawn {
                Drawn::Integer(number) => Value::Integer(number),
                Drawn::Boolean(truth) => Value::Bool(truth),
                Drawn::Node(node) => Value::Node(local.id(node)),
            };
            firing.draws.push((self.rules.sources.locate(span).one_line(), self.show(&outcome)));
        }
        firing
    }

    fn as_seen_from(&self, local: &Local, node: i64, name: &str) -> String {
        match (node, self.rules.shape()) {
            (ME, _) => name.into(),
            (_, Some(Shape::Ring)) if node == local.along_ring(ME, true) => format!("succ.{name}"),
            (_, Some(Shape::Ring)) => format!("pred.{name}"),
            _ => self.whose(local.id(node), name),
        }
    }

    fn whose(&self, node: u32, name: &str) -> String {
        format!("{name} of {}", self.adjacency.name(node))
    }

    /// The name and the value of what was read.
    fn describe(&self, view: impl View, node: i64, read: Read) -> (String, Value) {
        let (id, register) = (view.id(node), view.register(node));
        let (variable, slot, number) = match read {
            Read::Id => return ("id".into(), Value::Integer(id.into())),
            Read::Variable(index) => {
                let index = index as usize;
                return (self.variables[index].name.clone(), self.value(id, register, index));
            }
            Read::LinkVariable(index, slot) => {
                let index = index as usize;
                (&self.variables[index], Some(slot), self.link_variable(register, index, slot))
            }
            Read::Input(index) => {
                let input = &self.inputs[index as usize];
                (&input.variable, None, input.numbers[id as usize])
            }
            Read::LinkInput(index, slot) => {
                let input = &self.inputs[index as usize];
                (&input.variable, Some(slot), input.numbers[self.adjacency.slot_range(id)][slot])
            }
        };
        let far = slot.map(|slot| self.adjacency.name(self.adjacency.neighbours(id)[slot]));
        let index = far.map(|far| format!("[{far}]")).unwrap_or_default();
        (format!("{}{index}", variable.name), self.scalar(id, &variable.domain, number))
    }

    fn shorten(&self, value: &Value) -> String {
        let text = self.show(value);
        match (value, text.get(..MAX_VALUE_LENGTH).and_then(|start| start.rsplit_once(' '))) {
            (Value::List(items), Some((start, _))) => {
                format!("{start} ...] ({} items)", items.len())
            }
            _ => text,
        }
    }
}
