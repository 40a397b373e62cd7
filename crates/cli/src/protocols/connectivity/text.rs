//! The answers in the text report.

use std::cmp::Reverse;
use std::io::{self, Write};

use selfstab_graph::NodeId;

use super::losses::{Live, Loss};
use super::ranked::{Ranked, WeakPoints, worst_first};
use crate::numbers::grouped;
use crate::print::Lists;

/// How many of the worst losses of each kind are spelled out, without and with `--full`.
const SPELLED_OUT: [usize; 2] = [3, 10];

/// `before` are the weak points from before the first fault.
pub(super) fn write(
    out: &mut dyn Write,
    live: Live,
    ranked: &Ranked,
    before: Option<&WeakPoints>,
    lists: &mut Lists,
) -> io::Result<()> {
    let bridges = ranked.bridges.iter().map(|&(ends, parted)| (Loss::Bridge(ends), parted));
    let points = ranked.articulation_points.iter().map(|&(at, parted)| (Loss::Node(at), parted));
    let [bridges, points] =
        [bridges.collect(), points.collect()].map(|it: Vec<_>| worst_first(&it));
    let weighed = |lists: &mut Lists, &(loss, parted): &(Loss, u32)| {
        format!("{} ({})", name(lists, loss), grouped(parted))
    };
    for (heading, losses) in [("Bridges", &bridges), ("Articulation points", &points)] {
        lists.write(
            out,
            (heading, ", worst first (nodes cut off by the loss)"),
            losses,
            weighed,
        )?;
        for &(loss, parted) in losses.iter().take(SPELLED_OUT[usize::from(lists.full)]) {
            let lead = format!("  losing {} cuts off ", name(lists, loss));
            writeln!(out, "{}", lists.line(&lead, &live.cut_off(loss, parted, lists.order)))?;
        }
    }
    // With no link down, the network is again the one that it was.
    if let Some(before) = before.filter(|_| !live.down.is_empty()) {
        for (kind, mut losses) in [("bridges", bridges), ("articulation points", points)] {
            losses.retain(|&(loss, _)| !before.holds(live, loss));
            lists.write(out, (&format!("New {kind} after the faults"), ""), &losses, weighed)?;
        }
    }
    write_groups(out, "Bridge-connected components", &ranked.bridge_components, lists)?;
    write_groups(out, "Blocks", &ranked.blocks, lists)
}

fn name(lists: &Lists, loss: Loss) -> String {
    match loss {
        Loss::Bridge(ends) => lists.link(ends),
        Loss::Node(node) => lists.node(node),
    }
}

fn write_groups(
    out: &mut dyn Write,
    heading: &str,
    groups: &[Vec<NodeId>],
    lists: &mut Lists,
) -> io::Result<()> {
    let mut listed = Vec::from_iter(groups.iter().filter(|group| lists.full || group.len() > 1));
    listed.sort_by_key(|group| Reverse(group.len()));
    let mut remark = String::from(if listed.len() > 1 { ", largest first" } else { "" });
    if let single @ 1.. = groups.iter().filter(|group| group.len() == 1).count() {
        remark += &format!(" ({} of one node)", grouped(single));
    }
    Lists::write_heading(out, heading, groups.len(), &remark)?;
    // The first line says all that a glance can take in of a long list.
    lists.write_items(out, &listed, 1, |lists, group| lists.group(group))
}
