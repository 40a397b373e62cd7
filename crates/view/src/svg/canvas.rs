//! The marks that pictures are made of.
//!
//! Styles are attributes and not CSS, which slide and drawing programs often ignore. The classes
//! are for those who restyle a picture.

use std::fmt;

use crate::geometry::{Curve, Point};
use crate::palette::{
    ALERT, ALERT_TEXT, FAINT, GLOW, GLOW_EDGE, INK, MUTED, PAIR, PAPER, SUGGESTED, TREE,
    UNREACHABLE,
};
use crate::roles::{LinkRole, NodeRole};
use crate::scene::labels::{LEADING, Label};
use crate::scene::{self, DIAMOND, RING, Tint};
use crate::text::{self, escaped};

/// The width of a bridge of weight 1.
pub(super) const BRIDGE: f64 = 5.0;

/// SVG elements, one to a line.
#[derive(Default)]
pub(super) struct Canvas(String);

impl Canvas {
    fn push(&mut self, element: String) {
        self.0 += &element;
        self.0.push('\n');
    }

    /// Adds all of `other`, moved by `shift`.
    pub(super) fn group(&mut self, class: &str, shift: Point, other: &Self) {
        self.scaled_group(class, shift, 1.0, other);
    }

    /// Adds all of `other`, scaled about the origin and then moved by `shift`.
    pub(super) fn scaled_group(&mut self, class: &str, shift: Point, scale: f64, other: &Self) {
        let scale = if scale == 1.0 { String::new() } else { format!(" scale({scale:.4})") };
        self.push(format!(r#"<g class="{class}" transform="translate({shift}){scale}">"#));
        self.push(format!("{other}</g>"));
    }

    pub(super) fn tint(&mut self, Tint { colour, links, width, cycles }: &Tint) {
        let class = if *colour == PAPER { "clearing" } else { "component" };
        self.push(format!(
            r#"<path class="{class}" d="{links}" fill="none" stroke="{colour}" stroke-width="{width}"/>"#
        ));
        if !cycles.is_empty() {
            self.push(format!(r#"<path d="{cycles}" fill="{colour}"/>"#));
        }
    }

    /// Draws a link. `weight` scales its width, and is 1 where there is plenty of room.
    pub(super) fn link(&mut self, curve: Curve, role: LinkRole, weight: f64, tooltip: &str) {
        let (class, colour, width, dashes) = match role {
            LinkRole::Unknown => ("link", FAINT, 1.5, "none"),
            LinkRole::Plain => ("link", MUTED, 1.7, "none"),
            LinkRole::Suggested => ("suggested", SUGGESTED, 2.8, "7 6"),
            LinkRole::Pair => ("link pair", PAIR, 2.8, "none"),
            LinkRole::NonTree => ("link non-tree", MUTED, 1.4, "none"),
            LinkRole::Down => ("link down", MUTED, 1.6, "0.1 4"),
            LinkRole::Tree => ("link tree", TREE, 2.4, "none"),
            LinkRole::Bridge => ("link bridge", ALERT, BRIDGE, "none"),
        };
        self.push(format!(
            r#"<path class="{class}" d="{curve}" fill="none" stroke="{colour}" stroke-width="{:.1}" stroke-dasharray="{dashes}">{}</path>"#,
            width * weight,
            Tooltip(tooltip)
        ));
        if role == LinkRole::Down {
            self.push(format!(
                r#"<path d="M{}m-5-5l10 10m0-10l-10 10" stroke="{INK}" stroke-width="2.2"/>"#,
                curve.at(0.5)
            ));
        }
    }

    /// Draws many bridges as a fan of thin lines, which spreads to `breadth` at its end.
    pub(super) fn bundle(&mut self, line: Curve, bridges: usize, breadth: f64, tooltip: &str) {
        let strands = bridges.min(if breadth > 30.0 { 9 } else { 3 });
        let chord = line.chord();
        let across = Point::new(-chord.y, chord.x) * (breadth / chord.length());
        let strand = |rank: usize| {
            let aside = across * (rank as f64 / (strands - 1) as f64 - 0.5);
            Curve::straight(line.from + aside * 0.5, line.to + aside).to_string()
        };
        self.push(format!(
            r#"<path class="bundle" d="{}" stroke="{ALERT}" stroke-width="0.8">{}</path>"#,
            (0..strands).map(strand).collect::<String>(),
            Tooltip(tooltip)
        ));
    }

    /// Writes `words` in a small box on a link of this `role`.
    pub(super) fn badge(&mut self, at: Point, words: &str, role: LinkRole) {
        let (class, outline, ink) = match role {
            LinkRole::Pair => ("rank", PAIR, PAIR),
            LinkRole::Suggested => ("rank", SUGGESTED, SUGGESTED),
            _ => ("loss", ALERT, ALERT_TEXT),
        };
        let size = Point::new((text::width(words, 10.0) + 2.0).max(14.0), 14.0);
        let paint = format!(r#"class="{class}" rx="4" fill="{PAPER}" stroke="{outline}""#);
        self.rectangle(at - size * 0.5, size, &paint);
        let style = r#" text-anchor="middle" font-weight="bold""#;
        self.text(words, at + Point::new(0.0, 3.5), 10.0, ink, style);
    }

    pub(super) fn bar(&mut self, corner: Point, size: Point, fill: &str) {
        self.rectangle(corner, size, &format!(r#"class="bar" fill="{fill}" stroke="{TREE}""#));
    }

    fn rectangle(&mut self, Point { x, y }: Point, size: Point, paint: &str) {
        self.push(format!(
            r#"<rect {paint} x="{x:.1}" y="{y:.1}" width="{:.1}" height="{:.1}"/>"#,
            size.x, size.y
        ));
    }

    pub(super) fn arrow(&mut self, path: &str, colour: &str, weight: f64, tooltip: &str) {
        self.push(format!(
            r#"<path class="arrow" d="{path}" fill="{colour}" stroke="{colour}" stroke-width="{:.1}">{}</path>"#,
            3.0 * weight,
            Tooltip(tooltip)
        ));
    }

    /// Marks a processor that is enabled, to go under all else of it.
    pub(super) fn glow(&mut self, at: Point, radius: f64, tooltip: &str) {
        let paint = format!(r#"class="enabled" fill="{GLOW}" stroke="{GLOW_EDGE}""#);
        self.circle(at, radius + scene::glow(radius), &paint, tooltip);
    }

    /// Draws a plain node in the colour `fill`.
    pub(super) fn filled_node(&mut self, at: Point, radius: f64, fill: &str, tooltip: &str) {
        let width = outline_width(radius);
        let paint =
            format!(r#"class="node" fill="{fill}" stroke="{TREE}" stroke-width="{width:.1}""#);
        self.circle(at, radius, &paint, tooltip);
    }

    pub(super) fn node(&mut self, at: Point, radius: f64, role: NodeRole, tooltip: &str) {
        let width = outline_width(radius);
        let paint = |class, fill, stroke| {
            format!(r#"class="{class}" fill="{fill}" stroke="{stroke}" stroke-width="{width:.1}""#)
        };
        match role {
            NodeRole::Plain => self.filled_node(at, radius, PAPER, tooltip),
            NodeRole::Unreachable => {
                let paint = paint("node unreachable", UNREACHABLE, MUTED);
                self.circle(at, radius, &(paint + r#" stroke-dasharray="1.5 3""#), tooltip);
            }
            NodeRole::Articulation => {
                let paint = paint("node articulation", ALERT, PAPER);
                let outline = diamond(at, radius * DIAMOND + 1.0);
                self.push(format!(r#"<path {paint} d="{outline}">{}</path>"#, Tooltip(tooltip)));
            }
        }
    }

    /// Marks a root, to go under the node itself.
    pub(super) fn ring(&mut self, at: Point, radius: f64, role: NodeRole) {
        let paint = format!(r#"class="root" fill="{PAPER}" stroke="{INK}" stroke-width="2""#);
        if role == NodeRole::Articulation {
            let outline = diamond(at, (radius + RING - 0.5) * DIAMOND);
            self.push(format!(r#"<path {paint} d="{outline}"/>"#));
        } else {
            self.circle(at, radius + RING, &paint, "");
        }
    }

    /// Draws a whole component as one disc, or with no `fill` several that are folded into one.
    pub(super) fn component(&mut self, at: Point, radius: f64, fill: Option<&str>, tooltip: &str) {
        let paint = match fill {
            Some(fill) => format!(r#"class="component" fill="{fill}" stroke="{TREE}""#),
            None => {
                format!(r#"class="folded" fill="{PAPER}" stroke="{MUTED}" stroke-dasharray="2 3""#)
            }
        };
        self.circle(at, radius, &(paint + r#" stroke-width="1.3""#), tooltip);
    }

    fn circle(&mut self, Point { x, y }: Point, radius: f64, paint: &str, tooltip: &str) {
        self.push(format!(
            r#"<circle {paint} cx="{x:.1}" cy="{y:.1}" r="{radius:.1}">{}</circle>"#,
            Tooltip(tooltip)
        ));
    }

    pub(super) fn label(&mut self, label: &Label, role: NodeRole) {
        let Label { at, anchor, size, inside, .. } = *label;
        let colour = match role {
            NodeRole::Articulation if inside => PAPER,
            NodeRole::Articulation => ALERT_TEXT,
            NodeRole::Plain => INK,
            NodeRole::Unreachable => MUTED,
        };
        if let Some(line) = label.leader {
            self.push(format!(r#"<path class="leader" d="{line}" stroke="{colour}"/>"#));
        }
        let mut style = format!(r#" class="label" text-anchor="{anchor}" pointer-events="none""#);
        if label.is_required {
            style += r#" font-weight="bold""#;
        }
        if !inside {
            style +=
                r#" stroke="white" stroke-opacity="0.8" stroke-width="2.5" paint-order="stroke""#;
        }
        for (row, line) in label.text.lines().enumerate() {
            self.text(
                line,
                at + Point::new(0.0, row as f64 * LEADING * size),
                size,
                colour,
                &style,
            );
        }
    }

    /// Writes `text` on the baseline through `at`. Each of `attributes` follows a space.
    pub(super) fn text(&mut self, text: &str, at: Point, size: f64, fill: &str, attributes: &str) {
        self.push(format!(
            r#"<text x="{:.1}" y="{:.1}" font-size="{size}" fill="{fill}"{attributes}>{}</text>"#,
            at.x,
            at.y,
            escaped(text)
        ));
    }
}

impl fmt::Display for Canvas {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

fn outline_width(radius: f64) -> f64 {
    (0.13 * radius).clamp(1.1, 1.7)
}

fn diamond(at: Point, reach: f64) -> String {
    let (across, down) = (Point::new(reach, 0.0), Point::new(0.0, reach));
    format!("M{} {} {} {}Z", at - down, at + across, at + down, at - across)
}

/// A `title` element, or nothing for an empty text.
struct Tooltip<'a>(&'a str);

impl fmt::Display for Tooltip<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.0.is_empty() { Ok(()) } else { write!(f, "<title>{}</title>", escaped(self.0)) }
    }
}
