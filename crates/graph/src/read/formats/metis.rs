//! METIS and Chaco: a line `NODES LINKS [FLAGS [WEIGHTS]]`, then each node's neighbours on a line.

use crate::NodeId;
use crate::limits::Limit;
use crate::read::Parallel;
use crate::read::builder::Builder;
use crate::read::error::{At, Remark, Result};
use crate::read::scan::{content_lines, end_of, is_whole, next_whole, whole};
use crate::wording::{counted, quoted};

const COMMENTS: &[char] = &['%', '#'];

/// Whether the text is METIS. It has no signature, so it must be right throughout; but with a
/// name that says so, it is enough that it does not look like an edge list.
pub(in crate::read) fn recognises(text: &str, has_extension: bool) -> bool {
    let mut lines = content_lines(text, COMMENTS);
    let first = lines.next().unwrap_or_default();
    let Ok(header) = Header::parse(first) else { return false };
    if header.nodes == 0 {
        return false;
    }
    let width = |line: &str| line.split_ascii_whitespace().count();
    let count = lines.clone().take(header.nodes.saturating_add(1) as usize).count() as u64;
    let fits = count <= header.nodes && (has_extension || header.links > 0 && count > 0);
    if !fits && !has_extension {
        return false;
    }
    let first_width = lines.clone().next().map_or(0, width);
    let is_tabular = (2..=3).contains(&first_width) && lines.all(|line| width(line) == first_width);
    if has_extension && (!is_tabular || count == header.nodes && count != header.links) {
        return true;
    }
    let mut trial = Builder::default();
    fits && read(text, &mut trial).is_ok() && (has_extension || !is_tabular || trial.is_clean())
}

struct Header {
    nodes: u64,
    links: u64,
    /// The numbers on a node's line before its neighbours: its size and its weights.
    leading: usize,
    link_weights: bool,
}

impl Header {
    fn parse(line: &str) -> Result<Self> {
        let mut words = line.split_whitespace();
        let nodes = next_whole(&mut words, line, "the number of nodes")?;
        let links = next_whole(&mut words, line, "the number of links")?;
        let flags = words.next().unwrap_or("0");
        if flags.trim_start_matches('0').len() > 3 || flags.contains(|c| c != '0' && c != '1') {
            let cause = format!("the flags must be three digits of 0 or 1, not {}", quoted(flags));
            return Err(Remark::at(line, cause));
        }
        let flag = |place| flags.bytes().nth_back(place) == Some(b'1');
        let weights =
            words.next().map_or(Ok(1), |word| whole(word, "the number of node weights"))?;
        if words.next().is_some() {
            return Err(Remark::at(line, "the first line must have two to four numbers"));
        }
        let weights = if flag(1) { weights.clamp(1, u16::MAX.into()) as usize } else { 0 };
        Ok(Self { nodes, links, leading: usize::from(flag(2)) + weights, link_weights: flag(0) })
    }
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result {
    let lines = text.lines().map(str::trim).filter(|line| !line.starts_with(COMMENTS));
    let mut lines = lines.skip_while(|line| line.is_empty());
    let first = lines.next().unwrap_or(end_of(text));
    let header = Header::parse(first)?;
    builder.number_nodes(1, header.nodes).at(first)?;
    Limit::Links.check(header.links).at(first)?;

    // A blank line is a node with no links, unless there is a full line for every node.
    let full = lines.clone().filter(|line| !line.is_empty()).count() as u64;
    let mut lines = lines.filter(|line| full < header.nodes || !line.is_empty());
    let node_lines: Vec<_> = lines.by_ref().take(header.nodes as usize).collect();
    let nodes = counted(header.nodes, "node");
    if let Some(extra) = lines.find(|line| !line.is_empty()) {
        return Err(Remark::at(
            extra,
            format!("the header promises {nodes}, and this line is one more"),
        ));
    }

    // Each link as its lower end lists it, and as its higher end does.
    let (mut upward, mut downward, mut self_loops) = (Vec::new(), Vec::new(), 0);
    for (node, &line) in (0..).map(NodeId).zip(&node_lines) {
        let mut words = line.split_ascii_whitespace();
        if words.by_ref().take(header.leading).filter(|word| is_whole(word)).count()
            < header.leading
        {
            return Err(Remark::at(
                line,
                "the line lacks the node weights that the header's flags promise",
            ));
        }
        while let Some(word) = words.next() {
            let far = builder.numbered(word)?;
            if header.link_weights && words.next().is_none() {
                return Err(Remark::at(line, format!("the link to {word} lacks its weight")));
            }
            if node <= far {
                builder.link(node, far, Parallel::Merge).at(line)?;
            }
            match node.cmp(&far) {
                std::cmp::Ordering::Less => upward.push([node, far]),
                std::cmp::Ordering::Equal => self_loops += 1,
                std::cmp::Ordering::Greater => downward.push([far, node]),
            }
        }
    }

    let listed = upward.len() as u64;
    let counts_agree = (listed..=listed + self_loops).contains(&header.links);
    let one_sided = one_sided(upward, downward);
    let lines_found = node_lines.len() as u64;
    if lines_found < header.nodes && (one_sided.is_some() || !counts_agree) {
        let cause = format!("this line promises {nodes}, but the file ends after {lines_found}");
        return Err(Remark::at(first, cause));
    }
    if let Some([node, far]) = one_sided {
        let (line, node, far) = (node_lines[node.index()], node.0 + 1, far.0 + 1);
        return Err(Remark::at(
            line,
            format!("node {node} lists {far}, but {far} does not list {node}"),
        ));
    }
    // Editors trim the blank lines of isolated nodes from the end of a file.
    builder.check_count(first, header.nodes, lines_found, "node line");
    if !counts_agree {
        builder.check_count(first, header.links, listed, "link");
    }
    Ok(())
}

/// A node, and a neighbour that it lists but that does not list it.
fn one_sided(mut upward: Vec<[NodeId; 2]>, mut downward: Vec<[NodeId; 2]>) -> Option<[NodeId; 2]> {
    for links in [&mut upward, &mut downward] {
        links.sort_unstable();
        links.dedup();
    }
    let same = upward.iter().zip(&downward).take_while(|(up, down)| up == down).count();
    match (upward.get(same), downward.get(same)) {
        (Some(up), down) if down.is_none_or(|down| up < down) => Some(*up),
        (_, down) => down.map(|&[lower, higher]| [higher, lower]),
    }
}
