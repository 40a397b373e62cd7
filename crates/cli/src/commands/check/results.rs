//! All results of a check, their JSON and the exit code. No field may be renamed or dropped.

use std::io::{self, Write};
use std::rc::Rc;

use selfstab_check::internal::{Labelling, Warning};
use selfstab_check::{Model, Verdict, Worst};
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use serde_json::{Value as Json, json};

use super::CheckArgs;
use super::cases::{Case, Cases, Scope};
use super::outcome::{Expected, Outcome};
use crate::output::trace::{Graph, TraceView};
use crate::print::{JsonObject, Order};
use crate::process::exit::{Exit, Failure, Result};
use crate::process::program;
use crate::protocols::subject::About;

const SCHEMA: u64 = 1;

pub(super) struct Results<'a> {
    pub scope: Scope,
    /// One for each network, root and model, from the smallest network.
    pub rows: Vec<Row<'a>>,
    /// The model of the file's `model` line, if it alone decides the exit code.
    pub deciding_model: Option<Model>,
    /// The pairs of a network and a root, and how many of them were begun.
    pub cases: usize,
    pub reached: usize,
    pub warnings: Vec<Warning>,
}

pub(super) struct Row<'a> {
    pub graph: Graph,
    /// Only for a network of `all:N`.
    pub edges: Option<Vec<[String; 2]>>,
    pub roots: Vec<String>,
    /// The command that repeats this case, without `--model`.
    command: String,
    /// Rows share it if the root makes no difference.
    pub outcome: Rc<Outcome<'a>>,
}

impl Row<'_> {
    /// The command that repeats this case in these models.
    pub(super) fn repeat(&self, models: &str) -> String {
        format!("{} --model {models}", self.command)
    }
}

impl<'a> Results<'a> {
    pub(super) fn new(args: &CheckArgs, about: About, cases: &Cases) -> Self {
        let decides = |model: &Model| args.models.is_empty() && args.models().contains(model);
        Self {
            scope: cases.scope,
            rows: Vec::new(),
            deciding_model: about.declared_model.filter(decides),
            cases: cases.count(usize::MAX),
            reached: 0,
            warnings: Vec::new(),
        }
    }

    /// Adds the rows of one search.
    pub(super) fn add(&mut self, args: &CheckArgs, case: &Case, outcomes: Vec<Outcome<'a>>) {
        let Case { source, network, roots } = case;
        let (order, name) = (Order::new(network), |node| network.name(node).into_owned());
        let edges = (self.scope == Scope::AllNetworks)
            .then(|| network.links().map(|link| order.ends(network, link).map(name)).collect());
        let outcomes = Vec::from_iter(outcomes.into_iter().map(Rc::new));
        for index in 0..roots.len().max(1) {
            let root = roots.get(index).map(|&root| name(root));
            for outcome in &outcomes {
                self.rows.push(Row {
                    graph: Graph::of(source, network),
                    edges: edges.clone(),
                    roots: match index {
                        0 => outcome.variant.roots.clone(),
                        _ => Vec::from_iter(root.clone()),
                    },
                    command: command(args, source, root.clone(), &outcome.details.labelling),
                    outcome: outcome.clone(),
                });
            }
        }
    }

    pub(super) fn decides(&self, model: Model) -> bool {
        self.deciding_model.is_none_or(|deciding| deciding == model)
    }

    /// The rows that decide the exit code.
    pub(super) fn deciding_rows(&self) -> impl DoubleEndedIterator<Item = &Row<'a>> {
        self.rows.iter().filter(|row| self.decides(row.outcome.model))
    }

    pub(super) fn write_json(&self, out: &mut dyn Write, protocol: &str) -> io::Result<()> {
        let fails =
            |Row { outcome, .. }: &Row| outcome.verdict.is_failure() && self.decides(outcome.model);
        let warning =
            |it: &Warning| json!({"kind": it.kind, "name": it.name, "message": it.message});
        let mut object = JsonObject::new(out);
        object.field("schema", SCHEMA)?;
        object.field("protocol", protocol)?;
        object.field("deciding_model", self.deciding_model.map(Model::name))?;
        object.field("first_failure", self.rows.iter().position(fails))?;
        object.field("unreached", self.cases - self.reached)?;
        object.field("warnings", Vec::from_iter(self.warnings.iter().map(warning)))?;
        object.field("results", &self.rows)?;
        object.end()
    }

    /// A failure outranks work that was cut short.
    pub(super) fn exit(&self, protocol: &str) -> Result {
        let report = |exit, what: &str, is_meant: &dyn Fn(&Outcome) -> bool| {
            let has_one = |model: &&Model| {
                self.deciding_rows()
                    .any(|row| row.outcome.model == **model && is_meant(&row.outcome))
            };
            let names = Vec::from_iter(Model::ALL.iter().filter(has_one).map(|model| model.name()));
            let message = format!("{what} under {}", names.join(", "));
            if names.is_empty() { Ok(Exit::Success) } else { Err(Failure { exit, message }) }
        };
        let fails = |it: &Outcome| it.verdict.is_failure() && !it.stabilizes();
        report(Exit::Wrong, &format!("{protocol} does not stabilize"), &fails)?;
        report(Exit::Wrong, &format!("{protocol} starves"), &|it| it.verdict == Verdict::Starves)?;
        report(Exit::TimedOut, "the check is incomplete", &|it| it.is_unfinished())
    }
}

/// The command that checks one network with one root and one labelling.
fn command(args: &CheckArgs, graph: &str, root: Option<String>, labelling: &Labelling) -> String {
    let list = |numbers: &Vec<u32>| Vec::from_iter(numbers.iter().map(u32::to_string)).join(",");
    let is_default_memory = args.memory.get() == selfstab_check::internal::DEFAULT_MIB;
    let optional = [
        ("seed", (args.seed != 0).then(|| args.seed.to_string())),
        ("root", root),
        ("bound", args.network.bound.map(|bound| bound.to_string())),
        ("ids", labelling.ids.as_ref().map(list)),
        ("ports", labelling.ports.as_ref().map(|it| Vec::from_iter(it.iter().map(list)).join("/"))),
        ("corrupt", args.corrupt.map(|faults| faults.to_string())),
        ("memory", (!is_default_memory).then(|| args.memory.to_string())),
    ];
    let flags = (args.protocol.flags().chain([("graph", graph.into())]).chain(args.input.flags()))
        .chain(optional.into_iter().filter_map(|(flag, value)| Some((flag, value?))));
    let mut command = format!("{} check", program::name());
    command.extend(flags.map(|(flag, value)| program::flag(flag, &value)));
    command.extend(args.fair.then_some(" --fair"));
    command.extend(args.rounds.then_some(" --rounds"));
    command
}

impl Serialize for Row<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let outcome = &*self.outcome;
        let mut object = serializer.serialize_map(None)?;
        object.serialize_entry("graph", &self.graph)?;
        self.edges.iter().try_for_each(|edges| object.serialize_entry("edges", edges))?;
        object.serialize_entry("roots", &self.roots)?;
        outcome.variant.ids.iter().try_for_each(|ids| object.serialize_entry("ids", ids))?;
        outcome
            .variant
            .ports
            .iter()
            .try_for_each(|ports| object.serialize_entry("ports", ports))?;
        outcome.inputs.iter().try_for_each(|inputs| object.serialize_entry("inputs", inputs))?;
        object.serialize_entry("parameters", &outcome.parameters)?;
        object.serialize_entry("model", outcome.model.name())?;
        object.serialize_entry("fair", &outcome.fair)?;
        object.serialize_entry("verdict", outcome.verdict.name())?;
        object.serialize_entry("message", &outcome.message)?;
        object.serialize_entry("assumption", &outcome.assumption)?;
        object.serialize_entry("notes", &outcome.notes())?;
        object.serialize_entry("starts", &outcome.starts)?;
        object.serialize_entry("states", &outcome.states)?;
        object.serialize_entry("safe", &outcome.safe)?;
        object.serialize_entry("closed", &outcome.closed)?;
        object.serialize_entry("weak", &outcome.weak)?;
        object.serialize_entry("worst", &worst_json(outcome.worst))?;
        object.serialize_entry("expected", &outcome.expected)?;
        if !outcome.details.layers.is_empty() {
            let layers = outcome.details.layers.iter().map(|layer| Layer {
                name: layer.name,
                states: layer.states,
                worst: worst_json(layer.worst),
            });
            object.serialize_entry("layers", &Vec::from_iter(layers))?;
        }
        object.serialize_entry("repeat", &self.repeat(outcome.model.name()))?;
        if !outcome.details.round_starts.is_empty() {
            object.serialize_entry("round_starts", &outcome.details.round_starts)?;
        }
        object.serialize_entry("trace", &outcome.trace)?;
        object.end()
    }
}

#[derive(Serialize)]
struct Layer {
    name: &'static str,
    states: Option<u128>,
    worst: Json,
}

fn worst_json(worst: Worst) -> Json {
    json!({"moves": worst.moves, "steps": worst.steps, "rounds": worst.rounds})
}

impl Serialize for Expected<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_map(None)?;
        object.serialize_entry("steps", &self.values.steps)?;
        object.serialize_entry("moves", &self.values.moves)?;
        object.serialize_entry("error", &self.values.error)?;
        object.serialize_entry("start", &self.start.as_ref().map(TraceView::start))?;
        object.serialize_entry("moves_start", &self.moves_start.as_ref().map(TraceView::start))?;
        object.end()
    }
}
