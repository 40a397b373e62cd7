//! New links that make a whole network 2-edge-connected or biconnected.
//!
//! Both methods first join the connected components, and then bypass every cut of the result.

mod cut_tree;
mod fewest;
mod geometry;
mod greedy;
mod local_search;
mod shortest;

use std::cmp::Reverse;

use self::cut_tree::{Bypass, CutTree};
use self::geometry::Geometry;
use super::edit::Edits;
use super::weights::{Weights, weight_of};
use crate::{Answers, LinkId, Network, NodeId};

/// What a network should survive. Both properties also require it to be connected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Property {
    /// The loss of any one link.
    TwoEdgeConnected,
    /// The loss of any one node.
    Biconnected,
}

/// New links, with those that help most first.
#[derive(Clone, Debug, PartialEq)]
pub struct Suggestion {
    /// The ends of each link, and its length if both have a position.
    pub links: Vec<([NodeId; 2], Option<f64>)>,
    /// Whether the lengths are kilometres. If not, they are in the unit of the positions.
    pub in_kilometres: bool,
}

/// Lengths cannot be compared.
#[derive(Debug, thiserror::Error)]
#[error("no node has a position, such as a latitude and a longitude")]
pub struct NoPositions;

/// The fewest links that give `network` the `property`. `answers` must be sorted, and cover every
/// node. `weights` decide only the order.
pub fn suggest_fewest(
    network: &Network,
    answers: &Answers,
    property: Property,
    weights: Option<&Weights>,
) -> Suggestion {
    let task = Task { network, answers, property, weights };
    measured(task.solve(None), Geometry::new(network).as_ref())
}

/// As [`suggest_fewest`], but for a small total length. It is never longer than the fewest links.
pub fn suggest_shortest(
    network: &Network,
    answers: &Answers,
    property: Property,
    weights: Option<&Weights>,
) -> Result<Suggestion, NoPositions> {
    let task = Task { network, answers, property, weights };
    let geometry = Geometry::new(network).ok_or(NoPositions)?;
    let total = |links: &[[NodeId; 2]]| links.iter().map(|&it| geometry.distance(it)).sum::<f64>();
    let (short, few) = (task.solve(Some(&geometry)), task.solve(None));
    Ok(measured(if total(&short) < total(&few) { short } else { few }, Some(&geometry)))
}

fn measured(links: Vec<[NodeId; 2]>, geometry: Option<&Geometry>) -> Suggestion {
    let with_length = |ends| (ends, geometry.and_then(|geometry| geometry.length(ends)));
    Suggestion {
        links: links.into_iter().map(with_length).collect(),
        in_kilometres: geometry.is_some_and(Geometry::is_on_earth),
    }
}

struct Task<'a> {
    network: &'a Network,
    answers: &'a Answers,
    property: Property,
    weights: Option<&'a Weights>,
}

impl Task<'_> {
    /// Short links if there is a `geometry`, and otherwise the fewest.
    fn solve(&self, geometry: Option<&Geometry>) -> Vec<[NodeId; 2]> {
        let mut tree = CutTree::new(self.network, self.answers, self.property);
        let mut joins = match geometry {
            Some(geometry) => shortest::join_components(&tree, geometry),
            None => fewest::join_components(&tree, &tree.weights(self.weights)),
        };
        let joined = (!joins.is_empty()).then(|| self.with_joins(&joins));
        if let Some((network, answers)) = &joined {
            self.rank_joins(&mut joins);
            tree = CutTree::new(network, answers, self.property);
        }
        let network = joined.as_ref().map_or(self.network, |(network, _)| network);
        let bypasses = match geometry {
            Some(geometry) => shortest::bypass_cuts(network, &tree, geometry),
            None => fewest::bypass_cuts(&tree),
        };
        joins.extend(self.rank_bypasses(&tree, &bypasses));
        joins
    }

    /// The network with links that join its components in a tree, and its answers. Each such link
    /// is a bridge and a block.
    fn with_joins(&self, joins: &[[NodeId; 2]]) -> (Network, Answers) {
        let edits = Edits { added_links: joins.to_vec(), ..Edits::default() };
        let (network, mut answers) = (edits.apply(self.network), self.answers.clone());
        answers.bridges.extend((self.network.link_count() as u32..).take(joins.len()).map(LinkId));
        answers.blocks.extend(joins.iter().map(|ends| ends.to_vec()));
        let ends = joins.iter().flatten().filter(|&&end| network.neighbours(end).len() > 1);
        answers.articulation_points.extend(ends);
        answers.articulation_points.sort_unstable();
        answers.articulation_points.dedup();
        (network, answers)
    }

    /// A join helps by the weight of the lighter of its two components.
    fn rank_joins(&self, joins: &mut [[NodeId; 2]]) {
        let components = self.network.components();
        let mut weights = vec![0; components.count()];
        for node in self.network.nodes() {
            weights[components.of(node)] += weight_of(self.weights, node);
        }
        joins.sort_by_key(|ends| {
            Reverse(ends.map(|end| weights[components.of(end)]).into_iter().min())
        });
    }

    /// A link helps by the impact of the cuts that it bypasses and no earlier link does.
    fn rank_bypasses(&self, tree: &CutTree, links: &[[NodeId; 2]]) -> Vec<[NodeId; 2]> {
        let weights = tree.weights(self.weights);
        let value = |Bypass { cut, branches }: Bypass| {
            let [a, b] = branches.map(|branch| match weights.sum(&tree.subtree(branch)) {
                below if branch == cut => weights.sum(&tree.vertices()) - below,
                below => below,
            });
            // The low bits count the cuts, which breaks ties and keeps every value positive.
            u128::from(a.min(b)) << 32 | 1
        };
        let ends = Vec::from_iter(links.iter().map(|link| link.map(|end| tree.vertex_of(end))));
        let order = greedy::select(tree, &ends, &value, &|_, gain| gain);
        order.into_iter().map(|link| links[link]).collect()
    }
}
