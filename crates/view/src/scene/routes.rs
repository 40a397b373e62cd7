//! The line of each link: straight, unless that would hide it or suggest a node it does not join.

use std::collections::HashMap;

use selfstab_graph::{Network, NodeId};

use crate::geometry::{Curve, Point};

/// A curve for each link, from its lower node to its higher.
pub(super) fn route(network: &Network, points: &[Point], radius: f64) -> Vec<Curve> {
    let ends = |link| {
        let [a, b] = network.ends(link);
        [a.min(b), a.max(b)]
    };
    let mut bundles: HashMap<[NodeId; 2], Vec<usize>> = HashMap::new();
    for link in network.links() {
        bundles.entry(ends(link)).or_default().push(link.index());
    }

    let mut curves =
        vec![Curve::straight(Point::default(), Point::default()); network.link_count()];
    for ([a, b], links) in bundles {
        let line = Curve::straight(points[a.index()], points[b.index()]);
        let middle = detour(line, points, radius + 2.5);
        // Parallel links fan out around the detour.
        let fan = (0.7 * radius + 4.0).min(0.6 * line.chord().length() / links.len() as f64);
        for (rank, &link) in links.iter().enumerate() {
            let offset = rank as f64 - (links.len() - 1) as f64 / 2.0;
            curves[link] = Curve { bend: middle + fan * offset, ..line };
        }
    }
    curves
}

/// The gentlest bend that takes `line` past the most nodes.
fn detour(line: Curve, points: &[Point], reach: f64) -> f64 {
    let grazed = |bend: f64| {
        let others = points.iter().filter(|&&point| point != line.from && point != line.to);
        others.filter(|&&point| Curve { bend, ..line }.grazes(point, reach)).count()
    };
    let straight = grazed(0.0);
    if straight == 0 {
        return 0.0;
    }
    let bends = [0.6, 1.2, 1.8, 2.4, 3.2, 4.0].into_iter().flat_map(|b| [b * reach, -b * reach]);
    let bends = bends.filter(|bend| bend.abs() < 0.3 * line.chord().length());
    let best = bends.map(|bend| (grazed(bend), bend)).min_by_key(|(grazed, _)| *grazed);
    best.filter(|(grazed, _)| *grazed < straight).map_or(0.0, |(_, bend)| bend)
}
