//! The picture as DOT: the network, with the findings as attributes.

mod places;
mod quote;
mod variables;

use std::collections::HashSet;

use selfstab_graph::{LinkId, Network, NodeId};

use crate::palette::{ALERT, FAINT, MUTED, PAIR, PAPER, SUGGESTED, TREE, UNREACHABLE};
use crate::roles::{LinkRole, NodeRole, Roles};
use crate::{Outcome, Picture, text};

/// Longer labels are cut to this many characters. Ids never are.
const LABEL_LIMIT: usize = 200;

/// DOT has no escape for these, and readers refuse, change or drop them.
const UNWRITABLE: [char; 3] = ['\0', '\r', '\u{feff}'];

/// Writes `picture` in the language of Graphviz, whatever its size.
///
/// Nodes may have the attributes `root`, `articulation` and `unreachable`, each `true`;
/// `component`, a number from 0; and `component_id`, the id of that component's first node by name.
/// Links may have `tree`, `bridge`, `down`, and `cut_group`, a number from 1. A weak point has its
/// `impact`. Styles repeat them.
/// If some node has a position then all get one, and those that were made up are `placed`.
///
/// Read back, the text gives the same ids and the same links, both in the same order, except
/// that a NUL, carriage return or byte-order mark in an id has become U+FFFD.
pub fn dot(picture: &Picture) -> String {
    let (network, roles) = (picture.network, Roles::of(picture));
    let ids = ids(network);
    let title = text::shortened(picture.title, LABEL_LIMIT);
    let mut dot = format!(
        r#"graph network {{
  graph [label={}, labelloc=t, fontname=Helvetica, overlap=false];
  node [style=filled, fillcolor="{PAPER}", color="{TREE}", fontname=Helvetica];
  edge [color="{FAINT}"];
"#,
        quote::label(&[title, picture.summary()])
    );
    let (places, firsts) = (places::filled_in(network), first_nodes(picture, &roles));
    let shown = match picture.outcome {
        Outcome::Variables(snapshot) => {
            Some(variables::VariableAttributes::new(&roles.names, snapshot))
        }
        _ => None,
    };
    for node in network.nodes() {
        let mut attributes = node_attributes(network, &roles, node);
        attributes.extend(places[node.index()].map(places::Place::attributes));
        let first = roles.component[node.index()].map(|component| &ids[firsts[component].index()]);
        attributes.extend(first.map(|id| format!("component_id={id}")));
        attributes.extend(shown.iter().flat_map(|shown| shown.node_attributes(node)));
        dot += &statement(&ids[node.index()], &attributes);
    }
    let link_facts = link_facts(picture, &roles);
    for (link, mut attributes) in network.links().zip(link_facts) {
        let ends = network.ends(link).map(|end| ids[end.index()].as_str());
        attributes.extend(link_style(&roles, link));
        attributes.extend(shown.iter().flat_map(|shown| shown.link_attributes(link)));
        dot += &statement(&ends.join(" -- "), &attributes);
    }
    for (ends, _) in picture.suggested() {
        let attributes =
            format!(r#"suggested=true, style=dashed, color="{SUGGESTED}", penwidth=2"#);
        dot += &statement(&ends.map(|end| ids[end.index()].as_str()).join(" -- "), &[attributes]);
    }
    dot + "}\n"
}

/// The first node of each bridge-connected component, in the order of names.
fn first_nodes(picture: &Picture, roles: &Roles) -> Vec<NodeId> {
    let Some(answers) = picture.outcome.weak_points() else { return Vec::new() };
    let first = |nodes: &Vec<NodeId>| nodes.iter().copied().min_by_key(|&v| roles.weak.rank(v));
    answers.bridge_components.iter().map(|nodes| first(nodes).unwrap_or(NodeId(0))).collect()
}

/// Each node's id, quoted. Replacing the [`UNWRITABLE`] never makes two ids equal.
fn ids(network: &Network) -> Vec<String> {
    let mut taken = None;
    let id = |node| {
        let name = network.name(node);
        if !name.contains(UNWRITABLE) {
            return quote::id(&name);
        }
        let names = || network.nodes().map(|node| network.name(node).into_owned()).collect();
        let taken: &mut HashSet<String> = taken.get_or_insert_with(names);
        let mut name = name.replace(UNWRITABLE, "\u{fffd}");
        while !taken.insert(name.clone()) {
            name.push(char::REPLACEMENT_CHARACTER);
        }
        quote::id(&name)
    };
    network.nodes().map(id).collect()
}

fn statement(subject: &str, attributes: &[String]) -> String {
    if attributes.is_empty() {
        return format!("  {subject};\n");
    }
    format!("  {subject} [{}];\n", attributes.join(", "))
}

fn node_attributes(network: &Network, roles: &Roles, node: NodeId) -> Vec<String> {
    let mut attributes = Vec::new();
    // With no label Graphviz shows the id, but acts on its escapes, and hides one that starts `%`.
    // The Internet Topology Zoo labels its nameless junctions `None`.
    let label = network.label(node).filter(|label| !matches!(label.trim(), "" | "None"));
    let shown = text::shortened(label.unwrap_or(&network.name(node)), LABEL_LIMIT);
    if shown != network.name(node) || shown.contains(['\\', '&', '%']) {
        attributes.push(format!("label={}", quote::label(&[shown])));
    }
    if roles.is_root[node.index()] {
        attributes.push("root=true, peripheries=2".to_owned());
    }
    attributes.extend(roles.component[node.index()].map(|index| format!("component={index}")));
    attributes.extend(roles.tint[node.index()].map(|tint| format!(r#"fillcolor="{tint}""#)));
    attributes.extend(match roles.nodes[node.index()] {
        NodeRole::Plain => None,
        NodeRole::Articulation => {
            let lost = roles.weak.amount(roles.node_loss[node.index()]);
            let style = format!(r#"shape=diamond, color="{ALERT}", penwidth=3"#);
            Some(format!("articulation=true, impact={lost}, {style}"))
        }
        NodeRole::Unreachable => {
            Some(format!(r#"unreachable=true, style="filled,dotted", fillcolor="{UNREACHABLE}""#))
        }
    });
    attributes
}

/// For each link, whether it is in the tree and which cut group it is in.
fn link_facts(picture: &Picture, roles: &Roles) -> Vec<Vec<String>> {
    let mut facts = vec![Vec::new(); picture.network.link_count()];
    let forest = picture.outcome.forest().filter(|_| picture.analysis.is_none());
    let tree = forest.iter().flat_map(|answers| answers.parent_links.iter().flatten());
    for link in tree.filter(|link| roles.links[link.index()] != LinkRole::Down) {
        facts[link.index()].push("tree=true".to_owned());
    }
    for (group, number) in roles.weak.cut_groups.iter().zip(1..) {
        group.iter().for_each(|link| facts[link.index()].push(format!("cut_group={number}")));
    }
    facts
}

fn link_style(roles: &Roles, link: LinkId) -> Option<String> {
    Some(match roles.links[link.index()] {
        LinkRole::Unknown | LinkRole::Suggested => return None,
        LinkRole::Plain | LinkRole::NonTree => format!(r#"color="{MUTED}""#),
        LinkRole::Down => format!(r#"down=true, style=dotted, color="{MUTED}", label="down""#),
        LinkRole::Tree => format!(r#"color="{TREE}", penwidth=1.6"#),
        LinkRole::Pair => format!(r#"color="{PAIR}", penwidth=2"#),
        LinkRole::Bridge => {
            let lost = roles.link_loss[link.index()];
            let style = format!(r#"color="{ALERT}", penwidth={:.1}"#, roles.bridge_width(lost));
            format!("bridge=true, impact={}, {style}", roles.weak.amount(lost))
        }
    })
}
