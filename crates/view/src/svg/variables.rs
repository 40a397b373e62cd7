//! Any protocol's configuration: its registers, who is enabled, and who names whom.

use selfstab_graph::{LinkId, NodeId};

use super::canvas::Canvas;
use super::legend::Key;
use super::{Figure, network};
use crate::Picture;
use crate::geometry::{Point, Rect};
use crate::names::Names;
use crate::palette::{INK, MUTED, PAPER};
use crate::roles::{LinkRole, NodeRole, Roles};
use crate::scene::{self, Scene, link_end};
use crate::text::{self, counted, grouped};
use crate::variables::{NamedValues, Snapshot, Table, Variable, value_text};

/// The most bars in the picture of a network that is too large to draw.
const MAX_BARS: usize = 24;

/// The font size of the values on a link.
const LINK_TEXT_SIZE: f64 = 11.5;

pub(super) fn draw(picture: &Picture, roles: &Roles, snapshot: &Snapshot) -> Figure {
    let (network, names, table) = (picture.network, &roles.names, snapshot.table());
    let values = snapshot.values();
    if !scene::can_draw(network) {
        return histogram(names, &values, &table);
    }
    let caption = |register| table.caption(names, register);
    let captions: Vec<_> = values.iter().map(caption).collect();
    let scene = Scene::new(picture, roles, &captions, network::LIMIT);
    let mut canvas = Canvas::default();
    network::draw_links(&mut canvas, network, roles, &scene);

    let name = |node| names.full(node);
    let registers = || network.nodes().zip(&values);
    for node in network.nodes().filter(|node| snapshot.enabled[node.index()]) {
        canvas.glow(scene.points[node.index()], scene.radius, &name(node));
    }
    for (lane, (variable, colour)) in table.pointers().enumerate() {
        for (node, register) in registers() {
            let target = variable.target(register);
            let port = network.neighbours(node).iter().position(|&far| Some(far) == target);
            if let (Some(target), Some(port)) = (target, port) {
                let tooltip = format!("{}: {} = {}", name(node), variable.name, name(target));
                let path = scene.arrow(network, node, port, lane);
                canvas.arrow(&path, colour, scene.weight(), &tooltip);
            }
        }
    }
    for (node, register) in registers() {
        let at = scene.points[node.index()];
        if roles.is_root[node.index()] {
            canvas.ring(at, scene.radius, NodeRole::Plain);
        }
        let each =
            register.iter().map(|(name, v)| format!("{name} = {}", value_text(v, names, 200)));
        let tooltip = format!("{}: {}", name(node), each.collect::<Vec<_>>().join(", "));
        canvas.filled_node(
            at,
            scene.radius,
            table.fill(register).as_deref().unwrap_or(PAPER),
            &tooltip,
        );
    }
    let mut has_room = |link| write_on_link(&mut canvas, names, &scene, &table, &values, link);
    let crowded = network.links().filter(|&link| !has_room(link)).count();
    let labels = scene.labels.iter().chain(&scene.captions).flatten();
    labels.for_each(|label| canvas.label(label, NodeRole::Plain));

    let mut keys = table.colouring().map_or(Vec::new(), |variable| value_keys(names, variable));
    keys.extend(
        table
            .pointers()
            .map(|(variable, colour)| Key::Arrow(text::shortened(&variable.name, 24), colour)),
    );
    keys.extend(snapshot.enabled.contains(&true).then_some(Key::Enabled));
    keys.extend((!picture.roots.is_empty()).then_some(Key::Root));
    keys.extend((!picture.down.is_empty()).then_some(Key::Link(LinkRole::Down)));
    let mut notes = [scene.notes(), table.notes()].concat();
    if crowded > 0 {
        notes.push(format!("No room for the values on {}.", counted(crowded, "link")));
    }
    Figure { canvas, bounds: scene.bounds, keys, notes }
}

/// Writes each end's variables for `link` at that end, and its inputs in the middle. Returns
/// false, and writes nothing, if the link is too short for them.
fn write_on_link(
    canvas: &mut Canvas,
    names: &Names,
    scene: &Scene,
    table: &Table,
    values: &[NamedValues],
    link: LinkId,
) -> bool {
    let (network, curve) = (names.network, scene.curves[link.index()]);
    let [a, b] = network.ends(link);
    let port =
        |near: NodeId, far: NodeId| network.neighbours(near).iter().position(|&it| it == far);
    let (Some(port_a), Some(port_b)) = (port(a, b), port(b, a)) else { return true };
    // Parallel links count once.
    if network.links_at(a)[port_a] != link {
        return true;
    }
    let on_link =
        |near: NodeId, far, inputs| table.link_text(names, &values[near.index()], far, inputs);
    let width = |text: &str| text::width(text, LINK_TEXT_SIZE);
    let at_end = |near, far, port| {
        let text = on_link(near, far, false);
        (link_end(network, scene, near, port, width(&text)), text, "link-variable", INK)
    };
    let middle = (curve.at(0.5), on_link(a, b, true), "link-input", MUTED);
    let mut texts = vec![at_end(a, b, port_a), middle, at_end(b, a, port_b)];
    texts.retain(|(_, text, ..)| !text.is_empty());
    let needed: f64 = texts.iter().map(|(_, text, ..)| width(text) + 6.0).sum();
    if !texts.is_empty() && needed + 2.0 * scene.radius > curve.chord().length() {
        return false;
    }
    for (at, text, class, colour) in texts {
        let style = format!(
            r#" class="{class}" text-anchor="middle" stroke="{PAPER}" stroke-width="6" paint-order="stroke""#
        );
        canvas.text(&text, at + Point::new(0.0, 4.0), LINK_TEXT_SIZE, colour, &style);
    }
    true
}

fn value_keys(names: &Names, variable: &Variable) -> Vec<Key> {
    let key = |rank| Key::Value(variable.line(names, rank), variable.colour(rank));
    variable.legend_ranks().into_iter().map(key).collect()
}

/// A bar for each value of the colouring variable, as long as the number of nodes that hold it.
fn histogram(names: &Names, registers: &[NamedValues], table: &Table) -> Figure {
    let too_large = "Too large to draw node by node";
    let Some(variable) = table.colouring() else {
        return Figure { notes: vec![format!("{too_large}.")], ..Figure::default() };
    };
    let values = variable.values.len();
    let per_bar = values.div_ceil(MAX_BARS);
    let mut counts = vec![0; values.div_ceil(per_bar)];
    let ranks = registers.iter().filter_map(|register| variable.rank(register));
    ranks.for_each(|rank| counts[rank / per_bar] += 1);
    let largest = counts.iter().copied().max().unwrap_or(1);

    let mut canvas = Canvas::default();
    for (bar, &count) in counts.iter().enumerate() {
        let (first, last) = (bar * per_bar, ((bar + 1) * per_bar).min(values) - 1);
        let mut words = variable.line(names, first);
        if last > first {
            words += &format!(" to {}", value_text(&variable.values[last], names, 16));
        }
        let (y, length) = (bar as f64 * 22.0, 420.0 * count as f64 / largest as f64);
        canvas.text(&words, Point::new(-8.0, y + 13.0), 12.5, INK, r#" text-anchor="end""#);
        canvas.bar(Point::new(0.0, y), Point::new(length, 17.0), &variable.colour(first));
        canvas.text(&grouped(count), Point::new(length + 8.0, y + 13.0), 12.5, INK, "");
    }
    let bounds =
        Rect::around([Point::new(-260.0, 0.0), Point::new(500.0, counts.len() as f64 * 22.0)]);
    let nodes = counted(registers.len(), "node");
    let notes = vec![format!("{too_large}: this is how many of its {nodes} hold each value.")];
    Figure { canvas, bounds, keys: Vec::new(), notes }
}
