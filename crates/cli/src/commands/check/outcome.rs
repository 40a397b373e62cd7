//! What one search found under one model, as plain data.

use selfstab_check::internal::{Details, Labelling, Omission, Part};
use selfstab_check::{Model, Verdict, Worst};
use selfstab_graph::{Network, NodeId};

use crate::output::trace::TraceView;
use crate::print::{Entries, Order};
use crate::protocols::subject::{Inputs, Parameters};

/// A [`Report`](selfstab_check::Report) without the protocol's types.
pub(super) struct Outcome<'a> {
    pub variant: Variant,
    pub inputs: Option<Inputs>,
    pub parameters: Parameters,
    pub model: Model,
    pub fair: bool,
    pub verdict: Verdict,
    pub message: Option<String>,
    pub starts: String,
    pub assumption: Option<&'static str>,
    pub states: Option<u128>,
    pub safe: Option<u128>,
    pub closed: Option<bool>,
    pub weak: Option<bool>,
    pub worst: Worst,
    pub expected: Option<Expected<'a>>,
    pub trace: Option<TraceView<'a>>,
    pub details: Details,
}

pub(super) struct Expected<'a> {
    pub values: selfstab_check::Expected,
    /// The starts that attain the steps and the moves, as executions with no steps.
    pub start: Option<TraceView<'a>>,
    pub moves_start: Option<TraceView<'a>>,
}

/// The network on which the execution runs, by the names of its nodes.
pub(super) struct Variant {
    pub roots: Vec<String>,
    /// Each node's id, if they may not be the network's own.
    pub ids: Option<Entries<u32>>,
    /// The neighbour on each port of each node, likewise.
    pub ports: Option<Entries<Vec<String>>>,
}

impl Variant {
    pub(super) fn new(network: &Network, roots: &[NodeId], labelling: &Labelling) -> Self {
        let name = |node: &NodeId| network.name(*node).into_owned();
        let nodes = Order::new(network).nodes(network.nodes());
        let id = |node: &NodeId| (name(node), node.0);
        let ports =
            |node: &NodeId| (name(node), network.neighbours(*node).iter().map(name).collect());
        Self {
            roots: roots.iter().map(name).collect(),
            ids: labelling.ids.as_ref().map(|_| Entries(nodes.iter().map(id).collect())),
            ports: labelling.ports.as_ref().map(|_| Entries(nodes.iter().map(ports).collect())),
        }
    }
}

impl Outcome<'_> {
    /// Whether every execution has been shown to reach a safe state.
    pub(super) fn stabilizes(&self) -> bool {
        matches!(self.verdict, Verdict::Stabilizes | Verdict::Starves)
    }

    /// Whether a limit kept out the verdict, or a figure that was asked for.
    pub(super) fn is_unfinished(&self) -> bool {
        self.verdict == Verdict::Incomplete
            || self.lacks(Part::Rounds)
            || self.lacks(Part::Expected)
    }

    pub(super) fn lacks(&self, part: Part) -> bool {
        self.details.omissions.iter().any(|omission| omission.part == part)
    }

    /// In words, what a limit kept out.
    pub(super) fn notes(&self) -> Vec<String> {
        let note = |Omission { part, cause }: &Omission| match part {
            Part::Trace => format!("the trace was left out: {cause}"),
            Part::Rounds => format!("the rounds were not counted: {cause}"),
            Part::Expected => format!("the expected times were not computed: {cause}"),
        };
        self.details.omissions.iter().map(note).collect()
    }

    /// Of several outcomes, the one to show has the greatest: a failure, or else a search that
    /// did not finish, or else the slowest, which may have no bound.
    pub(super) fn severity(&self) -> (u8, u64, u64) {
        if self.verdict != Verdict::Stabilizes {
            return (1 + u8::from(self.verdict.is_failure()), 0, 0);
        }
        let layers = self.details.layers.iter().filter_map(|layer| layer.worst.length());
        // The order of the bits of a float that is not negative is that of its value.
        let expected = self.expected.as_ref().map_or(0, |it| it.values.steps.to_bits());
        (0, self.worst.length().or(layers.max()).unwrap_or(u64::MAX), expected)
    }

    /// Adds to the message what can be done about a lack of memory.
    pub(super) fn advise_on_memory(&mut self) {
        /// No machine that a user is likely to have has more.
        const MAX_MIB: f64 = 262_144.0;
        let (Some(mib), Some(message)) = (self.details.mib_needed, &mut self.message) else {
            return;
        };
        let memory = if mib <= MAX_MIB { "a larger --memory, " } else { "" };
        let has_parameters = self.parameters.iter().next().is_some();
        let set = if has_parameters { "smaller parameters with --set, " } else { "" };
        *message += &format!(
            "; try {memory}{set}a smaller network, or `worst`, which searches but proves nothing"
        );
    }
}
