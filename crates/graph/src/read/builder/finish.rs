//! From what a reader found to a network, and to what there is to say about it.

use std::collections::BTreeMap;

use super::{Builder, Rule, repeats};
use crate::network::Attributes;
use crate::read::error::{Remark, Result};
use crate::read::option_names::PARALLEL;
use crate::read::plausibility::ParsedGraph;
use crate::read::{Format, LoadOptions, Parallel};
use crate::wording::{counted, quoted};
use crate::{Network, NodeId, Position};

/// A verb, a count, a noun and the rest of a phrase, as in "dropped 2 groups with no link".
type Change = (&'static str, usize, &'static str, String);

/// What a reader made of a file.
pub(in crate::read) struct Finished {
    pub(in crate::read) network: Network,
    /// The parts of the one note on how the file was read.
    pub(in crate::read) summary: Vec<Remark>,
    pub(in crate::read) notes: Vec<Remark>,
    /// The names of the file's node attributes, if the options ask for any.
    pub(in crate::read) node_attributes: Vec<String>,
}

impl Builder {
    pub(in crate::read) fn finish(
        mut self,
        format: Format,
        options: &LoadOptions,
    ) -> Result<Finished> {
        self.link_attributes.check_names()?;
        let names = std::mem::take(&mut self.ids).into_names();
        let summary = self.review(format, &names);
        let (is_dropped, groups) = self.empty_groups();
        let nodes = self.nodes - groups as u32;
        if nodes == 0 {
            return Err(Remark::new("the network has no nodes"));
        }
        let mut changes = vec![
            ("dropped", self.self_loops, "self-loop", String::new()),
            ("dropped", groups, "group", " with no link".into()),
            ("merged", self.declared_again, "repeated node id", String::new()),
        ];
        let (is_kept, merged) = self.merge(options.parallel);
        changes.extend(merged);
        let link_columns = self.link_attributes.apply(&mut self.ends, &is_kept)?;
        self.link_attributes.notes().into_iter().for_each(|note| self.note(note));
        let changes: Vec<_> = (changes.into_iter().filter(|change| change.1 > 0))
            .map(|(verb, count, noun, rest)| format!("{verb} {}{rest}", counted(count, noun)))
            .collect();
        self.notes.extend((!changes.is_empty()).then(|| Remark::new(changes.join(", "))));
        if nodes > 1 && self.ends.is_empty() && self.is_clean() {
            self.notes.push(Remark::new("the file has nodes, but no links"));
        }

        // The node list sets the order, even where links come first; nodes that it lacks follow.
        let mut order = std::mem::take(&mut self.declared);
        let listed = order.len();
        order.extend((0..names.len() as u32).map(NodeId).filter(|v| !self.is_declared[v.index()]));
        if let Some(first) = order.get(listed).filter(|_| listed > 0) {
            let (count, first) =
                (counted(order.len() - listed, "node"), quoted(&names[first.index()]));
            self.notes.push(Remark::new(format!(
                "added {count} that links name but the node list lacks, starting with {first}"
            )));
        }
        order.retain(|node| is_dropped.get(node.index()) != Some(&true));
        if order.is_sorted() && groups == 0 {
            order.clear();
        }
        let notes = std::mem::take(&mut self.notes);
        let node_attributes = self.node_attributes.names().map(str::to_owned).collect();
        let node_columns = self.node_columns(options, &order);
        let mut network = self.assemble(nodes, names, &order);
        network.attributes = Attributes { nodes: node_columns, links: link_columns };
        Ok(Finished { network, summary, notes, node_attributes })
    }

    /// The requested node attributes that the file has, for the nodes in `order`.
    fn node_columns(
        &mut self,
        options: &LoadOptions,
        order: &[NodeId],
    ) -> BTreeMap<String, Vec<Option<String>>> {
        let mut columns = BTreeMap::new();
        for request in &options.node_attributes {
            let slot = self.node_attributes.request(&request.name);
            if self.node_attributes.is_found(slot) {
                let values = self.node_values.iter().map(|it| it.get(slot).map(str::to_owned));
                columns.insert(request.name.clone(), arranged(values.collect(), self.nodes, order));
            }
        }
        columns
    }

    /// Notes any doubt about the result, and gives the line on how the file was read.
    fn review(&mut self, format: Format, names: &[String]) -> Vec<Remark> {
        let found = ParsedGraph {
            names,
            is_declared: &self.is_declared,
            ends: &self.ends,
            self_loops: self.self_loops,
            endpoint_choice: self.summary.endpoint_choice.as_ref(),
        };
        let doubt = found.doubt();
        let name = |node: NodeId| match self.numbered_from {
            Some(first) => (first + node.0).to_string(),
            None => names[node.index()].clone(),
        };
        let first_link = self.ends.first().map(|ends| ends.map(name));
        let first_link = first_link.as_ref().map(|[a, b]| [&**a, &**b]);
        let summary = std::mem::take(&mut self.summary).line(format, first_link, doubt.is_some());
        self.notes.splice(..0, doubt);
        summary
    }

    /// Whether each node is a group with no link, and how many are. The list may be short.
    fn empty_groups(&self) -> (Vec<bool>, usize) {
        if self.groups.is_empty() {
            return (Vec::new(), 0);
        }
        let mut is_empty = vec![false; self.nodes as usize];
        self.groups.iter().for_each(|group| is_empty[group.index()] = true);
        self.ends.as_flattened().iter().for_each(|end| is_empty[end.index()] = false);
        let count = is_empty.iter().filter(|&&is_empty| is_empty).count();
        (is_empty, count)
    }

    /// Whether each link stays, as it is neither left out nor a repeat, and what merging changed.
    /// `parallel` overrides the rule of every link.
    fn merge(&mut self, parallel: Option<Parallel>) -> (Vec<bool>, [Change; 2]) {
        let mut at_other_times = std::mem::take(&mut self.times).repeats(&self.ends);
        at_other_times.iter().for_each(|&link| self.rules[link] = Rule::Duplicate);
        match parallel {
            Some(parallel) => self.rules.iter_mut().for_each(|rule| *rule = rule.under(parallel)),
            None => self.notes.extend(repeats::reversed_arcs(self.nodes, &self.ends, &self.rules)),
        }
        at_other_times.retain(|&link| self.rules[link] == Rule::Duplicate);
        let repeats = repeats::find(self.nodes, &self.ends, &self.rules);
        let mut merged = self.rules.iter().zip(&repeats).filter(|&(_, &is_repeat)| is_repeat);
        let hint = match parallel.is_none() && merged.any(|(&rule, _)| rule == Rule::Merge) {
            true => {
                format!(
                    " ({PARALLEL} keep keeps them, and {PARALLEL} pairs joins only an arc and its reverse)"
                )
            }
            false => format!(" ({PARALLEL} keep keeps them)"),
        };
        let links = self.rules.iter().zip(&repeats);
        let is_kept =
            Vec::from_iter(links.map(|(&rule, &repeats)| !repeats && rule != Rule::Excluded));
        self.link_attributes.merge(&self.ends, &repeats, &is_kept);
        let others = repeats.iter().filter(|&&is_repeat| is_repeat).count() - at_other_times.len();
        let changes = [
            ("merged", at_other_times.len(), "repeat", " of a link at another time".into()),
            ("merged", others, "repeated or reversed link", hint),
        ];
        (is_kept, changes)
    }

    /// The network of the nodes in `order`, or of all as they are if that is empty.
    fn assemble(mut self, nodes: u32, names: Vec<String>, order: &[NodeId]) -> Network {
        if !order.is_empty() {
            let mut renamed = vec![NodeId(0); self.nodes as usize];
            order.iter().zip(0..).for_each(|(old, new)| renamed[old.index()] = NodeId(new));
            self.ends.as_flattened_mut().iter_mut().for_each(|end| *end = renamed[end.index()]);
        }
        // Degrees and pixels do not mix in one picture: take the kind that more nodes have.
        let placed = |places: &[Option<Position>]| places.iter().flatten().count();
        let geographic = placed(&self.geographic) >= placed(&self.drawn);
        let mut places = if geographic { self.geographic } else { self.drawn };
        // Some producers put every node at the origin when they know no places.
        if places.len() > 1 && places.iter().all(|place| *place == places[0] && place.is_some()) {
            places.clear();
        }
        let assemble = || {
            let mut network = Network::new(nodes, self.ends)?;
            if !self.labels.is_empty() {
                network = network.with_labels(arranged(self.labels, self.nodes, order))?;
            }
            if !places.is_empty() {
                network = network.with_positions(arranged(places, self.nodes, order))?;
                network.is_geographic = geographic;
            }
            match self.numbered_from {
                Some(first) => Ok(network.numbered_from(first)),
                None => network.with_names(arranged(names, self.nodes, order)),
            }
        };
        assemble().expect("links join two different nodes of this builder")
    }
}

/// Pads `list` to an entry for each node, and puts it in `order` unless that is empty.
fn arranged<T: Clone + Default>(mut list: Vec<T>, nodes: u32, order: &[NodeId]) -> Vec<T> {
    list.resize(nodes as usize, T::default());
    if order.is_empty() {
        return list;
    }
    order.iter().map(|node| std::mem::take(&mut list[node.index()])).collect()
}
