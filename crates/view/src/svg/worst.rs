//! The tables under a picture: the worst weak points by name, and the first suggested links.

use selfstab_graph::NodeId;

use super::canvas::Canvas;
use crate::Picture;
use crate::geometry::Point;
use crate::palette::{ALERT_TEXT, INK, MUTED, PAIR, SUGGESTED};
use crate::roles::Roles;
use crate::text::{self, grouped};

const ROW: f64 = 19.0;
const GAP: f64 = 14.0;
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
    let tables = tables(picture, roles);
    let mut tables = tables.iter().filter(|table| !table.rows.is_empty()).peekable();
    let (mut canvas, mut y, second_column) = (Canvas::default(), 0.0, 0.54 * width);
    while let Some(left) = tables.next() {
        let right =
            tables.next_if(|right| left.fits(second_column) && right.fits(width - second_column));
        left.draw(&mut canvas, Point::new(0.0, y + 26.0));
        right.inspect(|table| table.draw(&mut canvas, Point::new(second_column, y + 26.0)));
        y += 32.0 + left.rows.len().max(right.map_or(0, |it| it.rows.len())) as f64 * ROW;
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
    fn column_width(&self, column: usize) -> f64 {
        let cells = self.rows.iter().chain([&self.headings]).map(|row| &row[column]);
        cells.map(|cell| text::width(cell, SIZE)).fold(52.0, f64::max)
    }

    fn fits(&self, width: f64) -> bool {
        self.column_width(0) + GAP + self.column_width(1) <= width
    }

    fn draw(&self, canvas: &mut Canvas, corner: Point) {
        let figures_end = self.column_width(0);
        let at = |x: f64, row: usize| corner + Point::new(figures_end + x, row as f64 * ROW);
        canvas.text(&self.headings[0], at(0.0, 0), SIZE, MUTED, r#" text-anchor="end""#);
        canvas.text(&self.headings[1], at(GAP, 0), SIZE, INK, r#" font-weight="bold""#);
        for (row, [figure, name]) in (1..).zip(&self.rows) {
            let style = r#" text-anchor="end" font-weight="bold""#;
            canvas.text(figure, at(0.0, row), SIZE, self.colour, style);
            canvas.text(name, at(GAP, row), SIZE, INK, "");
        }
    }
}
