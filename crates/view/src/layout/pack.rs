//! Separate pieces of a drawing, set side by side.

use crate::geometry::{Point, Rect};

/// The width of the whole over its height, where the pieces allow it.
const ASPECT: f64 = 1.7;

/// How far to shift each frame so that they stand in rows without overlap, tallest first.
pub(crate) fn pack_in_rows(frames: &[Rect]) -> Vec<Point> {
    let sizes: Vec<Point> = frames.iter().map(|frame| frame.size()).collect();
    let area: f64 = sizes.iter().map(|size| size.x * size.y).sum();
    let width = sizes.iter().map(|size| size.x).fold((ASPECT * area).sqrt(), f64::max);
    let mut order: Vec<usize> = (0..frames.len()).collect();
    order.sort_by(|&a, &b| sizes[b].y.total_cmp(&sizes[a].y));

    // Within a row, low pieces stack up in columns.
    let mut shifts = vec![Point::default(); frames.len()];
    let (mut row, mut column) = (Rect::default(), Rect::default());
    for piece in order {
        let size = sizes[piece];
        let fits = |corner: &Point| corner.x + size.x <= width && corner.y + size.y <= row.max.y;
        let below = Some(Point::new(column.min.x, column.max.y)).filter(fits);
        let beside = Some(Point::new(row.max.x, row.min.y)).filter(fits);
        let corner = below.or(beside).unwrap_or(Point::new(0.0, row.max.y));
        let placed = Rect { min: corner, max: corner + size };
        row = if below.or(beside).is_some() { row.union(placed) } else { placed };
        column = placed;
        shifts[piece] = corner - frames[piece].min;
    }
    shifts
}
