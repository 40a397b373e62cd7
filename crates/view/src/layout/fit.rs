//! From a layout on any scale to pixels, with room around every node.

use super::nearest_gaps;
use crate::geometry::{GOLDEN_ANGLE, Point, Rect};

/// The least distance between nodes, where the drawing has room for it.
const MIN_SPACING: f64 = 26.0;

/// A layout in pixels.
pub(crate) struct Fitted {
    pub(crate) points: Vec<Point>,
    /// No two nodes are much closer than this.
    pub(crate) spacing: f64,
    /// Whether crowded parts were enlarged at the cost of empty ones.
    pub(crate) warped: bool,
}

/// Scales `points` to lie within about `limit`, and moves apart those that would touch. Where there
/// is room, a typical node ends `preferred` pixels from its nearest.
pub(crate) fn fit(mut points: Vec<Point>, limit: Point, preferred: f64) -> Fitted {
    let gaps = nearest_gaps(&points);
    let gap = |share: f64| gaps.get((gaps.len() as f64 * share) as usize).copied().unwrap_or(1.0);
    let size = Rect::around(points.iter().copied()).size();
    let (across, down) = (limit.x / size.x, limit.y / size.y);
    let scale = (preferred / gap(0.5)).min(across).min(down);

    // An even layout, such as a ring, has no emptier parts to take room from.
    let warped = gap(0.25) * scale < 0.6 * MIN_SPACING && gap(0.25) < 0.6 * gap(0.75);
    points.iter_mut().for_each(|point| *point = *point * scale);
    if warped {
        const MAX_STRETCH: f64 = 2.1;
        let size = size * (scale * MAX_STRETCH);
        even_out(&mut points, |point| &mut point.x, size.x.min(limit.x));
        even_out(&mut points, |point| &mut point.y, size.y.min(limit.y));
    }

    let room_per_node = 0.6 * (limit.x * limit.y / points.len().max(1) as f64).sqrt();
    let even = gap(0.25) > 0.9 * gap(0.75);
    let least = if even { 8.0 } else { MIN_SPACING.min(room_per_node) };
    let spacing = (gap(0.25) * scale * 0.99).max(least);
    separate(&mut points, spacing);
    Fitted { points, spacing, warped }
}

/// Spreads one coordinate over `extent`, part of the way to equal steps. Order is kept.
fn even_out(points: &mut [Point], coordinate: fn(&mut Point) -> &mut f64, extent: f64) {
    const EVENNESS: f64 = 0.3;
    let mut values: Vec<f64> = points.iter_mut().map(|point| *coordinate(point)).collect();
    values.sort_by(f64::total_cmp);
    values.dedup();
    let [first, .., last] = values[..] else { return };

    // An ocean, or the way to one far outlier, counts for no more than this.
    let (widest, even) = ((last - first) / 12.0, (last - first) / values.len() as f64);
    let mut places = vec![0.0];
    for pair in values.windows(2) {
        let step = (1.0 - EVENNESS) * (pair[1] - pair[0]).min(widest) + EVENNESS * even;
        places.push(places[places.len() - 1] + step);
    }
    for value in points.iter_mut().map(coordinate) {
        let rank = values.partition_point(|other| other < value);
        *value = places[rank] * extent / places[places.len() - 1];
    }
}

/// Pushes apart every two points that are closer than `spacing`.
fn separate(points: &mut [Point], spacing: f64) {
    const MAX_SWEEPS: usize = 400;
    let mut order: Vec<usize> = (0..points.len()).collect();
    for _ in 0..MAX_SWEEPS {
        order.sort_by(|&a, &b| points[a].x.total_cmp(&points[b].x));
        let mut settled = true;
        for (rank, &a) in order.iter().enumerate() {
            for &b in &order[rank + 1..] {
                let apart = points[b] - points[a];
                if apart.x > spacing {
                    break;
                }
                if apart.length() < 0.98 * spacing {
                    // The nudge parts points that coincide, and lets a tight row buckle.
                    let away = apart + Point::towards(b as f64 * GOLDEN_ANGLE) * 0.1;
                    let push = away * ((spacing - apart.length()) / 2.0 / away.length().max(1e-9));
                    points[a] -= push;
                    points[b] += push;
                    settled = false;
                }
            }
        }
        if settled {
            return;
        }
    }
}
