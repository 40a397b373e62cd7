//! What a connectivity search finds, as plain data.

use crate::{LinkId, NodeId};

/// The four answers about a network, and the spanning forest that they were read from.
///
/// Two searches agree when their answers are equal after [`Answers::sort`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answers {
    /// Links whose loss parts the network.
    pub bridges: Vec<LinkId>,
    /// Nodes whose loss parts the network.
    pub articulation_points: Vec<NodeId>,
    /// The pieces that remain when every bridge is removed.
    pub bridge_components: Vec<Vec<NodeId>>,
    /// Maximal pieces with no articulation point of their own. A bridge is a block, and an
    /// isolated node lies in none.
    pub blocks: Vec<Vec<NodeId>>,
    /// Nodes that no live link joins to a root. They appear in no other list.
    pub unreachable: Vec<NodeId>,
    /// Each node's link to its parent: `None` for a root or an unreachable node.
    pub parent_links: Vec<Option<LinkId>>,
    /// Groups of links that are not bridges. The loss of any two links of one group parts the
    /// network. `None` unless the search looked for such pairs.
    pub cut_groups: Option<Vec<Vec<LinkId>>>,
}

impl Answers {
    /// Puts every list in ascending order, inner lists first.
    pub fn sort(&mut self) {
        self.bridges.sort_unstable();
        self.articulation_points.sort_unstable();
        self.unreachable.sort_unstable();
        for groups in [&mut self.bridge_components, &mut self.blocks] {
            // A long group mostly comes in a few ordered runs, which the stable sort merges.
            groups.iter_mut().for_each(|group| group.sort());
            groups.sort_unstable();
        }
        if let Some(groups) = &mut self.cut_groups {
            groups.iter_mut().for_each(|group| group.sort_unstable());
            groups.sort_unstable();
        }
    }
}
