//! A finished run as plain data, and its report as text or as JSON.

pub(crate) mod json;
mod origin;
mod registers;
pub(crate) mod text;

use selfstab_graph::{LinkId, Network, NodeId};
use selfstab_protocol::Model;
use selfstab_runtime::{Metrics, Outcome, Recovery, Settings, Verdict};

pub(crate) use self::origin::Origin;
use self::registers::Registers;
use crate::print::Order;
use crate::protocols::subject::{About, Findings, Parameters, Subject};

/// All that is known of a finished run.
pub(crate) struct Report<'a> {
    pub about: About<'a>,
    pub origin: &'a Origin,
    pub settings: &'a Settings,
    pub model: Model,
    pub parameters: Parameters,
    pub verdict: &'a Verdict,
    /// The verdict in words, with what was done to reach it.
    pub message: String,
    /// Whether a check or a predicate has looked at the registers.
    pub checked: bool,
    /// The fewest moves for which a protocol that is not silent had to stay legitimate.
    pub window: Option<u64>,
    /// The `recurrent` conditions that never held during some window.
    pub unseen_conditions: &'a [String],
    pub metrics: &'a Metrics,
    pub faults: &'a [Recovery],
    pub network: &'a Network,
    pub roots: &'a [NodeId],
    pub down: &'a [LinkId],
    pub registers: Box<dyn Registers + 'a>,
    /// `None` if the registers are all that the protocol has to show.
    pub findings: Option<Box<dyn Findings + 'a>>,
    pub order: Order,
}

impl<'a> Report<'a> {
    /// `check_state` is what the run's checks left.
    pub(crate) fn new<S: Subject>(
        subject: &'a S,
        origin: &'a Origin,
        settings: &'a Settings,
        outcome: &'a Outcome<S::Program>,
        check_state: S::CheckState,
    ) -> Self {
        let Outcome { verdict, metrics, faults, configuration: end, .. } = outcome;
        let (about, order) = (subject.about(), Order::new(end.network()));
        Self {
            about,
            origin,
            settings,
            model: outcome.model,
            parameters: subject.parameters(end),
            verdict,
            message: match verdict {
                Verdict::Verified if origin.scripted => "ends in a legitimate configuration".into(),
                Verdict::Incomplete if origin.scripted => "ends before it has stabilized".into(),
                Verdict::Wrong(what) if origin.scripted => match about.silent {
                    true => format!("a deadlock: {what}"),
                    false => what.clone(),
                },
                _ => outcome.message(),
            },
            checked: outcome.checked,
            window: outcome.window,
            unseen_conditions: &outcome.unseen_conditions,
            metrics,
            faults,
            network: end.network(),
            roots: end.roots(),
            down: end.down(),
            registers: Box::new((subject, end)),
            findings: subject.findings(end, verdict.stabilized().then_some(check_state), &order),
            order,
        }
    }

    /// Every node, in the order of names.
    pub(crate) fn nodes(&self) -> Vec<NodeId> {
        self.order.all().to_vec()
    }
}
