//! The rules that hold whatever the format: what is a node, what is dropped or merged, the limits.

mod finish;
mod link_attributes;
mod repeats;
mod times;

pub(super) use self::finish::Finished;
use self::link_attributes::LinkAttributes;
pub(super) use self::repeats::Rule;
pub(super) use self::times::Span;
use self::times::Times;
use super::attributes::{Collector, Values};
use super::error::{Remark, Result};
use super::ids::Ids;
use super::node_details::NodeDetails;
use super::scan::whole;
use super::summary::ReadSummary;
use super::{LoadOptions, Parallel};
use crate::limits::Limit;
use crate::wording::{counted, quoted};
use crate::{NodeId, Position};

/// Collects what a reader finds. A reader either numbers all nodes at once or names each.
#[derive(Default)]
pub(super) struct Builder {
    nodes: u32,
    /// The first node's number, if nodes are numbered.
    numbered_from: Option<u32>,
    ids: Ids,
    /// The named nodes in the order of the file's node list, and whether each node is in it.
    declared: Vec<NodeId>,
    is_declared: Vec<bool>,
    declared_again: usize,
    /// These four are no longer than is needed to hold their last entry.
    labels: Vec<Option<String>>,
    geographic: Vec<Option<Position>>,
    drawn: Vec<Option<Position>>,
    node_values: Vec<Values>,
    /// Readers show it the attributes of the nodes, through [`Self::node_attribute`].
    pub(super) node_attributes: Collector,
    pub(super) link_attributes: LinkAttributes,
    ends: Vec<[NodeId; 2]>,
    /// What each link means if it repeats another.
    rules: Vec<Rule>,
    times: Times,
    /// The nodes that stand for groups of other nodes in a drawing.
    groups: Vec<NodeId>,
    pub(super) summary: ReadSummary,
    self_loops: usize,
    notes: Vec<Remark>,
}

impl Builder {
    pub(super) fn new(options: &LoadOptions) -> Self {
        let mut builder = Self { link_attributes: LinkAttributes::new(options), ..Self::default() };
        for request in &options.node_attributes {
            builder.node_attributes.request(&request.name);
        }
        builder
    }

    /// Makes `count` nodes, named by the numbers from `first`.
    pub(super) fn number_nodes(&mut self, first: u32, count: u64) -> Result {
        Limit::Nodes.check(count)?;
        (self.numbered_from, self.nodes) = (Some(first), count as u32);
        Ok(())
    }

    /// The node whose number is `word`, a part of the file's text.
    #[inline]
    pub(super) fn numbered(&self, word: &str) -> Result<NodeId> {
        let first = u64::from(self.numbered_from.unwrap_or(1));
        match whole(word, "a node's number")?.checked_sub(first) {
            Some(index) if index < self.nodes.into() => Ok(NodeId(index as u32)),
            _ => {
                let (node, nodes) = (quoted(word), counted(self.nodes, "node"));
                let cause =
                    format!("node {node} is out of range: the header gives {nodes}, from {first}");
                Err(Remark::at(word, cause))
            }
        }
    }

    /// The node with this name, made if it is new.
    pub(super) fn node(&mut self, name: &str) -> Result<NodeId> {
        if let Some(node) = self.known(name) {
            return Ok(node);
        }
        Limit::Token.check(name.len())?;
        Limit::Nodes.check(self.nodes + 1)?;
        self.is_declared.push(false);
        self.nodes += 1;
        Ok(self.ids.add(name))
    }

    pub(super) fn known(&self, name: &str) -> Option<NodeId> {
        self.ids.get(name)
    }

    /// An entry of the file's node list, which sets the order of the nodes.
    pub(super) fn declare(&mut self, name: &str) -> Result<NodeId> {
        let node = self.node(name)?;
        if std::mem::replace(&mut self.is_declared[node.index()], true) {
            self.declared_again += 1;
        } else {
            self.declared.push(node);
        }
        Ok(node)
    }

    /// Marks a group of other nodes. It stays a node only if it has a link of its own.
    pub(super) fn group(&mut self, node: NodeId) {
        self.groups.push(node);
    }

    /// The same for the node with this name, if there is one.
    pub(super) fn group_named(&mut self, name: &str) {
        self.groups.extend(self.known(name));
    }

    /// Adds an attribute to the `details` of a node.
    pub(super) fn node_attribute(&mut self, details: &mut NodeDetails, name: &str, value: &str) {
        details.set(name, value);
        if self.node_attributes.has_requests() {
            self.node_attributes.keep(&mut details.values, name, value);
        }
    }

    /// Adds an attribute to the `values` of a link.
    pub(super) fn link_attribute(&mut self, values: &mut Values, name: &str, value: &str) {
        self.link_attributes.collector.set(values, name, value);
    }

    pub(super) fn describe(&mut self, node: NodeId, details: NodeDetails) {
        fn put<T: Clone>(list: &mut Vec<Option<T>>, node: NodeId, value: Option<T>) {
            if value.is_some() {
                list.resize(list.len().max(node.index() + 1), None);
                list[node.index()] = value;
            }
        }
        if !details.values.is_empty() {
            self.node_values
                .resize(self.node_values.len().max(node.index() + 1), Values::default());
            self.node_values[node.index()].update(&details.values);
        }
        let (label, geographic, drawn) = details.into_parts();
        put(&mut self.labels, node, label);
        put(&mut self.geographic, node, geographic);
        put(&mut self.drawn, node, drawn);
    }

    /// Adds a link. `rule` is what the format says that a repeat of it means.
    #[inline]
    pub(super) fn link(&mut self, a: NodeId, b: NodeId, rule: impl Into<Rule>) -> Result {
        if a == b {
            self.self_loops += 1;
        } else {
            Limit::Links.check(self.ends.len() + 1)?;
            self.ends.push([a, b]);
            self.rules.push(rule.into());
        }
        Ok(())
    }

    /// Adds a link that has attributes. If the options leave it out, it stays in the list until the
    /// end, so that the plausibility checks see the network as the file has it.
    #[inline]
    pub(super) fn link_with(
        &mut self,
        [a, b]: [NodeId; 2],
        rule: impl Into<Rule>,
        values: Values,
    ) -> Result {
        let is_excluded = a != b
            && self.link_attributes.collector.has_requests()
            && !self.link_attributes.add(self.ends.len(), values)?;
        self.link(a, b, if is_excluded { Rule::Excluded } else { rule.into() })
    }

    /// Adds a link that exists during `spans`, or always if there are none.
    pub(super) fn link_during(
        &mut self,
        [a, b]: [NodeId; 2],
        rule: Parallel,
        spans: Vec<Span>,
        values: Values,
    ) -> Result {
        self.link_with([a, b], rule, values)?;
        if a != b && self.rules.last() == Some(&Rule::Keep) && !spans.is_empty() {
            self.times.add(self.ends.len() - 1, spans);
        }
        Ok(())
    }

    pub(super) fn link_names(&mut self, a: &str, b: &str, rule: Parallel) -> Result {
        let (a, b) = (self.node(a)?, self.node(b)?);
        self.link(a, b, rule)
    }

    /// Changes the rule of every link so far, for formats that may state it last.
    pub(super) fn set_rule(&mut self, rule: Parallel) {
        let included = self.rules.iter_mut().filter(|old| **old != Rule::Excluded);
        included.for_each(|old| *old = rule.into());
    }

    pub(super) fn note(&mut self, note: impl Into<Option<Remark>>) {
        /// Each note costs a search for its line, and more than this would not help.
        const MAX_NOTES: usize = 20;
        match note.into() {
            Some(note) if self.notes.len() < MAX_NOTES => self.notes.push(note),
            Some(_) if self.notes.len() == MAX_NOTES => {
                self.notes.push(Remark::new("further warnings are left out"));
            }
            _ => {}
        }
    }

    /// Whether nothing so far was in doubt or dropped.
    pub(super) fn is_clean(&self) -> bool {
        self.notes.is_empty() && self.self_loops == 0
    }

    /// Warns if the count that `header` claims is not the count found.
    pub(super) fn check_count(&mut self, header: &str, claimed: u64, found: u64, noun: &str) {
        if claimed != found {
            let doubt = if found < claimed { "; it may be cut short" } else { "" };
            let claimed = counted(claimed, noun);
            let text = format!("this line promises {claimed}, but the file has {found}{doubt}");
            self.note(Remark::at(header, text));
        }
    }
}
