//! What there is to draw.

use selfstab_graph::internal::{Weights, count_cut_pairs};
use selfstab_graph::{Answers, LinkId, Network, NodeId};

use crate::text::counted;
use crate::variables::Snapshot;

/// How much a run found out.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Outcome<'a> {
    /// The run did not stabilize, so nothing is known.
    Unstable,
    /// Only the spanning forest is known: `parent_links` and `unreachable`.
    Tree(&'a Answers),
    /// Every answer is known.
    Connectivity(&'a Answers),
    /// The forest, the bridges, their components and the cut groups are known, but no blocks.
    CutPairs(&'a Answers),
    /// The registers of any other protocol, stable or not. This is unstable.
    #[doc(hidden)]
    Variables(&'a Snapshot),
}

impl<'a> Outcome<'a> {
    /// The answers, if they hold at least a spanning forest.
    #[doc(hidden)]
    pub fn forest(self) -> Option<&'a Answers> {
        if let Self::Tree(answers) = self { Some(answers) } else { self.weak_points() }
    }

    /// The answers, if they hold at least the bridges and their components.
    pub(crate) fn weak_points(self) -> Option<&'a Answers> {
        match self {
            Self::Connectivity(answers) | Self::CutPairs(answers) => Some(answers),
            _ => None,
        }
    }
}

/// Makes a picture one of the network alone: it shows no tree, and labels the worst weak points.
#[derive(Clone, Copy, Debug)]
pub struct Analysis<'a> {
    /// What impact counts, if not nodes.
    pub weights: Option<&'a Weights>,
    /// New links to draw, best first, each with its length in words or an empty text.
    pub suggested: &'a [([NodeId; 2], String)],
    /// How many weak points of each kind to name.
    pub top: usize,
}

/// A network at the end of a run. Every id in it must be one of that network's.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Picture<'a> {
    /// The network, with whatever labels and positions it has.
    pub network: &'a Network,
    /// What the run found.
    pub outcome: Outcome<'a>,
    /// The root of each connected component.
    pub roots: &'a [NodeId],
    /// The links that a fault has cut.
    pub down: &'a [LinkId],
    /// The heading, such as the name of the network's file.
    pub title: &'a str,
    /// A few words beside the heading, such as the protocol and the engine.
    pub caption: &'a str,
    /// Seeds the layout of nodes that have no position.
    pub seed: u64,
    #[doc(hidden)]
    pub analysis: Option<Analysis<'a>>,
}

impl<'a> Picture<'a> {
    /// A picture with no root marked, no link down, no title or caption, and seed 0.
    pub fn new(network: &'a Network, outcome: Outcome<'a>) -> Self {
        Self {
            network,
            outcome,
            roots: &[],
            down: &[],
            title: "",
            caption: "",
            seed: 0,
            analysis: None,
        }
    }

    pub(crate) fn suggested(&self) -> &'a [([NodeId; 2], String)] {
        self.analysis.map_or(&[], |analysis| analysis.suggested)
    }

    /// The network's size and what was found, in one line.
    pub(crate) fn summary(&self) -> String {
        let mut parts = vec![
            counted(self.network.node_count(), "node"),
            counted(self.network.link_count(), "link"),
        ];
        match self.outcome {
            Outcome::Unstable => parts.push("not stabilized, so no answers".to_owned()),
            Outcome::Variables(snapshot) => parts.extend(snapshot.summary()),
            Outcome::Tree(_) => parts.push("spanning tree only".to_owned()),
            Outcome::CutPairs(answers) => parts.push(counted(answers.bridges.len(), "bridge")),
            Outcome::Connectivity(answers) => {
                parts.push(counted(answers.bridges.len(), "bridge"));
                parts.push(counted(answers.articulation_points.len(), "articulation point"));
                let components = answers.bridge_components.len();
                match self.analysis.map(|_| self.network.components().count()) {
                    None => parts.push(counted(components, "bridge-connected component")),
                    Some(1) => {}
                    Some(pieces) => parts.push(counted(pieces, "connected component")),
                }
            }
        }
        if let Some(groups) = self.outcome.forest().and_then(|it| it.cut_groups.as_ref()) {
            parts.push(counted(count_cut_pairs(groups), "cut pair"));
        }
        if !self.suggested().is_empty() {
            parts.push(counted(self.suggested().len(), "suggested link"));
        }
        if !self.down.is_empty() {
            parts.push(counted(self.down.len(), "link") + " down");
        }
        if let Some(answers) = self.outcome.forest()
            && !answers.unreachable.is_empty()
        {
            parts.push(counted(answers.unreachable.len(), "node") + " unreachable");
        }
        parts.join(" · ")
    }
}
