//! The predicate on a changing configuration, evaluated incrementally.
//!
//! Compiling has picked out the [totals](Total): the folds over `nodes` that have one value in a
//! configuration. For each, the tracker keeps what every member contributed and which nodes it
//! read. After a change it evaluates only the members that read a changed node, and then the rest
//! of the predicate with the totals filled in.
//!
//! Whenever an error is possible, it evaluates the predicate in full. So its results and its errors
//! are always those of a full evaluation.

mod aggregate;
mod dependencies;

use std::ops::Range;

use selfstab_protocol::internal::{Snapshot, Tracker};

use self::aggregate::{Aggregate, Contribution, Summary};
use self::dependencies::{Dependencies, ReadSet, Recorded};
use crate::eval::{Evaluator, Global};
use crate::instance::Instance;
use crate::limits::max_operations;
use crate::predicate::Condition;
use crate::register::Register;
use crate::term::Total;
use crate::topology::LiveTopology;

/// The members of all totals together, beyond which they take too much memory to be tracked.
const MAX_TRACKED_MEMBERS: usize = 8_000_000;

/// The dependencies that are stored: this many for each node and link, and the minimum besides.
const DEPENDENCIES_PER_ELEMENT: usize = 32;
const MIN_DEPENDENCIES: usize = 4_000_000;

struct TrackedTotal {
    dependencies: Dependencies,
    aggregate: Aggregate,
    /// The operations that each member took, and their sum.
    costs: Vec<u64>,
    cost: u64,
}

/// The conditions of one `recurrent` line.
struct TrackedLine {
    dependencies: Dependencies,
    is_seen: Vec<bool>,
    seen: Vec<u32>,
}

pub(crate) struct IncrementalPredicate {
    topology: LiveTopology,
    /// Empty if every evaluation is a full one.
    tracked: Vec<TrackedTotal>,
    /// The value of each total, unless it must be evaluated in place.
    totals: Vec<Option<i64>>,
    lines: Vec<TrackedLine>,
    reads: ReadSet,
    budget: u64,
}

impl IncrementalPredicate {
    pub(crate) fn new(instance: &Instance, topology: LiveTopology) -> Self {
        let (nodes, totals) = (instance.adjacency.nodes() as usize, &instance.code.totals);
        let size = nodes + instance.adjacency.links();
        // The predicate of a silent protocol is asked only at rest, which is too seldom to pay.
        let is_tracked = !instance.rules.is_silent() && totals.len() * nodes <= MAX_TRACKED_MEMBERS;
        let tracked = totals.iter().filter(|_| is_tracked).map(|total| TrackedTotal {
            dependencies: Dependencies::new(nodes, nodes),
            aggregate: Aggregate::new(total.fold.reduction, nodes),
            costs: vec![0; nodes],
            cost: 0,
        });
        let lines = instance.condition_members.iter().map(|members| TrackedLine {
            dependencies: Dependencies::new(members.count, nodes),
            is_seen: vec![false; members.count],
            seen: Vec::new(),
        });
        Self {
            topology,
            tracked: tracked.collect(),
            totals: vec![None; totals.len()],
            lines: lines.collect(),
            reads: ReadSet::new(nodes, MIN_DEPENDENCIES + DEPENDENCIES_PER_ELEMENT * size),
            budget: max_operations(size),
        }
    }

    /// Brings these totals up to date, and returns at least the operations that a full evaluation
    /// would spend on them. If that could pass the limit, it gives up tracking for good.
    fn update(
        &mut self,
        instance: &Instance,
        now: &dyn Snapshot<Register>,
        totals: Range<usize>,
    ) -> u64 {
        let mut cost = 0;
        for index in totals.take(self.tracked.len()) {
            cost += self.update_total(instance, now, index, self.budget - cost);
            if cost > self.budget {
                self.tracked.clear();
                self.totals.fill(None);
                return 0;
            }
        }
        cost
    }

    /// Returns its cost, and may stop once that is above `allowance`.
    fn update_total(
        &mut self,
        instance: &Instance,
        now: &dyn Snapshot<Register>,
        index: usize,
        allowance: u64,
    ) -> u64 {
        let Total { fold, inner, .. } = &instance.code.totals[index];
        let TrackedTotal { dependencies, aggregate, costs, cost } = &mut self.tracked[index];
        dependencies.follow_totals(&self.totals[inner.clone()]);
        let recorded = Recorded { snapshot: now, reads: (&mut self.reads).into() };
        let view = &Global { totals: &self.totals, ..instance.view(&self.topology, &recorded) };
        while let Some(member) = dependencies.dirty.first()
            && !aggregate.stops_before(member)
            && *cost <= allowance
        {
            dependencies.dirty.remove_first();
            let mut evaluator = Evaluator::for_predicate(instance, view, ());
            let contribution = match evaluator.contribution(fold, member) {
                Ok(value) => value.map_or(Contribution::Nothing, Contribution::Value),
                Err(_) => Contribution::Error,
            };
            aggregate.set(member, contribution);
            *cost += evaluator.spent;
            *cost -= std::mem::replace(&mut costs[member as usize], evaluator.spent);
            dependencies.record(member, &mut recorded.reads.borrow_mut());
        }
        let view = &Global { totals: &self.totals, ..instance.view(&self.topology, now) };
        let mut evaluator = Evaluator::for_predicate(instance, view, ());
        let value = match aggregate.summary() {
            Summary::Value(value) => Some(value),
            Summary::Empty => fold.empty.as_ref().and_then(|empty| evaluator.evaluate(empty).ok()),
            Summary::Unknown => None,
        };
        let spent = evaluator.spent;
        drop(evaluator);
        self.totals[index] = value;
        *cost + spent
    }

    fn note_line(
        &mut self,
        instance: &Instance,
        now: &dyn Snapshot<Register>,
        line: usize,
    ) -> Result<(), String> {
        let recurrent = &instance.code.recurrent[line];
        let (term, totals) = (&recurrent.property.term, recurrent.property.totals.clone());
        let mut spent = self.update(instance, now, totals.clone());
        let TrackedLine { dependencies, is_seen, seen } = &mut self.lines[line];
        dependencies.follow_totals(&self.totals[totals]);
        let recorded = Recorded { snapshot: now, reads: (&mut self.reads).into() };
        let view = &Global { totals: &self.totals, ..instance.view(&self.topology, &recorded) };
        while let Some(member) = dependencies.dirty.first() {
            if !is_seen[member as usize] {
                // A line's conditions share one limit, which bounds the time of this call.
                let mut evaluator = Evaluator::for_predicate(instance, view, ());
                evaluator.spent = spent;
                let condition = Condition { line, index: member as usize };
                let value = evaluator.evaluate_for(term, instance.member_of(condition));
                dependencies.record(member, &mut recorded.reads.borrow_mut());
                let value = value.map_err(|error| {
                    let (view, exhausted) =
                        (instance.view(&self.topology, now), evaluator.is_exhausted());
                    let at = (term, instance.member_of(condition));
                    instance.predicate_error(&view, "recurrent", at, &error, exhausted)
                })?;
                spent = evaluator.spent;
                if value != 0 {
                    is_seen[member as usize] = true;
                    seen.push(member);
                }
            }
            dependencies.dirty.remove_first();
        }
        Ok(())
    }
}

impl Tracker<Instance, Register> for IncrementalPredicate {
    fn invalidate(&mut self, node: u32) {
        self.tracked.iter_mut().for_each(|total| total.dependencies.invalidate(node));
        self.lines.iter_mut().for_each(|line| line.dependencies.invalidate(node));
    }

    fn holds(&mut self, instance: &Instance, now: &dyn Snapshot<Register>) -> Result<bool, String> {
        let predicate = &instance.code.predicate;
        let spent = self.update(instance, now, predicate.totals.clone());
        let full = instance.view(&self.topology, now);
        if !self.tracked.is_empty() {
            let view = &Global { totals: &self.totals, ..full };
            let mut evaluator = Evaluator::for_predicate(instance, view, ());
            evaluator.spent = spent;
            if let Ok(value) = evaluator.evaluate(&predicate.term) {
                return Ok(value != 0);
            }
        }
        instance.holds(&full)
    }

    fn note_conditions(
        &mut self,
        instance: &Instance,
        now: &dyn Snapshot<Register>,
    ) -> Result<(), String> {
        for line in 0..self.lines.len() {
            if self.lines[line].seen.len() < self.lines[line].is_seen.len() {
                self.note_line(instance, now, line)?;
            }
        }
        Ok(())
    }

    fn forget_conditions(&mut self) {
        for TrackedLine { dependencies, is_seen, seen } in &mut self.lines {
            for member in seen.drain(..) {
                is_seen[member as usize] = false;
                dependencies.dirty.insert(member);
            }
        }
    }

    fn unseen_conditions(&self, instance: &Instance) -> Vec<String> {
        let unseen = instance.conditions().filter(|it| !self.lines[it.line].is_seen[it.index]);
        unseen.map(|condition| instance.condition_name(condition)).collect()
    }
}
