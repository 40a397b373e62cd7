//! The values of inputs on one network: read from its attributes, or else drawn by the seed.

use selfstab_protocol::internal::{Layout, mix};

use crate::adjacency::Adjacency;
use crate::domain::{Domain, Variable};

#[derive(Debug)]
pub(crate) struct InputValues {
    pub variable: Variable,
    /// One for each node, or for each slot of each node.
    pub numbers: Vec<i64>,
    /// Whether the network has no attribute for it.
    is_drawn: bool,
}

/// A node, or a link, that needs a value.
struct Holder {
    /// Its index in the attribute's values.
    index: usize,
    node: u32,
    far: Option<u32>,
}

impl InputValues {
    /// The error names the node or the link.
    pub(crate) fn new(
        variable: Variable,
        adjacency: &Adjacency,
        layout: &dyn Layout,
    ) -> Result<Self, String> {
        let Variable { name, domain, per_link } = &variable;
        let (attribute, holders) = if *per_link {
            (layout.link_attribute(name), link_holders(adjacency, layout))
        } else {
            let holder = |node| Holder { index: node as usize, node, far: None };
            (layout.node_attribute(name), (0..adjacency.nodes()).map(holder).collect())
        };
        let seed = name.bytes().map(u64::from).fold(layout.seed(), mix);
        let number = |holder: Holder| {
            let Some(texts) = attribute else {
                let offset = (u128::from(mix(seed, holder.index as u64)) * domain.size(0)) >> 64;
                return Ok(domain.first().wrapping_add(offset as i64));
            };
            let text = texts.get(holder.index).and_then(Option::as_deref).unwrap_or("").trim();
            parse(text, domain).map_err(|fault| {
                let node = adjacency.name(holder.node);
                let place = match holder.far.map(|far| adjacency.name(far)) {
                    Some(far) => format!("the link between {node} and {far}"),
                    None => format!("node {node}"),
                };
                format!("`{name}` of {place} {fault}")
            })
        };
        let numbers = holders.into_iter().map(number).collect::<Result<_, _>>()?;
        Ok(Self { is_drawn: attribute.is_none(), variable, numbers })
    }

    pub(crate) fn note(&self) -> Option<String> {
        let Variable { name, domain, per_link } = &self.variable;
        let holders = if *per_link { "links" } else { "nodes" };
        (self.is_drawn && !self.numbers.is_empty()).then(|| {
            format!(
                "the {holders} have no attribute `{name}`, so its values were drawn from {domain} \
                 by the seed"
            )
        })
    }
}

/// One for each slot of each node. Of parallel links, the first counts.
fn link_holders(adjacency: &Adjacency, layout: &dyn Layout) -> Vec<Holder> {
    let mut holders = Vec::new();
    for node in 0..adjacency.nodes() {
        let start = holders.len();
        let holder = |&far| Holder { index: usize::MAX, node, far: Some(far) };
        holders.extend(adjacency.neighbours(node).iter().map(holder));
        for (port, link) in (0..).zip(layout.links(node)) {
            let holder = &mut holders[start + adjacency.slot(node, port)];
            holder.index = holder.index.min(link as usize);
        }
    }
    holders
}

/// The error continues a sentence about the value.
fn parse(text: &str, domain: &Domain) -> Result<i64, String> {
    if text.is_empty() {
        return Err("is missing".into());
    }
    let number = match domain {
        Domain::Boolean => match text.to_lowercase().as_str() {
            "true" | "yes" => Some(1),
            "false" | "no" => Some(0),
            _ => parse_whole(text).ok().flatten(),
        },
        Domain::Enumeration(names) => {
            names.iter().position(|name| name == text).map(|it| it as i64)
        }
        _ => parse_whole(text)?,
    };
    let number = number.filter(|number| domain.numbers(0).contains(number));
    number.ok_or_else(|| format!("is {}, outside its domain {domain}", text.escape_debug()))
}

/// Files often write a whole number as `3.0` or `1e3`. It is `None` if it is too large.
fn parse_whole(text: &str) -> Result<Option<i64>, String> {
    /// Above this, a float need not be the integer that was written.
    const MAX_EXACT: f64 = (1u64 << 53) as f64;
    let digits = text.split_once('.').filter(|(_, zeros)| zeros.bytes().all(|byte| byte == b'0'));
    if let Ok(number) = digits.map_or(text, |(whole, _)| whole).parse() {
        return Ok(Some(number));
    }
    match text.parse::<f64>() {
        Ok(number) if number.fract() == 0.0 => {
            Ok((number.abs() < MAX_EXACT).then_some(number as i64))
        }
        _ => Err(format!("is {}, which is not a whole number", text.escape_debug())),
    }
}
