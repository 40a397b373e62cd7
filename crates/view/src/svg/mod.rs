//! The picture as SVG: a heading, a figure, a legend, the worst weak points and notes.

mod canvas;
mod component_tree;
mod folding;
mod legend;
mod network;
mod rings;
mod variables;
mod worst;

use self::canvas::Canvas;
use self::legend::Key;
use crate::geometry::{Point, Rect};
use crate::palette::{INK, MUTED, PAPER};
use crate::roles::Roles;
use crate::text::{self, FONT};
use crate::{Outcome, Picture, scene};

const MARGIN: f64 = 28.0;
/// Enough for the usual legend to take one row.
const MIN_WIDTH: f64 = 760.0;
/// Around a wider figure the heading and the legend grow, to stay legible on a slide.
const WIDE: f64 = 1150.0;

/// The drawing in the middle of a picture, with the legend and the notes that it needs.
#[derive(Default)]
struct Figure {
    canvas: Canvas,
    bounds: Rect,
    keys: Vec<Key>,
    notes: Vec<String>,
}

/// Draws `picture` as a standalone SVG document. The same picture always gives the same text.
///
/// A network of more than 1,200 nodes or 6,000 links is drawn as the tree of its bridge-connected
/// components, with a note that says so.
pub fn svg(picture: &Picture) -> String {
    let roles = Roles::of(picture);
    let figure = match picture.outcome {
        Outcome::Variables(snapshot) => variables::draw(picture, &roles, snapshot),
        _ if scene::can_draw(picture.network) => network::draw(picture, &roles),
        Outcome::Connectivity(answers) | Outcome::CutPairs(answers) => {
            component_tree::draw(picture, answers, &roles)
        }
        Outcome::Tree(_) | Outcome::Unstable => {
            let note = "Too large to draw node by node, and the run found no components to draw.";
            Figure { notes: vec![note.to_owned()], ..Figure::default() }
        }
    };
    document(picture, &roles, &figure)
}

fn document(picture: &Picture, roles: &Roles, figure: &Figure) -> String {
    let (title, caption) =
        (text::shortened(picture.title, 60), text::shortened(picture.caption, 120));
    let (summary, notes) = (picture.summary(), figure.notes.join(" "));
    let zoom = (figure.bounds.size().x / WIDE).max(1.0);
    let size = figure.bounds.size() * (1.0 / zoom);
    let widths = [
        size.x,
        text::width(&title, 23.0) + text::width(&caption, 12.5) + MARGIN,
        text::width(&summary, 13.5),
        text::width(&notes, 12.0),
    ];
    let inner = widths.into_iter().fold(MIN_WIDTH, f64::max).ceil();

    let mut canvas = Canvas::default();
    canvas.text(&title, Point::new(MARGIN, 42.0), 21.0, INK, r#" font-weight="bold""#);
    canvas.text(&caption, Point::new(MARGIN + inner, 42.0), 12.5, MUTED, r#" text-anchor="end""#);
    canvas.text(&summary, Point::new(MARGIN, 65.0), 13.5, MUTED, "");

    let corner = Point::new(MARGIN + (inner - size.x) / 2.0, 88.0);
    let shift = corner - figure.bounds.min * (1.0 / zoom);
    canvas.scaled_group("figure", shift, 1.0 / zoom, &figure.canvas);
    let mut y = corner.y + size.y + 20.0;

    let (legend, height) = legend::draw(&figure.keys, inner);
    canvas.group("legend", Point::new(MARGIN, y), &legend);
    y += height;
    if let Some((table, height)) = worst::draw(picture, roles, inner) {
        canvas.group("worst", Point::new(MARGIN, y), &table);
        y += height;
    }
    if !notes.is_empty() {
        y += 20.0;
        canvas.text(&notes, Point::new(MARGIN, y), 12.0, MUTED, "");
    }

    let (width, height) = (inner + 2.0 * MARGIN, (y + 20.0).ceil());
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{:.0}" height="{:.0}" viewBox="0 0 {width} {height}" font-family="{FONT}" stroke-linecap="round" stroke-linejoin="round" role="img">
<desc>{}: {summary}</desc>
<rect width="{width}" height="{height}" fill="{PAPER}"/>
{canvas}</svg>
"#,
        width * zoom,
        height * zoom,
        text::escaped(&title)
    )
}
