//! The answers in the order of impact and of names, which no schedule, root or port order changes.
//! `run` and `analyze` write their reports and tables from this.

use selfstab_graph::internal::{Loss, WeakPoints, Weights};
use selfstab_graph::{Answers, LinkId, Network, NodeId};
use selfstab_protocol::internal::Finds;
use selfstab_runtime::internal::side_by_side;

use crate::numbers::counted;
use crate::print::Order;
use crate::protocols::subject::{Judgement, Requirement};

pub(crate) struct RankedAnswers<'a> {
    pub network: &'a Network,
    pub answers: Answers,
    pub weak: WeakPoints<'a>,
    /// Whether the articulation points and the blocks are known.
    pub(super) has_blocks: bool,
    pub(super) bridge_components: Vec<Vec<NodeId>>,
    pub(super) blocks: Vec<Vec<NodeId>>,
}

impl<'a> RankedAnswers<'a> {
    /// `answers` must hold more than a tree.
    pub(crate) fn new(
        network: &'a Network,
        answers: Answers,
        finds: Finds,
        weights: Option<&'a Weights>,
        order: &Order,
    ) -> Self {
        let ranks = network.nodes().map(|node| order.rank(node)).collect();
        let weak = || WeakPoints::new(network, &answers, weights, ranks);
        let groups = || [&answers.bridge_components, &answers.blocks].map(|it| order.groups(it));
        let (weak, [bridge_components, blocks]) = side_by_side(network.node_count(), weak, groups);
        let has_blocks = finds == Finds::Blocks;
        Self { network, answers, weak, has_blocks, bridge_components, blocks }
    }

    /// The bridges and the articulation points that are not among the `earlier` ones, worst first.
    pub(crate) fn new_since(&self, earlier: &EarlierWeakPoints) -> [Vec<(Loss, u64)>; 2] {
        let [mut bridges, mut points, _] = self.weak.by_kind();
        for losses in [&mut bridges, &mut points] {
            losses.retain(|(loss, _)| match loss {
                Loss::Bridge(link) => earlier.bridges.binary_search(link).is_err(),
                Loss::Node(node) => earlier.articulation_points.binary_search(node).is_err(),
                Loss::Pair(_) => false,
            });
        }
        [bridges, points]
    }
}

/// The weak points before a fault, or in a baseline. Each list is in ascending order.
pub(crate) struct EarlierWeakPoints {
    pub bridges: Vec<LinkId>,
    pub articulation_points: Vec<NodeId>,
}

/// Whether a network with these `answers`, and this many connected components, is as `wanted`.
pub(crate) fn judge(answers: &Answers, components: usize, wanted: Requirement) -> Judgement {
    let (flaws, flaw) = match wanted {
        Requirement::Connected => (0, ""),
        Requirement::TwoEdgeConnected => (answers.bridges.len(), "bridge"),
        Requirement::Biconnected => (answers.articulation_points.len(), "articulation point"),
    };
    let reason = match (components, answers.unreachable.len(), flaws) {
        (1, 0, 0) => None,
        (1, 0, flaws) => Some(format!("it has {}", counted(flaws, flaw))),
        (1, lost, _) => Some(format!("it has {}", counted(lost, "unreachable node"))),
        (pieces, ..) => Some(format!("it is in {}", counted(pieces, "piece"))),
    };
    Judgement::new(wanted, reason)
}
