//! What the lines above an edge list say about it.

use super::rows::{Row, Rows, is_comment};
use crate::read::scan::{content_lines, strip_keyword};

/// The comments above the first row.
#[derive(Default)]
pub(in crate::read) struct Preamble<'a> {
    /// The line that counts the links, and its count.
    pub(super) links: Option<(&'a str, u64)>,
    /// KONECT's line `% bip`, by which each column numbers its own nodes from 1.
    pub(super) two_mode: Option<&'a str>,
    /// Whether the file is KONECT's, whose cells are separated by any mix of spaces and tabs.
    pub(super) is_konect: bool,
    last: Option<&'a str>,
}

impl<'a> Preamble<'a> {
    pub(in crate::read) fn read(text: &'a str) -> Self {
        let mut preamble = Self::default();
        for line in content_lines(text, &[]).take_while(|line| is_comment(line)) {
            let comment = line.trim_end_matches([',', ';', '\t']);
            let comment =
                comment.strip_prefix('"').map_or(comment, |cell| cell.trim_end_matches('"'));
            let is_percent = comment.starts_with('%');
            let comment = comment.trim_start_matches(['#', '%', '/']).trim_start();
            let words: Vec<_> = comment.split_whitespace().take(8).collect();
            match words[..] {
                [kind @ ("sym" | "asym" | "bip"), _, ..] if is_percent => {
                    preamble.is_konect = true;
                    preamble.two_mode = (kind == "bip").then_some(line);
                }
                [links, _, _] if preamble.is_konect && preamble.links.is_none() => {
                    preamble.links = links.parse().ok().map(|links| (line, links));
                }
                // SNAP's `Nodes: 6474 Edges: 26467`.
                [nodes, _, edges, links]
                    if strip_keyword(nodes, "nodes:")
                        .and(strip_keyword(edges, "edges:"))
                        .is_some() =>
                {
                    preamble.links = links.parse().ok().map(|links| (line, links));
                }
                _ => {}
            }
            preamble.last = Some(comment).filter(|comment| !comment.is_empty()).or(preamble.last);
        }
        preamble
    }

    /// The last comment as a row, which may name the columns.
    pub(in crate::read) fn last_row(&self, separator: char) -> Option<Row<'a>> {
        Rows::new(self.last?, separator).well_formed().next()
    }
}

/// How well the first rows work as sizes: `NODES LINKS`, `NODES NODES LINKS`, or either count
/// or both on a row of its own.
pub(super) enum Sizes {
    No,
    /// The first row fits, but so does its reading as a link.
    Perhaps,
    Yes {
        rows: usize,
    },
}

pub(super) fn sizes(mut rows: Rows<'_>) -> Sizes {
    let numbers = |row: Row<'_>| -> Option<Vec<u64>> {
        row.cells.iter().filter(|cell| !cell.is_empty()).map(|cell| cell.parse().ok()).collect()
    };
    let top: Vec<_> = rows.clone().well_formed().take(2).map(numbers).collect();
    let (first, second) = match &top[..] {
        [Some(first), second] => (&first[..], second.as_deref()),
        _ => return Sizes::No,
    };
    let (nodes, links, skipped) = match (first, second) {
        (&[nodes], Some(&[links])) => (nodes, links, 2),
        (&[either], _) => (either, either, 1),
        (&[nodes, links], _) => (nodes, links, 1),
        (&[nodes, columns, links], _) if nodes == columns => (nodes, links, 1),
        _ => return Sizes::No,
    };
    let is_one_count = first.len() == 1 && skipped == 1;
    let (mut row, mut seen, mut highest) = (Row::default(), 0, 0);
    while rows.advance(&mut row).unwrap_or(false) {
        seen += 1;
        if seen > skipped {
            let (Ok(a), Ok(b)) = (row.cell(0).parse(), row.cell(1).parse()) else {
                return Sizes::No;
            };
            highest = highest.max(a).max(b);
            if highest > nodes && !is_one_count {
                return Sizes::No;
            }
        }
    }
    let counts_nodes = (nodes.saturating_sub(1)..=nodes).contains(&highest);
    let counts_links = (seen - skipped) as u64 == links && links > 1;
    let fits =
        if is_one_count { counts_nodes || counts_links } else { counts_nodes && counts_links };
    if !fits || seen == skipped {
        Sizes::No
    } else if first.len() == 2 && row.filled() == 2 && links <= highest {
        Sizes::Perhaps
    } else {
        Sizes::Yes { rows: skipped }
    }
}
