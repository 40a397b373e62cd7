//! The tree that a new link must shortcut, in one form for both properties.
//!
//! Its vertices are *parts* and *cuts*, which alternate. For 2-edge-connectivity the parts are the
//! bridge-connected components and the cuts are the bridges. For biconnectivity they are the blocks
//! and the articulation points. A new link *bypasses* each cut strictly inside the path between its
//! ends, and so joins two of that cut's branches. The network has the property once it is connected
//! and all the branches of every cut are joined.

use std::ops::Range;

use super::Property;
use crate::analysis::forest::{Forest, RangeSums};
use crate::analysis::weights::{Weights, weight_of};
use crate::breadth_first::breadth_first;
use crate::{Answers, Network, NodeId};

/// A vertex, numbered in preorder. Every root is a part.
pub(super) type Vertex = usize;

/// Two branches of `cut`. A child names its own branch, and the cut itself the branch above it.
#[derive(Clone, Copy)]
pub(super) struct Bypass {
    pub cut: Vertex,
    pub branches: [Vertex; 2],
}

/// A forest, with a tree for each connected component.
pub(super) struct CutTree {
    /// A root is its own parent.
    pub parent: Vec<Vertex>,
    pub is_cut: Vec<bool>,
    pub degree: Vec<usize>,
    subtree_end: Vec<Vertex>,
    /// A far ancestor, spaced as in a skew-binary list, so that a climb takes logarithmic time.
    jump: Vec<Vertex>,
    vertex_of: Vec<Vertex>,
    /// The network's nodes, by vertex. Within a vertex the best end for a new link comes first.
    members: Vec<NodeId>,
    first_member: Vec<usize>,
}

impl CutTree {
    pub(super) fn new(network: &Network, answers: &Answers, property: Property) -> Self {
        let Incidence { graph, parts, vertex_of } = match property {
            Property::TwoEdgeConnected => Incidence::of_bridges(network, answers),
            Property::Biconnected => Incidence::of_blocks(network, answers),
        };
        let mut parent_links = vec![None; graph.node_count()];
        let roots = graph.components().first_nodes().to_vec();
        for reached in breadth_first(&graph, roots, |_| true) {
            parent_links[reached.node.index()] = reached.via.map(|(_, link)| link);
        }
        let forest = Forest::spanning(&graph, &parent_links);
        let vertices = || forest.preorder.iter().copied();
        let parent = Vec::from_iter(vertices().map(|it| forest.position(forest.parent(it))));
        let vertex_of = Vec::from_iter(vertex_of.into_iter().map(|it| forest.position(it)));

        let members = ranked_members(network, answers, &vertex_of);
        let first_member = (0..=parent.len())
            .map(|vertex| members.partition_point(|node| vertex_of[node.index()] < vertex));
        Self {
            is_cut: vertices().map(|vertex| vertex.index() >= parts).collect(),
            degree: vertices().map(|vertex| graph.neighbours(vertex).len()).collect(),
            subtree_end: vertices().map(|vertex| forest.subtree(vertex).end).collect(),
            jump: jump_pointers(&parent),
            first_member: first_member.collect(),
            parent,
            vertex_of,
            members,
        }
    }

    pub(super) fn vertices(&self) -> Range<Vertex> {
        0..self.parent.len()
    }

    pub(super) fn roots(&self) -> impl Iterator<Item = Vertex> {
        self.vertices().filter(|&vertex| self.parent[vertex] == vertex)
    }

    pub(super) fn subtree(&self, vertex: Vertex) -> Range<Vertex> {
        vertex..self.subtree_end[vertex]
    }

    pub(super) fn children(&self, vertex: Vertex) -> impl Iterator<Item = Vertex> {
        let inside = move |child: Vertex| (child < self.subtree_end[vertex]).then_some(child);
        std::iter::successors(inside(vertex + 1), move |&child| inside(self.subtree_end[child]))
    }

    /// Whether `vertex` is a leaf or alone in its tree. Some new link must end in it.
    pub(super) fn is_leaf(&self, vertex: Vertex) -> bool {
        self.degree[vertex] <= 1
    }

    pub(super) fn vertex_of(&self, node: NodeId) -> Vertex {
        self.vertex_of[node.index()]
    }

    /// The nodes of these vertices. A leaf has at least one.
    pub(super) fn members(&self, vertices: Range<Vertex>) -> &[NodeId] {
        &self.members[self.first_member[vertices.start]..self.first_member[vertices.end]]
    }

    /// The weight of the nodes in any range of vertices.
    pub(super) fn weights(&self, weights: Option<&Weights>) -> RangeSums {
        RangeSums::new(self.vertices().map(|vertex| {
            self.members(vertex..vertex + 1).iter().map(|&node| weight_of(weights, node)).sum()
        }))
    }

    /// The highest vertex from `start` upwards that is not an ancestor of `other`, or `None` if
    /// `start` is one. The two are in the same tree.
    pub(super) fn top_of_side(&self, start: Vertex, other: Vertex) -> Option<Vertex> {
        let is_apart = |vertex: &Vertex| !self.subtree(*vertex).contains(&other);
        let mut top = Some(start).filter(is_apart)?;
        while let Some(higher) = [self.jump[top], self.parent[top]].into_iter().find(is_apart) {
            top = higher;
        }
        Some(top)
    }

    /// The bypass of the vertex where the two sides of a path meet, if that is a cut.
    pub(super) fn top_bypass(&self, [a, b]: [Option<Vertex>; 2]) -> Option<Bypass> {
        let (branches, cut) = ([a?, b?], self.parent[a?]);
        self.is_cut[cut].then_some(Bypass { cut, branches })
    }

    /// The bypass from `part` to the branch above its parent.
    pub(super) fn upward_bypass(&self, part: Vertex) -> Bypass {
        Bypass { cut: self.parent[part], branches: [part, self.parent[part]] }
    }

    /// Every cut that a link between `a` and `b` bypasses.
    pub(super) fn bypasses(&self, [a, b]: [Vertex; 2]) -> Vec<Bypass> {
        let tops = [self.top_of_side(a, b), self.top_of_side(b, a)];
        let mut bypasses = Vec::from_iter(self.top_bypass(tops));
        for (mut vertex, top) in [a, b].into_iter().zip(tops) {
            while top.is_some_and(|top| vertex != top) {
                bypasses.extend((!self.is_cut[vertex]).then(|| self.upward_bypass(vertex)));
                vertex = self.parent[vertex];
            }
        }
        bypasses
    }
}

fn jump_pointers(parent: &[Vertex]) -> Vec<Vertex> {
    let (mut jump, mut depth) = (parent.to_vec(), vec![0; parent.len()]);
    for (vertex, &near) in parent.iter().enumerate().filter(|&(vertex, &near)| near != vertex) {
        depth[vertex] = depth[near] + 1;
        let far = jump[near];
        if depth[near] - depth[far] == depth[far] - depth[jump[far]] {
            jump[vertex] = jump[far];
        }
    }
    jump
}

/// The nodes by vertex. The end of a bridge comes last, so that no new link doubles the bridge.
fn ranked_members(network: &Network, answers: &Answers, vertex_of: &[Vertex]) -> Vec<NodeId> {
    let mut ends_bridge = vec![false; network.node_count()];
    let ends = answers.bridges.iter().flat_map(|&bridge| network.ends(bridge));
    ends.for_each(|end| ends_bridge[end.index()] = true);
    let mut members = Vec::from_iter(network.nodes());
    members.sort_by_cached_key(|&node| {
        let is_weak = answers.articulation_points.binary_search(&node).is_ok();
        let is_unplaced = network.position(node).is_none();
        (vertex_of[node.index()], ends_bridge[node.index()], is_unplaced, is_weak)
    });
    members
}

/// The parts and the cuts as an unrooted graph. The parts have the first numbers.
struct Incidence {
    graph: Network,
    parts: usize,
    vertex_of: Vec<NodeId>,
}

impl Incidence {
    fn new(parts: usize, cuts: usize, edges: Vec<[NodeId; 2]>, vertex_of: Vec<NodeId>) -> Self {
        let graph = Network::new((parts + cuts) as u32, edges).expect("edges join parts to cuts");
        Self { graph, parts, vertex_of }
    }

    fn of_bridges(network: &Network, answers: &Answers) -> Self {
        let mut vertex_of = vec![NodeId(0); network.node_count()];
        for (members, part) in answers.bridge_components.iter().zip(0..) {
            members.iter().for_each(|node| vertex_of[node.index()] = NodeId(part));
        }
        let parts = answers.bridge_components.len();
        let edges = answers.bridges.iter().zip(parts as u32..).flat_map(|(&bridge, cut)| {
            network.ends(bridge).map(|end| [vertex_of[end.index()], NodeId(cut)])
        });
        Self::new(parts, answers.bridges.len(), edges.collect(), vertex_of)
    }

    fn of_blocks(network: &Network, answers: &Answers) -> Self {
        let isolated = network.nodes().filter(|&node| network.neighbours(node).is_empty());
        let isolated = Vec::from_iter(isolated.map(|node| vec![node]));
        let parts = answers.blocks.len() + isolated.len();
        let mut vertex_of = vec![NodeId(0); network.node_count()];
        for (node, cut) in answers.articulation_points.iter().zip(parts as u32..) {
            vertex_of[node.index()] = NodeId(cut);
        }
        let mut edges = Vec::new();
        for (members, part) in answers.blocks.iter().chain(&isolated).zip((0..).map(NodeId)) {
            for node in members {
                match &mut vertex_of[node.index()] {
                    cut if cut.index() >= parts => edges.push([part, *cut]),
                    vertex => *vertex = part,
                }
            }
        }
        Self::new(parts, answers.articulation_points.len(), edges, vertex_of)
    }
}
