//! The answers as rows of `--csv` and `--links-csv`. Groups are numbered from 1, in the order of
//! the JSON report.

use std::collections::HashMap;

use selfstab_graph::{Answers, LinkId, Network, NodeId};

use super::losses::Live;
use super::ranked::Ranked;
use crate::protocols::subject::{Fields, LinkFindings, ToValue};

pub(super) fn node_rows<'a>(
    network: &'a Network,
    answers: &'a Answers,
    ranked: Option<&'a Ranked>,
    depth: impl Fn(NodeId) -> Option<u32> + 'a,
) -> impl Fn(NodeId) -> Fields<'static> + 'a {
    let mut component = vec![None; network.node_count()];
    let mut parted = vec![None; network.node_count()];
    if let Some(ranked) = ranked {
        for (nodes, number) in ranked.bridge_components.iter().zip(1u32..) {
            nodes.iter().for_each(|node| component[node.index()] = Some((number, nodes[0])));
        }
        ranked.articulation_points.iter().for_each(|&(at, n)| parted[at.index()] = Some(n));
    }
    move |node| {
        let ends = answers.parent_links[node.index()].map(|link| network.ends(link));
        let (component, parted) = (component[node.index()], parted[node.index()]);
        vec![
            ("parent", ends.map(|[a, b]| if a == node { b } else { a }).to_value()),
            ("depth", depth(node).to_value()),
            ("component", component.map(|(number, _)| number).to_value()),
            ("cut_node", component.map(|_| parted.is_some()).to_value()),
            ("impact", component.map(|_| parted.unwrap_or(0)).to_value()),
            ("component_id", component.map(|(_, first)| first).to_value()),
        ]
    }
}

/// Nothing is known of a live link between unreachable nodes.
pub(super) fn link_rows<'a>(
    live: Live<'a>,
    ranked: &Ranked,
) -> impl Fn(LinkId) -> Option<LinkFindings> + use<'a> {
    let bridges: HashMap<_, _> = ranked.bridges.iter().copied().collect();
    let mut blocks_at = vec![Vec::new(); live.network.node_count()];
    for (nodes, number) in ranked.blocks.iter().zip(1u32..) {
        nodes.iter().for_each(|node| blocks_at[node.index()].push(number));
    }
    move |link| {
        if live.is_down(link) {
            return Some(LinkFindings { parted: None, block: None });
        }
        // Two nodes share at most one block.
        let [a, b] = live.network.ends(link);
        let mut blocks = [a, b].map(|end| &blocks_at[end.index()]);
        blocks.sort_by_key(|blocks| blocks.len());
        let block = *blocks[0].iter().find(|block| blocks[1].binary_search(block).is_ok())?;
        let parted = bridges.get(&[a, b]).or_else(|| bridges.get(&[b, a])).copied();
        Some(LinkFindings { parted, block: Some(block) })
    }
}
