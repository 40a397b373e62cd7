//! Tables that are not lists of links, though each row has two cells that would pass for ends.

use std::collections::HashSet;

use super::SAMPLE;
use super::rows::Row;
use crate::read::error::{Remark, Result};
use crate::read::scan::real;

/// Refuses a matrix or an adjacency list. `sample` is the table's first rows.
pub(super) fn refuse(sample: &[Row<'_>]) -> Result {
    let from_title = |titles| sample.get(titles..).filter(|rows| is_matrix(rows));
    let (rows, kind) = match (0..3).find_map(from_title) {
        Some(rows) => (rows, "an adjacency matrix"),
        None if is_adjacency_list(sample) => (sample, "an adjacency list, or a damaged METIS file"),
        None => return Ok(()),
    };
    Err(Remark::at(
        rows[0].line,
        format!(
            "this looks like {kind}, and not one link to a row; if the first two columns are the ends \
         of links, pass --columns 1,2"
        ),
    ))
}

fn is_matrix(rows: &[Row<'_>]) -> bool {
    let [top, body @ ..] = rows else { return false };
    // The names across the top are the names down the side, whether or not there is a corner cell.
    let is_labelled = |corner: usize| {
        let across = &top.cells[corner.min(top.cells.len())..];
        let is_value = |cell: &str| cell.len() <= 1 || real(cell).is_some();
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

/// Whether rows have many lengths, and what follows their first two cells is mostly nodes.
fn is_adjacency_list(rows: &[Row<'_>]) -> bool {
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
