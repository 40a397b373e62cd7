//! A position for every node or for none, as `neato -n` takes nothing in between.

use std::collections::VecDeque;

use selfstab_graph::{Network, NodeId};

use crate::geometry::{GOLDEN_ANGLE, Point, Rect};

#[derive(Clone, Copy)]
pub(super) struct Place {
    at: Point,
    /// Whether the network itself has it.
    given: bool,
}

impl Place {
    pub(super) fn attributes(self) -> String {
        let made_up = if self.given { "" } else { ", placed=true" };
        format!(r#"pos="{:?},{:?}"{made_up}"#, self.at.x, self.at.y)
    }
}

/// Keeps the given positions, and puts each other node near its neighbours, in linear time.
pub(super) fn filled_in(network: &Network) -> Vec<Option<Place>> {
    let given = |node| {
        let [x, y] = network.position(node).filter(|xy| xy.iter().all(|v| v.is_finite()))?;
        Some(Place { at: Point::new(x, y), given: true })
    };
    let mut places: Vec<_> = network.nodes().map(given).collect();
    let mut queue: VecDeque<NodeId> =
        network.nodes().filter(|node| places[node.index()].is_some()).collect();
    if queue.is_empty() {
        return places;
    }
    // Halving first keeps the extent of the most enormous coordinates finite.
    let frame = Rect::around(places.iter().flatten().map(|place| place.at * 0.5));
    let extent = Some(frame.size().x.max(frame.size().y)).filter(|&extent| extent > 0.0);
    let step = extent.unwrap_or(72.0) / (network.node_count() as f64).sqrt();
    let near = |at: Point, node: NodeId| {
        let Point { x, y } = at + Point::towards(f64::from(node.0) * GOLDEN_ANGLE) * (0.5 * step);
        let at = Point::new(x.clamp(f64::MIN, f64::MAX), y.clamp(f64::MIN, f64::MAX));
        Some(Place { at, given: false })
    };

    let (mut rest, mut offset) = (network.nodes(), 0.0);
    loop {
        while let Some(node) = queue.pop_front() {
            for &next in network.neighbours(node) {
                if places[next.index()].is_none() {
                    let known =
                        || network.neighbours(next).iter().filter_map(|v| places[v.index()]);
                    let share = 1.0 / known().count() as f64;
                    let mean = known().fold(Point::default(), |sum, place| sum + place.at * share);
                    places[next.index()] = near(mean, next);
                    queue.push_back(next);
                }
            }
        }
        // A piece of the network with no position at all goes below the others.
        let Some(first) = rest.find(|node| places[node.index()].is_none()) else { return places };
        places[first.index()] = near(frame.min * 2.0 + Point::new(offset, -2.0) * step, first);
        offset += 2.0;
        queue.push_back(first);
    }
}
