//! An execution that `check` or `worst` found: as JSON, as text, and as files.

mod text;

use selfstab_check::Model;
use selfstab_check::internal::{Execution, Move};
use selfstab_graph::NodeId;
use selfstab_runtime::Configuration;
use serde::ser::{SerializeSeq, SerializeStruct};
use serde::{Serialize, Serializer};
use serde_json::Value as Json;

use crate::print::{Lists, Order};
use crate::protocols::subject::{Register, Subject};

/// An execution as plain data. A node is its place in the order of names.
pub(crate) struct Trace {
    model: Model,
    names: Vec<String>,
    /// The names of a register's fields.
    fields: Vec<String>,
    start: Vec<State>,
    /// The moves of each step that has any.
    steps: Vec<Vec<Change>>,
    cycle_from: Option<usize>,
}

/// A register's value.
struct State {
    /// As text, which for a long path is a sixteenth of the size of a [`Json`].
    json: String,
    /// Each field's.
    words: Vec<String>,
}

impl State {
    fn value(&self) -> Json {
        serde_json::from_str(&self.json).unwrap_or_else(|_| self.json.as_str().into())
    }
}

struct Change {
    node: usize,
    state: State,
    rule: Option<String>,
    /// What the rule read, by name.
    reads: Vec<(String, String)>,
}

impl Trace {
    /// `at` is any configuration of the execution's network.
    pub(crate) fn of<S: Subject>(
        subject: &S,
        at: &Configuration<S::Program>,
        execution: &Execution<S::Program>,
    ) -> Self {
        let (network, story) = (at.network(), execution.trace(at));
        let order = Order::new(network);
        let (nodes, lists) = (order.nodes(network.nodes()), Lists::new(network, &order, true));
        let state = |node: NodeId, register: &Register<S>| {
            // JSON cannot hold every value, such as a map whose keys are pairs.
            let json = serde_json::to_string(&subject.store(at, node, register));
            let fields = subject.fields(at, node, register).into_iter();
            State {
                json: json.unwrap_or_else(|_| Json::from(format!("{register:?}")).to_string()),
                words: fields.map(|(_, value)| lists.value(&value)).collect(),
            }
        };
        let change = |Move { node, register, firing, .. }| {
            let (rule, reads) = firing.map(|firing| (firing.rule, firing.reads)).unzip();
            let (state, reads) = (state(node, &register), reads.unwrap_or_default());
            Change { node: order.rank(node) as usize, state, rule, reads }
        };
        let step = |moves: Vec<_>| {
            let mut changes = Vec::from_iter(moves.into_iter().map(change));
            changes.sort_by_key(|change| change.node);
            changes
        };
        let fields = subject.fields(at, NodeId(0), &execution.registers[0]);
        Self {
            model: execution.model,
            names: nodes.iter().map(|&node| network.name(node).into_owned()).collect(),
            fields: fields.into_iter().map(|(name, _)| name.to_owned()).collect(),
            start: nodes.iter().map(|&v| state(v, &execution.registers[v.index()])).collect(),
            steps: story.steps.into_iter().map(step).collect(),
            cycle_from: story.cycle_from,
        }
    }

    /// Its steps, or under read/write atomicity its moves.
    pub(crate) fn length(&self) -> usize {
        self.steps.len()
    }
}

impl Serialize for Trace {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Mover<'a> {
            node: &'a str,
            rule: Option<&'a str>,
        }
        let movers = self.steps.iter().map(|changes| {
            let each = changes.iter();
            Vec::from_iter(
                each.map(|it| Mover { node: &self.names[it.node], rule: it.rule.as_deref() }),
            )
        });
        let mut object = serializer.serialize_struct("Trace", 3)?;
        object.serialize_field("configurations", &Configurations(self))?;
        object.serialize_field("cycle_from", &self.cycle_from)?;
        object.serialize_field("moves", &Vec::from_iter(movers))?;
        object.end()
    }
}

/// A trace's configurations, each made as it is written.
struct Configurations<'a>(&'a Trace);

impl Serialize for Configurations<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        struct Now<'a>(&'a [String], Vec<Json>);
        impl Serialize for Now<'_> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_map(self.0.iter().zip(&self.1))
            }
        }
        let Trace { names, start, steps, .. } = self.0;
        let mut now = Now(names, start.iter().map(State::value).collect());
        let mut list = serializer.serialize_seq(Some(steps.len() + 1))?;
        list.serialize_element(&now)?;
        for changes in steps {
            for change in changes {
                now.1[change.node] = change.state.value();
            }
            list.serialize_element(&now)?;
        }
        list.end()
    }
}
