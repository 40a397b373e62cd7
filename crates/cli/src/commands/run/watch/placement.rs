//! Which cell of the terminal each node and link is in.

use std::collections::{HashMap, HashSet};

use ratatui::layout::{Position, Rect};
use selfstab_graph::{LinkId, Network, NodeId};
use selfstab_view::internal::node_positions;

use super::sample::Item;

/// The layout takes quadratic time, and no terminal has room for more.
const MAX_NODES: usize = 800;

/// With fewer cells than these for each, a drawing can no longer be read.
const MIN_CELLS_PER_NODE: usize = 7;
const MIN_CELLS_PER_LINK: usize = 3;

/// A cell is about twice as high as it is wide.
const CELL_ASPECT: f64 = 2.0;

/// The layout works in pixels, and keeps crowded nodes up to 26 apart. At this scale that is room
/// for a short label and a piece of a link.
const PIXELS_PER_COLUMN: f64 = 4.5;

/// How much more one axis may be stretched than the other, to fill the area.
const MAX_STRETCH: f64 = 2.0;

/// Room for the labels of the rightmost nodes.
const RIGHT_MARGIN: u16 = 4;

pub(super) fn fits(network: &Network, area: Rect) -> bool {
    let cells = area.area() as usize;
    area.width > 4 * RIGHT_MARGIN
        && network.node_count() <= MAX_NODES.min(cells / MIN_CELLS_PER_NODE)
        && network.link_count() <= cells / MIN_CELLS_PER_LINK
}

pub(super) struct Placement {
    pub area: Rect,
    /// The cell of each node, and then the one that marks each link, in the order of [`Item`].
    cells: Vec<Position>,
    nodes: usize,
}

impl Placement {
    /// Lays out a network that [`fits`] in `area`.
    pub(super) fn new(network: &Network, seed: u64, area: Rect) -> Self {
        let inner = Rect { x: area.x + 1, width: area.width - 1 - RIGHT_MARGIN, ..area };
        let mut taken = HashSet::new();
        let columns = [f64::from(inner.width), CELL_ASPECT * f64::from(inner.height)];
        let points = node_positions(network, seed, columns.map(|it| it * PIXELS_PER_COLUMN));
        let mut cells = scaled(&points, inner);
        for cell in &mut cells {
            *cell = nearest_free_cell(*cell, inner, &taken);
            taken.insert(*cell);
        }
        let mut placement = Self { area, cells, nodes: network.node_count() };
        placement.place_links(network);
        placement
    }

    /// A link is marked at its middle. Parallel links share a line, and are spread along it.
    fn place_links(&mut self, network: &Network) {
        let sorted_ends = |link| {
            let [a, b] = network.ends(link);
            [a.min(b), a.max(b)]
        };
        let mut parallel: HashMap<_, Vec<_>> = HashMap::new();
        network.links().for_each(|link| parallel.entry(sorted_ends(link)).or_default().push(link));
        for link in network.links() {
            let [a, b] = sorted_ends(link);
            let group = &parallel[&[a, b]];
            let rank = group.partition_point(|&other| other <= link);
            self.cells.push(self.between(a, b, rank as f64 / (group.len() + 1) as f64));
        }
    }

    pub(super) fn node(&self, node: NodeId) -> Position {
        self.cells[node.index()]
    }

    pub(super) fn link(&self, link: LinkId) -> Position {
        self.cells[self.nodes + link.index()]
    }

    /// The cell that lies this `share` of the way from `a` to `b`.
    pub(super) fn between(&self, a: NodeId, b: NodeId, share: f64) -> Position {
        let (a, b) = (self.node(a), self.node(b));
        let mix = |a, b| (f64::from(a) + share * (f64::from(b) - f64::from(a))).round() as u16;
        Position::new(mix(a.x, b.x), mix(a.y, b.y))
    }

    /// The item that a click on `cell` means: the nearest node, or the nearest link's line.
    pub(super) fn item_at(&self, network: &Network, cell: Position) -> Option<Item> {
        // Every link touches a node, so near a node the node must win.
        const NODE_RADIUS: f64 = 1.5;
        let distance = |item| match item {
            Item::Node(node) => length(offset(cell, self.node(node))) - NODE_RADIUS,
            Item::Link(link) => {
                let [a, b] = network.ends(link).map(|end| offset(cell, self.node(end)));
                // The second term chooses among parallel links.
                distance_to_segment(a, b) + 0.01 * length(offset(cell, self.link(link)))
            }
        };
        self.cheapest(network, &|item| self.area.contains(cell).then(|| distance(item)))
    }

    /// The nearest item from `from` in the direction `[dx, dy]`. Those straight ahead count as
    /// nearer than those to the side.
    pub(super) fn next_towards(&self, network: &Network, from: Item, [dx, dy]: [f64; 2]) -> Item {
        let cell = |item: Item| self.cells[item.index(network)];
        let cost = |item| {
            let [x, y] = offset(cell(from), cell(item));
            let (ahead, aside) = (x * dx + y * dy, (x * dy - y * dx).abs());
            (ahead > 0.0).then_some(ahead + 3.0 * aside)
        };
        self.cheapest(network, &cost).unwrap_or(from)
    }

    fn cheapest(&self, network: &Network, cost: &dyn Fn(Item) -> Option<f64>) -> Option<Item> {
        let items = (0..self.cells.len()).map(|index| Item::at(network, index));
        let costs = items.filter_map(|item| Some((item, cost(item)?)));
        costs.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(item, _)| item)
    }
}

/// From one cell to another, in cell widths.
pub(super) fn offset(from: Position, to: Position) -> [f64; 2] {
    let difference = |from, to| f64::from(to) - f64::from(from);
    [difference(from.x, to.x), CELL_ASPECT * difference(from.y, to.y)]
}

fn length([x, y]: [f64; 2]) -> f64 {
    x.hypot(y)
}

/// The distance from the origin to the segment between two different points.
fn distance_to_segment([ax, ay]: [f64; 2], [bx, by]: [f64; 2]) -> f64 {
    let (dx, dy) = (bx - ax, by - ay);
    let share = (-(ax * dx + ay * dy) / (dx * dx + dy * dy)).clamp(0.0, 1.0);
    length([ax + share * dx, ay + share * dy])
}

fn scaled(points: &[[f64; 2]], area: Rect) -> Vec<Position> {
    let [xs, ys] = [0, 1].map(|axis| Axis::new(points.iter().map(|point| point[axis])));
    let (across, down) = (xs.scale_to_fill(area.width), ys.scale_to_fill(area.height));
    let x_scale = xs.even_scale(across.min(down * CELL_ASPECT * MAX_STRETCH));
    let y_scale = ys.even_scale(down.min(across / CELL_ASPECT * MAX_STRETCH));
    let cell = |&[x, y]: &[f64; 2]| {
        let (x, y) = (xs.cell(x, x_scale, area.width), ys.cell(y, y_scale, area.height));
        Position::new(area.x + x, area.y + y)
    };
    points.iter().map(cell).collect()
}

/// The coordinates of all the nodes along one axis.
struct Axis {
    min: f64,
    extent: f64,
    /// The smallest gap between two different coordinates.
    gap: f64,
}

impl Axis {
    const EPSILON: f64 = 1e-6;

    fn new(values: impl Iterator<Item = f64>) -> Self {
        let mut values = Vec::from_iter(values);
        values.sort_unstable_by(f64::total_cmp);
        let gaps = values.windows(2).map(|pair| pair[1] - pair[0]);
        let gap = gaps.filter(|&gap| gap > Self::EPSILON).reduce(f64::min).unwrap_or(0.0);
        Self { min: values[0], extent: values[values.len() - 1] - values[0], gap }
    }

    fn scale_to_fill(&self, cells: u16) -> f64 {
        f64::from(cells - 1) / self.extent.max(Self::EPSILON)
    }

    /// Shrinks `scale` until the gap is a whole number of cells, so that a grid stays regular.
    fn even_scale(&self, scale: f64) -> f64 {
        let cells = self.gap * scale + Self::EPSILON;
        if cells >= 2.0 { cells.floor() / self.gap } else { scale }
    }

    /// The drawing is centred among `cells`.
    fn cell(&self, value: f64, scale: f64, cells: u16) -> u16 {
        let margin = ((f64::from(cells - 1) - self.extent * scale) / 2.0).max(0.0).floor();
        ((margin + (value - self.min) * scale).round() as u16).min(cells - 1)
    }
}

/// The nearest cell to `wanted` that has no node in it, or directly left or right of it.
fn nearest_free_cell(wanted: Position, area: Rect, taken: &HashSet<Position>) -> Position {
    let is_free = |cell: &Position| {
        (cell.x - 1..=cell.x + 1).all(|x| !taken.contains(&Position::new(x, cell.y)))
    };
    if is_free(&wanted) {
        return wanted;
    }
    let distance = |cell: &Position| length(offset(wanted, *cell));
    let free = area.positions().filter(is_free);
    free.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(wanted)
}
