//! The answers as columns of `--csv` and `--links-csv`. Groups are numbered from 1, in the order of
//! the JSON report.

use selfstab_graph::internal::Amount;
use selfstab_graph::{Answers, LinkId, Network, NodeId};

use super::ranked::RankedAnswers;
use crate::protocols::subject::{Fields, LinkColumn, ToValue, Value};

/// The columns of the nodes that come from the answers.
const NODE_COLUMNS: [&str; 4] = ["component", "cut_node", "impact", "component_id"];

impl ToValue for Amount {
    fn to_value(self) -> Value {
        let whole = self.whole().and_then(|whole| whole.try_into().ok());
        whole.map_or_else(|| Value::Text(self.to_string()), Value::Integer)
    }
}

/// A node's row in a run: its place in the tree, and then the `ranked` answers if there are any.
pub(super) fn node_rows<'a>(
    network: &'a Network,
    answers: &'a Answers,
    ranked: Option<&'a RankedAnswers>,
    depth: impl Fn(NodeId) -> Option<u32> + 'a,
) -> impl Fn(NodeId) -> Fields<'static> + 'a {
    let rest = ranked.map(RankedAnswers::node_rows);
    move |node| {
        let ends = answers.parent_links[node.index()].map(|link| network.ends(link));
        let parent = ends.map(|[a, b]| if a == node { b } else { a });
        let unknown = || NODE_COLUMNS.map(|name| (name, Value::Nothing)).into();
        let mut row = vec![("parent", parent.to_value()), ("depth", depth(node).to_value())];
        row.extend(rest.as_ref().map_or_else(unknown, |rest| rest(node)));
        row
    }
}

impl RankedAnswers<'_> {
    /// Nothing is known of an unreachable node.
    pub(crate) fn node_rows(&self) -> impl Fn(NodeId) -> Fields<'static> {
        let mut component = vec![None; self.network.node_count()];
        for (nodes, number) in self.bridge_components.iter().zip(1u32..) {
            nodes.iter().for_each(|node| component[node.index()] = Some((number, nodes[0])));
        }
        let mut parted = vec![None; self.network.node_count()];
        self.weak.articulation_points.iter().for_each(|&(at, it)| parted[at.index()] = Some(it));
        move |node| {
            let (component, parted) = (component[node.index()], parted[node.index()]);
            let is_known = component.is_some() && self.has_blocks;
            let values = [
                component.map(|(number, _)| number).to_value(),
                is_known.then_some(parted.is_some()).to_value(),
                is_known.then(|| self.weak.amount(parted.unwrap_or(0))).to_value(),
                component.map(|(_, first)| first).to_value(),
            ];
            NODE_COLUMNS.into_iter().zip(values).collect()
        }
    }

    /// Nothing is known of a live link between unreachable nodes. `down` is sorted.
    pub(crate) fn link_columns(&self, down: &[LinkId]) -> Vec<LinkColumn> {
        let network = self.network;
        let is_down = |link: LinkId| down.binary_search(&link).is_ok();
        let is_reachable = |node| self.answers.unreachable.binary_search(&node).is_err();
        let is_known = |link: LinkId| is_down(link) || is_reachable(network.ends(link)[0]);
        let column = |name: &str, cell: &dyn Fn(LinkId) -> Value| LinkColumn {
            name: name.into(),
            cells: network
                .links()
                .map(|link| if is_known(link) { cell(link) } else { Value::Nothing })
                .collect(),
        };

        let mut parted = vec![None; network.link_count()];
        self.weak.bridges.iter().for_each(|&(link, it)| parted[link.index()] = Some(it));
        let block_of = self.block_of_link();
        let mut columns = vec![
            column("bridge", &|link| parted[link.index()].is_some().to_value()),
            column("impact", &|link| {
                self.weak.amount(parted[link.index()].unwrap_or(0)).to_value()
            }),
            column("block", &|link| block_of(link).filter(|_| !is_down(link)).to_value()),
        ];
        if self.answers.cut_groups.is_some() {
            let mut group_of = vec![None; network.link_count()];
            for (group, index) in self.weak.cut_groups.iter().zip(0u32..) {
                group.iter().for_each(|link| group_of[link.index()] = Some(index));
            }
            let group_of = |link: LinkId| group_of[link.index()];
            let worst = |group: u32| self.weak.amount(self.weak.pairs[group as usize].1);
            columns.push(column("cut_group", &|link| group_of(link).map(|it| it + 1).to_value()));
            columns.push(column("group_impact", &|link| group_of(link).map(worst).to_value()));
        }
        columns
    }

    /// The number of the block that holds both ends of a link. Two nodes share at most one.
    fn block_of_link(&self) -> impl Fn(LinkId) -> Option<u32> {
        let mut blocks_at = vec![Vec::new(); self.network.node_count()];
        for (nodes, number) in self.blocks.iter().zip(1u32..) {
            nodes.iter().for_each(|node| blocks_at[node.index()].push(number));
        }
        move |link| {
            let mut blocks = self.network.ends(link).map(|end| &blocks_at[end.index()]);
            blocks.sort_by_key(|blocks| blocks.len());
            blocks[0].iter().copied().find(|block| blocks[1].binary_search(block).is_ok())
        }
    }
}
