//! What a check found, as plain data and as JSON. No field may be renamed or dropped.

use std::io::{self, Write};

use selfstab_check::{Model, Report, Verdict};
use selfstab_graph::Network;
use serde::{Serialize, Serializer};

use super::cases::Case;
use crate::output::trace::{Graph, Trace};
use crate::print::{Entries, JsonObject, Order};
use crate::process::exit::{Exit, Failure, Result};
use crate::protocols::subject::{Parameters, Subject};

const SCHEMA: u64 = 1;

pub(super) struct Results {
    /// One for each network, root and model, from the smallest network.
    pub rows: Vec<Row>,
    /// The networks and roots that there are, which is more than were reached if time ran out.
    pub cases: usize,
    pub reached: usize,
}

#[derive(Serialize)]
pub(super) struct Row {
    pub graph: Graph,
    /// Only for a network of `all:N`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub edges: Option<Vec<[String; 2]>>,
    pub roots: Vec<String>,
    /// Each node's id in the trace, if every numbering was tried.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ids: Option<Entries<u32>>,
    pub parameters: Parameters,
    #[serde(serialize_with = "by_name")]
    pub model: Model,
    pub fair: bool,
    #[serde(serialize_with = "by_name")]
    pub verdict: Verdict,
    pub message: Option<String>,
    pub starts: String,
    pub states: Option<u128>,
    pub safe: Option<u128>,
    pub closed: Option<bool>,
    pub worst: Worst,
    /// Empty unless the protocol is checked layer by layer.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub layers: Vec<Layer>,
    pub trace: Option<Trace>,
}

#[derive(Clone, Copy, Serialize)]
pub(super) struct Worst {
    pub moves: Option<u64>,
    pub steps: Option<u64>,
}

#[derive(Serialize)]
pub(super) struct Layer {
    pub name: &'static str,
    pub states: Option<u128>,
    pub worst: Worst,
}

fn by_name<S: Serializer>(
    value: &impl ToString,
    serializer: S,
) -> std::result::Result<S::Ok, S::Error> {
    serializer.serialize_str(&value.to_string())
}

impl From<selfstab_check::Worst> for Worst {
    fn from(worst: selfstab_check::Worst) -> Self {
        Self { moves: worst.moves, steps: worst.steps }
    }
}

impl Row {
    pub(super) fn new<S: Subject>(subject: &S, case: &Case, report: &Report<S::Program>) -> Self {
        let (at, parameters) = (&report.clean, subject.parameters(&report.clean));
        let advice =
            report.details.mib_needed.map_or(String::new(), |mib| advice(mib, &parameters));
        let layers = report.details.layers.iter().map(|layer| Layer {
            name: layer.name,
            states: layer.states,
            worst: layer.worst.into(),
        });
        Self {
            graph: Graph::of(&case.source, at.network()),
            edges: None,
            roots: at.roots().iter().map(|&root| at.network().name(root).into_owned()).collect(),
            ids: None,
            parameters,
            model: report.model,
            fair: report.fair,
            verdict: report.verdict,
            message: report.message.clone().map(|message| message + &advice),
            starts: report.starts.clone(),
            states: report.states,
            safe: report.safe,
            closed: report.closed,
            worst: report.worst.into(),
            layers: layers.collect(),
            trace: report.execution.as_ref().map(|execution| Trace::of(subject, at, execution)),
        }
    }

    /// Adds what a reader needs to know of a network of `all:N`.
    pub(super) fn describe(&mut self, network: &Network, numbered: bool) {
        let (order, name) = (Order::new(network), |node| network.name(node).into_owned());
        self.edges =
            Some(network.links().map(|link| order.ends(network, link).map(name)).collect());
        self.starts += "; one order of ports, that of the neighbours' names";
        if numbered {
            let ids = order.nodes(network.nodes()).into_iter().map(|node| (name(node), node.0));
            self.ids = Some(Entries(ids.collect()));
            self.starts += "; every numbering of the nodes";
        }
    }

    /// Which execution `--record` takes: any that fails, and otherwise the longest.
    pub(super) fn interest(&self) -> Option<usize> {
        let length = self.trace.as_ref()?.length();
        Some(if self.verdict.is_failure() { usize::MAX } else { length })
    }
}

fn advice(mib: f64, parameters: &Parameters) -> String {
    /// More than this is on no machine that a user is likely to have.
    const MOST_MIB: f64 = 262_144.0;
    let memory = if mib <= MOST_MIB { "a larger --memory, " } else { "" };
    let set =
        if parameters.iter().next().is_some() { "smaller parameters with --set, " } else { "" };
    format!("; try {memory}{set}a smaller network, or `worst`, which searches but proves nothing")
}

impl Results {
    pub(super) fn write_json(&self, out: &mut dyn Write, protocol: &str) -> io::Result<()> {
        let mut object = JsonObject::new(out);
        object.field("schema", SCHEMA)?;
        object.field("protocol", protocol)?;
        object.field("first_failure", self.rows.iter().position(|row| row.verdict.is_failure()))?;
        object.field("unreached", self.cases - self.reached)?;
        object.field("results", &self.rows)?;
        object.end()
    }

    /// A failure outranks a search that was cut short.
    pub(super) fn exit(&self, protocol: &str) -> Result {
        let models = |wanted: fn(Verdict) -> bool| {
            let has = |model: &&Model| {
                self.rows.iter().any(|row| row.model == **model && wanted(row.verdict))
            };
            let names = Vec::from_iter(Model::ALL.iter().filter(has).map(|model| model.name()));
            (!names.is_empty()).then(|| names.join(", "))
        };
        if let Some(models) = models(Verdict::is_failure) {
            let message = format!("{protocol} does not stabilize under {models}");
            return Err(Failure { exit: Exit::Wrong, message });
        }
        models(|verdict| verdict == Verdict::Incomplete).map_or(Ok(Exit::Success), |models| {
            let message = format!("the check is incomplete under {models}");
            Err(Failure { exit: Exit::TimedOut, message })
        })
    }
}
