//! Tables that are not lists of links, though each row has two cells that would pass for ends.

use std::collections::HashSet;

use super::rows::{Row, SPACES};
use super::{SAMPLE, column_names};
use crate::read::error::{Remark, Result};
use crate::read::scan::{is_one_of, real};
use crate::wording::quoted;

/// Refuses a matrix, an adjacency list and the like. `sample` is the table's first rows.
pub(super) fn refuse(sample: &[Row<'_>]) -> Result {
    let from_title = |titles| sample.get(titles..).filter(|rows| is_matrix(rows));
    let (rows, kind) = match (0..3).find_map(from_title) {
        Some(rows) => (rows, "an adjacency matrix"),
        None if is_adjacency_list(sample) => (sample, "an adjacency list, or a damaged METIS file"),
        None if sample.iter().all(is_bracketed) => (sample, "a list of pairs in brackets"),
        None if is_node_header(&sample[0]) => (sample, "a table of nodes"),
        None if column_names::is_one_end(&sample[0]) => (sample, "a single column of names"),
        None => return Ok(()),
    };
    let cause = format!(
        "this looks like {kind}, and not a table of links; if the first two columns are the ends \
         of links, pass --columns 1,2"
    );
    Err(Remark::at(rows[0].line, cause))
}

/// A note if, in `rows` that have no header, the columns `ends` may not hold the ends.
pub(super) fn doubt_ends(rows: &[Row<'_>], ends: [usize; 2], separator: char) -> Option<Remark> {
    doubt_third_cell(rows, ends, separator).or_else(|| doubt_columns(rows, ends))
}

/// Links share nodes, so the columns of their ends share names. A note if these do not, and
/// either two others do or they hold fractions.
fn doubt_columns(rows: &[Row<'_>], ends: [usize; 2]) -> Option<Remark> {
    const WIDEST: usize = 12;
    let column = |at| rows.iter().map(|row| row.cell(at)).filter(|cell| !cell.is_empty()).collect();
    let columns: [HashSet<_>; WIDEST] = std::array::from_fn(column);
    let (near, far) = (columns.get(ends[0])?, columns.get(ends[1])?);
    let counts_rows =
        |at, from| rows.iter().zip(from..).all(|(row, n)| row.cell(at).parse() == Ok(n));
    let is_index = |at| rows.len() > 2 && (counts_rows(at, 0u32) || counts_rows(at, 1));
    // A tree lists each node with its parent, and so counts its rows too; but it has no self-loop.
    let has_index = is_index(0) && rows.iter().any(|row| row.cell(0) == row.cell(1));
    if !has_index && !near.is_disjoint(far) {
        return None;
    }
    let share = |&[a, b]: &[usize; 2]| {
        let (shared, most) = (&columns[a] & &columns[b], columns[a].len().max(columns[b].len()));
        !shared.is_empty() && most > 2 && 4 * shared.len() >= most
    };
    let pairs = (1..WIDEST).flat_map(|a| (a + 1..WIDEST).map(move |b| [a, b]));
    let is_fraction = |cell: &&str| real(cell).is_some_and(|number| number.fract() != 0.0);
    let doubt = match pairs.filter(|&pair| pair != ends).find(share) {
        Some([a, b]) => format!(
            "guessed that the ends are in columns {} and {}, but columns {} and {} look more like \
             them; --columns A,B settles it",
            ends[0] + 1,
            ends[1] + 1,
            a + 1,
            b + 1
        ),
        None if near.iter().any(is_fraction) && far.iter().any(is_fraction) => {
            "these fractions were read as the names of nodes, but may be measurements".to_owned()
        }
        None => return None,
    };
    Some(Remark::at(rows[0].line, doubt))
}

/// A note if the third cell could be an end or a part of one.
fn doubt_third_cell(rows: &[Row<'_>], ends: [usize; 2], separator: char) -> Option<Remark> {
    let is_name = |cell: &str| cell.contains(char::is_alphabetic) && cell.parse::<f64>().is_err();
    let column = |column| rows.iter().map(|row| row.cell(column)).collect::<HashSet<_>>();
    let (first, second) = (column(0), column(1));
    let apart = ends == [0, 1] && first.is_disjoint(&second);
    let row = rows.iter().find(|row| {
        let third = row.cell(2);
        let is_node = first.contains(third) || second.contains(third);
        let is_split = separator == SPACES && is_name(row.cell(0)) && is_name(row.cell(1));
        ends == [0, 1] && is_name(third) && (is_node || is_split && apart)
    })?;
    let [a, b, third] = [0, 1, 2].map(|column| quoted(row.cell(column)));
    let quotes = if separator == SPACES { ", and a name with spaces needs quotes" } else { "" };
    let guess =
        format!("guessed that {a} and {b} are the ends, not {third}; --columns A,B settles it");
    Some(Remark::at(row.line, guess + quotes))
}

/// Gephi and others keep nodes and links in two files, which are easily mixed up.
fn is_node_header(row: &Row<'_>) -> bool {
    is_one_of(row.cell(0), &["id"]) && is_one_of(row.cell(1), &["label", "name"])
}

/// Whether the row is like `(1, 2)`, whose brackets would become parts of the names.
fn is_bracketed(row: &Row<'_>) -> bool {
    row.cell(0).starts_with(['(', '[']) && !row.cell(0).contains([')', ']'])
}

fn is_matrix(rows: &[Row<'_>]) -> bool {
    let [top, body @ ..] = rows else { return false };
    // The names across the top are the names down the side, whether or not there is a corner cell.
    let is_labelled = |corner: usize| {
        let across = &top.cells[corner.min(top.cells.len())..];
        let is_value = |cell: &str| {
            is_one_of(cell, &["", "x", "-", ".", "true", "false"]) || real(cell).is_some()
        };
        body.len() >= 2
            && body.len() <= across.len()
            && (body.len() >= 3 || top.cell(0).is_empty())
            && body.iter().zip(across).all(|(row, name)| {
                row.cell(0) == name
                    && row.cells.len() == across.len() + 1
                    && row.cells[1..].iter().all(|cell| is_value(cell))
            })
    };
    let has_names = real(top.cell(1)).is_none() || top.cell(0).is_empty();
    is_labelled(0)
        || is_labelled(1) && (has_names || body.len() > 3)
        || is_square(rows, 0)
        || is_square(rows, 1) && real(top.cell(0)).is_none()
        || has_names && (is_square(body, 0) || is_square(body, 1))
}

/// Whether the cells after the first `margin` columns are numbers that make a matrix.
fn is_square(rows: &[Row<'_>], margin: usize) -> bool {
    let numbers = |row: &Row<'_>| {
        row.cells.iter().skip(margin).map(|cell| real(cell)).collect::<Option<Vec<_>>>()
    };
    let Some(values) = rows.iter().map(numbers).collect::<Option<Vec<_>>>() else { return false };
    let width = values.first().map_or(0, Vec::len);
    if width < 3 || values.len() < 3 || values.iter().any(|row| row.len() != width) {
        return false;
    }
    // As links, these rows would all join the nodes 0 and 1.
    let is_binary = values.iter().flatten().all(|&value| value == 0.0 || value == 1.0);
    let is_square = values.len() == width || rows.len() + 4 >= SAMPLE && width > values.len();
    let size = values.len();
    is_binary && (margin == 0 || is_square)
        || is_square
            && (width > 8
                || (0..size).all(|at| values[at][at] == 0.0)
                || (0..size).all(|a| (0..a).all(|b| values[a][b] == values[b][a])))
}

/// Whether each row starts like `7:`, or else rows have many lengths, and what follows their
/// first two cells is mostly nodes.
fn is_adjacency_list(rows: &[Row<'_>]) -> bool {
    if rows.iter().all(|row| row.cell(0).ends_with(':') && !row.cell(0).ends_with("::")) {
        return true;
    }
    let lengths: HashSet<_> = rows.iter().map(Row::filled).collect();
    let has_gaps = |row: &Row<'_>| row.cells.iter().take(row.filled()).any(|cell| cell.is_empty());
    let nodes: HashSet<_> = rows.iter().flat_map(|row| [row.cell(0), row.cell(1)]).collect();
    let further =
        || rows.iter().flat_map(|row| row.cells.iter().skip(2)).filter(|cell| !cell.is_empty());
    let all_numbers = lengths.len() > 4 && further().all(|cell| cell.parse::<u32>().is_ok());
    lengths.iter().filter(|&&length| length > 1).count() >= 3
        && !rows.iter().any(has_gaps)
        && (all_numbers
            || 3 * further().filter(|cell| nodes.contains(&***cell)).count()
                > 2 * further().count())
}
