//! The geometry of a drawn network, which the SVG picture and the replay page share.

pub(crate) mod labels;
mod routes;
mod tints;

use std::cmp::Reverse;

use selfstab_graph::{Network, NodeId};

use self::labels::{Disc, Label};
pub(crate) use self::tints::Tint;
use crate::geometry::{Curve, Point, Rect};
use crate::layout::{self, Fitted, PREFERRED_SPACING};
use crate::roles::{NodeRole, Roles};
use crate::{Picture, text};

/// The most nodes that are drawn one by one.
pub(crate) const MAX_NODES: usize = 1_200;
/// The most links that are drawn one by one.
pub(crate) const MAX_LINKS: usize = 6_000;

/// How far the ring around a root stands off.
pub(crate) const RING: f64 = 4.0;
/// The reach of a diamond's corners, over the radius of a disc that looks as large.
pub(crate) const DIAMOND: f64 = 1.36;

/// Replaces [`PREFERRED_SPACING`] where nodes have captions.
const CAPTIONED_SPACING: f64 = 116.0;

/// Longer names are cut to this many characters.
const LABEL_LIMIT: usize = 24;

/// How far the glow stands off from a node of `radius`.
pub(crate) fn glow(radius: f64) -> f64 {
    (0.5 * radius).clamp(3.0, 8.5)
}

pub(crate) fn can_draw(network: &Network) -> bool {
    network.node_count() <= MAX_NODES && network.link_count() <= MAX_LINKS
}

pub(crate) struct Scene {
    pub(crate) bounds: Rect,
    pub(crate) radius: f64,
    pub(crate) points: Vec<Point>,
    pub(crate) curves: Vec<Curve>,
    /// How far a tint reaches beyond the centre of a node.
    halo: f64,
    /// Each node's label, if there was room for it.
    pub(crate) labels: Vec<Option<Label>>,
    /// Each node's caption, likewise. It is empty in a scene without captions.
    pub(crate) captions: Vec<Option<Label>>,
    /// Whether nodes with a position of their own were moved apart.
    is_distorted: bool,
}

impl Scene {
    /// Lays out a network that passes [`can_draw`], within about `limit` pixels. If there are
    /// `captions`, one for each node, the nodes also have room to glow.
    pub(crate) fn new(picture: &Picture, roles: &Roles, captions: &[String], limit: Point) -> Self {
        let network = picture.network;
        let captioned = !captions.is_empty();
        let preferred = if captioned { CAPTIONED_SPACING } else { PREFERRED_SPACING };
        let Fitted { points, spacing, warped } =
            layout::fit(layout::place(network, picture.seed), limit, preferred);
        let names: Vec<String> =
            network.nodes().map(|node| roles.names.within(node, LABEL_LIMIT)).collect();

        let large_radius =
            if captioned { (0.22 * spacing).min(17.0) } else { (0.33 * spacing).min(14.0) };
        let size_inside = labels::size_inside(&names, large_radius);
        let radius =
            if size_inside.is_some() { large_radius } else { (0.22 * spacing).clamp(2.5, 7.5) };
        let curves = routes::route(network, &points, radius);
        let halo = (0.34 * spacing).clamp(radius + 3.0, radius + 11.0);

        let is_cut = |node: usize| roles.nodes[node] == NodeRole::Articulation;
        let disc = |node: usize| {
            let reach = if is_cut(node) { radius * DIAMOND } else { radius };
            let ring = if roles.is_root[node] { RING } else { 0.0 };
            let around = if captioned { ring.max(glow(radius)) } else { ring };
            Disc { centre: points[node], radius: reach + around }
        };
        let discs: Vec<Disc> = (0..points.len()).map(disc).collect();
        let labels = if let Some(size) = size_inside {
            let inside = |(name, &point)| Some(Label::inside(name, point, size));
            names.into_iter().zip(&points).map(inside).collect()
        } else {
            let required =
                if picture.analysis.is_some() { roles.worst_nodes() } else { Vec::new() };
            let order = label_order(picture, roles, &required);
            let wanted = Vec::from_iter(order.iter().map(|it| (it.index(), &*names[it.index()])));
            let size = if spacing > 30.0 { 12.0 } else { 11.0 };
            labels::place(&wanted, required.len(), &discs, &curves, &[], size)
        };
        // Among crowded nodes, a caption could be taken for another node's.
        let wanted = captions.iter().map(String::as_str).enumerate().filter(|_| spacing > 36.0);
        let size = if spacing > 90.0 { 14.0 } else { 11.0 };
        let captions = if captioned {
            labels::place(&Vec::from_iter(wanted), 0, &discs, &curves, &labels, size)
        } else {
            Vec::new()
        };

        let has_positions = network.nodes().any(|node| network.position(node).is_some());
        let is_distorted = warped && has_positions;
        let written = [labels.as_slice(), &captions].concat();
        let bounds = bounds(&discs, &curves, &written).grown(halo - radius + 2.0);
        Self { bounds, radius, points, curves, halo, labels, captions, is_distorted }
    }

    /// Tells the reader if the nodes are not where the network puts them.
    pub(crate) fn scale_note(&self) -> Option<&'static str> {
        self.is_distorted.then_some("Not to scale: crowded parts are enlarged.")
    }

    /// Every way in which the drawing departs from the network, for the reader.
    pub(crate) fn notes(&self) -> Vec<String> {
        let mut notes = Vec::from_iter(self.scale_note().map(str::to_owned));
        for (placed, noun) in [(&self.labels, "label"), (&self.captions, "register")] {
            let missing = placed.iter().filter(|label| label.is_none()).count();
            if missing > 0 {
                notes.push(format!("No room for {}.", text::counted(missing, noun)));
            }
        }
        notes
    }

    /// What to scale the widths of lines by: 1 where there is plenty of room.
    pub(crate) fn weight(&self) -> f64 {
        (0.45 + self.radius / 20.0).min(1.0)
    }

    /// Path data for an arrow from `node` along the link on `port`. Each `lane` runs beside the
    /// one before it.
    pub(crate) fn arrow(
        &self,
        network: &Network,
        node: NodeId,
        port: usize,
        lane: usize,
    ) -> String {
        let curve = self.curves[network.links_at(node)[port].index()];
        let outward = if node < network.neighbours(node)[port] { curve } else { curve.reversed() };
        outward.arrow(self.radius, 0.6 * self.radius * lane as f64)
    }

    /// The region behind each component of several nodes.
    pub(crate) fn tints(&self, network: &Network, roles: &Roles) -> Vec<Tint> {
        tints::outline(network, roles, &self.points, &self.curves, self.halo)
    }
}

/// The nodes in the order in which their labels get a place: the `required` ones, roots, the ends
/// of suggested links, and then by impact and by degree.
fn label_order(picture: &Picture, roles: &Roles, required: &[NodeId]) -> Vec<NodeId> {
    let mut is_preferred = roles.is_root.clone();
    let suggested_ends = picture.suggested().iter().flat_map(|(ends, _)| ends);
    suggested_ends.for_each(|end| is_preferred[end.index()] = true);
    let mut others = Vec::from_iter(picture.network.nodes().filter(|it| !required.contains(it)));
    others.sort_by_key(|&node| {
        let degree = picture.network.neighbours(node).len();
        Reverse((is_preferred[node.index()], roles.node_loss[node.index()], degree))
    });
    [required, &others].concat()
}

/// The smallest rectangle that holds all of a drawing.
pub(crate) fn bounds(discs: &[Disc], curves: &[Curve], labels: &[Option<Label>]) -> Rect {
    let discs = discs.iter().map(|disc| Rect::around([disc.centre]).grown(disc.radius));
    let curves = curves.iter().map(|curve| Rect::around(curve.samples(40.0)));
    let labels = labels.iter().flatten().map(|label| label.frame);
    discs.chain(curves).chain(labels).reduce(Rect::union).unwrap_or_default()
}

/// The centre of a text of this `width` at `node`'s end of the link on `port`.
pub(crate) fn link_end(
    network: &Network,
    scene: &Scene,
    node: NodeId,
    port: usize,
    width: f64,
) -> Point {
    let curve = scene.curves[network.links_at(node)[port].index()];
    let outward = if node < network.neighbours(node)[port] { curve } else { curve.reversed() };
    let distance = scene.radius + glow(scene.radius) + (width / 2.0).max(7.0);
    outward.at((distance / curve.chord().length().max(1.0)).min(0.33))
}
