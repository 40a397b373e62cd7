//! A stretch of legitimate configurations, for a protocol that is not silent. A run and its replay
//! both count it here.

use std::collections::HashSet;

use selfstab_graph::NodeId;
use selfstab_protocol::internal::Program;

use super::run_goal::Test;
use crate::base::limits::Limits;
use crate::base::verdict::Verdict;
use crate::base::watchdog::STEPS_BETWEEN_CHECKS;
use crate::model::configuration::Configuration;
use crate::model::goal::Status;
use crate::model::legitimacy::Legitimacy;

/// Long enough for a token to go round a ring many times.
pub(crate) fn default_length(nodes: usize) -> u64 {
    (20 * nodes as u64).max(200)
}

pub(crate) struct Window<'a, P: Program> {
    /// The least number of moves for which it must stay open.
    pub length: u64,
    /// The moves of the whole run.
    pub moves: u64,
    /// `moves` when the present stretch of legitimate configurations began, if there is one.
    pub opened: Option<u64>,
    /// The caller's predicate.
    predicate: Option<Test<'a, P>>,
    /// Follows the protocol's own predicate, if it has one.
    legitimacy: Option<Legitimacy<P>>,
}

impl<'a, P: Program> Window<'a, P> {
    pub(crate) fn new(
        length: u64,
        start: &Configuration<P>,
        predicate: Option<Test<'a, P>>,
    ) -> Self {
        let legitimacy = Some(Legitimacy::new(start)).filter(Legitimacy::has_predicate);
        Self { length, moves: 0, opened: None, predicate, legitimacy }
    }

    pub(crate) fn note_move(&mut self, now: &Configuration<P>, node: NodeId) {
        self.moves += 1;
        self.legitimacy.iter_mut().for_each(|legitimacy| legitimacy.moved(now, node));
    }

    /// After a fault, the configurations before it show nothing. `victim` is `None` if the fault
    /// changed a link.
    pub(crate) fn note_fault(&mut self, now: &Configuration<P>, victim: Option<NodeId>) {
        self.opened = None;
        match (&mut self.legitimacy, victim) {
            (Some(legitimacy), Some(victim)) => legitimacy.moved(now, victim),
            (Some(legitimacy), None) => legitimacy.links_changed(now),
            (None, _) => {}
        }
    }

    /// Takes in the next configuration, and says whether the window opens with it.
    pub(crate) fn observe(
        &mut self,
        now: &Configuration<P>,
        limits: Limits,
    ) -> Result<bool, Verdict> {
        let was_opened = self.opened.take();
        if !self.is_legitimate(now, limits)? {
            return Ok(false);
        }
        self.opened = was_opened.or(Some(self.moves));
        if let Some(legitimacy) = &mut self.legitimacy {
            if was_opened.is_none() {
                legitimacy.forget_conditions();
            }
            legitimacy.note_conditions(now).map_err(Verdict::RuleError)?;
        }
        Ok(was_opened.is_none())
    }

    fn is_legitimate(&mut self, now: &Configuration<P>, limits: Limits) -> Result<bool, Verdict> {
        if let Some(legitimacy) = &mut self.legitimacy {
            let mut loops = 0u64;
            legitimacy.refresh(now, |_, _| {
                loops += 1;
                if loops.is_multiple_of(STEPS_BETWEEN_CHECKS) { limits.check() } else { Ok(()) }
            })?;
            let status = legitimacy.status(now, false, || Ok(None)).map_err(Verdict::RuleError)?;
            if status != Status::Legitimate {
                return Ok(false);
            }
        }
        match self.predicate.as_mut().map_or(Ok(()), |predicate| predicate(now)) {
            Err(Verdict::Wrong(_)) => Ok(false),
            result => result.map(|()| true),
        }
    }

    /// The fewest moves that could make it long enough.
    pub(crate) fn remaining(&self) -> u64 {
        self.length.saturating_sub(self.opened.map_or(0, |opened| self.moves - opened))
    }

    pub(crate) fn is_long_enough(&self) -> bool {
        self.opened.is_some() && self.remaining() == 0
    }

    /// Adds to `unseen` the recurrent conditions that have not held since it opened.
    pub(crate) fn add_unseen_conditions(&self, now: &Configuration<P>, unseen: &mut Vec<String>) {
        let Some(legitimacy) = &self.legitimacy else { return };
        let known: HashSet<_> = unseen.iter().cloned().collect();
        unseen
            .extend(legitimacy.unseen_conditions(now).into_iter().filter(|it| !known.contains(it)));
    }
}
