//! The predicate and the `recurrent` conditions, evaluated in full.

use selfstab_protocol::internal::Snapshot;

use crate::eval::{Evaluator, Global};
use crate::instance::Instance;
use crate::register::Register;
use crate::term::{Set, Term};
use crate::topology::LiveTopology;

/// A condition that must recur: the index of its `recurrent` line, and its own among that line's.
#[derive(Clone, Copy)]
pub(crate) struct Condition {
    pub line: usize,
    pub index: usize,
}

impl Instance {
    #[inline]
    pub(crate) fn view<'a, S: ?Sized>(
        &'a self,
        topology: &'a LiveTopology,
        snapshot: &'a S,
    ) -> Global<'a, S> {
        Global { adjacency: &self.adjacency, topology, snapshot, totals: &[] }
    }

    #[inline]
    pub(crate) fn holds<S: Snapshot<Register> + ?Sized>(
        &self,
        view: &Global<S>,
    ) -> Result<bool, String> {
        self.test(view, "legitimate", &self.code.predicate.term, 0)
    }

    pub(crate) fn condition_holds<S: Snapshot<Register> + ?Sized>(
        &self,
        view: &Global<S>,
        condition: Condition,
    ) -> Result<bool, String> {
        let term = &self.code.recurrent[condition.line].property.term;
        self.test(view, "recurrent", term, self.member_of(condition))
    }

    #[inline]
    fn test<S: Snapshot<Register> + ?Sized>(
        &self,
        view: &Global<S>,
        keyword: &str,
        term: &Term,
        member: i64,
    ) -> Result<bool, String> {
        let mut evaluator = Evaluator::for_predicate(self, view, ());
        let value = evaluator.evaluate_for(term, member);
        value.map(|value| value != 0).map_err(|error| {
            self.predicate_error(view, keyword, (term, member), &error, evaluator.is_exhausted())
        })
    }

    pub(crate) fn conditions(&self) -> impl Iterator<Item = Condition> {
        let lines = self.condition_members.iter().enumerate();
        lines.flat_map(|(line, members)| {
            (0..members.count).map(move |index| Condition { line, index })
        })
    }

    pub(crate) fn member_of(&self, Condition { line, index }: Condition) -> i64 {
        self.condition_members[line].first + index as i64
    }

    /// Such as `p.enabled for p = 3`.
    pub(crate) fn condition_name(&self, condition: Condition) -> String {
        let line = &self.code.recurrent[condition.line];
        let text = self.rules.sources.locate(line.span).one_line();
        let Some(each) = &line.each else { return text };
        let member = match each.set {
            Set::Range(_) => self.member_of(condition).to_string(),
            _ => self.adjacency.name(condition.index as u32).into(),
        };
        format!("{text} for {} = {member}", each.name)
    }
}
