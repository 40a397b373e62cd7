//! The key under a picture, drawn with the picture's own marks.

use super::canvas::Canvas;
use crate::geometry::{Curve, Point};
use crate::palette::{INK, PAPER, TINTS};
use crate::roles::{LinkRole, NodeRole, Roles};
use crate::scene::Tint;
use crate::text;

const ROW: f64 = 26.0;
const SIZE: f64 = 12.5;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Key {
    Link(LinkRole),
    /// What the badge on a bridge means.
    Loss(String),
    Bundle,
    Node(NodeRole),
    Tint,
    Component,
    Folded,
    /// A value of a variable, in words, and its colour.
    Value(String, String),
    /// The name of a variable that names a neighbour, and its colour.
    Arrow(String, &'static str),
    Enabled,
    Root,
}

impl Key {
    pub(super) fn loss(roles: &Roles) -> Self {
        Self::Loss(format!("{} that its loss cuts off", text::shortened(roles.weak.unit(), 30)))
    }

    fn meaning(&self) -> &str {
        match self {
            Self::Link(LinkRole::Unknown | LinkRole::Plain) => "link",
            Self::Link(LinkRole::Suggested) => "suggested link",
            Self::Link(LinkRole::Pair) => "link of a worst cut pair",
            Self::Link(LinkRole::NonTree) => "non-tree link",
            Self::Link(LinkRole::Down) => "link down",
            Self::Link(LinkRole::Tree) => "tree link",
            Self::Link(LinkRole::Bridge) => "bridge",
            Self::Node(NodeRole::Plain) => "node",
            Self::Node(NodeRole::Articulation) => "articulation point",
            Self::Node(NodeRole::Unreachable) => "unreachable",
            Self::Bundle => "several bridges, each to a branch of its own",
            Self::Loss(words) | Self::Value(words, _) | Self::Arrow(words, _) => words,
            Self::Enabled => "enabled",
            Self::Root => "root",
            Self::Tint => "bridge-connected component",
            Self::Component => "component, with its number of nodes",
            Self::Folded => "smaller branches, folded, with their number of nodes",
        }
    }

    fn width(&self) -> f64 {
        let long = matches!(self, Self::Link(_) | Self::Bundle | Self::Arrow(..) | Self::Tint);
        if long { 28.0 } else { 18.0 }
    }

    fn draw(&self, canvas: &mut Canvas, left: Point) {
        let across = |x: f64| left + Point::new(x, 0.0);
        let centre = across(self.width() / 2.0);
        let line = Curve::straight(left, across(28.0));
        match *self {
            Self::Link(role) => canvas.link(line, role, 1.0, ""),
            Self::Loss(_) => canvas.badge(centre, "−3", LinkRole::Bridge),
            Self::Bundle => canvas.bundle(line, 3, 12.0, ""),
            Self::Value(_, ref colour) => canvas.filled_node(centre, 7.5, colour, ""),
            Self::Arrow(_, colour) => {
                canvas.arrow(&Curve::straight(left, across(60.0)).arrow(0.0, 0.0), colour, 0.8, "");
            }
            Self::Enabled => {
                canvas.glow(centre, 6.0, "");
                canvas.filled_node(centre, 5.0, PAPER, "");
            }
            Self::Node(role) => canvas.node(centre, 6.5, role, ""),
            Self::Root => {
                canvas.ring(centre, 4.5, NodeRole::Plain);
                canvas.node(centre, 4.5, NodeRole::Plain, "");
            }
            Self::Tint => {
                let links = Curve::straight(across(8.0), across(20.0)).to_string();
                canvas.tint(&Tint { colour: TINTS[0], links, width: 16.0, cycles: String::new() });
            }
            Self::Component => canvas.component(centre, 8.0, Some(TINTS[0]), ""),
            Self::Folded => canvas.component(centre, 8.0, None, ""),
        }
    }
}

/// The `keys` in rows no wider than `width`, and the height that they take.
pub(super) fn draw(keys: &[Key], width: f64) -> (Canvas, f64) {
    let mut canvas = Canvas::default();
    let mut at = Point::new(0.0, ROW / 2.0);
    for key in keys {
        let needed = key.width() + 8.0 + text::width(key.meaning(), SIZE);
        if at.x + needed > width {
            at = Point::new(0.0, at.y + ROW);
        }
        key.draw(&mut canvas, at);
        canvas.text(key.meaning(), at + Point::new(key.width() + 8.0, 4.3), SIZE, INK, "");
        at.x += needed + 22.0;
    }
    (canvas, if keys.is_empty() { 0.0 } else { at.y + ROW / 2.0 })
}
