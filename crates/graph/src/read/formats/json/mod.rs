//! JSON and JSON Lines: node-link data from networkx, d3, graphology, NetJSON, Cytoscape, vis.js
//! and JGF, and lists of cables from Batfish and containerlab.

mod ends;
mod lists;
mod nodes;
mod value;

use std::collections::HashMap;

use self::ends::{ENDS, End, Keys, fields};
use self::lists::Lists;
use self::nodes::Nodes;
pub(in crate::read) use self::value::blank_non_numbers;
use self::value::{Object, Value};
use super::table::rows::Row;
use super::table::spelling::SpellingCheck;
use super::table::{SAMPLE, column_names, endpoint_columns};
use crate::read::LoadOptions;
use crate::read::attributes::Values;
use crate::read::builder::Builder;
use crate::read::cables::{self, Cables};
use crate::read::error::{At, Remark, Result};
use crate::read::scan::{Tally, is_whole};
use crate::read::summary::{EndpointChoice, columns_option};
use crate::wording::quoted;

/// Whether the text opens an object or an array, as `[a] [b]` in an edge list does not.
pub(in crate::read) fn recognises(text: &str) -> bool {
    let mut start = text.chars().filter(|c| !c.is_whitespace());
    matches!(
        (start.next(), start.next()),
        (Some('{'), _) | (Some('['), Some('{' | '[' | ']') | None)
    ) || text.trim_start().lines().next().is_some_and(is_pair)
}

/// Whether the line is an array such as `["a", "b"]`.
fn is_pair(line: &str) -> bool {
    line.starts_with('[') && Value(line).array().is_some_and(|ends| ends.len() > 1)
}

pub(super) fn read(text: &str, options: &LoadOptions, builder: &mut Builder) -> Result {
    let columns = options.columns.as_ref();
    let given = Keys::new(None, columns);
    let Lists { nodes, mut links, rule } = Lists::find(Value::parse(text)?, &given, builder)?;
    if nodes.is_empty() && links.first().is_some_and(|&first| is_header(first, &given)) {
        builder.summary.add(Remark::at(links.remove(0).0, "guessed that this row is a header"));
    }
    builder.note(transposed(&links));
    let has_node_list = !nodes.is_empty();
    let nodes = Nodes::declare(nodes, builder)?;
    let mut outside = Tally::default();
    links
        .extract_if(.., |link| leaves_lab(*link, &given, builder))
        .for_each(|link| outside.add(link.0));
    builder.summary.add(outside.remark(
        "skipped a dummy interface or a link to a pseudo-node such as `host`, which is no device",
    ));
    let keys = Keys::new(links.first().copied(), columns);
    let end_keys = links.first().and_then(|&first| keys.names(first));
    if let Some(names @ [a, b]) = &end_keys {
        builder.summary.ends = Some(format!("under {} and {}", quoted(a), quoted(b)));
        let same = columns_option([a, b]).filter(|_| !has_node_list && columns.is_none());
        builder.summary.endpoint_choice =
            same.map(|same| EndpointChoice { same, alternative: None, is_mostly_unused: false });
        let guess = || Remark::at(links[0].0, "guessed which keys hold the ends");
        builder.summary.add(keys.is_guess.then(guess));
        builder.summary.add(columns.is_none().then(|| second_pair(&links, names)).flatten());
    }

    let end_keys = end_keys.as_ref().map_or(&[][..], |keys| keys);
    let entries = links.iter().map(|&link| read_link(link, &keys, end_keys, builder));
    let (mut ends, values): (Vec<_>, Vec<_>) = entries.collect::<Result<_>>()?;
    let Some(first) = links.first() else { return Ok(()) };
    if first.0.contains("\"interfaceName\"") {
        ignore_case(&mut ends);
    }
    if options.format.is_none() && have_ports(&ends, builder) {
        ends.as_flattened_mut().iter_mut().for_each(End::split_port);
        builder.summary.add(cables::split_remark(first.0));
    }
    let (naming, guess) = nodes.naming(&ends, builder);
    builder.summary.add(guess.map(|guess| Remark::at(first.0, guess)));
    let port_pairs = ends.iter().map(|ends| ends.each_ref().map(|end| (&*end.node, &*end.port)));
    let are_cables = !cables::are_flows(port_pairs);
    let (mut cables, mut spelling) = (Cables::default(), SpellingCheck::default());
    for ((link, ends), values) in links.iter().zip(&ends).zip(values) {
        let [a, b] = ends.each_ref().map(|end| match nodes.find(&end.node, naming, builder) {
            Some(node) => Ok(node),
            None => {
                spelling.check(&end.node, link.0, builder);
                builder.node(&end.node).at(link.0)
            }
        });
        let (a, b) = (a?, b?);
        let is_cable = are_cables && builder.link_attributes.selects(&values);
        let cable = is_cable.then(|| cables.rule([a, b], [&ends[0].port, &ends[1].port]));
        builder.link_with([a, b], cable.flatten().unwrap_or(rule), values).at(link.0)?;
    }
    spelling.remarks().for_each(|note| builder.note(note));
    Ok(())
}

/// The ends and the attributes of a link.
fn read_link<'a>(
    link: Value<'a>,
    keys: &Keys,
    end_keys: &[String],
    builder: &mut Builder,
) -> Result<([End<'a>; 2], Values)> {
    let mut values = Values::default();
    let mut add = |name: &str, value: Value<'_>| {
        if !value.0.starts_with(['{', '[']) && !end_keys.iter().any(|key| key == name) {
            builder.link_attribute(&mut values, name, &value.text().unwrap_or_default());
        }
    };
    let (ends, object) = match link.object() {
        Some(object) => (keys.ends_of_object(&object), Some(object)),
        // networkx writes `[a, b, {...}]`.
        None => {
            let has_object = link.0.contains('{');
            (keys.ends(link), has_object.then(|| link.array()?.get(2)?.object()).flatten())
        }
    };
    for (name, value) in object.iter().flat_map(Object::entries) {
        add(name, value);
        let is_wrapper = matches!(name, "data" | "attributes" | "properties" | "metadata");
        if let Some(inner) = is_wrapper.then(|| value.object()).flatten() {
            inner.entries().for_each(|(name, value)| add(name, value));
        }
    }
    Ok((ends.ok_or_else(|| keys.refusal(link))?, values))
}

/// Batfish ignores the case of a host's name. Each host keeps its first spelling.
fn ignore_case(ends: &mut [[End<'_>; 2]]) {
    let mut spellings = HashMap::new();
    for End { node, .. } in ends.as_flattened_mut() {
        *node = spellings.entry(node.to_lowercase()).or_insert_with(|| node.clone()).clone();
    }
}

/// Whether the ends are written `sw1:eth0`, and are no nodes as they stand.
fn have_ports(ends: &[[End<'_>; 2]], builder: &Builder) -> bool {
    let is_whole = |end: &End<'_>| end.port.is_empty() && builder.known(&end.node).is_none();
    let names = ends.iter().map(|[a, b]| [&*a.node, &*b.node]);
    ends.as_flattened().iter().all(is_whole)
        && cables::are_written_with_ports(&names.collect::<Vec<_>>())
}

/// Whether this is the row `["source", "target"]` of a table that was turned into arrays.
fn is_header(row: Value<'_>, keys: &Keys) -> bool {
    let names_ends = |[a, b]: [End<'_>; 2]| {
        let fits =
            |[x, y]: &[&str; 2]| a.node.eq_ignore_ascii_case(x) && b.node.eq_ignore_ascii_case(y);
        ENDS[..3].iter().any(fits)
    };
    row.0.starts_with('[') && keys.ends(row).is_some_and(names_ends)
}

/// A note on two rows of three whole numbers, as PyTorch Geometric writes three links.
fn transposed(links: &[Value<'_>]) -> Option<Remark> {
    let is_triple = |link: &Value<'_>| {
        link.array().is_some_and(|row| row.len() == 3 && row.iter().all(|item| is_whole(item.0)))
    };
    let doubt = "read two links with weights; if each list holds one end of three links, write the \
                 links as pairs";
    (links.len() == 2 && links.iter().all(is_triple)).then(|| Remark::at(links[0].0, doubt))
}

/// Whether this is a link of containerlab's that leads to no device: to a dummy interface, or to
/// one of the pseudo-nodes that stand for the machine outside the lab.
fn leaves_lab(link: Value<'_>, keys: &Keys, builder: &Builder) -> bool {
    const PSEUDO_NODES: [&str; 3] = ["host", "mgmt-net", "macvlan"];
    let peer = || {
        let link = link.object()?;
        let ends = link.get(&["endpoints"]).and_then(Value::object).unwrap_or(link);
        ends.get(&["a"])?.object()?.get(&["peer"])?.text()
    };
    let is_pseudo =
        |end: &End<'_>| PSEUDO_NODES.contains(&&*end.node) && builder.known(&end.node).is_none();
    (link.0.contains("\"endpoints\"") || link.0.contains("\"peer\""))
        && (peer().is_some_and(|peer| peer == "dummy")
            || keys.ends(link).is_some_and(|ends| ends.iter().any(is_pseudo)))
}

/// A remark if two other keys of the links could hold their ends.
fn second_pair(links: &[Value<'_>], end_keys: &[String; 2]) -> Option<Remark> {
    let objects: Vec<_> = links.iter().take(SAMPLE).filter_map(|&link| fields(link)).collect();
    let names: Vec<_> = objects.first()?.entries().map(|(key, _)| key).take(SAMPLE).collect();
    let header = Row { line: links[0].0, cells: names.iter().map(|&name| name.into()).collect() };
    let rows = objects.iter().map(|object| {
        let cell = |&name| object.get(&[name]).and_then(Value::text).unwrap_or_default();
        Row { line: "", cells: names.iter().map(cell).collect() }
    });
    let ends = column_names::given(&header, end_keys)?;
    endpoint_columns::second_pair(&header, &Vec::from_iter(rows), ends)
}
