//! The picture as DOT: the network, with the findings as attributes.

mod quote;

use std::collections::HashSet;

use selfstab_graph::{LinkId, Network, NodeId};

use crate::palette::{ALERT, FAINT, MUTED, PAPER, TREE, UNREACHABLE};
use crate::roles::{LinkRole, NodeRole, Roles};
use crate::{Picture, text};

/// Longer labels are cut to this many characters. Ids never are.
const LABEL_LIMIT: usize = 200;

/// DOT has no escape for these, and readers refuse, change or drop them.
const UNWRITABLE: [char; 3] = ['\0', '\r', '\u{feff}'];

/// Writes `picture` in the language of Graphviz, whatever its size.
///
/// Nodes may have the attributes `root`, `articulation` and `unreachable`, each `true`, and
/// `component`, a number. Links may have `tree`, `bridge` and `down`. Styles repeat them.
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
    for node in network.nodes() {
        dot += &statement(&ids[node.index()], &node_attributes(network, &roles, node));
    }
    for link in network.links() {
        let ends = network.ends(link).map(|end| ids[end.index()].as_str());
        dot += &statement(&ends.join(" -- "), &link_attributes(&roles, link));
    }
    dot + "}\n"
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
    let shown = text::display_name(network, node, LABEL_LIMIT);
    if shown != network.name(node) || shown.contains(['\\', '&', '%']) {
        attributes.push(format!("label={}", quote::label(&[shown])));
    }
    if let Some([x, y]) = network.position(node) {
        attributes.push(format!(r#"pos="{x:?},{y:?}""#));
    }
    if roles.is_root[node.index()] {
        attributes.push("root=true, peripheries=2".to_owned());
    }
    attributes.extend(roles.component[node.index()].map(|index| format!("component={index}")));
    attributes.extend(roles.tint[node.index()].map(|tint| format!(r#"fillcolor="{tint}""#)));
    attributes.extend(match roles.nodes[node.index()] {
        NodeRole::Plain => None,
        NodeRole::Articulation => {
            Some(format!(r#"articulation=true, shape=diamond, color="{ALERT}", penwidth=3"#))
        }
        NodeRole::Unreachable => {
            Some(format!(r#"unreachable=true, style="filled,dotted", fillcolor="{UNREACHABLE}""#))
        }
    });
    attributes
}

fn link_attributes(roles: &Roles, link: LinkId) -> Vec<String> {
    vec![match roles.links[link.index()] {
        LinkRole::Unknown => return Vec::new(),
        LinkRole::NonTree => "style=dashed".to_owned(),
        LinkRole::Down => format!(r#"down=true, style=dotted, color="{MUTED}", label="down""#),
        LinkRole::Tree => format!(r#"tree=true, color="{TREE}", penwidth=1.6"#),
        LinkRole::Bridge => format!(r#"tree=true, bridge=true, color="{ALERT}", penwidth=4"#),
    }]
}
