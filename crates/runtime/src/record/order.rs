//! The search for one serial order that explains all the logs.
//!
//! Three rules bind it: each log stays in order, a read comes after the write of the version that
//! it saw, and before the write of the next. A step that the rules allow never blocks another, so
//! taking any allowed step finds an order if there is one.
//!
//! [`Search::next`] is the one statement of the rules. The search places what it allows, and a
//! failure is explained by what it says of those who are left.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use selfstab_graph::NodeId;

use super::error::ReplayError;
use super::history::{Actor, History, Op, Variable, Version};

/// Who takes each step. Among the writes that are allowed, the earliest stamp goes first, which
/// keeps the order close to real time and each fault after the moves before it.
pub(crate) fn serial_order(history: &History) -> Result<Vec<Actor>, ReplayError> {
    let mut search = Search::new(history)?;
    history.actors().for_each(|actor| search.advance(actor));
    while let Some(Reverse(write)) = search.allowed.pop() {
        search.place_write(write);
    }
    match history.actors().find(|&actor| !matches!(search.next(actor), NextStep::Finished)) {
        Some(stuck) => Err(ReplayError::Cycle(search.cycle_from(stuck))),
        None => Ok(search.order),
    }
}

/// What the rules say of an actor's next step.
enum NextStep {
    Finished,
    /// It writes nothing, and these versions, which it reads, are current.
    Read([Option<Version>; 2]),
    /// It writes, and all who read the present version have done so.
    Write(Write),
    /// It reads this version, which is not the current one.
    AwaitsWrite(Version),
    /// It replaces this version, which somebody has yet to read.
    AwaitsRead(Version),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Write {
    stamp: u64,
    actor: Actor,
    variable: Variable,
}

/// How far the order has come with one variable.
struct Versions {
    current: u64,
    /// For each version, the reads of it that are not yet in the order.
    unplaced: Vec<u32>,
}

/// How far the order has come with one actor.
#[derive(Clone, Copy, Default)]
struct Cursor {
    step: usize,
    /// That step is a write, and is in [`Search::allowed`].
    offered: bool,
}

struct Search<'a> {
    history: &'a History<'a>,
    variables: Vec<Versions>,
    cursors: Vec<Cursor>,
    allowed: BinaryHeap<Reverse<Write>>,
    order: Vec<Actor>,
}

impl<'a> Search<'a> {
    fn new(history: &'a History<'a>) -> Result<Self, ReplayError> {
        let unwritten = |_| Versions { current: 0, unplaced: vec![0] };
        let mut variables: Vec<_> = (0..history.variable_count()).map(unwritten).collect();
        for actor in history.actors() {
            for op in history.ops(actor, 0) {
                if let Op::Write { variable, .. } = op {
                    variables[history.slot(variable)].unplaced.push(0);
                }
            }
        }
        let mut count = |reader, Version { variable, number }| {
            let unplaced = variables[history.slot(variable)].unplaced.get_mut(number as usize);
            *unplaced.ok_or_else(|| {
                let (reader, what) = (history.who(reader), history.what(variable));
                ReplayError::Mismatch(format!(
                    "{reader} read version {number} of {what}, which was never written"
                ))
            })? += 1;
            Ok::<_, ReplayError>(())
        };
        for actor in history.actors() {
            for op in history.ops(actor, 0) {
                op.reads().try_for_each(|version| count(actor, version))?;
            }
        }
        let cursors = history.actors().map(|_| Cursor::default()).collect();
        Ok(Self { history, variables, cursors, allowed: BinaryHeap::new(), order: Vec::new() })
    }

    fn versions(&self, variable: Variable) -> &Versions {
        &self.variables[self.history.slot(variable)]
    }

    /// The steps of `actor` that are not yet in the order.
    fn ahead(&self, actor: Actor) -> impl Iterator<Item = Op> {
        self.history.ops(actor, self.cursors[self.history.position(actor)].step)
    }

    #[inline(always)]
    fn next(&self, actor: Actor) -> NextStep {
        match self.history.op(actor, self.cursors[self.history.position(actor)].step) {
            None => NextStep::Finished,
            Some(op @ Op::Read(seen)) => {
                let early = op.reads().find(|v| v.number != self.versions(v.variable).current);
                early.map_or(NextStep::Read(seen), NextStep::AwaitsWrite)
            }
            Some(Op::Write { variable, stamp }) => {
                let Versions { current, unplaced } = self.versions(variable);
                match unplaced[*current as usize] {
                    0 => NextStep::Write(Write { stamp, actor, variable }),
                    _ => NextStep::AwaitsRead(Version { variable, number: *current }),
                }
            }
        }
    }

    /// Places `actor`'s steps up to its next write, or to a read of a version still to come.
    fn advance(&mut self, actor: Actor) {
        while let NextStep::Read(seen) = self.next(actor) {
            self.place(actor);
            for Version { variable, number } in seen.into_iter().flatten() {
                let left = &mut self.variables[self.history.slot(variable)].unplaced;
                left[number as usize] -= 1;
                if left[number as usize] == 0 {
                    self.offer_write(variable.writer());
                }
            }
        }
        self.offer_write(actor);
    }

    fn offer_write(&mut self, actor: Actor) {
        if let NextStep::Write(write) = self.next(actor)
            && !std::mem::replace(&mut self.cursors[self.history.position(actor)].offered, true)
        {
            self.allowed.push(Reverse(write));
        }
    }

    fn place(&mut self, actor: Actor) {
        let cursor = &mut self.cursors[self.history.position(actor)];
        *cursor = Cursor { step: cursor.step + 1, offered: false };
        self.order.push(actor);
    }

    fn place_write(&mut self, Write { actor, variable, .. }: Write) {
        self.variables[self.history.slot(variable)].current += 1;
        self.place(actor);
        self.advance(actor);
        for &reader in self.history.readers(variable).iter() {
            self.advance(Actor::Processor(reader));
        }
    }

    /// Whom an actor that is stuck waits for, and why.
    fn obstacle(&self, actor: Actor) -> (Actor, String) {
        let (history, me) = (self.history, self.history.who(actor));
        match self.next(actor) {
            NextStep::AwaitsWrite(Version { variable, number }) => {
                let (what, them) = (history.what(variable), history.who(variable.writer()));
                let why = format!("{me} read version {number} of {what} after {them} wrote it");
                (variable.writer(), why)
            }
            NextStep::AwaitsRead(version @ Version { variable, number }) => {
                let late = |&node: &NodeId| {
                    self.ahead(Actor::Processor(node)).flat_map(Op::reads).any(|v| v == version)
                };
                let reader = history.readers(variable).iter().copied().find(late);
                let reader = Actor::Processor(reader.expect("an unplaced read has its reader"));
                let (what, them, next) = (history.what(variable), history.who(reader), number + 1);
                let why = format!(
                    "{me} wrote version {next} of {what} after {them} read version {number}"
                );
                (reader, why)
            }
            _ => unreachable!("whoever is waited for is stuck too"),
        }
    }

    fn cycle_from(&self, mut actor: Actor) -> Vec<String> {
        let (mut lines, mut line_of) = (Vec::new(), vec![None; self.cursors.len()]);
        loop {
            if let Some(first) = line_of[self.history.position(actor)].replace(lines.len()) {
                return lines.split_off(first);
            }
            let (next, why) = self.obstacle(actor);
            lines.push(why);
            actor = next;
        }
    }
}
