//! From the flags to the network that is analyzed, and to the nodes and weights that they name.

use selfstab_graph::internal::{Edits, Weights, links_between, quoted};
use selfstab_graph::{AttributeRequest, DisplayNames, Network, NodeId};

use super::args::AnalyzeArgs;
use crate::args::network::{find_node, load};
use crate::args::values;
use crate::numbers::counted;
use crate::process::console;
use crate::process::exit::{Failure, Result};

/// Above this size, storing neighbours close together makes the analysis faster.
const MAX_NODES_IN_FILE_ORDER: usize = 20_000;

/// The network after `--without` and `--with`, and the two nodes of `--between`.
pub(super) fn network(args: &AnalyzeArgs) -> Result<(Network, Option<[NodeId; 2]>)> {
    let mut options = args.input.options(args.seed);
    options.node_attributes.extend(args.weight.as_deref().map(AttributeRequest::required));
    let mut network = load(args.graph.graph(), &options)?;

    let edits = edits(args, &network)?;
    // Names are looked up before the edits, which could make a label select another node.
    let between = args.between.as_deref().map(|text| {
        let ends = kept_pair(&network, &edits, "--between", text)?;
        Ok::<_, Failure>(ends.map(|end| network.name(end).into_owned()))
    });
    let between = between.transpose()?;
    if edits != Edits::default() {
        network = edits.apply(&network);
    }
    if network.node_count() == 0 {
        return Err(Failure::usage("--without: no node is left"));
    }
    if network.node_count() > MAX_NODES_IN_FILE_ORDER {
        network = network.in_search_order();
    }
    let between = match between {
        Some([a, b]) => Some([network.find(&a)?, network.find(&b)?]),
        None => None,
    };
    Ok((network, between))
}

fn edits(args: &AnalyzeArgs, network: &Network) -> Result<Edits> {
    let mut edits = Edits::default();
    for text in &args.without {
        if let Some(name) = single_name(network, text) {
            edits.removed_nodes.push(find_node(network, "--without", &name)?);
            continue;
        }
        let links = Vec::from_iter(links_between(network, pair(network, "--without", text)?));
        let Some(&link) = links.iter().find(|link| !edits.removed_links.contains(link)) else {
            let further = if links.is_empty() { "" } else { " further" };
            return Err(refusal("--without", text, &format!("no{further} link joins these nodes")));
        };
        edits.removed_links.push(link);
    }
    for text in &args.with {
        edits.added_links.push(kept_pair(network, &edits, "--with", text)?);
    }
    Ok(edits)
}

/// The name of one node, or `None` if `text` is meant as two.
fn single_name(network: &Network, text: &str) -> Option<String> {
    if network.find(text).is_ok() {
        return Some(text.to_owned());
    }
    let inner = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    match inner.filter(|_| values::pair(text).is_err()) {
        Some(inner) => Some(inner.replace("\"\"", "\"")),
        None => splits(text).is_empty().then(|| text.to_owned()),
    }
}

/// The ways to read `text` as two names: as a CSV row, at any comma, or as a report prints a link.
fn splits(text: &str) -> Vec<[String; 2]> {
    let separators = text.match_indices(',').chain(text.match_indices(" -- "));
    let halves = separators.map(|(at, separator)| [&text[..at], &text[at + separator.len()..]]);
    let halves = halves.map(|names| names.map(|name| name.trim().to_owned()));
    values::pair(text).into_iter().chain(halves).collect()
}

/// Two different nodes.
fn pair(network: &Network, flag: &str, text: &str) -> Result<[NodeId; 2]> {
    let known = |names: &&[String; 2]| names.iter().filter(|it| network.find(it).is_ok()).count();
    let splits = splits(text);
    // Of equally good readings the first wins, as `max_by_key` takes the last.
    let Some([a, b]) = splits.iter().rev().max_by_key(known) else {
        return Err(refusal(flag, text, "give two nodes, as in A,B"));
    };
    match [find_node(network, flag, a)?, find_node(network, flag, b)?] {
        [a, b] if a == b => Err(refusal(flag, text, "give two different nodes")),
        ends => Ok(ends),
    }
}

/// Two different nodes, neither of which the `edits` remove.
fn kept_pair(network: &Network, edits: &Edits, flag: &str, text: &str) -> Result<[NodeId; 2]> {
    let ends = pair(network, flag, text)?;
    match ends.iter().any(|end| edits.removed_nodes.contains(end)) {
        true => Err(refusal(flag, text, "--without leaves out one of these nodes")),
        false => Ok(ends),
    }
}

fn refusal(flag: &str, text: &str, cause: &str) -> Failure {
    Failure::usage(format!("{flag} {}: {cause}", quoted(text)))
}

/// The weights in the node attribute `name`. A node without a value weighs 0, with a note.
pub(super) fn weights(network: &Network, name: &str) -> Result<Weights> {
    let cells = network.node_attribute(name).unwrap_or_default();
    let shown = |node| DisplayNames::new(network).of(node).into_owned();
    let parse = |(node, cell): (NodeId, &Option<String>)| {
        let text = cell.as_deref().unwrap_or("0");
        let weight = text.parse().ok().filter(|weight: &f64| weight.is_finite() && *weight >= 0.0);
        weight.ok_or_else(|| {
            let (node, text) = (shown(node), quoted(text));
            refusal("--weight", name, &format!("node {node} has {text}; give numbers from 0 up"))
        })
    };
    let values = network.nodes().zip(cells).map(parse).collect::<Result<Vec<_>>>()?;
    let missing = Vec::from_iter(network.nodes().zip(cells).filter(|(_, cell)| cell.is_none()));
    if missing.len() == cells.len() {
        return Err(refusal("--weight", name, "no node has a value"));
    }
    if let Some(&(first, _)) = missing.first() {
        let (name, nodes, first) = (quoted(name), counted(missing.len(), "node"), shown(first));
        console::note(format!(
            "--weight {name} is missing on {nodes}, such as {first}, and is 0 there"
        ));
    }
    Ok(Weights::new(name, &values))
}
