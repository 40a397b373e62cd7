//! The list of nodes, and the ways in which a link's end can name one of them.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use super::ends::{End, id_of};
use super::value::{Object, Value};
use crate::NodeId;
use crate::read::builder::Builder;
use crate::read::error::{At, Remark, Result};
use crate::read::node_details::NodeDetails;
use crate::read::scan::is_whole;
use crate::wording::quoted;

#[derive(Default)]
pub(super) struct Nodes {
    listed: Vec<NodeId>,
    /// A name that repeats stands for no node.
    names: HashMap<String, Option<NodeId>>,
}

/// Ends are ids. But d3 before version 4 and networkx before 2 wrote indices instead, R and Julia
/// count those from 1, and some files use names.
#[derive(Clone, Copy)]
pub(super) enum Naming {
    Ids,
    Indices { from: usize },
    Names,
}

impl Nodes {
    pub(super) fn declare(
        entries: Vec<(Option<String>, Value<'_>)>,
        builder: &mut Builder,
    ) -> Result<Self> {
        let (mut nodes, mut parents) = (Self::default(), Vec::new());
        for (index, (key, entry)) in entries.into_iter().enumerate() {
            nodes.listed.push(node(index, key, entry, &mut nodes.names, builder).at(entry.0)?);
            parents.extend(parent(entry));
        }
        parents.iter().for_each(|parent| builder.group_named(parent));
        Ok(nodes)
    }

    pub(super) fn find(&self, end: &str, naming: Naming, builder: &Builder) -> Option<NodeId> {
        match naming {
            Naming::Ids => with_id(end, builder),
            Naming::Indices { from } => {
                self.listed.get(end.parse::<usize>().ok()?.checked_sub(from)?).copied()
            }
            Naming::Names => {
                self.names.get(end).copied().flatten().or_else(|| with_id(end, builder))
            }
        }
    }

    /// How these ends name their nodes, and what to say if that is a guess.
    pub(super) fn naming(
        &self,
        ends: &[[End<'_>; 2]],
        builder: &Builder,
    ) -> (Naming, Option<&'static str>) {
        let ends = ends.as_flattened();
        let found = |naming| ends.iter().map(move |end| self.find(&end.node, naming, builder));
        let ids = found(Naming::Ids).flatten().count();
        if ids == ends.len() {
            return (Naming::Ids, None);
        }
        let reached = |from| found(Naming::Indices { from }).collect::<Option<HashSet<_>>>();
        let [from_zero, from_one] = [0, 1].map(reached);
        let reaches_all = |nodes: &HashSet<_>| nodes.len() == self.listed.len();
        let (naming, guess) = if from_zero
            .as_ref()
            .is_some_and(|nodes| ids == 0 || reaches_all(nodes))
        {
            (
                Naming::Indices { from: 0 },
                "the ends do not match the ids, so were read as indices into the nodes",
            )
        } else if ids == 0 && found(Naming::Names).any(|node| node.is_some()) {
            (
                Naming::Names,
                "no end of a link is a node's id, so ends were read as the nodes' names",
            )
        } else if from_one.as_ref().is_some_and(reaches_all) {
            (
                Naming::Indices { from: 1 },
                "the ends do not match the ids, so were read as indices into the nodes, from 1",
            )
        } else if from_zero.or(from_one).is_some() {
            (Naming::Ids, "ends were read as ids, though some match none and all could be indices")
        } else {
            return (Naming::Ids, None);
        };
        (naming, Some(guess))
    }
}

/// The id of the group that holds this node, in Cytoscape's format.
fn parent(node: Value<'_>) -> Option<Cow<'_, str>> {
    let node = node.0.contains("\"parent\"").then(|| node.object())??;
    node.get(&["data"])?.object()?.get(&["parent"])?.text()
}

/// Data frames turn whole numbers into `7.0`, which in JSON is the number 7.
fn with_id(end: &str, builder: &Builder) -> Option<NodeId> {
    let whole = || end.strip_suffix(".0").filter(|whole| whole.parse::<i64>().is_ok());
    let decimal = || is_whole(end).then(|| format!("{end}.0"));
    builder.known(end).or_else(|| builder.known(whole()?)).or_else(|| builder.known(&decimal()?))
}

/// Declares a node, and adds its name to `names`.
fn node(
    index: usize,
    key: Option<String>,
    entry: Value<'_>,
    names: &mut HashMap<String, Option<NodeId>>,
    builder: &mut Builder,
) -> Result<NodeId> {
    let Some(object) = entry.object() else {
        let id = key.map(Cow::Owned).or_else(|| entry.text());
        return builder.declare(
            &id.ok_or_else(|| Remark::new(format!("{} is not a node", quoted(entry.0))))?,
        );
    };
    let id = id_of(&object).or(key.map(Cow::Owned)).unwrap_or_else(|| index.to_string().into());
    let node = builder.declare(&id)?;
    let mut details = NodeDetails::default();
    let nested = ["data", "attributes", "properties", "metadata", "position", "location"];
    let nested: Vec<_> = nested.iter().filter_map(|key| object.get(&[key])?.object()).collect();
    for (key, value) in std::iter::once(&object).chain(&nested).flat_map(Object::entries) {
        if !value.0.starts_with('{') {
            builder.node_attribute(&mut details, key, &value.text().unwrap_or_default());
        }
    }
    builder.describe(node, details);
    if let Some(name) = object.get(&["node_id", "name", "label"]).and_then(Value::text) {
        names.entry(name.into_owned()).and_modify(|node| *node = None).or_insert(Some(node));
    }
    Ok(node)
}
