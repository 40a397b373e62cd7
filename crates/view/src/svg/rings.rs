//! Where the discs of the tree of components go: in rings around the largest, with no crossing.

use std::f64::consts::TAU;

use super::folding::Branch;
use crate::geometry::{Curve, Point, Rect};
use crate::scene::labels::Disc;
use crate::text::{self, grouped};
use crate::{layout, scene};

/// The least room between two discs, side by side and from ring to ring.
const SIBLING_GAP: f64 = 18.0;
const RING_GAP: f64 = 40.0;

/// The widest wedge that a branch fans out in.
const MAX_WEDGE: f64 = TAU * 0.3;

/// A branch's own disc, in its place.
pub(super) struct Placed<'a> {
    pub(super) branch: &'a Branch,
    pub(super) disc: Disc,
    /// The centre of its parent's disc.
    parent: Option<Point>,
}

impl Placed<'_> {
    pub(super) fn curve(&self) -> Option<Curve> {
        Some(Curve::straight(self.parent?, self.disc.centre))
    }
}

/// Every disc of every tree, for a network of `total` nodes.
pub(super) fn arrange(trees: &[Branch], total: usize) -> Vec<Placed<'_>> {
    let mut trees: Vec<Vec<Placed>> = trees.iter().map(|tree| in_rings(tree, total)).collect();
    let frame = |tree: &Vec<Placed>| {
        let discs: Vec<Disc> = tree.iter().map(|place| place.disc).collect();
        scene::bounds(&discs, &[], &[]).grown(RING_GAP)
    };
    let shifts = layout::pack_in_rows(&trees.iter().map(frame).collect::<Vec<Rect>>());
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
        let share = |child| span * breadth(child, total) / sum;
        let nearest = |child| {
            let (radius, share) = (radius(child, total), share(child));
            let clear_of_parent = parent.centre.length() + parent.radius + RING_GAP + radius;
            let clear_of_siblings =
                (radius + SIBLING_GAP / 2.0) / (share.min(TAU / 2.0) / 2.0).sin();
            // No link leans back towards the middle.
            let outward = parent.centre.length() / ((span - share) / 2.0).cos();
            clear_of_parent.max(clear_of_siblings).max(outward).max(0.75 * turn / TAU)
        };
        // Links from the middle keep to their wedges. Others cross their siblings' wedges, which
        // are empty only up to a common ring.
        let farthest = branch.children.iter().map(nearest).fold(0.0, f64::max);
        for child in &branch.children {
            let distance = if std::ptr::eq(branch, top) { nearest(child) } else { farthest };
            let (radius, share) = (radius(child, total), share(child));
            let disc = Disc { centre: Point::towards(from + share / 2.0) * distance, radius };
            placed.push(Placed { branch: child, disc, parent: Some(parent.centre) });
            let narrowed = share.min(MAX_WEDGE);
            wedges.push((child, disc, from + (share - narrowed) / 2.0, narrowed));
            from += share;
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
    (2.0 * radius(branch, total) + SIBLING_GAP).max(breadth_below(branch, total))
}

fn breadth_below(branch: &Branch, total: usize) -> f64 {
    branch.children.iter().map(|child| breadth(child, total)).sum()
}
