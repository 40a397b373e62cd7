//! A large network drawn as the tree of its bridge-connected components, in rings.

use std::f64::consts::TAU;

use selfstab_graph::Answers;

use super::Figure;
use super::canvas::Canvas;
use super::folding::{self, Branch, Content};
use super::legend::Key;
use crate::geometry::{Curve, Point, Rect};
use crate::palette::{PAPER, TINTS};
use crate::roles::{LinkRole, NodeRole, Roles};
use crate::scene::labels::{self, Disc, Label};
use crate::text::{self, counted, grouped};
use crate::{Picture, layout, scene};

/// The least room between two discs, side by side and from ring to ring.
const BESIDE: f64 = 18.0;
const BEYOND: f64 = 40.0;

/// A branch's own disc, in its place.
struct Placed<'a> {
    branch: &'a Branch,
    disc: Disc,
    /// The centre of its parent's disc.
    parent: Option<Point>,
}

pub(super) fn draw(picture: &Picture, answers: &Answers, roles: &Roles) -> Figure {
    let network = picture.network;
    let trees = folding::fold(network, answers, roles);
    let placed = arrange(&trees, network.node_count());
    let curves: Vec<Curve> = placed.iter().filter_map(Placed::curve).collect();

    let (mut canvas, mut on_top) = (Canvas::default(), Canvas::default());
    let mut keys = vec![Key::Link(LinkRole::Bridge), Key::Component];
    let (mut names, mut labels) = (Vec::new(), Vec::new());
    for (rank, place @ Placed { branch, disc, .. }) in placed.iter().enumerate() {
        let size = counted(branch.nodes, "node");
        let mut count = grouped(branch.nodes);
        let mut link_tooltip = String::new();
        match branch.content {
            Content::Component { index, bridge } => {
                let members = &answers.bridge_components[index];
                if members.iter().any(|node| roles.is_root[node.index()]) {
                    on_top.ring(disc.centre, disc.radius, NodeRole::Plain);
                    keys.push(Key::Root);
                }
                let name = members.first().map(|&node| text::full_name(network, node));
                let tooltip = format!("{size}, with {}", name.unwrap_or_default());
                let fill = if branch.nodes > 1 { TINTS[0] } else { PAPER };
                on_top.component(disc.centre, disc.radius, Some(fill), &tooltip);
                if let Some(ends) = bridge.map(|bridge| network.ends(bridge)) {
                    link_tooltip = ends.map(|end| text::full_name(network, end)).join(" – ");
                }
                if let [only] = members[..] {
                    names.push((rank, text::display_name(network, only, 18)));
                    count.clear();
                }
            }
            Content::Folded { components } => {
                let tooltip = format!("{size} in {}", counted(components, "component"));
                on_top.component(disc.centre, disc.radius, None, &tooltip);
                keys.push(Key::Folded);
            }
        }
        place.curve().inspect(|&curve| canvas.link(curve, LinkRole::Bridge, 0.4, &link_tooltip));
        let size = (0.36 * disc.radius).clamp(10.5, 26.0).round();
        labels.push((!count.is_empty()).then(|| Label::inside(count, disc.centre, size)));
    }
    canvas.group("components", Point::default(), &on_top);

    let discs: Vec<Disc> = placed.iter().map(|place| place.disc).collect();
    let names = names.iter().map(|(rank, name)| (*rank, name.as_str()));
    labels.extend(labels::place(names, &discs, &curves, 10.0));
    labels.iter().flatten().for_each(|label| canvas.label(label, NodeRole::Plain));

    keys.sort_unstable();
    keys.dedup();
    let note =
        "Too large to draw node by node: this is the tree of its bridge-connected components.";
    let bounds = scene::bounds(&discs, &curves, &labels).grown(8.0);
    Figure { canvas, bounds, keys, notes: vec![note.to_owned()] }
}

impl Placed<'_> {
    fn curve(&self) -> Option<Curve> {
        Some(Curve::straight(self.parent?, self.disc.centre))
    }
}

/// Every disc of every tree, for a network of `total` nodes.
fn arrange(trees: &[Branch], total: usize) -> Vec<Placed<'_>> {
    let mut trees: Vec<Vec<Placed>> = trees.iter().map(|tree| in_rings(tree, total)).collect();
    let frame = |tree: &Vec<Placed>| {
        let discs: Vec<Disc> = tree.iter().map(|place| place.disc).collect();
        scene::bounds(&discs, &[], &[]).grown(BEYOND)
    };
    let shifts = layout::shelve(&trees.iter().map(frame).collect::<Vec<Rect>>());
    for (tree, shift) in trees.iter_mut().zip(shifts) {
        for place in tree {
            place.disc.centre += shift;
            place.parent = place.parent.map(|parent| parent + shift);
        }
    }
    trees.into_iter().flatten().collect()
}

/// Gives each branch a wedge in proportion to its breadth, and puts each disc as near the middle
/// as its wedge and its parent allow.
fn in_rings(top: &Branch, total: usize) -> Vec<Placed<'_>> {
    let middle = Disc { centre: Point::default(), radius: radius(top, total) };
    let mut placed = vec![Placed { branch: top, disc: middle, parent: None }];
    let turn = breadth_below(top, total);
    let mut wedges = vec![(top, middle, 0.0, TAU)];
    while let Some((branch, parent, mut from, span)) = wedges.pop() {
        let sum = breadth_below(branch, total);
        for child in &branch.children {
            let (radius, span) = (radius(child, total), span * breadth(child, total) / sum);
            let clear_of_parent = parent.centre.length() + parent.radius + BEYOND + radius;
            let clear_of_siblings = (radius + BESIDE / 2.0) / (span.min(TAU / 2.0) / 2.0).sin();
            let distance = clear_of_parent.max(clear_of_siblings).max(0.75 * turn / TAU);
            let disc = Disc { centre: Point::towards(from + span / 2.0) * distance, radius };
            placed.push(Placed { branch: child, disc, parent: Some(parent.centre) });
            // A wide wedge is narrowed, or links would cut back across the middle.
            let narrowed = span.min(TAU / 4.0);
            wedges.push((child, disc, from + (span - narrowed) / 2.0, narrowed));
            from += span;
        }
    }
    placed
}

/// Area follows the number of nodes, above the least that holds the number.
fn radius(branch: &Branch, total: usize) -> f64 {
    let least = match branch.nodes {
        1 => 4.5,
        nodes => 6.0 + text::width(&grouped(nodes), 10.5) / 2.0,
    };
    least.max(110.0 * (branch.nodes as f64 / total as f64).sqrt())
}

/// The room that a branch needs along a ring.
fn breadth(branch: &Branch, total: usize) -> f64 {
    (2.0 * radius(branch, total) + BESIDE).max(breadth_below(branch, total))
}

fn breadth_below(branch: &Branch, total: usize) -> f64 {
    branch.children.iter().map(|child| breadth(child, total)).sum()
}
