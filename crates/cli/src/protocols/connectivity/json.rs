//! The answers in the JSON report.

use std::io;

use selfstab_graph::{Network, NodeId};
use serde::{Serialize, Serializer};

use super::ranked::{Ranked, worst_first};
use crate::print::JsonObject;

/// A node's name. A number is spelled only as it is written, which takes no allocation.
enum Name<'a> {
    Number(u32),
    Of(&'a Network, NodeId),
}

impl Serialize for Name<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::Number(number) => serializer.serialize_str(itoa::Buffer::new().format(number)),
            Self::Of(network, node) => serializer.serialize_str(&network.name(node)),
        }
    }
}

#[derive(Serialize)]
struct Impact<'a> {
    bridges: Vec<Bridge<'a>>,
    articulation_points: Vec<Point<'a>>,
}

#[derive(Serialize)]
struct Bridge<'a> {
    link: [Name<'a>; 2],
    parted: u32,
}

#[derive(Serialize)]
struct Point<'a> {
    node: Name<'a>,
    parted: u32,
}

pub(super) fn write(
    object: &mut JsonObject,
    network: &Network,
    findings: Option<&Ranked>,
    unreachable: Option<&Vec<NodeId>>,
) -> io::Result<()> {
    let name = |node: NodeId| network.number(node).map_or(Name::Of(network, node), Name::Number);
    let names = |nodes: &Vec<NodeId>| nodes.iter().copied().map(name).collect::<Vec<_>>();
    let groups = |groups: &Vec<_>| groups.iter().map(names).collect::<Vec<_>>();
    let bridges = findings.map(|found| found.bridges.iter().map(|(ends, _)| ends.map(name)));
    object.field("bridges", bridges.map(Vec::from_iter))?;
    let points = findings.map(|found| found.articulation_points.iter().map(|&(at, _)| name(at)));
    object.field("articulation_points", points.map(Vec::from_iter))?;
    object.field("bridge_components", findings.map(|found| groups(&found.bridge_components)))?;
    object.field("blocks", findings.map(|found| groups(&found.blocks)))?;
    object.field("unreachable", unreachable.map(names))?;
    let bridge = |(ends, parted): ([NodeId; 2], u32)| Bridge { link: ends.map(name), parted };
    let point = |(node, parted)| Point { node: name(node), parted };
    let impact = findings.map(|found| Impact {
        bridges: worst_first(&found.bridges).into_iter().map(bridge).collect(),
        articulation_points: worst_first(&found.articulation_points)
            .into_iter()
            .map(point)
            .collect(),
    });
    object.field("impact", impact)
}
