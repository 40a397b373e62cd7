//! Links whose ends name ports. Two entries with the same nodes are parallel links if their ports
//! differ, and one link if they are the same.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use super::builder::Rule;
use super::error::Remark;
use super::scan::is_whole;
use crate::NodeId;
use crate::read::option_names::FORMAT;

#[derive(Default)]
pub(super) struct Cables {
    /// The kinds of port at the ends of each cable, by its nodes and its ports' numbers.
    seen: HashMap<[(NodeId, String); 2], Vec<[String; 2]>>,
    joined: HashSet<[NodeId; 2]>,
    /// Whether any two cables join the same nodes.
    pub(super) has_parallel: bool,
}

impl Cables {
    /// The rule for a link between these ports, or `None` if it lacks one.
    pub(super) fn rule(&mut self, [a, b]: [NodeId; 2], ports: [&str; 2]) -> Option<Rule> {
        /// No device has more kinds of port with one number, and each costs a comparison.
        const MAX_KINDS: usize = 64;
        if a == b || ports.contains(&"") {
            return None;
        }
        let mut ends = [(a, kind_and_number(ports[0])), (b, kind_and_number(ports[1]))];
        ends.sort();
        let [(a, [near_kind, near]), (b, [far_kind, far])] = ends;
        let earlier = self.seen.entry([(a, near), (b, far)]).or_default();
        let is_same =
            |[x, y]: &[String; 2]| are_one_kind(x, &near_kind) && are_one_kind(y, &far_kind);
        if earlier.iter().take(MAX_KINDS).any(is_same) {
            return Some(Rule::Duplicate);
        }
        earlier.push([near_kind, far_kind]);
        self.has_parallel |= !self.joined.insert([a, b]);
        Some(Rule::Keep)
    }
}

/// `gi` and `0/1`, of `Gi0/1`.
fn kind_and_number(port: &str) -> [String; 2] {
    let port = port.to_lowercase();
    let (kind, number) = port.split_at(port.find(|c: char| c.is_ascii_digit()).unwrap_or(0));
    [kind.trim_end().to_owned(), number.to_owned()]
}

/// One end of a cable may say `Gi` where the other says `GigabitEthernet`.
fn are_one_kind(a: &str, b: &str) -> bool {
    a == b || a.len().min(b.len()) > 1 && (a.starts_with(b) || b.starts_with(a))
}

/// How a reader says that it cut the ends in two.
pub(super) fn split_remark(first_link: &str) -> Remark {
    let how = "read each end as a device and its port";
    Remark::at(first_link, format!("{how} (naming the {FORMAT} keeps the ends whole)"))
}

/// The device and the port of an end written `sw1:eth0` or `sw1[eth0]`.
pub(super) fn split(end: &str) -> Option<[&str; 2]> {
    let bracketed = end.strip_suffix(']').and_then(|end| end.split_once('['));
    let (device, port) = bracketed.or_else(|| end.split_once(':'))?;
    // MAC and IPv6 addresses, URLs and times of day have colons too.
    let is_address = end.bytes().all(|byte| byte.is_ascii_hexdigit() || byte == b':')
        && port.contains(':')
        || port.starts_with(['/', ':']);
    let is_time = is_whole(port.split(':').next()?) && !device.contains(char::is_alphabetic);
    let parts = [device.trim(), port.trim()];
    (!is_address && !is_time && !parts.contains(&"")).then_some(parts)
}

/// Whether each end is joined to only one other, as a physical port is.
pub(super) fn are_point_to_point<T: Copy + Eq + Hash>(
    links: impl IntoIterator<Item = [T; 2]>,
) -> bool {
    let mut partners = HashMap::new();
    let mut both_ways = links.into_iter().flat_map(|[a, b]| [(a, b), (b, a)]);
    both_ways.all(|(near, far)| *partners.entry(near).or_insert(far) == far)
}

/// Whether a numeric port has several peers. It is then a TCP or UDP port, and not a physical one.
pub(super) fn are_flows<'a>(links: impl Iterator<Item = [(&'a str, &'a str); 2]>) -> bool {
    !are_point_to_point(links.filter(|link| link.iter().all(|(_, port)| is_whole(port))))
}

/// Whether these links are plainly cables: each end is a device with a port, and is used once.
pub(super) fn are_written_with_ports(links: &[[&str; 2]]) -> bool {
    let ends = links.as_flattened().iter().map(|end| split(end));
    let Some(ends) = ends.collect::<Option<Vec<_>>>() else { return false };
    let devices: HashSet<_> = ends.iter().map(|[device, _]| device).collect();
    // In `user:7` and `item:9`, what comes first is a kind of node.
    let are_kinds =
        devices.len() < 3 && ends.iter().all(|[_, port]| is_whole(port)) || devices.len() < 2;
    !are_kinds
        && devices.len() < ends.iter().collect::<HashSet<_>>().len()
        && are_point_to_point(links.iter().copied())
}
