//! Labels that cover neither a node nor each other. One with no such place is left out, unless it
//! is required.

use std::collections::HashSet;
use std::f64::consts::TAU;

use serde::Serialize;

use crate::geometry::{Curve, Point, Rect};
use crate::text;

/// The side of the squares in which links are looked for, in pixels.
const CELL: f64 = 4.0;

/// The distance between lines, over the size of the font.
pub(crate) const LEADING: f64 = 1.15;

/// Directions to try, in sixteenths of a turn from the right, the preferred first.
const DIRECTIONS: [u8; 16] = [0, 8, 12, 4, 14, 2, 10, 6, 15, 1, 9, 7, 13, 3, 11, 5];

/// How far from its node a required label may stand, in the order to try.
const LEADER_LENGTHS: [f64; 7] = [0.0, 12.0, 24.0, 40.0, 60.0, 90.0, 140.0];

/// The room that a node takes.
#[derive(Clone, Copy)]
pub(crate) struct Disc {
    pub(crate) centre: Point,
    pub(crate) radius: f64,
}

#[derive(Clone, Serialize)]
pub(crate) struct Label {
    /// It may have several lines, [`LEADING`] apart.
    pub(crate) text: String,
    /// The point on the first baseline that `anchor` names.
    pub(crate) at: Point,
    /// SVG's `text-anchor`. It names the side nearest the node, as the true width is unknown.
    pub(crate) anchor: &'static str,
    pub(crate) size: f64,
    /// Whether the label lies on its node.
    pub(crate) inside: bool,
    pub(crate) frame: Rect,
    /// The line from its node, if it stands away from it.
    #[serde(skip)]
    pub(crate) leader: Option<Curve>,
    /// A required label is set in bold.
    #[serde(skip)]
    pub(crate) is_required: bool,
}

impl Label {
    pub(crate) fn inside(text: String, centre: Point, size: f64) -> Self {
        let (at, frame) = (centre + Point::new(0.0, 0.35 * size), Rect::around([centre]));
        Self {
            text,
            at,
            anchor: "middle",
            size,
            inside: true,
            frame,
            leader: None,
            is_required: false,
        }
    }

    fn beside(text: &str, disc: Disc, direction: Point, leader: f64, size: f64) -> Self {
        let width = text.lines().map(|line| text::width(line, size)).fold(0.0, f64::max);
        let below = text.matches('\n').count() as f64 * LEADING * size;
        let extent = Point::new(width + 2.0, size + below + 1.0);
        let lean = |part: f64| (part * 2.0).clamp(-1.0, 1.0);
        let centre = disc.centre
            + direction * (disc.radius + leader + 2.5)
            + Point::new(lean(direction.x) * extent.x, lean(direction.y) * extent.y) * 0.5;
        let frame = Rect::centred(centre, extent);
        let (anchor, x) = match direction.x {
            0.1.. => ("start", frame.min.x + 1.0),
            ..-0.1 => ("end", frame.max.x - 1.0),
            _ => ("middle", centre.x),
        };
        let at = Point::new(x, centre.y + 0.33 * size - below / 2.0);
        let from_centre = |distance: f64| disc.centre + direction * distance;
        let leader = (leader > 0.0).then(|| {
            Curve::straight(from_centre(disc.radius), from_centre(disc.radius + leader + 2.0))
        });
        Self {
            text: text.to_owned(),
            at,
            anchor,
            size,
            inside: false,
            frame,
            leader,
            is_required: false,
        }
    }
}

/// The font size at which every name fits on a disc of `radius`, if that is still legible.
pub(super) fn size_inside(names: &[String], radius: f64) -> Option<f64> {
    let widest = names.iter().map(|name| text::width(name, 1.0)).fold(0.0, f64::max);
    let size = (1.62 * radius / widest).min(1.05 * radius).min(13.0);
    (size >= 8.5).then_some((size * 2.0).floor() / 2.0)
}

/// Places the `wanted` texts beside their discs, first come first served, and off the `curves`
/// where it can. They keep clear of the `earlier` labels. The result has an entry for each disc.
///
/// The first `required` texts always get a place: further away, or else on top of other nodes.
pub(crate) fn place(
    wanted: &[(usize, &str)],
    required: usize,
    discs: &[Disc],
    curves: &[Curve],
    earlier: &[Option<Label>],
    size: f64,
) -> Vec<Option<Label>> {
    let cell = |point: Point| [point.x, point.y].map(|value| (value / CELL).floor() as i32);
    let inked: HashSet<_> = curves.iter().flat_map(|curve| curve.samples(CELL)).map(cell).collect();
    let ink_under = |frame: Rect| {
        let ([left, top], [right, bottom]) = (cell(frame.min), cell(frame.max));
        let cells = (left..=right).flat_map(|x| (top..=bottom).map(move |y| [x, y]));
        cells.filter(|cell| inked.contains(cell)).count()
    };

    let mut labels: Vec<Option<Label>> = vec![None; discs.len()];
    for (rank, &(owner, text)) in wanted.iter().enumerate() {
        let is_required = rank < required;
        let others = || discs.iter().enumerate().filter(move |(disc, _)| *disc != owner);
        let crowding = |frame: Rect, margin: f64| {
            others().filter(|(_, disc)| frame.distance(disc.centre) < disc.radius + margin).count()
        };
        let candidates = |leader: f64| {
            DIRECTIONS.into_iter().map(move |sixteenths| {
                let direction = Point::towards(f64::from(sixteenths) * TAU / 16.0);
                // Bold text takes about the room of a size more.
                let room = if is_required { size + 1.0 } else { size };
                Label {
                    size,
                    is_required,
                    ..Label::beside(text, discs[owner], direction, leader, room)
                }
            })
        };
        let overlaps_label = |label: &Label| {
            earlier.iter().chain(&labels).flatten().any(|other| other.frame.overlaps(label.frame))
        };
        let best_free = |leader: f64| {
            candidates(leader)
                .filter(|label| !overlaps_label(label) && crowding(label.frame, 1.0) == 0)
                // A label right beside another node could be taken for that node's.
                .min_by_key(|it| ink_under(it.frame.grown(-1.5)) + 5 * crowding(it.frame, 6.0))
        };
        let least_covering = || {
            let all = LEADER_LENGTHS.into_iter().flat_map(candidates);
            all.min_by_key(|label| (overlaps_label(label), crowding(label.frame, 1.0)))
        };
        labels[owner] = match is_required {
            true => LEADER_LENGTHS.into_iter().find_map(best_free).or_else(least_covering),
            false => best_free(0.0),
        };
    }
    labels
}
