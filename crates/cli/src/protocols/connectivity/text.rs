//! The answers in the text report.

use std::cmp::Reverse;
use std::io::{self, Write};

use selfstab_graph::internal::{Loss, count_cut_pairs};
use selfstab_graph::{LinkId, NodeId, printable};

use super::ranked::RankedAnswers;
use crate::numbers::{counted, grouped};
use crate::print::Lists;

/// A cut group that is cut short shows this many of its links.
const LINKS_SHOWN_OF_A_GROUP: usize = 2;

impl RankedAnswers<'_> {
    /// The weak points of each kind, and what the `top` worst cut off, or all under `--full`.
    pub(crate) fn write_weak_points(
        &self,
        out: &mut dyn Write,
        lists: &mut Lists,
        top: usize,
    ) -> io::Result<()> {
        let [bridges, points, pairs] = self.weak.by_kind();
        let order = format!(", worst first ({} cut off by the loss)", printable(self.weak.unit()));
        self.write_losses(out, lists, ("Bridges", &order), &bridges)?;
        self.write_cut_off(out, lists, &bridges, top)?;
        if self.has_blocks {
            self.write_losses(out, lists, ("Articulation points", &order), &points)?;
            self.write_cut_off(out, lists, &points, top)?;
        }
        let Some(groups) = &self.answers.cut_groups else { return Ok(()) };
        let count = usize::try_from(count_cut_pairs(groups)).unwrap_or(usize::MAX);
        let remark =
            format!(" in {}; any two links of a group are a pair", counted(groups.len(), "group"));
        Lists::write_heading(out, "Cut pairs", count, &remark)?;
        if !pairs.is_empty() {
            lists.write_items(out, &self.weak.cut_groups, 2, |lists, it| {
                self.cut_group(lists, it)
            })?;
            self.write_losses(out, lists, ("Worst pair of each group", &order), &pairs)?;
        }
        self.write_cut_off(out, lists, &pairs, top)
    }

    /// A heading with a remark, and the `losses` with the impact of each.
    pub(crate) fn write_losses(
        &self,
        out: &mut dyn Write,
        lists: &mut Lists,
        heading: (&str, &str),
        losses: &[(Loss, u64)],
    ) -> io::Result<()> {
        lists.write(out, heading, losses, |lists, &(loss, parted)| {
            format!("{} ({:#})", self.name(lists, loss), self.weak.amount(parted))
        })
    }

    fn write_cut_off(
        &self,
        out: &mut dyn Write,
        lists: &mut Lists,
        losses: &[(Loss, u64)],
        top: usize,
    ) -> io::Result<()> {
        let shown = if lists.full { losses.len() } else { top };
        lists.cut_short |= shown < losses.len() && !lists.whole;
        for &(loss, _) in losses.iter().take(shown) {
            let lead = format!("  losing {} cuts off ", self.name(lists, loss));
            writeln!(out, "{}", lists.line(&lead, &self.weak.cut_off(loss)))?;
        }
        Ok(())
    }

    /// The bridge-connected components and the blocks.
    pub(crate) fn write_node_groups(
        &self,
        out: &mut dyn Write,
        lists: &mut Lists,
    ) -> io::Result<()> {
        write_groups(out, "Bridge-connected components", &self.bridge_components, lists)?;
        if self.has_blocks { write_groups(out, "Blocks", &self.blocks, lists) } else { Ok(()) }
    }

    fn name(&self, lists: &Lists, loss: Loss) -> String {
        let link = |link| lists.link(self.weak.ends(link));
        match loss {
            Loss::Bridge(bridge) => link(bridge),
            Loss::Node(node) => lists.node(node),
            Loss::Pair(pair) => pair.map(link).join(" and "),
        }
    }

    /// `{1 -- 2, 2 -- 3, 3 -- 4}`, or `{1 -- 2, 2 -- 3, … 40 links}`.
    fn cut_group(&self, lists: &mut Lists, links: &[LinkId]) -> String {
        let is_whole = lists.whole || links.len() <= LINKS_SHOWN_OF_A_GROUP + 1;
        let shown = if is_whole { links } else { &links[..LINKS_SHOWN_OF_A_GROUP] };
        let mut names = Vec::from_iter(shown.iter().map(|&link| lists.link(self.weak.ends(link))));
        if !is_whole {
            names.push(format!("… {}", counted(links.len(), "link")));
            lists.cut_short = true;
        }
        format!("{{{}}}", names.join(", "))
    }
}

/// Groups of one node are only counted, except under `--full`.
pub(crate) fn write_groups(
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
    lists.write_items(out, &listed, 1, |lists, group| lists.group(group))
}
