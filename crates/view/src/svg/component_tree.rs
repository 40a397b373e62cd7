//! A large network drawn as the tree of its bridge-connected components.

use selfstab_graph::Answers;

use super::canvas::Canvas;
use super::folding::{self, Content};
use super::legend::Key;
use super::{Figure, rings};
use crate::Picture;
use crate::geometry::{Curve, Point};
use crate::palette::TINTS;
use crate::roles::{LinkRole, NodeRole, Roles};
use crate::scene::labels::{self, Disc, Label};
use crate::scene::{self, RING};
use crate::text::{self, counted, grouped};

pub(super) fn draw(picture: &Picture, answers: &Answers, roles: &Roles) -> Figure {
    let network = picture.network;
    let trees = folding::fold(network, answers, roles);
    let placed = rings::arrange(&trees, network.node_count());
    let curves: Vec<Curve> = placed.iter().filter_map(rings::Placed::curve).collect();
    let mut discs: Vec<Disc> = placed.iter().map(|place| place.disc).collect();

    let (mut canvas, mut on_top) = (Canvas::default(), Canvas::default());
    let (mut keys, mut names, mut labels) = (Vec::new(), Vec::new(), Vec::new());
    for (rank, place) in placed.iter().enumerate() {
        let (Disc { centre, radius }, nodes) = (place.disc, place.branch.nodes);
        let size = counted(nodes, "node");
        let link_tooltip = match place.branch.content {
            Content::Component { index, bridge } => {
                let members = &answers.bridge_components[index];
                let first = members[0];
                let role = if nodes == 1 { roles.nodes[first.index()] } else { NodeRole::Plain };
                if members.iter().any(|node| roles.is_root[node.index()]) {
                    on_top.ring(centre, radius, role);
                    discs[rank].radius += RING;
                    keys.push(Key::Root);
                }
                let name = text::full_name(network, first);
                if nodes == 1 {
                    on_top.node(centre, radius, role, &name);
                    names.push((rank, text::display_name(network, first, 18)));
                    keys.push(Key::Node(role));
                } else {
                    let tooltip = format!("{size}, with {name}");
                    on_top.component(centre, radius, Some(TINTS[0]), &tooltip);
                    labels.extend(inscription(place.disc, nodes, "nodes".to_owned()));
                    keys.push(Key::Component);
                }
                let ends = bridge.into_iter().flat_map(|bridge| network.ends(bridge));
                ends.map(|end| text::full_name(network, end)).collect::<Vec<_>>().join(" – ")
            }
            Content::Folded { branches, components } => {
                let within = format!("in {}", counted(components, "component"));
                on_top.component(centre, radius, None, &format!("{size} {within}"));
                labels.extend(inscription(place.disc, nodes, within));
                keys.push(Key::Folded);
                counted(branches, "bridge")
            }
        };
        if let Some(curve) = place.curve() {
            canvas.link(curve, LinkRole::Bridge, 0.4, &link_tooltip);
            keys.push(Key::Link(LinkRole::Bridge));
        }
    }
    canvas.group("components", Point::default(), &on_top);

    let names = names.iter().map(|(rank, name)| (*rank, name.as_str()));
    labels.extend(labels::place(names, &discs, &curves, 10.0));
    labels.iter().flatten().for_each(|label| canvas.label(label, NodeRole::Plain));

    keys.sort_unstable();
    keys.dedup();
    let note =
        "Too large to draw node by node: this is the tree of its bridge-connected components.";
    let mut notes = vec![note.to_owned()];
    if !answers.unreachable.is_empty() {
        notes.push("Unreachable nodes are left out.".to_owned());
    }
    let bounds = scene::bounds(&discs, &curves, &labels).grown(8.0);
    Figure { canvas, bounds, keys, notes }
}

/// The number of `nodes` on a disc, with `words` below it if they fit.
fn inscription(disc: Disc, nodes: usize, words: String) -> [Option<Label>; 2] {
    const SMALL: f64 = 10.5;
    let size = (0.36 * disc.radius).clamp(SMALL, 26.0).round();
    let fits = disc.radius > 30.0 && text::width(&words, SMALL) < 1.8 * disc.radius;
    let below = |drop: f64| disc.centre + Point::new(0.0, drop);
    [
        Some(Label::inside(grouped(nodes), below(if fits { -6.0 } else { 0.0 }), size)),
        fits.then(|| Label::inside(words, below(0.5 * size + 2.0), SMALL)),
    ]
}
