//! Tables that are not lists of links, though each row has two cells that would pass for ends.

use std::collections::HashSet;

use super::rows::{Row, SPACES};
use super::{SAMPLE, column_names};
use crate::read::error::{Remark, Result};
use crate::read::option_names::{COLUMNS, FORMAT};
use crate::read::scan::{is_one_of, real};
use crate::wording::quoted;

/// Refuses a matrix, an adjacency list and the like. `sample` is the table's first rows.
pub(super) fn refuse(sample: &[Row<'_>], separator: char) -> Result {
    let otherwise = format!("if the first two columns are the ends of links, pass {COLUMNS} 1,2");
    if let Some((row, name)) = (separator == SPACES).then(|| spaced_name(sample)).flatten() {
        let cause = format!(
            "{} looks like one name, but spaces separate the cells here; put such names in \
             quotes, or tabs between the cells; {otherwise}",
            quoted(&name.join(" "))
        );
        return Err(Remark::at(row.line, cause));
    }
    let (rows, kind, advice) = match matrix(sample) {
        Some((rows, kind)) => (rows, kind, String::new()),
        None if is_adjacency_list(sample) => (
            sample,
            "an adjacency list, or a damaged METIS file",
            format!(
                "if each row starts with a node and lists its neighbours, pass {FORMAT} adjlist; if \
             names have spaces, put them in quotes; "
            ),
        ),
        None if sample.iter().all(is_bracketed) => {
            (sample, "a list of pairs in brackets", String::new())
        }
        None if is_node_header(&sample[0]) => (sample, "a table of nodes", String::new()),
        None if column_names::is_one_end(&sample[0]) => {
            (sample, "a single column of names", String::new())
        }
        None => return Ok(()),
    };
    let cause = format!("this looks like {kind}, and not a table of links; {advice}{otherwise}");
    Err(Remark::at(rows[0].line, cause))
}

/// The rows of a matrix, below any titles, and what kind of matrix it is.
pub(super) fn matrix<'r, 'a>(sample: &'r [Row<'a>]) -> Option<(&'r [Row<'a>], &'static str)> {
    let below_titles = |test: fn(&[Row<'_>]) -> bool| {
        let splits = (0..3).filter_map(|titles| sample.split_at_checked(titles));
        let mut splits = splits.filter(|(_, rows)| test(rows));
        splits.find(|(titles, rows)| can_head(titles, rows[0].cells.len())).map(|(_, rows)| rows)
    };
    let adjacency = below_titles(is_adjacency_matrix).map(|rows| (rows, "an adjacency matrix"));
    adjacency.or_else(|| Some((below_titles(is_incidence_matrix)?, "an incidence matrix")))
}

/// Whether each row is a name and then marks such as 0, 1 and -1, under the names of the columns.
/// The marks may be any numbers if the corner is empty and many of them are zero.
fn is_incidence_matrix(rows: &[Row<'_>]) -> bool {
    let [top, body @ ..] = rows else { return false };
    let width = body.first().map_or(0, |row| row.cells.len());
    let cells = || body.iter().flat_map(|row| &row.cells[1..]);
    let is_zero = |cell: &str| cell.is_empty() || real(cell) == Some(0.0);
    let is_mark = |cell: &str| {
        is_zero(cell) || is_one_of(cell, &["x"]) || real(cell).is_some_and(|it| it.abs() == 1.0)
    };
    if body.len() < 2 || width < 3 || body.iter().any(|row| row.cells.len() != width) {
        return false;
    }
    let has_corner =
        top.cells.len() == width && top.cell(0).is_empty() || top.cells.len() + 1 == width;
    let has_headings = top.filled() + 1 >= width && (has_corner || real(top.cell(1)).is_none());
    let is_unlabelled = rows.iter().flat_map(|row| &row.cells).all(|cell| is_mark(cell));
    let row_names: HashSet<_> = body.iter().map(|row| row.cell(0)).collect();
    let zeros = cells().filter(|cell| is_zero(cell)).count();
    let are_weights = has_corner
        && row_names.iter().all(|name| real(name).is_none())
        && 3 * zeros >= cells().count()
        && cells().all(|cell| cell.is_empty() || real(cell).is_some());
    let are_marks = zeros > 0 && cells().all(|cell| is_mark(cell)) && (width > 3 || body.len() > 2);
    is_unlabelled && width > 3
        || has_headings
            && row_names.len() == body.len()
            && (are_marks && (has_corner || width > 3) || are_weights)
}

/// A name with a space: two words that always occur together, first in one row and later in another.
fn spaced_name<'r, 'a>(rows: &'r [Row<'a>]) -> Option<(&'r Row<'a>, [&'r str; 2])> {
    /// A row of two names has no more words, and each further one costs a comparison.
    const MAX_COLUMNS: usize = 12;
    rows.iter().filter(|row| row.cells.len() > 2).find_map(|row| {
        let name @ [first, second] = [row.cell(0), row.cell(1)];
        let places = rows.iter().flat_map(|row| (0..MAX_COLUMNS).map(move |at| (row, at)));
        let mut pairs = places.map(|(row, at)| (at, [row.cell(at), row.cell(at + 1)]));
        let is_name = first.contains(char::is_alphabetic)
            && pairs.clone().any(|(at, pair)| at > 0 && pair == name)
            && pairs.all(|(at, [a, b])| (a == first) == (b == second) && (at > 0 || a != second));
        is_name.then_some((row, name))
    })
}

/// Gephi and others keep nodes and links in two files, which are easily mixed up.
fn is_node_header(row: &Row<'_>) -> bool {
    is_one_of(row.cell(0), &["id"]) && is_one_of(row.cell(1), &["label", "name"])
}

/// Whether the row is like `(1, 2)`, whose brackets would become parts of the names.
fn is_bracketed(row: &Row<'_>) -> bool {
    row.cell(0).starts_with(['(', '[']) && !row.cell(0).contains([')', ']'])
}

/// Whether `titles` can stand above a matrix of this width. A row of as many numbers can only if it
/// numbers the columns; any other such row shows that all the rows are links with weights.
fn can_head(titles: &[Row<'_>], width: usize) -> bool {
    let numeric = titles.iter().filter_map(|row| numbers(row, 0));
    let alike = Vec::from_iter(numeric.filter(|row| row.len() == width));
    match &alike[..] {
        [] => true,
        [top] => top.windows(2).all(|pair| pair[0] + 1.0 == pair[1]),
        _ => false,
    }
}

fn is_adjacency_matrix(rows: &[Row<'_>]) -> bool {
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

/// The cells after the first `margin` columns, if all are numbers.
fn numbers(row: &Row<'_>, margin: usize) -> Option<Vec<f64>> {
    row.cells.iter().skip(margin).map(|cell| real(cell)).collect()
}

/// Whether the cells after the first `margin` columns are numbers that make a matrix.
fn is_square(rows: &[Row<'_>], margin: usize) -> bool {
    let values: Option<Vec<_>> = rows.iter().map(|row| numbers(row, margin)).collect();
    let Some(values) = values else { return false };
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
