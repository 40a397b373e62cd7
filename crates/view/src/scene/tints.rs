//! The tinted region behind each bridge-connected component.
//!
//! A hull would cover nodes of other components. So the region is a broad stroke along the
//! component's own links, together with the inside of its cycles where those hold no other node.
//! A node of no tinted component gets a clearing, in case such a stroke passes under it.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use selfstab_graph::{LinkId, Network, NodeId};
use serde::Serialize;

use crate::geometry::{Curve, Point};
use crate::palette::PAPER;
use crate::roles::{LinkRole, Roles};

#[derive(Serialize)]
pub(crate) struct Tint {
    pub(crate) colour: &'static str,
    /// Path data to stroke, `width` wide.
    pub(crate) links: String,
    pub(crate) width: f64,
    /// Path data to fill.
    pub(crate) cycles: String,
}

/// A region for each component of several nodes, reaching `halo` beyond their centres, and last
/// the clearings.
pub(super) fn outline(
    network: &Network,
    roles: &Roles,
    points: &[Point],
    curves: &[Curve],
    halo: f64,
) -> Vec<Tint> {
    let is_inner = |link: LinkId| {
        !matches!(roles.links[link.index()], LinkRole::Unknown | LinkRole::Down | LinkRole::Bridge)
    };
    let width = (2.0 * halo).round();
    let mut tints = BTreeMap::new();
    let mut filled = BTreeSet::new();
    for link in network.links().filter(|&link| is_inner(link)) {
        let end = network.ends(link)[0].index();
        let Some(colour) = roles.tint[end] else { continue };
        let blank = Tint { colour, links: String::new(), width, cycles: String::new() };
        let tint = tints.entry(roles.component[end]).or_insert(blank);
        tint.links += &curves[link.index()].to_string();

        let cycle = shortest_cycle(network, link, is_inner);
        if !filled.insert(cycle.iter().copied().collect::<BTreeSet<_>>()) {
            continue;
        }
        let mut corners: Vec<Point> = cycle.iter().map(|node| points[node.index()]).collect();
        let mut outsiders =
            points.iter().zip(&roles.component).filter(|(_, c)| **c != roles.component[end]);
        if corners.len() > 2 && !outsiders.any(|(&point, _)| encloses(&corners, point)) {
            // Outlines that wind opposite ways would cancel where they overlap.
            if sides(&corners).map(|(a, b)| a.cross(b)).sum::<f64>() < 0.0 {
                corners.reverse();
            }
            let corners: Vec<String> = corners.iter().map(Point::to_string).collect();
            tint.cycles += &format!("M{}Z", corners.join(" "));
        }
    }
    let mut tints: Vec<Tint> = tints.into_values().collect();
    let is_covered = |&node: &usize| {
        let mut inner = network.links().filter(|&link| is_inner(link));
        inner.any(|link| curves[link.index()].grazes(points[node], 2.0 * halo))
    };
    let untinted = (0..points.len()).filter(|&node| roles.tint[node].is_none());
    let dots = untinted.filter(is_covered).map(|node| format!("M{}h0", points[node]));
    let links: String = dots.collect();
    if !tints.is_empty() && !links.is_empty() {
        tints.push(Tint { colour: PAPER, links, width, cycles: String::new() });
    }
    tints
}

/// The nodes of a shortest cycle through `link` over `usable` links, in order; none if it has none.
fn shortest_cycle(network: &Network, link: LinkId, usable: impl Fn(LinkId) -> bool) -> Vec<NodeId> {
    let [start, goal] = network.ends(link);
    let mut came_from = vec![None; network.node_count()];
    let mut queue = VecDeque::from([start]);
    while let Some(node) = queue.pop_front() {
        for (&next, &way) in network.neighbours(node).iter().zip(network.links_at(node)) {
            if way != link && usable(way) && next != start && came_from[next.index()].is_none() {
                came_from[next.index()] = Some(node);
                if next == goal {
                    return std::iter::successors(Some(goal), |at| came_from[at.index()]).collect();
                }
                queue.push_back(next);
            }
        }
    }
    Vec::new()
}

fn sides(corners: &[Point]) -> impl Iterator<Item = (Point, Point)> {
    corners.iter().copied().zip(corners.iter().copied().cycle().skip(1))
}

/// Whether a ray from `point` crosses the outline an odd number of times.
fn encloses(corners: &[Point], point: Point) -> bool {
    let crossings = sides(corners).filter(|&(a, b)| {
        (a.y > point.y) != (b.y > point.y) && ((b - a).cross(point - a) > 0.0) == (b.y > a.y)
    });
    crossings.count() % 2 == 1
}
