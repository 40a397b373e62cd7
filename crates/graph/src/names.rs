//! Finding nodes by name, and putting names in order.

use std::borrow::Cow;
use std::collections::HashMap;

use crate::network::Names;
use crate::wording::{closest, did_you_mean, printable, quoted};
use crate::{Network, NodeId};

/// A name that picks out no node, or more than one. The message offers what was likely meant.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct UnknownNode(String);

/// A label longer than this is a description, and names nothing.
const MAX_LABEL_LENGTH: usize = 48;

/// What reports and pictures call each node. [`Network::find`] takes every such name.
#[doc(hidden)]
pub struct DisplayNames<'a> {
    network: &'a Network,
    /// How many nodes have each text as their label or their id. Empty if there are no labels.
    uses: HashMap<&'a str, u32>,
}

impl<'a> DisplayNames<'a> {
    /// Takes linear time.
    pub fn new(network: &'a Network) -> Self {
        let mut uses = HashMap::new();
        let mut count = |text| *uses.entry(text).or_default() += 1;
        let mut labels = network.nodes().filter_map(|node| network.label(node)).peekable();
        if let (Some(_), Names::Listed(ids)) = (labels.peek(), &network.names) {
            ids.iter().for_each(|id| count(id.as_str()));
        }
        labels.for_each(count);
        Self { network, uses }
    }

    /// The node's label; `LABEL #ID` if the label is not its alone; or else its id. The Internet
    /// Topology Zoo labels its nameless junctions `None`.
    pub fn of(&self, node: NodeId) -> Cow<'a, str> {
        let (network, id) = (self.network, self.network.name(node));
        let is_name = |label: &&str| {
            !matches!(label.trim(), "" | "None")
                && *label != id
                && label.chars().nth(MAX_LABEL_LENGTH).is_none()
                && printable(label) == *label
        };
        let by_label = network.label(node).filter(is_name).and_then(|label| {
            let is_number =
                matches!(network.names, Names::From(_)) && network.with_id(label).is_some();
            if self.uses[label] == 1 && !is_number {
                return Some(label.into());
            }
            let both = format!("{label} #{}", printable(&id));
            (!self.uses.contains_key(both.as_str())).then(|| both.into())
        });
        by_label.unwrap_or_else(|| match id {
            Cow::Borrowed(id) => printable(id),
            number => number,
        })
    }
}

/// A warning if `name` is one node's id and another node's label. [`Network::find`] takes the id,
/// so the warning gives a spelling that selects the other node.
pub fn name_clash(network: &Network, name: &str) -> Option<String> {
    let chosen = network.with_id(name)?;
    let other =
        network.nodes().find(|&node| node != chosen && network.label(node) == Some(name))?;
    let id = network.name(other);
    let with_label = format!("{name} #{}", printable(&id));
    let spelling = if network.find(&with_label) == Ok(other) { &with_label } else { &*id };
    let label = network.label(chosen).map(|label| format!(" (labelled {})", quoted(label)));
    Some(format!(
        "{} selects the node with that id{}, but it is also the label of the node with id {}; to \
         select that one, write \"{}\"",
        quoted(name),
        label.unwrap_or_default(),
        quoted(&id),
        printable(spelling)
    ))
}

impl Network {
    /// The node whose id is `name`, or else the only node with that label, or else the one that
    /// reports call so, as in `LABEL #ID`. Takes linear time.
    pub fn find(&self, name: &str) -> Result<NodeId, UnknownNode> {
        if let Some(node) = self.with_id(name) {
            return Ok(node);
        }
        let labelled: Vec<_> = self.nodes().filter(|&v| self.label(v) == Some(name)).collect();
        match labelled[..] {
            [node] => Ok(node),
            [] => self.nodes().find(|&node| self.is_spelled(node, name)).ok_or_else(|| {
                UnknownNode(format!("no node is named {}{}", quoted(name), self.hint(name)))
            }),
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

    /// Whether `name` is the node's id as it is printed, perhaps after its label and ` #`.
    fn is_spelled(&self, node: NodeId, name: &str) -> bool {
        let after_label = self.label(node).and_then(|it| name.strip_prefix(it)?.strip_prefix(" #"));
        [Some(name), after_label].contains(&Some(&printable(&self.name(node))))
    }

    fn with_id(&self, name: &str) -> Option<NodeId> {
        match &self.names {
            Names::From(first) => {
                let node = NodeId(name.parse::<u32>().ok()?.checked_sub(*first)?);
                (node.index() < self.node_count()).then_some(node)
            }
            Names::Moved(first, offsets) => {
                let offset = name.parse::<u32>().ok()?.checked_sub(*first)?;
                self.nodes().find(|node| offsets[node.index()] == offset)
            }
            Names::Listed(names) => self.nodes().find(|node| names[node.index()] == name),
        }
    }

    fn hint(&self, name: &str) -> String {
        let ids = match &self.names {
            Names::From(_) | Names::Moved(..) => &[][..],
            Names::Listed(names) => names,
        };
        let labels = self.nodes().filter_map(|node| self.label(node));
        let suggestion = closest(name, ids.iter().map(String::as_str).chain(labels));
        match (suggestion, &self.names, self.nodes().next_back()) {
            (None, Names::From(first) | Names::Moved(first, _), Some(last)) => {
                format!("; the nodes are numbered from {first} to {}", first + last.0)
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
        if let Names::Moved(_, offsets) = &self.names {
            return offsets.clone();
        }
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
