//! A trace as JSON. No field may be renamed or dropped.

use std::cell::RefCell;
use std::collections::HashMap;

use serde::ser::{SerializeSeq, SerializeStruct};
use serde::{Serialize, Serializer};
use serde_json::Value as Json;

use super::source::{Change, Form};
use super::{Step, TraceView};
use crate::process::console;
use crate::protocols::subject::Inputs;

/// About the most bytes that a trace may take. Each configuration is written whole.
const MAX_BYTES: usize = 1 << 30;

impl TraceView<'_> {
    /// The configuration that it starts in, as `--registers` writes one and `--start` reads it.
    pub(crate) fn start(&self) -> impl Serialize {
        self.first_configuration()
    }

    /// The protocol's inputs, if it has any.
    pub(crate) fn inputs(&self) -> Option<Inputs> {
        Inputs::new(self.source.network(), &|node| self.source.inputs(node))
    }

    fn first_configuration(&self) -> Registers<'_> {
        let values = self.nodes.iter().map(|&(node, _)| self.source.start(node, Form::Json).json);
        Registers { trace: self, values: values.collect() }
    }

    fn is_too_large(&self) -> bool {
        let bytes = serde_json::to_vec(&self.start()).map_or(0, |json| json.len());
        let too_many = |steps: usize| steps.saturating_mul(bytes) > MAX_BYTES;
        // The first test is only an upper bound, but takes no step.
        too_many(self.source.schedule().steps.len()) && too_many(self.length())
    }
}

impl Serialize for TraceView<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.is_too_large() {
            console::note("`trace` is null, as it would pass 1 GiB; --record keeps the execution");
            return serializer.serialize_none();
        }
        let configurations = Configurations { trace: self, moves: RefCell::default() };
        let mut object = serializer.serialize_struct("Trace", 4)?;
        object.serialize_field("configurations", &configurations)?;
        let moves = configurations.moves.into_inner();
        object.serialize_field("cycle_from", &self.cycle_from(moves.steps_outside_cycle))?;
        object.serialize_field("moves", &MovesOf(self, &moves))?;
        if let Some(inputs) = self.inputs() {
            object.serialize_field("inputs", &inputs)?;
        }
        object.end()
    }
}

/// One configuration: an object with each node's register.
struct Registers<'t> {
    trace: &'t TraceView<'t>,
    values: Vec<Json>,
}

impl Serialize for Registers<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.trace.nodes.iter().map(|(_, name)| name).zip(&self.values))
    }
}

/// Writing the configurations also collects the moves, so that the steps are taken only once.
struct Configurations<'t> {
    trace: &'t TraceView<'t>,
    moves: RefCell<Moves>,
}

impl Serialize for Configurations<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (mut now, mut moves) = (self.trace.first_configuration(), self.moves.borrow_mut());
        let mut list = serializer.serialize_seq(None)?;
        list.serialize_element(&now)?;
        for Step { changes, in_cycle } in self.trace.steps(Form::Json) {
            moves.steps_outside_cycle += usize::from(!in_cycle);
            for (index, Change { node, register, firing }) in changes.into_iter().enumerate() {
                let rank = self.trace.rank(node);
                now.values[rank] = register.json;
                let (rule, draws) = firing.map(|firing| (firing.rule, firing.draws)).unzip();
                moves.push(rank, index == 0, Cause { rule, draws: draws.unwrap_or_default() });
            }
            list.serialize_element(&now)?;
        }
        list.end()
    }
}

#[derive(PartialEq, Eq, Hash)]
struct Cause {
    rule: Option<String>,
    draws: Vec<(String, String)>,
}

struct CompactMove {
    rank: u32,
    cause: u32,
    begins_step: bool,
}

#[derive(Default)]
struct Moves {
    moves: Vec<CompactMove>,
    /// Each different cause, with its number.
    causes: HashMap<Cause, u32>,
    steps_outside_cycle: usize,
}

impl Moves {
    fn push(&mut self, rank: usize, begins_step: bool, cause: Cause) {
        let next = self.causes.len() as u32;
        let cause = *self.causes.entry(cause).or_insert(next);
        self.moves.push(CompactMove { rank: rank as u32, cause, begins_step });
    }
}

struct MovesOf<'t>(&'t TraceView<'t>, &'t Moves);

#[derive(Serialize)]
struct MoveObject<'t> {
    node: &'t str,
    rule: Option<&'t str>,
    /// Pairs of a draw as it is written and its outcome.
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    draws: &'t [(String, String)],
}

impl Serialize for MovesOf<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(trace, Moves { moves, causes, .. }) = self;
        let causes: HashMap<_, _> = causes.iter().map(|(cause, number)| (number, cause)).collect();
        let object = |made: &CompactMove| MoveObject {
            node: &trace.nodes[made.rank as usize].1,
            rule: causes[&made.cause].rule.as_deref(),
            draws: &causes[&made.cause].draws,
        };
        let steps = moves.chunk_by(|_, next| !next.begins_step);
        serializer.collect_seq(steps.map(|step| Vec::from_iter(step.iter().map(object))))
    }
}
