//! A network drawn node by node.

use selfstab_graph::{LinkId, Network, NodeId};

use super::canvas::{BRIDGE, Canvas};
use super::legend::Key;
use super::{Figure, worst};
use crate::Picture;
use crate::geometry::{Curve, Point, Rect};
use crate::roles::{LinkRole, NodeRole, Roles};
use crate::scene::{self, Scene};

/// The largest drawing, in pixels.
pub(super) const LIMIT: Point = Point::new(1700.0, 1000.0);

pub(super) fn draw(picture: &Picture, roles: &Roles) -> Figure {
    let network = picture.network;
    let scene = Scene::new(picture, roles, &[], LIMIT);
    let mut canvas = Canvas::default();
    let tints = scene.tints(network, roles);
    tints.iter().for_each(|tint| canvas.tint(tint));
    draw_links(&mut canvas, network, roles, &scene);
    let at = |node: NodeId| scene.points[node.index()];
    let suggested = picture.suggested().iter().map(|&([a, b], _)| suggested_curve(at(a), at(b)));
    let suggested = Vec::from_iter(suggested);
    for (&curve, (ends, _)) in suggested.iter().zip(picture.suggested()) {
        let name = ends.map(|end| roles.names.full(end)).join(" – ");
        canvas.link(curve, LinkRole::Suggested, scene.weight(), &format!("suggested: {name}"));
    }
    for node in network.nodes() {
        let (at, role) = (scene.points[node.index()], roles.nodes[node.index()]);
        if roles.is_root[node.index()] {
            canvas.ring(at, scene.radius, role);
        }
        let tooltip = roles.tooltip(roles.names.full(node), roles.node_loss[node.index()]);
        canvas.node(at, scene.radius, role, &tooltip);
    }
    for (label, &role) in scene.labels.iter().zip(&roles.nodes) {
        label.iter().for_each(|label| canvas.label(label, role));
    }
    // A badge would hide a short link.
    let mut badge = |curve: Curve, words: String, role| {
        let fits =
            curve.chord().length() > 2.0 * scene.radius + 20.0 + 7.0 * words.chars().count() as f64;
        if fits {
            canvas.badge(curve.at(0.5), &words, role);
        }
        fits
    };
    for (rank, &curve) in (1..).zip(&suggested).take(roles.named) {
        badge(curve, rank.to_string(), LinkRole::Suggested);
    }
    for (rank, (pair, _)) in roles.weak.pairs.iter().take(roles.named).enumerate() {
        for link in pair {
            badge(scene.curves[link.index()], worst::pair_name(rank), LinkRole::Pair);
        }
    }
    let mut badged = false;
    for &(bridge, lost) in roles.weak.bridges.iter().take(roles.named) {
        let words = format!("−{}", roles.figure(lost));
        badged |= badge(scene.curves[bridge.index()], words, LinkRole::Bridge);
    }

    let link = |role| (Key::Link(role), roles.links.contains(&role));
    let node = |role| (Key::Node(role), roles.nodes.contains(&role));
    let keys = [
        link(LinkRole::Bridge),
        (Key::loss(roles), badged),
        node(NodeRole::Articulation),
        link(LinkRole::Pair),
        (Key::Link(LinkRole::Suggested), !suggested.is_empty()),
        (Key::Tint, !tints.is_empty()),
        link(LinkRole::Tree),
        link(LinkRole::NonTree),
        link(LinkRole::Unknown),
        link(LinkRole::Plain),
        (Key::Root, !picture.roots.is_empty()),
        link(LinkRole::Down),
        node(NodeRole::Unreachable),
    ];
    let keys = keys.into_iter().filter_map(|(key, used)| used.then_some(key)).collect();
    let bounds = suggested.iter().map(|&curve| scene::bounds(&[], &[curve], &[]));
    Figure { canvas, bounds: bounds.fold(scene.bounds, Rect::union), keys, notes: scene.notes() }
}

/// A slight bend tells a suggested link from one that runs the same way.
pub(super) fn suggested_curve(from: Point, to: Point) -> Curve {
    Curve { from, to, bend: (0.08 * (to - from).length()).max(4.0) }
}

pub(super) fn draw_links(canvas: &mut Canvas, network: &Network, roles: &Roles, scene: &Scene) {
    let mut links: Vec<_> = network.links().collect();
    links.sort_by_key(|link| roles.links[link.index()]);
    for link in links {
        draw_link(canvas, network, roles, link, scene.curves[link.index()], scene.weight());
    }
}

/// The more the loss of a bridge cuts off, the wider it is drawn.
pub(super) fn draw_link(
    canvas: &mut Canvas,
    network: &Network,
    roles: &Roles,
    link: LinkId,
    curve: Curve,
    weight: f64,
) {
    let (role, lost) = (roles.links[link.index()], roles.link_loss[link.index()]);
    let name = network.ends(link).map(|end| roles.names.full(end)).join(" – ");
    let emphasis = if role == LinkRole::Bridge { roles.bridge_width(lost) / BRIDGE } else { 1.0 };
    canvas.link(curve, role, weight * emphasis, &roles.tooltip(name, lost));
}
