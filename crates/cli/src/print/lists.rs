//! Lists of nodes, cut to fit a few lines of a terminal.

use std::io::{self, Write};

use selfstab_graph::{DisplayNames, Network, NodeId};
use selfstab_protocol::internal::Value;

use super::value::value_text;
use crate::numbers::grouped;
use crate::process::console::{BOLD, styled};

const WIDTH: usize = 80;
const INDENT: &str = "    ";
const MAX_LINES: usize = 2;
/// Roughly the most characters that one group may take.
const GROUP_WIDTH: usize = 44;
/// Up to this many nodes, no list is cut short.
const MAX_NODES_SHOWN_WHOLE: usize = 20;

pub(crate) struct Lists<'a> {
    names: DisplayNames<'a>,
    /// Whether the user asked for everything.
    pub full: bool,
    /// Whether nothing is to be left out.
    pub whole: bool,
    small: bool,
    /// Whether anything has been left out so far.
    pub cut_short: bool,
}

impl<'a> Lists<'a> {
    pub(crate) fn of(network: &'a Network, full: bool) -> Self {
        let small = network.node_count() <= MAX_NODES_SHOWN_WHOLE;
        let names = DisplayNames::new(network);
        Self { names, full, whole: full || small, small, cut_short: false }
    }

    /// Whether the network is so small that a report shows all of it.
    pub(crate) fn is_small(&self) -> bool {
        self.small
    }

    /// The node's name. It is never shortened, so that it can be given to `--root` or `--fault`.
    pub(crate) fn node(&self, node: NodeId) -> String {
        self.names.of(node).into_owned()
    }

    /// A register's value, with any node in it called as [`Self::node`] calls it.
    pub(crate) fn value(&self, value: &Value) -> String {
        value_text(value, &|node| self.node(node))
    }

    pub(crate) fn link(&self, [a, b]: [NodeId; 2]) -> String {
        format!("{} -- {}", self.node(a), self.node(b))
    }

    /// `{1, 2, 3}`, or `{1, 2, … 64 nodes}`.
    pub(crate) fn group(&mut self, nodes: &[NodeId]) -> String {
        self.group_within(nodes, GROUP_WIDTH)
    }

    /// `lead`, followed by a group. The group gets a line of its own if it fits only there.
    pub(crate) fn line(&mut self, lead: &str, nodes: &[NodeId]) -> String {
        let names = nodes.iter().take(WIDTH).map(|&node| self.node(node).chars().count() + 2);
        let width: usize = names.sum();
        if self.whole || lead.chars().count() + width <= WIDTH {
            return format!("{lead}{}", self.group_within(nodes, width));
        }
        if INDENT.len() + width <= WIDTH {
            return format!("{}\n{INDENT}{}", lead.trim_end(), self.group_within(nodes, width));
        }
        let room = WIDTH.saturating_sub(lead.chars().count() + "{… 1,000,000 nodes}".len());
        format!("{lead}{}", self.group_within(nodes, room))
    }

    fn group_within(&mut self, nodes: &[NodeId], room: usize) -> String {
        let (mut names, mut width) = (Vec::new(), 0);
        for &node in nodes {
            let name = self.node(node);
            width += name.chars().count() + 2;
            if !self.whole && width > room && names.len() >= 2 {
                names.push(format!("… {} nodes", grouped(nodes.len())));
                self.cut_short = true;
                break;
            }
            names.push(name);
        }
        format!("{{{}}}", names.join(", "))
    }

    /// A heading with the number of `items` and a `remark` on them, and below it as many as fit.
    pub(crate) fn write<T>(
        &mut self,
        out: &mut dyn Write,
        (heading, remark): (&str, &str),
        items: &[T],
        show: impl Fn(&mut Self, &T) -> String,
    ) -> io::Result<()> {
        Self::write_heading(out, heading, items.len(), remark)?;
        self.write_items(out, items, MAX_LINES, show)
    }

    pub(crate) fn write_heading(
        out: &mut dyn Write,
        heading: &str,
        count: usize,
        remark: &str,
    ) -> io::Result<()> {
        let count = if count == 0 { "none".into() } else { grouped(count) + remark };
        writeln!(out, "{} {count}", styled(BOLD, format!("{heading}:")))
    }

    pub(crate) fn write_items<T>(
        &mut self,
        out: &mut dyn Write,
        items: &[T],
        max_lines: usize,
        show: impl Fn(&mut Self, &T) -> String,
    ) -> io::Result<()> {
        let more = |shown: usize| format!("and {} more", grouped(items.len() - shown));
        let mut lines: Vec<String> = Vec::new();
        for (index, item) in items.iter().enumerate() {
            let (text, is_last) = (show(self, item), index + 1 == items.len());
            let on_last_line = !self.whole && lines.len() == max_lines;
            let reserve = if on_last_line && !is_last { more(index).len() + 2 } else { 0 };
            let fits =
                |line: &str| line.chars().count() + 2 + text.chars().count() + reserve <= WIDTH;
            match lines.last_mut() {
                Some(line) if fits(line) => *line += &format!("  {text}"),
                Some(line) if on_last_line => {
                    *line += &format!("  {}", more(index));
                    self.cut_short = true;
                    break;
                }
                _ => lines.push(format!("  {text}")),
            }
        }
        lines.iter().try_for_each(|line| writeln!(out, "{line}"))
    }
}
