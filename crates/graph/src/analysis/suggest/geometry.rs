//! Distances between nodes, and a k-d tree that finds the nearest ones.

use std::collections::BinaryHeap;
use std::ops::Range;

use crate::breadth_first::{Reached, breadth_first};
use crate::{Network, NodeId};

const EARTH_RADIUS_KM: f64 = 6371.0088;

/// On the unit sphere, or in a plane. Either way the straight line orders distances rightly.
type Point = [f64; 3];

pub(super) struct Geometry {
    points: Vec<Point>,
    pub is_known: Vec<bool>,
    /// What plane coordinates were divided by, to keep their squares in range. `None` on a sphere.
    scale: Option<f64>,
}

impl Geometry {
    /// `None` if no node has a position. A node without one borrows that of the nearest, in hops,
    /// that has one.
    pub(super) fn new(network: &Network) -> Option<Self> {
        let position = |node| network.position(node).filter(|xy| xy.iter().all(|v| v.is_finite()));
        let known = Vec::from_iter(network.nodes().filter(|&node| position(node).is_some()));
        let positions = || known.iter().filter_map(|&node| position(node));
        // Some files put the coordinates of a drawing under the names longitude and latitude.
        let on_earth = network.is_geographic()
            && positions().all(|[x, y]| x.abs() <= 360.0 && y.abs() <= 90.0);
        let largest = positions().flatten().map(f64::abs).fold(f64::MIN_POSITIVE, f64::max);
        // Dividing by a power of two is exact.
        let scale = (!on_earth).then(|| largest.log2().floor().min(1023.0).exp2());
        let point = |[x, y]: [f64; 2]| match scale {
            Some(scale) => [x / scale, y / scale, 0.0],
            None => {
                let ((sin_x, cos_x), (sin_y, cos_y)) =
                    (x.to_radians().sin_cos(), y.to_radians().sin_cos());
                [cos_y * cos_x, cos_y * sin_x, sin_y]
            }
        };
        let mut points = vec![point(positions().next()?); network.node_count()];
        for Reached { node, via, .. } in breadth_first(network, known.iter().copied(), |_| true) {
            let previous = via.map_or(node, |(previous, _)| previous);
            points[node.index()] = position(node).map_or(points[previous.index()], point);
        }
        let is_known = network.nodes().map(|node| position(node).is_some()).collect();
        Some(Self { points, is_known, scale })
    }

    /// The distance on an internal scale, from the known or borrowed positions.
    pub(super) fn distance(&self, ends: [NodeId; 2]) -> f64 {
        let [a, b] = ends.map(|end| self.points[end.index()]);
        let chord = squared_distance(a, b).sqrt();
        if self.scale.is_some() { chord } else { 2.0 * (chord / 2.0).min(1.0).asin() }
    }

    /// In kilometres on the Earth, and otherwise in the positions' unit.
    pub(super) fn length(&self, ends: [NodeId; 2]) -> Option<f64> {
        let is_known = ends.iter().all(|end| self.is_known[end.index()]);
        is_known.then(|| self.distance(ends) * self.scale.unwrap_or(EARTH_RADIUS_KM))
    }

    pub(super) fn is_on_earth(&self) -> bool {
        self.scale.is_none()
    }
}

fn squared_distance(a: Point, b: Point) -> f64 {
    (0..3).map(|axis| (a[axis] - b[axis]).powi(2)).sum()
}

/// Nodes with keys. A search can leave out a range of keys without visiting those nodes.
///
/// The tree is implicit: the middle entry of a slice is its root, and the halves its subtrees.
pub(super) struct KdTree<'a> {
    geometry: &'a Geometry,
    entries: Vec<Entry>,
}

struct Entry {
    node: NodeId,
    key: usize,
    point: Point,
    /// The corners of the subtree's bounding box, and the least and greatest of its keys.
    bounds: [Point; 2],
    keys: [usize; 2],
}

struct Search<'a> {
    from: Point,
    excluded: Range<usize>,
    accepts: &'a dyn Fn(NodeId) -> bool,
    wanted: usize,
    /// The bits of a squared distance, which sort as the number does.
    found: BinaryHeap<(u64, NodeId)>,
}

impl<'a> KdTree<'a> {
    pub(super) fn new(geometry: &'a Geometry, nodes: &[NodeId], keys: &[usize]) -> Self {
        let entry = |(&node, &key): (&NodeId, &usize)| {
            let point = geometry.points[node.index()];
            Entry { node, key, point, bounds: [point; 2], keys: [key; 2] }
        };
        let mut entries = Vec::from_iter(nodes.iter().zip(keys).map(entry));
        build(&mut entries);
        Self { geometry, entries }
    }

    /// The `wanted` nodes nearest to `from` that it `accepts`, among those with no `excluded` key.
    pub(super) fn nearest(
        &self,
        from: NodeId,
        wanted: usize,
        excluded: Range<usize>,
        accepts: &dyn Fn(NodeId) -> bool,
    ) -> Vec<NodeId> {
        let (from, found) = (self.geometry.points[from.index()], BinaryHeap::new());
        let mut search = Search { from, excluded, accepts, wanted, found };
        search.visit(&self.entries);
        search.found.into_iter().map(|(_, node)| node).collect()
    }
}

fn build(entries: &mut [Entry]) {
    let Some(&Entry { bounds: [mut low, mut high], mut keys, .. }) = entries.first() else {
        return;
    };
    for Entry { point, key, .. } in entries.iter() {
        low = std::array::from_fn(|axis| low[axis].min(point[axis]));
        high = std::array::from_fn(|axis| high[axis].max(point[axis]));
        keys = [keys[0].min(*key), keys[1].max(*key)];
    }
    let extent = |axis: usize| high[axis] - low[axis];
    let axis = (0..3).max_by(|&a, &b| extent(a).total_cmp(&extent(b))).unwrap_or(0);
    let (left, root, right) = entries.select_nth_unstable_by(entries.len() / 2, |a, b| {
        a.point[axis].total_cmp(&b.point[axis]).then((a.key, a.node).cmp(&(b.key, b.node)))
    });
    (root.bounds, root.keys) = ([low, high], keys);
    build(left);
    build(right);
}

impl Search<'_> {
    /// The least squared distance to any node of this subtree that could be taken.
    fn lower_bound(&self, entries: &[Entry]) -> f64 {
        match entries.get(entries.len() / 2) {
            Some(Entry { bounds: [low, high], keys, .. })
                if !keys.iter().all(|key| self.excluded.contains(key)) =>
            {
                let nearest =
                    std::array::from_fn(|axis| self.from[axis].clamp(low[axis], high[axis]));
                squared_distance(self.from, nearest)
            }
            _ => f64::INFINITY,
        }
    }

    /// Only a node nearer than this squared distance is still of use.
    fn limit(&self) -> f64 {
        let farthest = self.found.peek().filter(|_| self.found.len() == self.wanted);
        farthest.map_or(f64::INFINITY, |&(bits, _)| f64::from_bits(bits))
    }

    fn visit(&mut self, entries: &[Entry]) {
        let (left, rest) = entries.split_at(entries.len() / 2);
        let Some((root, right)) = rest.split_first() else { return };
        let distance = squared_distance(self.from, root.point);
        if distance < self.limit()
            && !self.excluded.contains(&root.key)
            && (self.accepts)(root.node)
        {
            self.found.push((distance.to_bits(), root.node));
            if self.found.len() > self.wanted {
                self.found.pop();
            }
        }
        let [left, right] = [left, right].map(|half| (self.lower_bound(half), half));
        for (bound, half) in if left.0 <= right.0 { [left, right] } else { [right, left] } {
            if bound < self.limit() {
                self.visit(half);
            }
        }
    }
}
