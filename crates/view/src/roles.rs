//! The answers by node and by link: the role that each has in a picture.

use std::cmp::Reverse;
use std::sync::LazyLock;

use selfstab_graph::internal::WeakPoints;
use selfstab_graph::{Answers, Network, NodeId};

use crate::Picture;
use crate::names::Names;
use crate::palette::TINTS;

/// How many weak points of each kind a picture names: that of a run, and at most that of an
/// analysis.
const NAMED_IN_A_RUN: usize = 5;
const MAX_NAMED: usize = 40;

static NO_ANSWERS: LazyLock<Answers> = LazyLock::new(Answers::default);

/// What a link is, in the order of drawing: later roles lie on top.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum LinkRole {
    /// The run found no tree, or looked for none.
    Unknown,
    /// No weak point, in a picture that shows no tree.
    Plain,
    NonTree,
    Down,
    Tree,
    /// No link of the network has this role.
    Suggested,
    /// One of the worst cut pairs has it.
    Pair,
    Bridge,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum NodeRole {
    Plain,
    Articulation,
    Unreachable,
}

/// Each `Vec` has an entry for every link, or for every node.
pub(crate) struct Roles<'a> {
    pub(crate) names: Names<'a>,
    pub(crate) links: Vec<LinkRole>,
    pub(crate) nodes: Vec<NodeRole>,
    pub(crate) is_root: Vec<bool>,
    /// The position of the node's bridge-connected component in the answers.
    pub(crate) component: Vec<Option<usize>>,
    /// The colour of the node's component, if that has more than one node.
    pub(crate) tint: Vec<Option<&'static str>>,
    /// What the loss of the link, or of the node, cuts off.
    pub(crate) link_loss: Vec<u64>,
    pub(crate) node_loss: Vec<u64>,
    pub(crate) weak: WeakPoints<'a>,
    /// How many of the worst weak points of each kind to name.
    pub(crate) named: usize,
}

impl<'a> Roles<'a> {
    pub(crate) fn of(picture: &Picture<'a>) -> Self {
        let Picture { network, outcome, analysis, .. } = *picture;
        let (nodes, links) = (network.node_count(), network.link_count());
        let answers = outcome.weak_points().unwrap_or(&NO_ANSWERS);
        let weights = analysis.and_then(|analysis| analysis.weights);
        let mut roles = Self {
            names: Names::of(network),
            links: vec![LinkRole::Unknown; links],
            nodes: vec![NodeRole::Plain; nodes],
            is_root: vec![false; nodes],
            component: vec![None; nodes],
            tint: vec![None; nodes],
            link_loss: vec![0; links],
            node_loss: vec![0; nodes],
            weak: WeakPoints::new(network, answers, weights, network.name_ranks()),
            named: analysis.map_or(NAMED_IN_A_RUN, |analysis| analysis.top.min(MAX_NAMED)),
        };
        if analysis.is_some() {
            roles.links.fill(LinkRole::Plain);
        } else if let Some(forest) = outcome.forest() {
            roles.links.fill(LinkRole::NonTree);
            for link in forest.parent_links.iter().flatten() {
                roles.links[link.index()] = LinkRole::Tree;
            }
            for node in &forest.unreachable {
                roles.nodes[node.index()] = NodeRole::Unreachable;
            }
        }
        for link in roles.weak.pairs.iter().take(roles.named).flat_map(|(pair, _)| pair) {
            roles.links[link.index()] = LinkRole::Pair;
        }
        for &(link, lost) in &roles.weak.bridges {
            roles.links[link.index()] = LinkRole::Bridge;
            roles.link_loss[link.index()] = lost;
        }
        for &(node, lost) in &roles.weak.articulation_points {
            roles.nodes[node.index()] = NodeRole::Articulation;
            roles.node_loss[node.index()] = lost;
        }
        for (component, members) in answers.bridge_components.iter().enumerate() {
            members.iter().for_each(|node| roles.component[node.index()] = Some(component));
        }
        roles.tint_components(network, &answers.bridge_components);
        picture.down.iter().for_each(|link| roles.links[link.index()] = LinkRole::Down);
        picture.roots.iter().for_each(|root| roles.is_root[root.index()] = true);
        roles
    }

    /// The worst articulation points, and then the ends of the worst bridges, each once.
    pub(crate) fn worst_nodes(&self) -> Vec<NodeId> {
        let points = self.weak.articulation_points.iter().take(self.named).map(|&(node, _)| node);
        let mut nodes = Vec::from_iter(points);
        for end in self.weak.bridges.iter().take(self.named).flat_map(|it| self.weak.ends(it.0)) {
            if !nodes.contains(&end) {
                nodes.push(end);
            }
        }
        nodes
    }

    /// How wide to draw a bridge that cuts off `lost`, where there is plenty of room.
    pub(crate) fn bridge_width(&self, lost: u64) -> f64 {
        let worst = self.weak.bridges.first().map_or(0, |&(_, worst)| worst);
        2.4 + 5.6 * lost as f64 / worst.max(4) as f64
    }

    /// The tooltip of something called `name`, whose loss cuts off `lost`.
    pub(crate) fn tooltip(&self, name: String, lost: u64) -> String {
        match lost {
            0 => name,
            _ => format!("{name}: its loss cuts off {}", self.weak.in_words(lost)),
        }
    }

    /// `lost` as a number for people.
    pub(crate) fn figure(&self, lost: u64) -> String {
        format!("{:#}", self.weak.amount(lost))
    }

    /// Tints the components, largest first, each unlike its neighbours where possible.
    fn tint_components(&mut self, network: &Network, components: &[Vec<NodeId>]) {
        let mut components: Vec<_> = components.iter().filter(|nodes| nodes.len() > 1).collect();
        components.sort_by_key(|nodes| Reverse(nodes.len()));
        for (first, members) in components.into_iter().enumerate() {
            let neighbours = members.iter().flat_map(|&node| network.neighbours(node));
            let taken: Vec<_> = neighbours.filter_map(|node| self.tint[node.index()]).collect();
            let tint = |index: usize| TINTS[index % TINTS.len()];
            let free = (first..first + TINTS.len()).map(tint).find(|tint| !taken.contains(tint));
            members.iter().for_each(|node| self.tint[node.index()] = free.or(Some(tint(first))));
        }
    }
}
