//! Finding nodes by name, and putting names in order.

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
            let (mut keys, mut bounds) = (Vec::new(), vec![0]);
            for name in names {
                write_sort_key(name, &mut keys);
                bounds.push(keys.len());
            }
            let key = |node: u32| &keys[bounds[node as usize]..bounds[node as usize + 1]];
            let value = |name: &str| name.parse().ok().filter(|value: &f64| value.is_finite());
            let mut order: Vec<_> = (names.iter().zip(0..))
                .map(|(name, node)| (value(name).unwrap_or(f64::INFINITY), key(node), node))
                .collect();
            order.sort_unstable_by(|a, b| {
                let by_text = || (&names[a.2 as usize], a.2).cmp(&(&names[b.2 as usize], b.2));
                a.0.total_cmp(&b.0).then_with(|| a.1.cmp(b.1)).then_with(by_text)
            });
            for (rank, (_, _, node)) in order.into_iter().enumerate() {
                ranks[node as usize] = rank as u32;
            }
        }
        ranks
    }
}

/// Appends bytes that sort in the natural order of names: a run of digits becomes `0`, its length
/// and its digits, without leading zeros.
fn write_sort_key(name: &str, keys: &mut Vec<u8>) {
    for run in name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
        let digits = &run[run.iter().take_while(|&&byte| byte == b'0').count()..];
        if run[0].is_ascii_digit() {
            keys.extend([b'0', u8::try_from(digits.len()).unwrap_or(u8::MAX)]);
        }
        keys.extend(digits);
    }
}
