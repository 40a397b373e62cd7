//! The tables under a picture: the worst weak points by name, and the first suggested links.

use selfstab_graph::NodeId;

use super::canvas::Canvas;
use crate::Picture;
use crate::geometry::Point;
use crate::palette::{ALERT_TEXT, INK, MUTED, PAIR, SUGGESTED};
use crate::roles::Roles;
use crate::text::{self, grouped};

const ROW: f64 = 19.0;
const SIZE: f64 = 12.5;
/// Longer names are cut to this many characters.
const NAME_LIMIT: usize = 20;

struct Table {
    /// Of the column of figures, and of the column of names.
    headings: [String; 2],
    colour: &'static str,
    rows: Vec<[String; 2]>,
}

/// What marks the two links of the cut pair of this `rank`, from 0.
pub(super) fn pair_name(rank: usize) -> String {
    format!("P{}", rank + 1)
}

/// The tables, `width` wide, and the height that they take; `None` if all are empty.
pub(super) fn draw(picture: &Picture, roles: &Roles, width: f64) -> Option<(Canvas, f64)> {
    let [bridges, points, pairs, suggested] = tables(picture, roles);
    let (mut canvas, mut y) = (Canvas::default(), 0.0);
    for side_by_side in [vec![bridges, points], vec![pairs], vec![suggested]] {
        let filled = Vec::from_iter(side_by_side.iter().filter(|table| !table.rows.is_empty()));
        for (column, table) in filled.iter().enumerate() {
            table.draw(&mut canvas, Point::new(column as f64 * 0.54 * width, y + 26.0));
        }
        let rows = filled.iter().map(|table| table.rows.len()).max();
        y += rows.map_or(0.0, |rows| 32.0 + rows as f64 * ROW);
    }
    (y > 0.0).then_some((canvas, y))
}

fn tables(picture: &Picture, roles: &Roles) -> [Table; 4] {
    let (weak, named) = (&roles.weak, roles.named);
    let name = |node| roles.names.within(node, NAME_LIMIT);
    let ends = |ends: [NodeId; 2]| ends.map(name).join(" – ");
    let link = |link| ends(weak.ends(link));
    let table =
        |figures: &str, names: &str, all: usize, colour, rows: &mut dyn Iterator<Item = _>| {
            let among = if all > named { format!(", of {}", grouped(all)) } else { String::new() };
            let headings = [text::shortened(figures, NAME_LIMIT), format!("{names}{among}")];
            Table { headings, colour, rows: rows.take(named).collect() }
        };
    let impact = weak.weights.map_or("Cuts off", |weights| &weights.name);

    let points = &weak.articulation_points;
    let mut bridge_rows = weak.bridges.iter().map(|&(it, lost)| [roles.figure(lost), link(it)]);
    let mut point_rows = points.iter().map(|&(node, lost)| [roles.figure(lost), name(node)]);
    let mut pair_rows = weak.pairs.iter().enumerate().map(|(rank, &(pair, lost))| {
        [roles.figure(lost), format!("{}: {}", pair_name(rank), pair.map(link).join(" and "))]
    });
    let mut link_rows = picture.suggested().iter().zip(1..).map(|((link, length), rank)| {
        let length = if length.is_empty() { String::new() } else { format!(" ({length})") };
        [rank.to_string(), ends(*link) + &length]
    });
    [
        table(impact, "Worst bridges", weak.bridges.len(), ALERT_TEXT, &mut bridge_rows),
        table(impact, "Worst articulation points", points.len(), ALERT_TEXT, &mut point_rows),
        table(impact, "Worst pair of each cut group", weak.pairs.len(), PAIR, &mut pair_rows),
        table("Order", "Suggested links", picture.suggested().len(), SUGGESTED, &mut link_rows),
    ]
}

impl Table {
    fn draw(&self, canvas: &mut Canvas, corner: Point) {
        let figures = self.rows.iter().chain([&self.headings]).map(|[figure, _]| figure);
        let figures_end = figures.map(|it| text::width(it, SIZE)).fold(52.0, f64::max);
        let at = |x: f64, row: usize| corner + Point::new(figures_end + x, row as f64 * ROW);
        canvas.text(&self.headings[0], at(0.0, 0), SIZE, MUTED, r#" text-anchor="end""#);
        canvas.text(&self.headings[1], at(14.0, 0), SIZE, INK, r#" font-weight="bold""#);
        for (row, [figure, name]) in (1..).zip(&self.rows) {
            let style = r#" text-anchor="end" font-weight="bold""#;
            canvas.text(figure, at(0.0, row), SIZE, self.colour, style);
            canvas.text(name, at(14.0, row), SIZE, INK, "");
        }
    }
}
