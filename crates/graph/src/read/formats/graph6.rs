//! nauty's graph6, sparse6 and digraph6: a graph to a line, six bits to a character.

use std::collections::BTreeSet;

use crate::NodeId;
use crate::limits::Limit;
use crate::read::builder::Builder;
use crate::read::error::{At, Remark, Result};
use crate::read::option_names::LOAD_ALL;
use crate::read::scan::content_lines;
use crate::read::{Format, LoadOptions, Parallel};

const HEADERS: [&str; 3] = [">>graph6<<", ">>sparse6<<", ">>digraph6<<"];

/// The line of each graph. nauty's own remarks, such as `>A geng`, are left out.
fn graph_lines(text: &str) -> impl Iterator<Item = &str> {
    let lines = content_lines(text, &['#'])
        .map(|line| HEADERS.iter().find_map(|header| line.strip_prefix(header)).unwrap_or(line));
    lines.filter(|line| !line.is_empty() && !line.starts_with('>'))
}

/// Whether the file has a header, or its first lines are all graphs: a title such as `Edge` is
/// one by chance. A line with the mark of sparse6 or of a large size counts even if it is wrong.
pub(in crate::read) fn recognises(text: &str) -> bool {
    let is_graph = |line: &str| match line.as_bytes() {
        [b':' | b';' | b'~', rest @ ..] => check_characters(rest).is_ok(),
        _ => Line::parse(line).is_ok(),
    };
    let mut lines = graph_lines(text).take(4).peekable();
    HEADERS.iter().any(|header| text.trim_start().starts_with(header))
        || lines.peek().is_some() && lines.all(is_graph)
}

/// Hands each graph to `each`, and refuses more than one unless `many` are wanted.
pub(in crate::read) fn read(
    text: &str,
    many: bool,
    options: &LoadOptions,
    mut each: impl FnMut(Builder, Format) -> Result,
) -> Result {
    match graph_lines(text).count() {
        0 => return Err(Remark::new("the file holds no graph")),
        count @ 2.. if !many => {
            return Err(Remark::new(format!(
                "the file holds {count} graphs, and this takes one; {LOAD_ALL} takes them all"
            )));
        }
        _ => {}
    }
    let mut previous: Option<(u64, Vec<[u32; 2]>)> = None;
    // A few characters can claim millions of nodes, so the limits hold for the file as a whole.
    let (mut all_nodes, mut all_links) = (0, 0);
    for line in graph_lines(text) {
        let (nodes, links) = match (line.strip_prefix(';'), previous) {
            (Some(changes), Some((nodes, links))) => {
                (nodes, toggled(links, changes, nodes).at(line)?)
            }
            (Some(_), None) => {
                return Err(Remark::at(line, "a list of changes needs a graph before it"));
            }
            (None, _) => {
                Line::parse(line).and_then(|line| Ok((line.nodes, line.links()?))).at(line)?
            }
        };
        (all_nodes, all_links) = (all_nodes + nodes, all_links + links.len());
        Limit::Nodes.check(all_nodes).and(Limit::Links.check(all_links)).at(line)?;
        let mut builder = Builder::new(options);
        builder.number_nodes(0, nodes)?;
        let sparse = line.starts_with([':', ';']);
        let rule = if sparse { Parallel::Keep } else { Parallel::Merge };
        for &[a, b] in &links {
            builder.link(NodeId(a), NodeId(b), rule)?;
        }
        each(builder, if sparse { Format::Sparse6 } else { Format::Graph6 }).at(line)?;
        previous = Some((nodes, links));
    }
    Ok(())
}

#[derive(Clone, Copy)]
enum Kind {
    Triangle,
    Square,
    Sparse,
}

struct Line<'a> {
    kind: Kind,
    nodes: u64,
    data: &'a [u8],
}

impl<'a> Line<'a> {
    fn parse(line: &'a str) -> Result<Self> {
        let (kind, rest) = match line.as_bytes() {
            [b':', rest @ ..] => (Kind::Sparse, rest),
            [b'&', rest @ ..] => (Kind::Square, rest),
            rest => (Kind::Triangle, rest),
        };
        check_characters(rest)?;
        let size = match rest {
            [b'~', b'~', rest @ ..] => rest.split_at_checked(6),
            [b'~', rest @ ..] => rest.split_at_checked(3),
            rest => rest.split_at_checked(1),
        };
        let (size, data) =
            size.ok_or_else(|| Remark::new("the line ends inside the number of nodes"))?;
        let nodes = bits(size).fold(0, |number, bit| number << 1 | u64::from(bit));
        Limit::Nodes.check(nodes)?;
        let needed = match kind {
            Kind::Triangle => (nodes * nodes.saturating_sub(1) / 2).div_ceil(6),
            Kind::Square => (nodes * nodes).div_ceil(6),
            Kind::Sparse => data.len() as u64,
        };
        if needed != data.len() as u64 {
            let found = data.len();
            return Err(Remark::new(format!(
                "{nodes} nodes take {needed} characters after their number, but the line has {found}"
            )));
        }
        Ok(Self { kind, nodes, data })
    }

    fn links(&self) -> Result<Vec<[u32; 2]>> {
        let nodes = self.nodes as u32;
        let set = |(pair, bit): ([u32; 2], bool)| bit.then_some(pair);
        let ones: u64 = self.data.iter().map(|byte| u64::from((byte - b'?').count_ones())).sum();
        Ok(match self.kind {
            Kind::Sparse => sparse_links(self.data, self.nodes),
            _ if Limit::Links.check(ones).is_err() => return Err(Limit::Links.into()),
            Kind::Triangle => {
                let pairs = (0..nodes).flat_map(|b| (0..b).map(move |a| [a, b]));
                pairs.zip(bits(self.data)).filter_map(set).collect()
            }
            Kind::Square => {
                let pairs = (0..nodes).flat_map(|a| (0..nodes).map(move |b| [a, b]));
                pairs.zip(bits(self.data)).filter_map(set).collect()
            }
        })
    }
}

fn check_characters(data: &[u8]) -> Result {
    if data.iter().all(|byte| (b'?'..=b'~').contains(byte)) {
        return Ok(());
    }
    Err(Remark::new("graph6 and sparse6 use only the characters from `?` to `~`"))
}

fn bits(data: &[u8]) -> impl Iterator<Item = bool> {
    data.iter().flat_map(|byte| (0..6).rev().map(move |bit| (byte - b'?') >> bit & 1 == 1))
}

/// Each entry is a bit that advances the current node, and a node number: a higher one becomes
/// the current node, and any other is joined to it. Stops one past the link limit.
fn sparse_links(data: &[u8], nodes: u64) -> Vec<[u32; 2]> {
    let width = u64::BITS - nodes.saturating_sub(1).leading_zeros();
    let mut bits = bits(data).map(u64::from);
    let (mut links, mut current) = (Vec::new(), 0);
    while let Some(advance) = bits.next()
        && let Some(other) = (0..width).try_fold(0, |number, _| Some(number << 1 | bits.next()?))
        && Limit::Links.check(links.len()).is_ok()
    {
        current += advance;
        if other > current {
            current = other;
        } else if current < nodes {
            links.push([other as u32, current as u32]);
        }
    }
    links
}

/// Incremental sparse6 lists the links in which a graph differs from the one before.
fn toggled(links: Vec<[u32; 2]>, changes: &str, nodes: u64) -> Result<Vec<[u32; 2]>> {
    check_characters(changes.as_bytes())?;
    let set =
        |links: Vec<[u32; 2]>| links.into_iter().map(|[a, b]| [b, a]).collect::<BTreeSet<_>>();
    let (before, changes) = (set(links), set(sparse_links(changes.as_bytes(), nodes)));
    Ok(before.symmetric_difference(&changes).map(|&[b, a]| [a, b]).collect())
}
