//! What the lines above an edge list say about it.

use super::rows::{Row, Rows, is_comment};
use crate::read::scan::{content_lines, strip_keyword};

/// The comments above the first row.
#[derive(Default)]
pub(super) struct Preamble<'a> {
    /// The line that counts the links, and its count.
    pub(super) links: Option<(&'a str, u64)>,
    /// KONECT's line `% bip`, by which each column numbers its own nodes from 1.
    pub(super) two_mode: Option<&'a str>,
    /// Whether the file is KONECT's, whose cells are separated by any mix of spaces and tabs.
    pub(super) is_konect: bool,
    last: Option<&'a str>,
}

impl<'a> Preamble<'a> {
    pub(super) fn read(text: &'a str) -> Self {
        let mut preamble = Self::default();
        for line in content_lines(text, &[]).take_while(|line| is_comment(line)) {
            let comment = line.trim_start_matches(['#', '%', '/']).trim_start();
            let words: Vec<_> = comment.split_whitespace().take(8).collect();
            match words[..] {
                [kind @ ("sym" | "asym" | "bip"), _, ..] if line.starts_with('%') => {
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
    pub(super) fn last_row(&self, separator: char) -> Option<Row<'a>> {
        Rows::new(self.last?, separator).sound().next()
    }
}

/// How well the first row works as a line of sizes: `NODES LINKS`, or `NODES NODES LINKS`.
#[derive(PartialEq)]
pub(super) enum Sizes {
    No,
    /// It fits, but so does its reading as a link.
    Perhaps,
    Yes,
}

pub(super) fn first_row_as_sizes(mut rows: Rows<'_>) -> Sizes {
    let mut sizes = || {
        let mut row = Row::default();
        rows.advance(&mut row).ok()?;
        let numbers =
            row.cells.iter().map(|cell| cell.parse().ok()).collect::<Option<Vec<u64>>>()?;
        let (nodes, links) = match numbers[..] {
            [nodes, links] => (nodes, links),
            [nodes, columns, links] if nodes == columns => (nodes, links),
            _ => return None,
        };
        let (mut found, mut highest) = (0, 0);
        while rows.advance(&mut row).ok()? {
            found += 1;
            highest = highest.max(row.cell(0).parse().ok()?).max(row.cell(1).parse().ok()?);
            if found > links || highest > nodes {
                return None;
            }
        }
        let is_no_link = links > highest || numbers.len() != row.cells.len() || numbers.len() == 3;
        (found == links && found > 1 && highest >= nodes.saturating_sub(1))
            .then_some(if is_no_link { Sizes::Yes } else { Sizes::Perhaps })
    };
    sizes().unwrap_or(Sizes::No)
}
