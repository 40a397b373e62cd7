//! R's `write.table` starts each row with its name, and gives that column no heading.

use std::collections::HashSet;

use super::rows::Row;
use super::{TITLE_ROWS, column_names};
use crate::read::scan::{is_whole, real};

/// The index of the header, if every row below it has a row name in front of the header's columns.
pub(super) fn header(sample: &[Row<'_>]) -> Option<usize> {
    let width = sample.last()?.cells.len();
    let index = sample.iter().rposition(|row| row.cells.len() != width)?;
    let (header, body) = (&sample[index], &sample[index + 1..]);
    let is_heading = |cell: &str| !cell.is_empty() && real(cell).is_none();
    if index >= TITLE_ROWS
        || width < 3
        || header.cells.len() + 1 != width
        || !header.cells.iter().all(|cell| is_heading(cell))
        || body.iter().all(|row| row.cell(width - 1).is_empty())
    {
        return None;
    }
    let column = |column| body.iter().map(|row| row.cell(column)).collect::<HashSet<_>>();
    let names = column(0);
    let counts_rows =
        body.iter().zip(1u64..).all(|(row, number)| row.cell(0).parse() == Ok(number));
    let are_numbers = names.iter().all(|name| is_whole(name));
    let is_quoted = |row: &Row<'_>| row.line.trim_start().starts_with('"');
    // R calls columns without names `V1` or `X1`.
    let has_default_headings =
        header.cells.iter().all(|cell| cell.strip_prefix(['V', 'X']).is_some_and(is_whole));
    let named_ends = column_names::usual(header).map(|found| found.columns);
    let [near, far] = named_ends.unwrap_or([0, 1]).map(|end| column(end + 1));
    let are_no_nodes = names.is_disjoint(&near) && !near.is_disjoint(&far);
    let is_from_r = has_default_headings
        || is_quoted(header) && body.iter().all(is_quoted) && (are_numbers || are_no_nodes)
        || named_ends.is_some() && (counts_rows || are_no_nodes)
        || counts_rows && are_no_nodes;
    (names.len() == body.len() && is_from_r).then_some(index)
}
