//! Cytoscape's Simple Interaction Format: a node, a kind of link, and any number of other nodes.

use std::collections::HashSet;

use super::table::column_names;
use super::table::rows::{Row, Rows, SPACES, is_comment};
use crate::read::Parallel;
use crate::read::builder::Builder;
use crate::read::error::{At, Remark, Result};
use crate::read::option_names::COLUMNS;
use crate::read::scan::{Tally, content_lines, is_one_of, real};
use crate::wording::quoted;

/// The rows that show whether a file is SIF.
const SAMPLE: usize = 1000;

/// The kinds of link that Cytoscape's manual lists.
const USUAL_KINDS: &[&str] = &["pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp"];

/// If tabs separate the cells of any link, spaces belong to the names.
fn rows(text: &str) -> Rows<'_> {
    let has_tabs = text.contains('\t')
        && content_lines(text, &['#']).take(SAMPLE).any(|line| line.matches('\t').count() > 1);
    Rows::new(text, if has_tabs { '\t' } else { SPACES })
}

fn filled<'r>(row: &'r Row<'_>) -> Vec<&'r str> {
    row.cells.iter().map(|cell| &**cell).filter(|cell| !cell.is_empty()).collect()
}

/// SIF has no header, but some exports write one, and may add columns of data. A first row such as
/// `node1 pp node2` is a link: its kind is a usual one, or its cells occur again.
fn has_header(sample: &[Row<'_>]) -> bool {
    let [first, below @ ..] = sample else { return false };
    let is_like_first = |row: &Row<'_>| {
        row.cell(1) == first.cell(1)
            || row.cells.iter().any(|cell| cell == first.cell(0) || cell == first.cell(2))
    };
    column_names::named_ends(first) == Some([0, 2])
        && !is_one_of(first.cell(1), USUAL_KINDS)
        && !below.iter().any(is_like_first)
}

/// SIF has no comments either, so a name may start with `%` or `#`. Yet people add them. A line is
/// taken for one if it has no known kind of link and starts with `#`, `//` or `% `.
fn is_added_comment(line: &str, separator: char, kinds: &HashSet<String>) -> bool {
    let line = line.trim_start();
    let is_break = |c: char| c == separator || separator == SPACES && c.is_whitespace();
    let kind =
        line.split(is_break).filter(|cell| !cell.is_empty()).nth(1).unwrap_or_default().trim();
    let is_name =
        line.strip_prefix('%').is_some_and(|rest| rest.starts_with(char::is_alphanumeric));
    is_comment(line) && !is_name && !kinds.contains(kind) && !is_one_of(kind, USUAL_KINDS)
}

/// Whether the second cells are a few words that are never nodes, between cells that are.
pub(in crate::read) fn recognises(text: &str) -> bool {
    let sample: Vec<_> = rows(text).well_formed().take(SAMPLE).collect();
    let links: Vec<_> = sample.iter().map(filled).filter(|cells| cells.len() > 1).collect();
    let is_word = |cell: &str| cell.contains(char::is_alphabetic) && real(cell).is_none();
    if links.is_empty() || links.iter().any(|cells| cells.len() < 3 || !is_word(cells[1])) {
        return false;
    }
    let column = |at: usize| links.iter().map(|cells| cells[at]).collect::<HashSet<_>>();
    let (sources, kinds) = (column(0), column(1));
    let targets: HashSet<_> = links.iter().flat_map(|cells| &cells[2..]).copied().collect();
    let ends_in_number = |cells: &Vec<&str>| real(cells[cells.len() - 1]).is_some();
    let are_usual = targets.len() > 1 && kinds.iter().all(|kind| is_one_of(kind, USUAL_KINDS));
    let are_few =
        2 * kinds.len() <= links.len() && 4 * (&sources & &targets).len() >= sources.len();
    // If every row has a fourth cell, that is more likely a weight or a label than a node.
    (links.iter().any(|cells| cells.len() == 3) || are_usual && !links.iter().all(ends_in_number))
        && (are_usual || are_few)
        && kinds.is_disjoint(&sources)
        && kinds.is_disjoint(&targets)
        && (!column_names::is_headed(&sample)
            || column_names::named_ends(&sample[0]) == Some([0, 2]) && !has_header(&sample))
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result {
    let (mut rows, mut row) = (rows(text), Row::default());
    // A spreadsheet saves it with commas or semicolons.
    let cuts_all = |&mark: &char| {
        let lines = || content_lines(text, &['#']).take(SAMPLE);
        lines().next().is_some() && lines().all(|line| line.matches(mark).count() > 1)
    };
    let is_uncut = rows.clone().well_formed().take(SAMPLE).any(|row| row.filled() < 3);
    if let Some(mark) = [',', ';'].into_iter().find(cuts_all).filter(|_| is_uncut) {
        rows.separator = mark;
        builder.summary.add(Remark::new(format!("guessed that `{mark}` separates the cells")));
    }
    let sample: Vec<_> = rows.clone().well_formed().take(SAMPLE).collect();
    let header = sample.first().filter(|_| has_header(&sample));
    builder.summary.add(header.map(|header| Remark::at(header.line, "skipped a header")));
    let links = sample.iter().map(filled).filter(|cells| cells.len() > 2);
    let kinds: HashSet<_> = links.map(|cells| cells[1].to_owned()).collect();
    let [mut comments, mut spaced, mut fractions] = <[Tally<'_>; 3]>::default();
    for line in text.lines().filter(|&line| header.is_none_or(|header| header.line != line)) {
        if is_added_comment(line, rows.separator, &kinds) {
            comments.add(line);
            continue;
        }
        if !Rows::without_comments(line, rows.separator).advance(&mut row)? {
            continue;
        }
        let mut cells = filled(&row);
        let second_word = row.line.split_whitespace().nth(1);
        if cells.len() < 3
            && rows.separator != SPACES
            && second_word.is_some_and(|w| kinds.contains(w))
        {
            spaced.add(row.line);
            cells = row.line.split_whitespace().collect();
        }
        if cells.len() == 2 {
            let line = quoted(row.line.trim());
            let cause = format!("the row {line} lacks a kind of link or a second node");
            return Err(Remark::at(row.line, cause));
        }
        cells.truncate(if header.is_some() { 3 } else { cells.len() });
        if cells.iter().skip(3).any(|cell| cell.contains('.') && real(cell).is_some()) {
            fractions.add(row.line);
        }
        let node = builder.node(cells[0]).at(row.line)?;
        for name in cells.iter().skip(2) {
            let far = builder.node(name).at(row.line)?;
            builder.link(node, far, Parallel::Merge).at(row.line)?;
        }
    }
    builder.summary.add(spaced.remark("guessed that a space stands for a tab in this row"));
    builder.note(fractions.remark(&format!(
        "SIF has no weights, so this row's fraction was read as a node; {COLUMNS} 1,3 leaves it out"
    )));
    builder.summary.add(comments.remark("skipped a comment, though SIF has none"));
    Ok(())
}
