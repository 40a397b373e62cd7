//! Stress layout by stochastic gradient descent, after Zheng, Pawar and Goodman.
//!
//! Each pair of nodes wants to be as far apart on the page as it is in links. The pairs are
//! corrected one at a time, in random order, by a step that shrinks from sweep to sweep.

use rand::Rng;
use rand::seq::SliceRandom;
use selfstab_graph::internal::breadth_first;
use selfstab_graph::{Network, NodeId};

use crate::geometry::Point;

/// Small components get more sweeps, until they have had this many corrections.
const CORRECTIONS: usize = 2_000_000;
const LAST_STEP: f64 = 0.03;

/// Sets the `points` of one connected component. Nodes with a `given` position stay on it.
pub(super) fn arrange(
    network: &Network,
    members: &[NodeId],
    given: &[Option<Point>],
    points: &mut [Point],
    rng: &mut impl Rng,
) {
    let anchor = members.iter().find_map(|node| given[node.index()]);
    let mut pairs = Vec::new();
    for &node in members {
        let near_anchor = anchor.unwrap_or_default() + Point::new(rng.random(), rng.random());
        points[node.index()] = given[node.index()].unwrap_or(near_anchor);
        if given[node.index()].is_none() {
            let others =
                breadth_first(network, [node], |_| true).into_iter().map(|it| (it.node, it.hops));
            let others =
                others.filter(|(other, _)| *other > node || given[other.index()].is_some());
            pairs.extend(others.map(|(other, hops)| (node, other, hops)));
        }
    }
    let Some(diameter) = pairs.iter().map(|pair| pair.2).max() else { return };

    let first_step = f64::from(diameter).powi(2);
    let sweeps = (CORRECTIONS / pairs.len()).clamp(20, 200);
    for sweep in 0..=sweeps {
        let step = first_step * (LAST_STEP / first_step).powf(sweep as f64 / sweeps as f64);
        pairs.shuffle(rng);
        for &(node, other, hops) in &pairs {
            let (wanted, apart) = (f64::from(hops), points[node.index()] - points[other.index()]);
            let distance = apart.length().max(1e-9);
            // Distances on a map say little about hops, so there only links may pull, and the
            // rest only keep out of each other's way.
            let pinned = given[other.index()].is_some();
            if anchor.is_some() && hops > 1 && distance > if pinned { 1.5 } else { wanted } {
                continue;
            }
            let wanted = if pinned { wanted.min(1.5) } else { wanted };
            let share = (step / f64::from(hops).powi(2)).min(1.0);
            let correction = apart * (share * (distance - wanted) / (2.0 * distance));
            points[node.index()] -= correction;
            if !pinned {
                points[other.index()] += correction;
            }
        }
    }
    if anchor.is_none() {
        lay_flat(members, points);
    }
}

/// Turns the component so that its longest extent is horizontal.
fn lay_flat(members: &[NodeId], points: &mut [Point]) {
    let own = || members.iter().map(|node| points[node.index()]);
    let centre = own().fold(Point::default(), |sum, p| sum + p) * (1.0 / members.len() as f64);
    let offsets = || own().map(|point| point - centre);
    let skew: f64 = offsets().map(|p| 2.0 * p.x * p.y).sum();
    let stretch: f64 = offsets().map(|p| p.x * p.x - p.y * p.y).sum();
    let axis = Point::towards(skew.atan2(stretch) / 2.0);
    for node in members {
        let offset = points[node.index()] - centre;
        points[node.index()] = Point::new(axis.dot(offset), axis.cross(offset));
    }
}
