//! Finding nodes by name, and putting names in order.

use std::cmp::Ordering;

use crate::network::Names;
use crate::wording::{closest, did_you_mean, quoted};
use crate::{Network, NodeId};

/// A name that picks out no node, or more than one. The message offers what was likely meant.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct UnknownNode(String);

impl Network {
    /// The node whose id is `name`, or else the only node with that label. Takes linear time.
    pub fn find(&self, name: &str) -> Result<NodeId, UnknownNode> {
        if let Some(node) = self.with_id(name) {
            return Ok(node);
        }
        let labelled: Vec<_> = self.nodes().filter(|&v| self.label(v) == Some(name)).collect();
        match labelled[..] {
            [node] => Ok(node),
            [] => Err(UnknownNode(format!("no node is named {}{}", quoted(name), self.hint(name)))),
            _ => {
                let ids: Vec<_> = labelled.iter().take(5).map(|&v| quoted(&self.name(v))).collect();
                let more = if labelled.len() > ids.len() { ", …" } else { "" };
                let (count, name, ids) = (labelled.len(), quoted(name), ids.join(", "));
                Err(UnknownNode(format!(
                    "{count} nodes have the label {name}; give one of their ids: {ids}{more}"
                )))
            }
        }
    }

    fn with_id(&self, name: &str) -> Option<NodeId> {
        match &self.names {
            Names::From(first) => {
                let node = NodeId(name.parse::<u32>().ok()?.checked_sub(*first)?);
                (node.index() < self.node_count()).then_some(node)
            }
            Names::Listed(names) => self.nodes().find(|node| names[node.index()] == name),
        }
    }

    fn hint(&self, name: &str) -> String {
        let ids = match &self.names {
            Names::From(_) => &[][..],
            Names::Listed(names) => names,
        };
        let labels = self.nodes().filter_map(|node| self.label(node));
        let suggestion = closest(name, ids.iter().map(String::as_str).chain(labels));
        match (suggestion, &self.names, self.nodes().next_back()) {
            (None, Names::From(first), Some(last)) => {
                format!("; the nodes are numbered from {first} to {}", self.name(last))
            }
            (None, Names::Listed(names), Some(_)) => {
                format!("; the first node's id is {}", quoted(&names[0]))
            }
            _ => did_you_mean(suggestion),
        }
    }

    /// Each node's rank, from 0, in the natural order of names: numbers first, by value, then
    /// other names with their runs of digits compared by value, so `r2` comes before `r10`.
    pub fn name_ranks(&self) -> Vec<u32> {
        let mut ranks: Vec<u32> = self.nodes().map(|node| node.0).collect();
        if let Names::Listed(names) = &self.names {
            let value = |name: &str| name.parse().ok().filter(|value: &f64| value.is_finite());
            let mut order: Vec<_> = (names.iter().enumerate())
                .map(|(node, name)| (value(name).unwrap_or(f64::INFINITY), name, node))
                .collect();
            order.sort_by(|a, b| a.0.total_cmp(&b.0).then_with(|| natural_order(a.1, b.1)));
            for (rank, (_, _, node)) in order.into_iter().enumerate() {
                ranks[node] = rank as u32;
            }
        }
        ranks
    }
}

fn natural_order(a: &str, b: &str) -> Ordering {
    /// Each run of digits as (`0`, its length, its digits) without leading zeros, and every
    /// other byte alone.
    fn pieces(name: &str) -> impl Iterator<Item = (u8, usize, &[u8])> {
        name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit()).map(|run| {
            let zeros = run.iter().take_while(|&&byte| byte == b'0').count();
            let class = if run[0].is_ascii_digit() { b'0' } else { run[0] };
            (class, run.len() - zeros, &run[zeros..])
        })
    }
    pieces(a).cmp(pieces(b)).then_with(|| a.cmp(b))
}
