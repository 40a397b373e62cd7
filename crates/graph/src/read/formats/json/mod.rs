//! Node-link JSON: networkx, d3, graphology, NetJSON, and their kin from Cytoscape, vis.js and JGF.

mod value;

use std::borrow::Cow;
use std::collections::HashMap;

pub(in crate::read) use self::value::blank_non_numbers;
use self::value::{Object, Value};
use crate::NodeId;
use crate::read::Parallel;
use crate::read::builder::Builder;
use crate::read::error::{At, Remark, Result};
use crate::read::scan::{is_whole, missing_end};
use crate::read::traits::Traits;
use crate::wording::quoted;

const NODES: &[&str] = &["nodes", "vertices"];
const LINKS: &[&str] = &["links", "edges"];
const IDS: &[&str] = &["id", "key"];
const ENDS: [[&str; 2]; 8] = [
    ["source", "target"],
    ["from", "to"],
    ["src", "dst"],
    ["start", "end"],
    ["source", "destination"],
    ["src", "dest"],
    ["source_id", "target_id"],
    ["sourceId", "targetId"],
];

/// Whether the text opens an object or an array, as `[a] [b]` in an edge list does not.
pub(in crate::read) fn recognises(text: &str) -> bool {
    let mut start = text.chars().filter(|c| !c.is_whitespace());
    matches!(
        (start.next(), start.next()),
        (Some('{'), _) | (Some('['), Some('{' | '[' | ']') | None)
    )
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result {
    let Lists { nodes, mut links, rule } = Lists::find(Value::parse(text)?, builder)?;
    if nodes.is_empty() && links.first().is_some_and(|&first| is_header(first)) {
        builder.note(Remark::at(links.remove(0).0, "guessed that this row is a header"));
    }
    let mut names = HashMap::new();
    let mut listed = Vec::with_capacity(nodes.len());
    for (index, (key, entry)) in nodes.into_iter().enumerate() {
        listed.push(node(index, key, entry, &mut names, builder).at(entry.0)?);
    }
    let ends = links.iter().map(|&link| ends(link).ok_or_else(|| missing_end(link.0)));
    let ends: Vec<[Cow<'_, str>; 2]> = ends.collect::<Result<_>>()?;

    // Ends are ids. But d3 before version 4 and networkx before 2 wrote indices instead, and
    // some files use names.
    let all_ends = || ends.as_flattened().iter();
    let at_index = |end: &str| listed.get(end.parse::<usize>().ok()?).copied();
    let by_name = |end: &str| names.get(end).copied().flatten();
    let ids = all_ends().filter(|end| with_id(end, builder).is_some()).count();
    let could_be_indices = ids < 2 * ends.len() && all_ends().all(|end| at_index(end).is_some());
    let by_index = could_be_indices && ids == 0;
    let named = ids == 0 && all_ends().any(|end| by_name(end).is_some());
    let guess = match (by_index, named, could_be_indices) {
        (true, ..) => {
            Some("no end of a link is a node's id, so ends were read as indices into the nodes")
        }
        (_, true, _) => {
            Some("no end of a link is a node's id, so ends were read as the nodes' names")
        }
        (.., true) => {
            Some("ends were read as ids, though some match none and all could be indices")
        }
        _ => None,
    };
    builder.note(guess.map(|guess| Remark::at(links[0].0, guess)));
    for (link, ends) in links.iter().zip(&ends) {
        let [a, b] = ends.each_ref().map(|end| {
            let guessed = if by_index { at_index(end) } else { by_name(end).filter(|_| named) };
            guessed.or_else(|| with_id(end, builder)).map_or_else(|| builder.node(end), Ok)
        });
        builder.link(a.at(link.0)?, b.at(link.0)?, rule).at(link.0)?;
    }
    Ok(())
}

/// Whether this is the row `["source", "target"]` of a table that was turned into arrays.
fn is_header(row: Value<'_>) -> bool {
    let names_ends = |[a, b]: [Cow<'_, str>; 2]| {
        ENDS[..3]
            .iter()
            .any(|ends| a.eq_ignore_ascii_case(ends[0]) && b.eq_ignore_ascii_case(ends[1]))
    };
    row.0.starts_with('[') && ends(row).is_some_and(names_ends)
}

/// Data frames turn whole numbers into `7.0`, which in JSON is the number 7.
fn with_id(end: &str, builder: &Builder) -> Option<NodeId> {
    let whole = || end.strip_suffix(".0").filter(|whole| whole.parse::<i64>().is_ok());
    let decimal = || is_whole(end).then(|| format!("{end}.0"));
    builder.known(end).or_else(|| builder.known(whole()?)).or_else(|| builder.known(&decimal()?))
}

struct Lists<'a> {
    /// Each node, with its key if the nodes are an object and not an array.
    nodes: Vec<(Option<String>, Value<'a>)>,
    links: Vec<Value<'a>>,
    rule: Parallel,
}

impl<'a> Lists<'a> {
    /// Looks through a few levels of wrappers for the nodes and the links.
    fn find(mut value: Value<'a>, builder: &mut Builder) -> Result<Self> {
        let mut rule = Parallel::Merge;
        for _ in 0..4 {
            let Some(object) = value.object() else {
                let Some(entries) = value.array() else { break };
                let is_graph =
                    |entry: &Value<'_>| entry.object().is_some_and(|o| o.get(NODES).is_some());
                if entries.first().is_some_and(is_graph) {
                    builder.note(entries.get(1).map(|second| super::second_graph(second.0)));
                    value = entries[0];
                    continue;
                }
                if is_matrix(&entries) {
                    return Err(Remark::at(
                        value.0,
                        "this looks like an adjacency matrix, not links",
                    ));
                }
                // Cytoscape mixes nodes and links in one array, each with its `data`.
                let is_node = |entry: &Value<'_>| {
                    let data = entry.object().and_then(|entry| entry.get(&["data"])?.object());
                    data.is_some_and(|data| data.get(ENDS.as_flattened()).is_none())
                        && ends(*entry).is_none()
                };
                let (nodes, links): (Vec<_>, _) = entries.into_iter().partition(is_node);
                return Ok(Self {
                    nodes: nodes.into_iter().map(|node| (None, node)).collect(),
                    links,
                    rule,
                });
            };
            if object.get(&["multigraph"]).is_some_and(|flag| flag.0 == "true") {
                rule = Parallel::Keep;
            }
            if object.get(LINKS).is_some() {
                return Ok(Self { nodes: node_list(&object)?, links: link_list(&object)?, rule });
            }
            match object.get(&["elements", "graph", "graphs", "collection", "data", "network"]) {
                Some(inner) if object.get(NODES).is_none() => value = inner,
                _ => break,
            }
        }
        Err(Remark::at(value.0, "this JSON is not a node-link graph: it has no `links` or `edges`"))
    }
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

fn link_list<'a>(graph: &Object<'a>) -> Result<Vec<Value<'a>>> {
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
            && !entries.iter().map(|&l| ends(l)).eq(links.iter().map(|&l| ends(l)))
        {
            return Err(Remark::at(
                list.0,
                "`links` and `edges` are both here, and differ; remove one",
            ));
        }
    }
    Ok(links)
}

/// Declares a node, and adds its name to `names`, where a name that repeats stands for no node.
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
    let mut traits = Traits::default();
    let nested = ["data", "attributes", "properties", "metadata", "position", "location"];
    let nested: Vec<_> = nested.iter().filter_map(|key| object.get(&[key])?.object()).collect();
    for (key, value) in std::iter::once(&object).chain(&nested).flat_map(Object::entries) {
        traits.set(key, &value.text().unwrap_or_default());
    }
    builder.describe(node, traits);
    if let Some(name) = object.get(&["node_id", "name", "label"]).and_then(Value::text) {
        names.entry(name.into_owned()).and_modify(|node| *node = None).or_insert(Some(node));
    }
    Ok(node)
}

fn id_of<'a>(node: &Object<'a>) -> Option<Cow<'a, str>> {
    node.get(IDS).or_else(|| node.get(&["data"])?.object()?.get(IDS))?.text()
}

fn ends<'a>(link: Value<'a>) -> Option<[Cow<'a, str>; 2]> {
    let in_object = |link: &Object<'a>| {
        ENDS.iter().find_map(|&[a, b]| Some([link.get(&[a])?, link.get(&[b])?]))
    };
    let [a, b] = match link.object() {
        Some(link) => in_object(&link).or_else(|| in_object(&link.get(&["data"])?.object()?))?,
        // A pair, perhaps with a weight. Anything longer is more likely the row of a matrix.
        None => match link.array()?[..] {
            [a, b] | [a, b, _] => [a, b],
            _ => return None,
        },
    }
    .map(|end| match end.object() {
        // d3 puts the node itself in place of its id once a simulation has run.
        Some(node) => id_of(&node).or_else(|| node.get(&["index", "name"])?.text()),
        None => end.text().filter(|id| !id.is_empty()),
    });
    Some([a?, b?])
}
