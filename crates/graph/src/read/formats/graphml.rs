//! GraphML, with nested graphs and the labels and geometry that yEd adds.

use std::collections::HashMap;

use crate::NodeId;
use crate::read::Parallel;
use crate::read::attributes::Values;
use crate::read::builder::Builder;
use crate::read::error::{Remark, Result};
use crate::read::node_details::NodeDetails;
use crate::read::scan::{is_one_of, real};
use crate::read::xml::{self, Element, Visitor, parent};

pub(super) fn read(text: &str, builder: &mut Builder) -> Result {
    let mut reader = Reader {
        builder,
        node_keys: Keys::default(),
        link_keys: Keys::default(),
        edges: Vec::new(),
        graphs: Vec::new(),
        nodes: Vec::new(),
        top_graphs: 0,
        opaque_from: None,
    };
    xml::walk(text, "graphml", &mut reader)
}

struct Reader<'b> {
    builder: &'b mut Builder,
    node_keys: Keys,
    link_keys: Keys,
    /// The graphs, the nodes and the edges that are open, the innermost last.
    graphs: Vec<Graph>,
    nodes: Vec<(NodeId, NodeDetails)>,
    edges: Vec<Edge>,
    top_graphs: usize,
    /// The depth of the open element whose contents are not this network's structure.
    opaque_from: Option<usize>,
}

/// What the `<key>` elements declare, for nodes or for links.
#[derive(Default)]
struct Keys {
    /// The attribute name that each key's id stands for.
    names: HashMap<String, String>,
    defaults: Values,
}

impl Keys {
    fn name<'k>(&'k self, id: &'k str) -> &'k str {
        self.names.get(id).map_or(id, String::as_str)
    }
}

/// An `<edge>` or a `<hyperedge>`.
struct Edge {
    ends: Vec<NodeId>,
    rule: Parallel,
    values: Values,
}

struct Graph {
    rule: Parallel,
    nodes: u64,
    edges: u64,
}

fn rule(directed: bool) -> Parallel {
    if directed { Parallel::Merge } else { Parallel::Keep }
}

impl<'a> Visitor<'a> for Reader<'_> {
    fn open(&mut self, element: &Element<'a>, parents: &[Element<'a>]) -> Result {
        if self.opaque_from.is_some() {
            return Ok(());
        }
        match (element.name.as_str(), self.graphs.last_mut()) {
            ("key", _) => {
                if let (Some(id), Some(name)) = (element.get("id"), element.get("attr.name")) {
                    if element.get("for") != Some("edge") {
                        self.node_keys.names.insert(id.to_owned(), name.to_owned());
                    }
                    if element.get("for") != Some("node") {
                        self.link_keys.names.insert(id.to_owned(), name.to_owned());
                    }
                }
            }
            ("data" | "default" | "desc", _) => self.opaque_from = Some(parents.len()),
            ("graph", None) if self.top_graphs > 0 => {
                self.top_graphs += 1;
                self.opaque_from = Some(parents.len());
                self.builder.note((self.top_graphs == 2).then(|| super::second_graph(element.tag)));
            }
            ("graph", outer) => {
                self.top_graphs = 1;
                if let ("node", Some(&(group, _))) = (parent(parents), self.nodes.last()) {
                    self.builder.group(group);
                }
                let stated = element.get("edgedefault").map(|d| rule(is_one_of(d, &["directed"])));
                let rule = stated.or(outer.map(|outer| outer.rule)).unwrap_or(Parallel::Keep);
                self.graphs.push(Graph { rule, nodes: 0, edges: 0 });
            }
            ("node", Some(graph)) => {
                graph.nodes += 1;
                let node = self.builder.declare(element.require("id")?)?;
                if element
                    .get("yfiles.foldertype")
                    .is_some_and(|kind| is_one_of(kind, &["group", "folder"]))
                {
                    self.builder.group(node);
                }
                self.nodes.push((node, NodeDetails::with_values(self.node_keys.defaults.clone())));
            }
            ("edge", Some(graph)) => {
                graph.edges += 1;
                let stated = element.get("directed").map(|d| rule(is_one_of(d, &["true", "1"])));
                let (source, target) = (element.require("source")?, element.require("target")?);
                let ends = vec![self.builder.node(source)?, self.builder.node(target)?];
                let values = self.link_keys.defaults.clone();
                self.edges.push(Edge { ends, rule: stated.unwrap_or(graph.rule), values });
            }
            ("hyperedge", Some(graph)) => {
                let values = self.link_keys.defaults.clone();
                self.edges.push(Edge { ends: Vec::new(), rule: graph.rule, values });
            }
            ("node" | "edge" | "hyperedge", None) => {
                return Err(Remark::new(format!("this <{}> is outside any <graph>", element.name)));
            }
            ("endpoint", _) => {
                let node = self.builder.node(element.require("node")?)?;
                self.edges.last_mut().into_iter().for_each(|edge| edge.ends.push(node));
            }
            ("locator", _) => {
                return Err(Remark::new("a <locator> puts part of the graph in another file"));
            }
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self, element: &Element<'a>, parents: &[Element<'a>]) -> Result {
        if let Some(depth) = self.opaque_from {
            if parents.len() == depth {
                self.read_attribute(element, parents);
            } else if parent(&parents[..depth]) == "node" {
                self.read_yed_graphics(element);
            }
            self.opaque_from.take_if(|depth| *depth == parents.len());
            return Ok(());
        }
        match element.name.as_str() {
            "node" => {
                if let Some((node, details)) = self.nodes.pop() {
                    self.builder.describe(node, details);
                }
            }
            "graph" => {
                let Some(Graph { nodes, edges, .. }) = self.graphs.pop() else { return Ok(()) };
                for (key, found, noun) in
                    [("parse.nodes", nodes, "node"), ("parse.edges", edges, "link")]
                {
                    if let Some(claimed) = element.get(key).and_then(|count| count.parse().ok())
                        && self.graphs.is_empty()
                    {
                        self.builder.check_count(element.tag, claimed, found, noun);
                    }
                }
            }
            "edge" | "hyperedge" => {
                let Some(Edge { ends, rule, values }) = self.edges.pop() else { return Ok(()) };
                let [a, b] = ends[..] else {
                    let (name, ends) = (&element.name, ends.len());
                    return Err(Remark::new(format!(
                        "a link has two ends, but this <{name}> has {ends}"
                    )));
                };
                self.builder.link_with([a, b], rule, values)?;
            }
            _ => {}
        }
        Ok(())
    }
}

impl Reader<'_> {
    /// Takes the value in a `<data>` of a node or an edge, or in the `<default>` of a key.
    fn read_attribute(&mut self, element: &Element<'_>, parents: &[Element<'_>]) {
        let (Some(owner), value) = (parents.last(), &element.text) else { return };
        match (owner.name.as_str(), element.name.as_str(), element.get("key")) {
            ("node", "data", Some(key)) => {
                if let Some((_, details)) = self.nodes.last_mut() {
                    self.builder.node_attribute(details, self.node_keys.name(key), value);
                }
            }
            ("edge" | "hyperedge", "data", Some(key)) => {
                if let Some(Edge { values, .. }) = self.edges.last_mut() {
                    self.builder.link_attribute(values, self.link_keys.name(key), value);
                }
            }
            ("key", "default", _) => {
                let name = owner.get("attr.name").or(owner.get("id")).unwrap_or_default();
                let domain = owner.get("for").unwrap_or("all");
                if matches!(domain, "node" | "all") {
                    self.builder.node_attributes.keep(&mut self.node_keys.defaults, name, value);
                }
                if matches!(domain, "edge" | "all") {
                    self.builder.link_attribute(&mut self.link_keys.defaults, name, value);
                }
            }
            _ => {}
        }
    }

    /// Takes a label or a position from an element that yEd put inside a node's `<data>`.
    fn read_yed_graphics(&mut self, element: &Element<'_>) {
        let Some((_, details)) = self.nodes.last_mut() else { return };
        match element.name.as_str() {
            "nodelabel" | "label.text" => details.set("label", &element.text),
            "label" => details.set("label", element.get("text").unwrap_or(&element.text)),
            "geometry" | "rectd" => {
                let number = |key| element.get(key).and_then(real);
                let centre = |corner, size| {
                    let centre = number(corner)? + number(size).unwrap_or(0.0) / 2.0;
                    centre.is_finite().then_some(centre)
                };
                details.set_on_screen(centre("x", "width"), centre("y", "height"));
            }
            _ => {}
        }
    }
}
