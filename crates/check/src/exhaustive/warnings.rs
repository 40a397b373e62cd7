//! Reasons to doubt that a verdict says what the protocol's author meant.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use selfstab_graph::Network;
use selfstab_graph::internal::counted;
use selfstab_protocol::internal::Outline;

use super::options::{Options, Selection};

/// One such reason. It changes no verdict.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    /// Its name in reports, such as `dead-rule`.
    pub kind: &'static str,
    /// The rule or the variable that it is about, if any.
    pub name: Option<String>,
    /// What was seen, in a sentence.
    pub message: String,
}

/// What the checks of one protocol have seen so far, on any number of networks.
pub struct Coverage {
    outline: Outline,
    /// For each rule, whether it has been seen enabled.
    pub(super) enabled_rules: Vec<AtomicBool>,
    /// Whether every configuration of some network has been tabulated, and classified.
    pub(super) tabulated: bool,
    pub(super) classified: bool,
    /// Whether an error has cut a table short, so that a rule may have been missed.
    pub(super) met_error: bool,
    pub(super) predicate_fails: bool,
    idle_processors: Option<String>,
    one_numbering: bool,
    one_port_order: bool,
}

impl Coverage {
    /// Nothing has been seen yet.
    pub fn new(outline: Outline) -> Self {
        Self {
            enabled_rules: outline.rules.iter().map(|_| AtomicBool::new(false)).collect(),
            outline,
            tabulated: false,
            classified: false,
            met_error: false,
            predicate_fails: false,
            idle_processors: None,
            one_numbering: false,
            one_port_order: false,
        }
    }

    /// Notes whether `network` has numberings or orders of ports that matter and are not tried.
    pub(super) fn note_labellings(&mut self, network: &Network, options: &Options, uses_ids: bool) {
        self.one_numbering |= uses_ids && options.ids != Selection::All && network.node_count() > 1;
        self.one_port_order |= self.outline.uses_ports
            && options.ports != Selection::All
            && network
                .nodes()
                .any(|node| network.neighbours(node).windows(2).any(|it| it[0] != it[1]));
    }

    /// Notes the set of processors that move in some safe state of `network`.
    pub(super) fn note_movers(&mut self, network: &Network, movers: u32) {
        let idle = network.nodes().filter(|node| movers >> node.0 & 1 == 0);
        let names = Vec::from_iter(idle.map(|node| network.name(node)));
        let who = match &names[..] {
            [] => return,
            [name] => format!("processor {name} never moves"),
            _ => format!("processors {} never move", names.join(", ")),
        };
        let nodes = counted(network.node_count(), "node");
        self.idle_processors.get_or_insert(format!(
            "the protocol is not silent, but {who} in a safe state (on {nodes})"
        ));
    }

    /// The warnings over all that has been checked.
    pub fn warnings(&self) -> Vec<Warning> {
        let Outline { rules, unread, unwritten, .. } = &self.outline;
        let mut warnings = Vec::new();
        let mut warn = |kind, name: Option<&String>, message: &str| {
            warnings.push(Warning { kind, name: name.cloned(), message: message.into() });
        };
        for (rule, enabled) in rules.iter().zip(&self.enabled_rules) {
            if self.tabulated && !self.met_error && !enabled.load(Relaxed) {
                warn("dead-rule", Some(rule), &format!("the rule `{rule}` is never enabled"));
            }
        }
        for variable in unread.iter().chain(unwritten.iter().filter(|it| !unread.contains(it))) {
            let what = match (unread.contains(variable), unwritten.contains(variable)) {
                (true, true) => "is never read and never written",
                (true, false) => "is read by no rule and no predicate",
                (false, _) => "is never written",
            };
            warn("unused-variable", Some(variable), &format!("the variable `{variable}` {what}"));
        }
        if self.classified && !self.met_error && !self.predicate_fails {
            let message = "the expression after `legitimate:` holds in every configuration";
            warn("trivial-predicate", None, message);
        }
        if let Some(message) = &self.idle_processors {
            warn("idle-processor", None, message);
        }
        if self.one_numbering {
            warn("one-numbering", None, "the protocol uses ids, and only one numbering was tried");
        }
        if self.one_port_order {
            let message = "the protocol uses port numbers, and only one order of ports was tried";
            warn("one-port-order", None, message);
        }
        warnings
    }
}
