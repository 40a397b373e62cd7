//! Finding the list of nodes and the list of links, inside whatever wraps them.

use super::ends::{ENDS, Keys, fields, id_of};
use super::value::{Object, Value};
use crate::read::builder::{Builder, Rule};
use crate::read::error::{Remark, Result};
use crate::read::formats::second_graph;
use crate::read::scan::is_one_of;
use crate::read::unsupported;
use crate::wording::quoted_list;

const NODES: &[&str] = &["nodes", "vertices"];
const LINKS: &[&str] = &["links", "edges"];

/// Other formats that are written in JSON, each with a key that only it has.
const UNSUPPORTED: &[(&str, &[&str])] = &[
    ("GeoJSON", &["features", "geometry"]),
    ("TopoJSON", &["arcs"]),
    ("a pandapower network", &["_module"]),
    ("Cytoscape's CX", &["numberVerification", "CXVersion"]),
    ("GraphSON", &["outE", "inE", "@type"]),
    ("networkx's adjacency data", &["adjacency"]),
    ("a tree of `children`", &["children"]),
];

pub(super) struct Lists<'a> {
    /// Each node, with its key if the nodes are an object and not an array.
    pub(super) nodes: Vec<(Option<String>, Value<'a>)>,
    pub(super) links: Vec<Value<'a>>,
    pub(super) rule: Rule,
}

impl<'a> Lists<'a> {
    /// Looks through a few levels of wrappers. Several `values` are JSON Lines, which are read as
    /// the entries of an array are.
    pub(super) fn find(
        values: Vec<Value<'a>>,
        given: &Keys,
        builder: &mut Builder,
    ) -> Result<Self> {
        let (mut value, mut rule) = (values[0], Rule::Merge);
        let is_link = |value: Value<'_>| {
            value.object().is_some_and(|o| o.get(LINKS).is_none()) && given.ends(value).is_some()
        };
        let mut lines = (values.len() > 1 || is_link(value)).then_some(values);
        for _ in 0..5 {
            if let Some(entries) = lines.take().or_else(|| value.array()) {
                let first = entries.first().and_then(|first| first.object());
                let holds_links = |o: &Object<'_>| o.get(LINKS).is_some() && !is_link(entries[0]);
                if !first.is_some_and(|first| first.get(NODES).is_some() || holds_links(&first)) {
                    return Self::of_entries(entries, given, rule);
                }
                builder.note(entries.get(1).map(|second| second_graph(second.0)));
                value = entries[0];
                continue;
            }
            let Some(object) = value.object() else { break };
            if object.get(&["multigraph"]).is_some_and(|value| value.0 == "true") {
                let is_directed = object.get(&["directed"]).is_some_and(|value| value.0 == "true");
                rule = if is_directed { Rule::KeepArc } else { Rule::Keep };
            }
            if object.get(LINKS).is_some() {
                let links = link_list(&object, given)?;
                builder.note(other_link_lists(&object, given));
                return Ok(Self { nodes: node_list(&object)?, links, rule });
            }
            let wrappers =
                ["elements", "graph", "graphs", "collection", "data", "network", "topology"];
            match object.get(&wrappers) {
                Some(inner) if object.get(NODES).is_none() => value = inner,
                _ => break,
            }
        }
        let cause = "this JSON is not a node-link graph: it has no `links` or `edges`";
        Err(match other_format(value) {
            Some(refusal) => refusal.and(": it has no `links` or `edges`"),
            None => Remark::at(value.0, cause),
        })
    }

    /// One list, in which Cytoscape and Neo4j mix nodes with links.
    fn of_entries(entries: Vec<Value<'a>>, given: &Keys, rule: Rule) -> Result<Self> {
        if is_matrix(&entries) {
            return Err(Remark::at(entries[0].0, "this looks like an adjacency matrix, not links"));
        }
        let first = entries.first().filter(|&&first| given.ends(first).is_none());
        if let Some(refusal) = first.and_then(|&first| other_format(first)) {
            return Err(refusal);
        }
        let has_links = entries.iter().any(|&entry| given.ends(entry).is_some());
        let is_node = |&entry: &Value<'_>| {
            let is_listed =
                |o: Object<'_>| o.get(&["data"]).is_some() || has_links && id_of(&o).is_some();
            given.ends(entry).is_none()
                && fields(entry).is_some_and(|fields| fields.get(ENDS.as_flattened()).is_none())
                && entry.object().is_some_and(is_listed)
        };
        let (nodes, links): (Vec<_>, _) = entries.into_iter().partition(is_node);
        Ok(Self { nodes: nodes.into_iter().map(|node| (None, node)).collect(), links, rule })
    }
}

/// A note on the lists beside `links` or `edges` whose entries have two ends too.
fn other_link_lists(graph: &Object<'_>, keys: &Keys) -> Option<Remark> {
    const NO_LINKS: &[&str] = &["demands", "flows", "paths", "routes"];
    let is_link = |entry: &Value<'_>| entry.0.starts_with('{') && keys.ends(*entry).is_some();
    let is_other = |name| ![NODES, LINKS, NO_LINKS].iter().any(|names| is_one_of(name, names));
    let lists = graph.entries().filter(|&(name, list)| {
        is_other(name) && list.array().is_some_and(|entries| entries.first().is_some_and(is_link))
    });
    let (names, lists): (Vec<_>, Vec<_>) = lists.unzip();
    let note = "whose entries look like links too; only `links` or `edges` is read";
    Some(Remark::at(lists.first()?.0, format!("left out {}, {note}", quoted_list(names))))
}

fn other_format(value: Value<'_>) -> Option<Remark> {
    let object = value.object()?;
    let is_list =
        |(_, value): (&str, Value<'_>)| value.0.starts_with('[') && !value.0.contains('{');
    let is_map = object.entries().count() > 2 && object.entries().all(is_list);
    let kind =
        UNSUPPORTED.iter().find(|(_, keys)| object.get(keys).is_some()).map(|(kind, _)| *kind);
    Some(unsupported::refusal(kind.or(is_map.then_some("an adjacency list in JSON"))?, value.0))
}

/// Whether the rows make a square with zeros on its diagonal.
fn is_matrix(rows: &[Value<'_>]) -> bool {
    let has_zero_at = |(index, row): (usize, &Value<'_>)| {
        row.array().is_some_and(|row| row.len() == rows.len() && row[index].0.parse() == Ok(0.0))
    };
    rows.len() > 2 && rows.iter().enumerate().all(has_zero_at)
}

fn node_list<'a>(graph: &Object<'a>) -> Result<Vec<(Option<String>, Value<'a>)>> {
    let Some(list) = graph.get(NODES) else { return Ok(Vec::new()) };
    if let Some(nodes) = list.object() {
        let mut nodes: Vec<_> =
            nodes.entries().map(|(key, node)| (Some(key.to_owned()), node)).collect();
        nodes.sort_by_key(|(_, node)| node.0.as_ptr());
        return Ok(nodes);
    }
    let nodes = list
        .array()
        .ok_or_else(|| Remark::at(list.0, "the nodes must be an array or an object"))?;
    Ok(nodes.into_iter().map(|node| (None, node)).collect())
}

fn link_list<'a>(graph: &Object<'a>, keys: &Keys) -> Result<Vec<Value<'a>>> {
    let mut links = Vec::new();
    for list in LINKS.iter().filter_map(|key| graph.get(&[key])) {
        let mut entries = (list.array())
            .or_else(|| Some(list.object()?.entries().map(|(_, link)| link).collect()))
            .ok_or_else(|| Remark::at(list.0, "the links must be an array or an object"))?;
        if list.0.starts_with('{') && entries.iter().any(|entry| entry.0.starts_with('[')) {
            return Err(Remark::at(list.0, "these are lists of neighbours or columns, not links"));
        }
        entries.sort_by_key(|link| link.0.as_ptr());
        if links.is_empty() {
            links = entries;
        } else if !entries.is_empty()
            && !entries.iter().map(|&l| keys.ends(l)).eq(links.iter().map(|&l| keys.ends(l)))
        {
            return Err(Remark::at(
                list.0,
                "`links` and `edges` are both here, and differ; remove one",
            ));
        }
    }
    Ok(links)
}
