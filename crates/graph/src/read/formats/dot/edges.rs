//! The edge statements of a graph. One between two subgraphs stands for every pair of their nodes,
//! so they are expanded only when the total is known to be within the limit.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use crate::NodeId;
use crate::limits::Limit;
use crate::read::attributes::Values;
use crate::read::builder::{Builder, Rule};
use crate::read::error::{At, Result};

/// One side of `--`: a node and its port, or the first so many nodes of a group.
#[derive(Clone)]
pub(super) enum Side<'a> {
    Node(NodeId, Option<Cow<'a, str>>),
    Group { group: usize, size: usize },
}

impl Side<'_> {
    pub(super) fn nodes<'s>(&'s self, groups: &'s [Vec<NodeId>]) -> &'s [NodeId] {
        match self {
            Self::Node(node, _) => std::slice::from_ref(node),
            Self::Group { group, size } => &groups[*group][..*size],
        }
    }
}

struct Edge<'a> {
    sides: [Side<'a>; 2],
    /// The number of its `key`.
    key: Option<usize>,
    values: Values,
    /// Where its statement starts in the file.
    start: &'a str,
}

#[derive(Default)]
pub(super) struct Edges<'a> {
    list: Vec<Edge<'a>>,
    keys: HashMap<Cow<'a, str>, usize>,
    links: u64,
}

impl<'a> Edges<'a> {
    /// Adds `a -- b -- c`.
    pub(super) fn add_chain(
        &mut self,
        chain: &[Side<'a>],
        key: Option<Cow<'a, str>>,
        values: Values,
        start: &'a str,
        groups: &[Vec<NodeId>],
    ) -> Result {
        let fresh = self.keys.len();
        let key = key.map(|key| *self.keys.entry(key).or_insert(fresh));
        for (near, far) in chain.iter().zip(&chain[1..]) {
            self.links += near.nodes(groups).len() as u64 * far.nodes(groups).len() as u64;
            Limit::Links.check(self.links)?;
            let sides = [near.clone(), far.clone()];
            self.list.push(Edge { sides, key, values: values.clone(), start });
        }
        Ok(())
    }

    pub(super) fn link(&self, groups: &[Vec<NodeId>], rule: Rule, builder: &mut Builder) -> Result {
        // Graphviz takes a link with the ends and the `key` of an earlier one as that same link.
        let mut keyed = HashSet::new();
        // The links between two ports that have not been listed from their other end.
        let mut cables = HashSet::new();
        for Edge { sides: [near, far], key, values, start } in &self.list {
            // A link that the options leave out must not make a later one a duplicate.
            let is_selected = builder.link_attributes.selects(values);
            let key = key.filter(|_| is_selected);
            let mut is_reversed = false;
            if let (Side::Node(a, Some(here)), Side::Node(b, Some(there))) = (near, far)
                && is_selected
            {
                is_reversed = cables.remove(&[(b, there), (a, here)]);
                cables.extend((!is_reversed).then_some([(a, here), (b, there)]));
            }
            let far = far.nodes(groups);
            for &a in if far.is_empty() { &[] } else { near.nodes(groups) } {
                for &b in far {
                    let has_key = key.is_some_and(|key| !keyed.insert((a.min(b), a.max(b), key)));
                    let is_again = rule == Rule::Keep && (has_key || is_reversed);
                    let rule = if is_again { Rule::Duplicate } else { rule };
                    builder.link_with([a, b], rule, values.clone()).at(start)?;
                }
            }
        }
        Ok(())
    }
}
