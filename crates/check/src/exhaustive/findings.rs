//! What the search of one model's graph has found, in terms of numbered states.

use selfstab_runtime::internal::{Act, Ending};

use super::budget::{Budget, Halt, ProtocolError};
use super::expected::Times;
use super::report::{Omission, Part, Verdict, Worst};
use super::search::walk::Walk;

/// It is filled step by step, so that a failure stands even if the search is stopped later.
#[derive(Default)]
pub(super) struct Findings {
    /// Any verdict but [`Verdict::Stabilizes`], with its cause.
    pub problem: Option<(Verdict, String)>,
    /// The failing execution, or else the slowest.
    pub evidence: Option<Evidence>,
    pub safe: Option<u128>,
    pub closed: Option<bool>,
    pub weak: Option<bool>,
    pub worst: Worst,
    pub times: Option<Times>,
    /// If the evidence takes the most rounds, the index of each round's first step.
    pub round_starts: Vec<u64>,
    /// If the starts were only those that a few faults can produce, how many.
    pub faults: Option<u32>,
    /// The set of processors that move in some safe state, if the protocol is not silent and a
    /// state is safe.
    pub movers: Option<u32>,
    pub omissions: Vec<Omission>,
    pub mib_needed: Option<f64>,
}

/// An execution among numbered states.
pub(super) struct Evidence {
    /// If it ends in a deadlock or an error, its states are configurations in every model.
    pub walk: Walk,
    /// A cycle is given by the index of its first edge.
    pub ending: Ending,
    /// The loop that fails after the walk.
    pub failing_act: Option<Act>,
}

impl Findings {
    pub(super) fn halted(halt: &Halt, budget: &Budget) -> Self {
        let mut findings = Self::default();
        findings.halt(halt, budget);
        findings
    }

    /// Takes account of what stopped the search. An error outranks a failure that is known
    /// already, and that outranks a limit.
    pub(super) fn halt(&mut self, halt: &Halt, budget: &Budget) {
        if let Halt::Error(error) = halt {
            let ProtocolError { message, configuration, act } = (**error).clone();
            let evidence = configuration.map(Walk::at).map(|walk| Evidence {
                walk,
                ending: Ending::Error,
                failing_act: act,
            });
            *self = Self { problem: Some((Verdict::Error, message)), evidence, ..Self::default() };
        } else if self.problem.is_none() {
            let problem = Some((Verdict::Incomplete, halt.message(budget)));
            *self = Self { problem, mib_needed: halt.mib_needed(), ..Self::default() };
        } else if self.evidence.is_none() && self.omissions.is_empty() {
            self.omit(Part::Trace, halt, budget);
        }
    }

    /// Sets the evidence, or notes why there is none.
    pub(super) fn show(&mut self, walk: Result<Walk, Halt>, ending: Ending, budget: &Budget) {
        self.evidence = None;
        self.omissions.retain(|omission| omission.part != Part::Trace);
        match walk {
            Ok(walk) => self.evidence = Some(Evidence { walk, ending, failing_act: None }),
            Err(halt) => self.omit(Part::Trace, &halt, budget),
        }
    }

    pub(super) fn omit(&mut self, part: Part, halt: &Halt, budget: &Budget) {
        self.omissions.push(Omission { part, cause: halt.cause_of_omission(budget) });
    }

    pub(super) fn bytes(&self) -> f64 {
        self.evidence.as_ref().map_or(0.0, |evidence| evidence.walk.bytes())
    }
}
