//! The network as every page draws it, as JSON. `assets/data.js` describes it, as `Figure`.

use selfstab_graph::NodeId;
use serde_json::{Value, json};

use crate::Picture;
use crate::geometry::Point;
use crate::roles::Roles;
use crate::scene::Scene;

/// The largest drawing, in pixels. The page scales it to the window.
const LIMIT: Point = Point::new(1250.0, 720.0);

/// The scene with room for these `captions`, and the figure that shows it.
pub(super) fn lay_out(picture: &Picture, captions: &[String]) -> (Scene, Value) {
    let (network, roles) = (picture.network, Roles::of(picture));
    let scene = Scene::new(picture, &roles, captions, LIMIT);
    let node = |node: NodeId| {
        let ports = network.links_at(node).iter().zip(network.back_ports(node));
        json!({
            "name": roles.names.full(node),
            "at": scene.points[node.index()],
            "root": roles.is_root[node.index()],
            "label": scene.labels[node.index()],
            "ports": ports.map(|(link, back)| [link.0, *back]).collect::<Vec<_>>(),
        })
    };
    let links = network.links().zip(&scene.curves).map(|(link, curve)| {
        let ends = network.ends(link).map(|end| end.0);
        json!({ "ends": ends, "line": curve.to_string(), "middle": curve.at(0.5) })
    });
    let figure = json!({
        "bounds": scene.bounds,
        "radius": scene.radius,
        // Nothing is said of missing labels: the page adds them once the view is close enough.
        "notes": Vec::from_iter(scene.scale_note()),
        "nodes": network.nodes().map(node).collect::<Vec<_>>(),
        "links": links.collect::<Vec<_>>(),
    });
    (scene, figure)
}
