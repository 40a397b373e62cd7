//! The rules that hold whatever the format: what is a node, what is dropped or merged, the limits.

use super::Parallel;
use super::error::{Remark, Result};
use super::ids::Ids;
use super::scan::whole;
use super::traits::Traits;
use crate::limits::Limit;
use crate::wording::{counted, quoted};
use crate::{Network, NodeId, Position};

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
    /// These three are no longer than is needed to hold their last entry.
    labels: Vec<Option<String>>,
    on_earth: Vec<Option<Position>>,
    on_page: Vec<Option<Position>>,
    ends: Vec<[NodeId; 2]>,
    /// What each link means if it repeats another.
    rules: Vec<Parallel>,
    self_loops: usize,
    notes: Vec<Remark>,
}

impl Builder {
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

    pub(super) fn describe(&mut self, node: NodeId, traits: Traits) {
        fn put<T: Clone>(list: &mut Vec<Option<T>>, node: NodeId, value: Option<T>) {
            if value.is_some() {
                list.resize(list.len().max(node.index() + 1), None);
                list[node.index()] = value;
            }
        }
        let (label, on_earth, on_page) = traits.into_parts();
        put(&mut self.labels, node, label);
        put(&mut self.on_earth, node, on_earth);
        put(&mut self.on_page, node, on_page);
    }

    /// Adds a link. `rule` is what the format says that a repeat of it means.
    #[inline]
    pub(super) fn link(&mut self, a: NodeId, b: NodeId, rule: Parallel) -> Result {
        if a == b {
            self.self_loops += 1;
        } else {
            Limit::Links.check(self.ends.len() + 1)?;
            self.ends.push([a, b]);
            self.rules.push(rule);
        }
        Ok(())
    }

    pub(super) fn link_names(&mut self, a: &str, b: &str, rule: Parallel) -> Result {
        let (a, b) = (self.node(a)?, self.node(b)?);
        self.link(a, b, rule)
    }

    /// Changes the rule of every link so far, for formats that may state it last.
    pub(super) fn set_rule(&mut self, rule: Parallel) {
        self.rules.fill(rule);
    }

    pub(super) fn note(&mut self, note: impl Into<Option<Remark>>) {
        /// A file with more doubts than this needs a look anyway, and each costs a search for its line.
        const MOST: usize = 20;
        match note.into() {
            Some(note) if self.notes.len() < MOST => self.notes.push(note),
            Some(_) if self.notes.len() == MOST => {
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

    /// The network and the notes on it. `rule` overrides the rule of every link.
    pub(super) fn finish(mut self, rule: Option<Parallel>) -> Result<(Network, Vec<Remark>)> {
        if self.nodes == 0 {
            return Err(Remark::new("the network has no nodes"));
        }
        rule.inspect(|&rule| self.set_rule(rule));
        let merged = merge_repeats(self.nodes, &mut self.ends, &self.rules);
        self.notes.extend(self.changes(merged));
        if self.nodes > 1 && self.ends.is_empty() && self.is_clean() {
            self.notes.push(Remark::new("the file has nodes, but no links"));
        }

        let names = self.ids.into_names();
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
        let mut renamed = order.clone();
        order.iter().zip(0..).for_each(|(old, new)| renamed[old.index()] = NodeId(new));
        if !order.is_sorted() {
            self.ends.as_flattened_mut().iter_mut().for_each(|end| *end = renamed[end.index()]);
        }

        // Degrees and pixels do not mix in one picture: take the kind that more nodes have.
        let placed = |places: &[Option<Position>]| places.iter().flatten().count();
        let on_earth = placed(&self.on_earth) >= placed(&self.on_page);
        let mut places = if on_earth { self.on_earth } else { self.on_page };
        // Some producers put every node at the origin when they know no places.
        if places.len() > 1 && places.iter().all(|place| *place == places[0] && place.is_some()) {
            places.clear();
        }
        let (nodes, labels) = (self.nodes, self.labels);
        let assemble = || {
            let mut network = Network::new(nodes, self.ends)?;
            if !labels.is_empty() {
                network = network.with_labels(arranged(labels, nodes, &order))?;
            }
            if !places.is_empty() {
                network = network.with_positions(arranged(places, nodes, &order))?;
            }
            match self.numbered_from {
                Some(first) => Ok(network.numbered_from(first)),
                None => network.with_names(arranged(names, nodes, &order)),
            }
        };
        Ok((assemble().expect("links join two different nodes of this builder"), self.notes))
    }

    /// The one line that counts what was dropped or merged.
    fn changes(&self, merged: usize) -> Option<Remark> {
        let changes = [
            ("dropped", self.self_loops, "self-loop", ""),
            ("merged", self.declared_again, "repeated node id", ""),
            ("merged", merged, "repeated or reversed link", " (--parallel keep keeps them)"),
        ];
        let changes: Vec<_> = (changes.into_iter().filter(|change| change.1 > 0))
            .map(|(verb, count, noun, hint)| format!("{verb} {}{hint}", counted(count, noun)))
            .collect();
        (!changes.is_empty()).then(|| Remark::new(changes.join(", ")))
    }
}

/// Pads `list` to an entry for each node, and puts it in `order` unless that is empty.
fn arranged<T: Clone + Default>(mut list: Vec<T>, nodes: u32, order: &[NodeId]) -> Vec<T> {
    list.resize(nodes as usize, T::default());
    if order.is_sorted() {
        return list;
    }
    order.iter().map(|node| std::mem::take(&mut list[node.index()])).collect()
}

/// Removes each link to be merged whose ends an earlier link or a link to be kept also joins, and
/// returns how many there were. Grouping links by their lower end makes that linear, with no hash.
fn merge_repeats(nodes: u32, ends: &mut Vec<[NodeId; 2]>, rules: &[Parallel]) -> usize {
    const NONE: u32 = u32::MAX;
    if !rules.contains(&Parallel::Merge) {
        return 0;
    }
    // Each node heads a chain of links: those to be kept, then the others, each kind in order.
    let (mut head, mut next) = (vec![NONE; nodes as usize], vec![NONE; ends.len()]);
    for rule in [Parallel::Merge, Parallel::Keep] {
        for link in (0..ends.len()).rev().filter(|&link| rules[link] == rule) {
            let [a, b] = ends[link];
            next[link] = std::mem::replace(&mut head[a.min(b).index()], link as u32);
        }
    }
    let (mut joined_to, mut repeats) = (vec![NONE; nodes as usize], vec![false; ends.len()]);
    for (lower, mut link) in (0..).zip(head) {
        while let Some(&[a, b]) = ends.get(link as usize) {
            let seen = std::mem::replace(&mut joined_to[a.max(b).index()], lower) == lower;
            repeats[link as usize] = seen && rules[link as usize] == Parallel::Merge;
            link = next[link as usize];
        }
    }
    let mut repeats = repeats.into_iter();
    ends.retain(|_| repeats.next() == Some(false));
    rules.len() - ends.len()
}
