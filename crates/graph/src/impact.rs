//! How much each bridge and articulation point matters, read from the tree of blocks.

use crate::analysis::Losses;
use crate::{Answers, Network};

/// How many nodes each loss parts from the largest remaining piece of its connected component.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Impact {
    /// An entry for each of [`Answers::bridges`], in the same order.
    pub bridges: Vec<u32>,
    /// An entry for each of [`Answers::articulation_points`], in the same order. The lost node
    /// itself is not counted.
    pub articulation_points: Vec<u32>,
}

/// Weighs the bridges and articulation points of `answers`, in linear time.
///
/// The figures come from [`Answers::blocks`]; those of the bridges come from the spanning forest if
/// there are [`Answers::cut_groups`]. Wrong blocks give meaningless figures, but no panic as long as
/// their ids are of this network.
pub fn impact(network: &Network, answers: &Answers) -> Impact {
    let losses = Losses::new(network, answers, None);
    let bridges = answers.bridges.iter().map(|&link| losses.parted_by_bridge(link) as u32);
    let points = answers.articulation_points.iter().map(|&node| losses.parted_by_node(node) as u32);
    Impact { bridges: bridges.collect(), articulation_points: points.collect() }
}
