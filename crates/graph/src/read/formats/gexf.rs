//! GEXF, in all its versions. A dynamic graph is read as the union of its times.

use std::collections::HashMap;

use crate::NodeId;
use crate::read::attributes::Values;
use crate::read::builder::{Builder, Span};
use crate::read::error::Result;
use crate::read::node_details::NodeDetails;
use crate::read::scan::is_one_of;
use crate::read::xml::{self, Element, Visitor, parent};
use crate::read::{Parallel, timestamps};

pub(super) fn read(text: &str, builder: &mut Builder) -> Result {
    let mut reader = Reader {
        builder,
        node_schema: Schema::default(),
        link_schema: Schema::default(),
        of_edges: false,
        nodes: Vec::new(),
        groups: Vec::new(),
        edge: None,
        lists: Vec::new(),
        rule: Parallel::Keep,
        graphs: 0,
    };
    xml::walk(text, "gexf", &mut reader)?;
    reader.groups.iter().for_each(|id| reader.builder.group_named(id));
    Ok(())
}

struct Reader<'b> {
    builder: &'b mut Builder,
    node_schema: Schema,
    link_schema: Schema,
    /// Whether the attributes being declared are those of edges.
    of_edges: bool,
    /// The nodes that are open, the innermost last.
    nodes: Vec<(NodeId, NodeDetails)>,
    /// The ids that nodes give as their parents.
    groups: Vec<String>,
    /// The edge that is open.
    edge: Option<Edge>,
    /// For each open `<nodes>` or `<edges>`: its entries, and whether any list is nested in it.
    lists: Vec<(u64, bool)>,
    rule: Parallel,
    graphs: usize,
}

/// What an `<attributes>` element declares.
#[derive(Default)]
struct Schema {
    /// The title of each attribute, by its id.
    titles: HashMap<String, String>,
    defaults: Values,
}

impl Schema {
    /// The name and the value of an `<attvalue>`.
    fn entry<'e>(&'e self, attvalue: &'e Element<'_>) -> (&'e str, &'e str) {
        let id = attvalue.get("for").or(attvalue.get("id")).unwrap_or_default();
        (self.titles.get(id).map_or(id, String::as_str), attvalue.get("value").unwrap_or_default())
    }
}

struct Edge {
    ends: [NodeId; 2],
    rule: Parallel,
    values: Values,
    /// The times in the edge's own tag. They count only if it has no spells.
    lifetime: Vec<Span>,
    spells: Vec<Span>,
}

fn rule(edge_type: &str) -> Parallel {
    // The short words are those of GEXF 1.0.
    if is_one_of(edge_type, &["directed", "mutual", "dir", "dou"]) {
        Parallel::Merge
    } else {
        Parallel::Keep
    }
}

impl Reader<'_> {
    fn end_edge(&mut self) -> Result {
        let Some(edge) = self.edge.take() else { return Ok(()) };
        let spans = if edge.spells.is_empty() { edge.lifetime } else { edge.spells };
        self.builder.link_during(edge.ends, edge.rule, spans, edge.values)
    }
}

impl<'a> Visitor<'a> for Reader<'_> {
    fn open(&mut self, element: &Element<'a>, parents: &[Element<'a>]) -> Result {
        if element.name == "graph" {
            self.graphs += 1;
            self.rule = element.get("defaultedgetype").map_or(Parallel::Keep, rule);
            self.builder.note((self.graphs == 2).then(|| super::second_graph(element.tag)));
        }
        if self.graphs > 1 {
            return Ok(());
        }
        if let ("node" | "edge", Some((entries, _))) = (&*element.name, self.lists.last_mut()) {
            *entries += 1;
        }
        let of_node = parents.iter().rev().take(2).any(|parent| parent.name == "node");
        match (element.name.as_str(), self.nodes.last_mut().filter(|_| of_node)) {
            ("attributes", _) => self.of_edges = element.get("class") == Some("edge"),
            ("attribute", _) => {
                let schema =
                    if self.of_edges { &mut self.link_schema } else { &mut self.node_schema };
                if let (Some(id), Some(title)) = (element.get("id"), element.get("title")) {
                    schema.titles.insert(id.to_owned(), title.to_owned());
                }
            }
            ("nodes" | "edges", _) => {
                self.lists.iter_mut().for_each(|(_, nests)| *nests = true);
                self.lists.push((0, false));
            }
            ("node", _) => {
                self.groups.extend(element.get("pid").map(str::to_owned));
                if let Some(&(outer, _)) = self.nodes.last() {
                    self.builder.group(outer);
                }
                let mut details = NodeDetails::with_values(self.node_schema.defaults.clone());
                if let Some(label) = element.get("label") {
                    self.builder.node_attribute(&mut details, "label", label);
                }
                self.nodes.push((self.builder.declare(element.require("id")?)?, details));
            }
            ("edge", _) => {
                let (source, target) = (element.require("source")?, element.require("target")?);
                let ends = [self.builder.node(source)?, self.builder.node(target)?];
                let rule = element.get("type").map_or(self.rule, rule);
                self.end_edge()?;
                let mut values = self.link_schema.defaults.clone();
                for name in ["weight", "label", "kind"] {
                    if let Some(value) = element.get(name) {
                        self.builder.link_attribute(&mut values, name, value);
                    }
                }
                let lifetime = timestamps::of_element(element);
                self.edge = Some(Edge { ends, rule, values, lifetime, spells: Vec::new() });
            }
            ("spell" | "slice", _) => {
                if let Some(edge) = &mut self.edge {
                    edge.spells.extend(timestamps::of_element(element));
                }
            }
            ("attvalue", Some((_, details))) => {
                let (name, value) = self.node_schema.entry(element);
                self.builder.node_attribute(details, name, value);
            }
            ("attvalue", None) => {
                if let Some(edge) = &mut self.edge {
                    let (name, value) = self.link_schema.entry(element);
                    self.builder.link_attribute(&mut edge.values, name, value);
                }
            }
            ("position", Some((_, details))) if parent(parents) == "node" => {
                for axis in ["x", "y"] {
                    details.set(axis, element.get(axis).unwrap_or_default());
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self, element: &Element<'a>, parents: &[Element<'a>]) -> Result {
        match element.name.as_str() {
            "default" if parent(parents) == "attribute" && self.graphs <= 1 => {
                let attribute = &parents[parents.len() - 1];
                let name = attribute.get("title").or(attribute.get("id")).unwrap_or_default();
                let value = &element.text;
                if self.of_edges {
                    self.builder.link_attribute(&mut self.link_schema.defaults, name, value);
                } else {
                    self.builder.node_attributes.keep(&mut self.node_schema.defaults, name, value);
                }
            }
            "node" => {
                if let Some((node, details)) = self.nodes.pop() {
                    self.builder.describe(node, details);
                }
            }
            "edge" => self.end_edge()?,
            "nodes" | "edges" => {
                // Producers differ on whether a count includes nested lists.
                if let Some((found, false)) = self.lists.pop()
                    && let Some(claimed) = element.get("count").and_then(|count| count.parse().ok())
                    && self.lists.is_empty()
                {
                    let noun = if element.name == "nodes" { "node" } else { "link" };
                    self.builder.check_count(element.tag, claimed, found, noun);
                }
            }
            _ => {}
        }
        Ok(())
    }
}
