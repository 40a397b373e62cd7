//! Draws the network: links, nodes, and then as many labels and arrows as there is room for.

use std::collections::HashSet;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::{Color, Style};
use ratatui::text::Span;
use ratatui::widgets::Widget;
use ratatui::widgets::canvas::{Canvas, Points};
use selfstab_graph::{LinkId, NodeId};

use super::placement::{Placement, offset};
use super::sample::{Item, LinkRole, NodeValues};
use super::state::State;
use super::symbols::{self, SELECTED, Symbol};
use crate::print::shortened;
use crate::protocols::subject::Value;

const MAX_NAME_WIDTH: usize = 13;
const MAX_VALUE_WIDTH: usize = 7;

/// Labels hide links, so together they may cover only this share of the map.
const MAX_LABEL_SHARE: f64 = 0.3;

pub(super) fn draw(state: &State, placement: &Placement, buffer: &mut Buffer) {
    let network = state.run.network;
    // A tree's registers hold paths, which are too long for a label.
    let values = match state.sample.answers {
        Some(_) => Vec::new(),
        None => network.nodes().map(&state.sample.values).collect(),
    };
    let mut map = Map { state, placement, buffer, values, reserved: HashSet::new() };
    map.draw_links();
    network.nodes().for_each(|node| map.draw_node(node));
    map.draw_labels();
    map.draw_pointers();
}

/// Whether it is the value of a variable that holds a neighbour, or none.
pub(super) fn is_pointer(value: &Value) -> bool {
    matches!(value, Value::Node(_) | Value::Nothing)
}

/// The variable that the labels show, as its index and name. Pointers are drawn as arrows instead.
pub(super) fn labelled_variable(state: &State) -> Option<(usize, String)> {
    let NodeValues { fields, .. } = (state.sample.values)(NodeId(0));
    let shown = fields.into_iter().enumerate().filter(|(_, (_, value))| !is_pointer(value));
    let shown = Vec::from_iter(shown.map(|(index, (name, _))| (index, name)));
    let chosen = state.variable.checked_rem(shown.len())?;
    state.sample.answers.is_none().then(|| shown[chosen].clone())
}

struct Map<'a, 'r> {
    state: &'a State<'r>,
    placement: &'a Placement,
    buffer: &'a mut Buffer,
    /// For each node, or empty if the labels show no values.
    values: Vec<NodeValues>,
    /// The cells that no label may cover.
    reserved: HashSet<Position>,
}

impl Map<'_, '_> {
    /// The neighbours that the variables of `node` point to.
    fn targets(&self, node: NodeId) -> Vec<NodeId> {
        let neighbours = self.state.run.network.neighbours(node);
        let fields = self.values.get(node.index()).into_iter().flat_map(|values| &values.fields);
        let target = |(_, value): &(String, Value)| match *value {
            Value::Node(far) => Some(NodeId(far)).filter(|far| neighbours.contains(far)),
            _ => None,
        };
        fields.filter_map(target).collect()
    }

    /// A link that a variable points along is drawn as a tree link.
    fn role(&self, link: LinkId) -> LinkRole {
        let network = self.state.run.network;
        let [a, b] = network.ends(link);
        match self.state.sample.link_role(network, link) {
            LinkRole::Plain if self.targets(a).contains(&b) || self.targets(b).contains(&a) => {
                LinkRole::Tree
            }
            role => role,
        }
    }

    /// Slanted links are drawn in Braille dots, and the others in line characters.
    fn draw_links(&mut self) {
        let (network, area) = (self.state.run.network, self.placement.area);
        let mut links = Vec::from_iter(network.links().map(|link| (self.role(link), link)));
        links.sort_unstable();
        let ends = |link| network.ends(link).map(|end| self.placement.node(end));
        let is_selected = |link| self.state.selected == Item::Link(link);
        let colour = |role, link| match role {
            _ if is_selected(link) => Color::Cyan,
            LinkRole::Down => symbols::PLAIN_LINK.colour,
            _ => Symbol::of_link(role).colour,
        };
        let (straight, slanted): (Vec<_>, Vec<_>) =
            links.iter().copied().partition(|&(_, link)| {
                let [a, b] = ends(link);
                a.x == b.x || a.y == b.y
            });

        let canvas = Canvas::default()
            .x_bounds([0.0, 2.0 * f64::from(area.width) - 1.0])
            .y_bounds([0.0, 4.0 * f64::from(area.height) - 1.0]);
        let canvas = canvas.paint(|context| {
            for &(role, link) in &slanted {
                let coords = &dots(role, ends(link), area);
                context.draw(&Points { coords, color: colour(role, link) });
            }
        });
        canvas.render(area, self.buffer);
        for (role, link) in straight {
            let [a, b] = ends(link);
            let glyph = match (role, a.x == b.x) {
                (LinkRole::Down, _) => symbols::PLAIN_LINK.glyph,
                (LinkRole::Tree, true) => "│",
                (LinkRole::Bridge, true) => "║",
                _ => Symbol::of_link(role).glyph,
            };
            let line = Rect::new(a.x, a.y, 1, 1).union(Rect::new(b.x, b.y, 1, 1));
            for cell in line.positions() {
                self.buffer[cell].set_symbol(glyph).set_fg(colour(role, link));
            }
        }
        for (role, link) in links {
            let ([a, b], mut mark) = (ends(link), Symbol::of_link(role).span());
            if role == LinkRole::Bridge && a.x == b.x {
                mark.content = "║".into();
            }
            if is_selected(link) || matches!(role, LinkRole::Down | LinkRole::Bridge) {
                self.put(self.placement.link(link), &mark, is_selected(link));
            }
        }
    }

    fn draw_pointers(&mut self) {
        const ARROWS: [&str; 8] = ["→", "↘", "↓", "↙", "←", "↖", "↑", "↗"];
        // How far along its link an arrow stands: the first of these that is free.
        const SHARES: [f64; 7] = [0.6, 0.5, 0.7, 0.4, 0.8, 0.3, 0.2];
        for node in self.state.run.network.nodes() {
            for far in self.targets(node) {
                let [x, y] = offset(self.placement.node(node), self.placement.node(far));
                let octant = (y.atan2(x) / std::f64::consts::FRAC_PI_4).round().rem_euclid(8.0);
                let cells = SHARES.map(|share| self.placement.between(node, far, share));
                let arrow = Span::styled(ARROWS[octant as usize], symbols::POINTER.colour);
                if let Some(cell) = cells.into_iter().find(|it| !self.reserved.contains(it)) {
                    self.put(cell, &arrow, false);
                }
            }
        }
    }

    fn draw_node(&mut self, node: NodeId) {
        let symbol = Symbol::of_node(&self.state.sample, self.state.run.network, node);
        self.put(
            self.placement.node(node),
            &symbol.span(),
            self.state.selected == Item::Node(node),
        );
    }

    /// The selection, the roots and the articulation points get their labels first.
    fn draw_labels(&mut self) {
        let State { run, sample, selected, .. } = self.state;
        let variable = labelled_variable(self.state).map(|(index, _)| index);
        let mut nodes = Vec::from_iter(run.network.nodes().map(|node| {
            let is_root = sample.roots.contains(&node);
            (*selected != Item::Node(node), !is_root, !sample.is_articulation_point(node), node)
        }));
        nodes.sort_unstable();
        let mut budget = (MAX_LABEL_SHARE * f64::from(self.placement.area.area())) as usize;
        for (.., node) in nodes {
            let mut text = shortened(&run.names.of(node), MAX_NAME_WIDTH);
            if sample.roots.contains(&node) {
                text = format!("[{text}]");
            }
            if let Some((_, value)) =
                variable.and_then(|it| self.values[node.index()].fields.get(it))
            {
                text = format!("{text}:{}", shortened(&run.value_text(value), MAX_VALUE_WIDTH));
            }
            let label = Span::raw(text);
            if label.width() <= budget
                && let Some(cell) = self.room_for_label(node, label.width() as u16)
            {
                budget -= label.width();
                self.put(cell, &label, *selected == Item::Node(node));
            }
        }
    }

    /// The first cell of a free place next to `node`: on its right if possible.
    fn room_for_label(&self, node: NodeId, width: u16) -> Option<Position> {
        let (at, area) = (self.placement.node(node), self.placement.area);
        let (left, centre) = (-(width as i16), -(width as i16 / 2));
        [(1, 0), (left, 0), (centre, -1), (centre, 1)].into_iter().find_map(|(dx, dy)| {
            let (x, y) = (at.x.checked_add_signed(dx)?, at.y.checked_add_signed(dy)?);
            let label = Rect::new(x, y, width, 1);
            // A blank on each side keeps it from running into another node or label.
            let padded = Rect::new(x.checked_sub(1)?, y, width + 2, 1);
            let is_free = padded.positions().all(|it| it == at || !self.reserved.contains(&it));
            (is_free && area.intersection(label) == label).then_some(label.as_position())
        })
    }

    fn put(&mut self, cell: Position, span: &Span, selected: bool) {
        let style = if selected { SELECTED } else { span.style };
        self.buffer.set_string(cell.x, cell.y, &span.content, Style::reset().patch(style));
        self.reserved.extend(Rect::new(cell.x, cell.y, span.width() as u16, 1).positions());
    }
}

/// The Braille dots of a slanted link: a dotted, solid or thick line. A cell has 2 by 4 dots, and
/// the canvas counts them from its lower left corner.
fn dots(role: LinkRole, ends: [Position; 2], area: Rect) -> Vec<(f64, f64)> {
    let dot = |cell: Position| {
        (2.0 * f64::from(cell.x - area.x) + 0.5, 4.0 * f64::from(area.bottom() - cell.y) - 2.5)
    };
    let [(x, y), (to_x, to_y)] = ends.map(dot);
    let (dx, dy) = (to_x - x, to_y - y);
    let steps = dx.abs().max(dy.abs());
    let stride = if role < LinkRole::Tree { 3 } else { 1 };
    let shares = (0..=steps as usize).step_by(stride).map(|step| step as f64 / steps);
    let mut dots = Vec::from_iter(shares.map(|share| (x + share * dx, y + share * dy)));
    if role == LinkRole::Bridge {
        let (aside_x, aside_y) = if dx.abs() > dy.abs() { (0.0, 1.0) } else { (1.0, 0.0) };
        dots.extend(dots.clone().into_iter().map(|(x, y)| (x - aside_x, y - aside_y)));
    }
    dots
}
