//! Where each node goes. The work is quadratic in the number of nodes.

mod fit;
mod pack;
mod stress;

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;
use selfstab_graph::{Network, NodeId};

pub(crate) use fit::{Fitted, fit};
pub(crate) use pack::pack_in_rows;

use crate::geometry::{Point, Rect};

/// The distance between a typical node and its nearest, in pixels, where there is room.
pub(crate) const PREFERRED_SPACING: f64 = 80.0;

/// A position for each node, spread over about `size`, with y growing downwards.
pub fn node_positions(network: &Network, seed: u64, size: [f64; 2]) -> Vec<[f64; 2]> {
    let fitted = fit(place(network, seed), Point::new(size[0], size[1]), PREFERRED_SPACING);
    fitted.points.into_iter().map(|point| [point.x, point.y]).collect()
}

/// A point for each node, on no particular scale. Given positions keep their relations.
pub(crate) fn place(network: &Network, seed: u64) -> Vec<Point> {
    let mut rng = Pcg64Mcg::seed_from_u64(seed);
    let given = given_positions(network);
    let mut points = vec![Point::default(); network.node_count()];

    // Connected components that hold a given position stay together, as the first group.
    let mut groups = vec![Vec::new()];
    for members in connected_components(network) {
        stress::arrange(network, &members, &given, &mut points, &mut rng);
        if members.iter().any(|node| given[node.index()].is_some()) {
            groups[0].extend(members);
        } else {
            groups.push(members);
        }
    }
    groups.retain(|members| !members.is_empty());

    let frame = |members: &Vec<NodeId>| {
        Rect::around(members.iter().map(|node| points[node.index()])).grown(0.5)
    };
    let shifts = pack_in_rows(&groups.iter().map(frame).collect::<Vec<_>>());
    for (members, shift) in groups.iter().zip(shifts) {
        members.iter().for_each(|node| points[node.index()] += shift);
    }
    points
}

/// The network's own positions, scaled so that a typical node is 1 from its nearest.
///
/// Positions that all coincide say nothing, and are dropped.
fn given_positions(network: &Network) -> Vec<Option<Point>> {
    let finite = |node| network.position(node).filter(|xy| xy.iter().all(|v| v.is_finite()));
    let largest = network.nodes().filter_map(finite).flatten().map(f64::abs).fold(0.0, f64::max);
    let width = longitude_scale(network);
    // Dividing first keeps the squares of enormous and of tiny coordinates in range.
    let point = |[x, y]: [f64; 2]| Point::new(x / largest * width, -y / largest);
    let given: Vec<_> = network.nodes().map(|node| finite(node).map(point)).collect();

    let gaps = nearest_gaps(&given.iter().flatten().copied().collect::<Vec<_>>());
    let unit = gaps.get(gaps.len() / 2);
    given.into_iter().map(|point| Some(point? * (1.0 / unit?))).collect()
}

/// The length of a degree of longitude over one of latitude, at the nodes' mean latitude. It is 1
/// if the positions are not on the Earth.
fn longitude_scale(network: &Network) -> f64 {
    /// Near a pole the map would shrink to a line.
    const MIN_SCALE: f64 = 0.25;
    let positions = network.nodes().filter_map(|node| network.position(node));
    let latitudes = Vec::from_iter(positions.map(|[_, y]| y).filter(|y| y.is_finite()));
    // Some files put the coordinates of a drawing under the names longitude and latitude.
    if !network.is_geographic() || latitudes.iter().any(|y| y.abs() > 90.0) {
        return 1.0;
    }
    let mean = latitudes.iter().sum::<f64>() / latitudes.len() as f64;
    mean.to_radians().cos().max(MIN_SCALE)
}

/// Each point's distance to the nearest that lies elsewhere, in ascending order.
fn nearest_gaps(points: &[Point]) -> Vec<f64> {
    let nearest = |&point: &Point| {
        let distances = points.iter().map(|&other| (other - point).length());
        distances.filter(|&distance| distance > 1e-12).reduce(f64::min)
    };
    let mut gaps: Vec<f64> = points.iter().filter_map(nearest).collect();
    gaps.sort_by(f64::total_cmp);
    gaps
}

fn connected_components(network: &Network) -> Vec<Vec<NodeId>> {
    let components = network.components();
    let mut members = vec![Vec::new(); components.count()];
    network.nodes().for_each(|node| members[components.of(node)].push(node));
    members
}
