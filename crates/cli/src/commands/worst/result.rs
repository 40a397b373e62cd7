//! What a search found, as plain data and as JSON. No field may be renamed or dropped.

use std::io::{self, Write};

use selfstab_check::{Cost, Measure, Model, Slowest, Verdict};
use serde_json::json;

use crate::output::trace::{Graph, TraceView};
use crate::print::JsonObject;
use crate::process::exit::{Exit, Failure, Result};
use crate::protocols::subject::{Parameters, Subject};

const SCHEMA: u64 = 1;

pub(super) const TRACE_LEFT_OUT: &str =
    "the trace is left out, as it does not fit in memory; try a larger --memory";

pub(super) struct WorstReport<'a> {
    pub protocol: &'a str,
    pub graph: Graph,
    pub parameters: Parameters,
    pub model: Model,
    pub fair: bool,
    pub measure: Measure,
    pub seed: u64,
    pub trials: u64,
    /// What is wrong, unless every execution recovered.
    pub failure: Option<(Verdict, String)>,
    pub cost: Cost,
    pub unbounded: bool,
    pub curbed: bool,
    pub random_runs: u64,
    pub random: Cost,
    /// `None` if it did not fit in memory.
    pub trace: Option<TraceView<'a>>,
}

impl<'a> WorstReport<'a> {
    pub(super) fn new<S: Subject>(
        subject: &'a S,
        source: &str,
        slowest: Slowest<S::Program>,
    ) -> Self {
        let (at, settings) = (&slowest.clean, &slowest.settings);
        Self {
            protocol: subject.about().name,
            graph: Graph::of(source, at.network()),
            parameters: subject.parameters(at),
            model: slowest.model,
            fair: slowest.fair,
            measure: slowest.measure,
            seed: settings.seed,
            trials: slowest.trials,
            failure: slowest.verdict.zip(slowest.message),
            cost: slowest.cost,
            unbounded: slowest.unbounded,
            curbed: slowest.curbed,
            random_runs: slowest.random_runs,
            random: slowest.random,
            trace: slowest
                .execution
                .map(|execution| TraceView::new(subject, at, settings, execution)),
        }
    }

    pub(super) fn is_counterexample(&self) -> bool {
        self.failure.as_ref().is_some_and(|(verdict, _)| verdict.is_failure())
    }

    /// A figure of the slowest execution. A counterexample has none.
    pub(super) fn slowest(&self, measure: Measure) -> Option<u64> {
        (measure.suits(self.model) && !self.is_counterexample()).then(|| self.cost.of(measure))
    }

    /// The most that a random run took, if one recovered.
    pub(super) fn at_random(&self, measure: Measure) -> Option<u64> {
        (measure.suits(self.model) && self.random_runs > 0).then(|| self.random.of(measure))
    }

    pub(super) fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let (verdict, message) = self.failure.clone().unzip();
        let (mut object, mut random) = (JsonObject::new(out), json!({"runs": self.random_runs}));
        object.field("schema", SCHEMA)?;
        object.field("protocol", self.protocol)?;
        object.field("graph", &self.graph)?;
        object.field("parameters", &self.parameters)?;
        object.field("model", self.model.name())?;
        object.field("fair", self.fair)?;
        object.field("maximize", self.measure.name())?;
        object.field("seed", self.seed)?;
        object.field("trials", self.trials)?;
        object.field("verdict", verdict.map_or("lower-bound", Verdict::name))?;
        object.field("message", message)?;
        for &measure in Measure::ALL {
            object.field(measure.name(), self.slowest(measure))?;
            random[measure.name()] = self.at_random(measure).into();
        }
        object.field("unbounded", self.unbounded)?;
        object.field("curbed", self.curbed)?;
        object.field("random", random)?;
        object.field("trace", &self.trace)?;
        object.end()
    }

    /// A counterexample outranks an interruption.
    pub(super) fn exit(&self, interrupted: bool) -> Result {
        let (exit, message) = match &self.failure {
            _ if self.is_counterexample() => {
                (Exit::Wrong, format!("{} does not stabilize under {}", self.protocol, self.model))
            }
            _ if interrupted => (Exit::Interrupted, "interrupted".into()),
            Some(_) => (Exit::TimedOut, "the search is incomplete".into()),
            None => return Ok(Exit::Success),
        };
        Err(Failure { exit, message })
    }
}
