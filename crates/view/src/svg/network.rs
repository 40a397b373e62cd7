//! A network drawn node by node.

use super::Figure;
use super::canvas::Canvas;
use super::legend::Key;
use crate::geometry::Point;
use crate::roles::{LinkRole, NodeRole, Roles};
use crate::scene::Scene;
use crate::{Picture, text};

/// The largest drawing, in pixels.
const LIMIT: Point = Point::new(1700.0, 1000.0);

pub(super) fn draw(picture: &Picture, roles: &Roles) -> Figure {
    let network = picture.network;
    let scene = Scene::new(picture, roles, LIMIT);
    let mut canvas = Canvas::default();
    let tints = scene.tints(network, roles);
    tints.iter().for_each(|tint| canvas.tint(tint));

    let weight = (0.45 + scene.radius / 20.0).min(1.0);
    let mut links: Vec<_> = network.links().collect();
    links.sort_by_key(|link| roles.links[link.index()]);
    for link in links {
        let tooltip = network.ends(link).map(|end| text::full_name(network, end)).join(" – ");
        canvas.link(scene.curves[link.index()], roles.links[link.index()], weight, &tooltip);
    }
    for node in network.nodes() {
        let (at, role) = (scene.points[node.index()], roles.nodes[node.index()]);
        if roles.is_root[node.index()] {
            canvas.ring(at, scene.radius, role);
        }
        canvas.node(at, scene.radius, role, &text::full_name(network, node));
    }
    for (label, &role) in scene.labels.iter().zip(&roles.nodes) {
        label.iter().for_each(|label| canvas.label(label, role));
    }

    let link = |role| (Key::Link(role), roles.links.contains(&role));
    let node = |role| (Key::Node(role), roles.nodes.contains(&role));
    let keys = [
        link(LinkRole::Bridge),
        node(NodeRole::Articulation),
        (Key::Tint, !tints.is_empty()),
        link(LinkRole::Tree),
        link(LinkRole::NonTree),
        link(LinkRole::Unknown),
        (Key::Root, !picture.roots.is_empty()),
        link(LinkRole::Down),
        node(NodeRole::Unreachable),
    ];
    let keys = keys.into_iter().filter_map(|(key, used)| used.then_some(key)).collect();
    Figure { canvas, bounds: scene.bounds, keys, notes: scene.notes }
}
