//! Rows among the links that are not links: units, headings and totals.

use super::column_names;
use super::layout::{Layout, Table};
use super::rows::Row;
use super::spelling::is_missing;
use crate::read::error::Remark;
use crate::read::option_names::COLUMNS;
use crate::read::scan::{is_one_of, is_whole, real};

/// What a row of units or types has under the ends.
const UNITS: &[&str] = &["", "-", "id", "name", "text", "string", "str", "int", "integer"];
const TOTALS: &[&str] = &["total", "totals", "subtotal", "grand total", "sum", "summe", "gesamt"];

impl Table<'_, '_> {
    /// Skips the rows below the header that have words where all others have numbers, and whose
    /// ends no link has.
    pub(super) fn skip_units(&self, layout: &mut Layout<'_>) {
        let Some(header) = &layout.header else { return };
        let first = layout.skipped;
        for index in (first..self.sample.len().saturating_sub(2)).take(3) {
            let row = &self.sample[index];
            let ends = layout.ends.map(|end| row.cell(end));
            let are_units =
                ends.iter().all(|end| is_one_of(end.trim_matches(['[', ']', '(', ')']), UNITS));
            let names_ends = ends.iter().all(|end| end.len() > 1)
                && column_names::usual(row).is_some_and(|found| found.columns == layout.ends)
                && !self.is_like_the_rest(index, layout.ends);
            let has_gaps = row.cells.iter().any(|cell| is_missing(cell));
            if row.cells == header.cells
                || !(are_units || names_ends || self.is_above_numbers(index) && !has_gaps)
                || self.occur_below(&ends, index, layout.ends)
            {
                break;
            }
            let [a, b] = layout.ends.map(|end| end + 1);
            let guess = format!(
                "skipped a row of units or a second heading (if it is a link, pass {COLUMNS} {a},{b})"
            );
            layout.notes.push(Remark::at(row.line, guess));
            layout.skipped += 1;
        }
    }
}

/// Whether the row's first cell says that it sums up the others, or is a database's `(8 rows)`.
pub(super) fn is_total(row: &Row<'_>) -> bool {
    let first = row.cells.iter().find(|cell| !cell.is_empty());
    let count = row.line.trim().strip_prefix('(').and_then(|rest| rest.strip_suffix(" rows)"));
    count.is_some_and(is_whole)
        || first.is_some_and(|cell| is_one_of(cell.trim_end_matches(':'), TOTALS))
}

/// What nearly every row has in common, so that a row that differs can be noted.
pub(super) struct RowPattern {
    /// The columns that hold numbers.
    numbers: Vec<usize>,
    has_one_word_ends: bool,
}

impl RowPattern {
    pub(super) fn new(sample: &[Row<'_>], width: usize, ends: [usize; 2]) -> Self {
        /// Further columns tell no more, and each costs a pass.
        const MAX_COLUMNS: usize = 64;
        let is_numeric = |&column: &usize| {
            let numbers = sample.iter().filter(|row| real(row.cell(column)).is_some()).count();
            numbers > 2 && 4 * numbers >= 3 * sample.len()
        };
        let phrases = sample.iter().filter(|row| has_phrase(row, ends)).count();
        Self {
            numbers: (0..width.min(MAX_COLUMNS)).filter(is_numeric).collect(),
            has_one_word_ends: phrases < 2 && sample.len() > 4,
        }
    }

    /// Whether the row has prose where the others have a name, or words where they have numbers.
    /// One end alone may be a word, as in `s 1`.
    pub(super) fn is_broken_by(&self, row: &Row<'_>, ends: [usize; 2]) -> bool {
        let is_word = |column: usize| {
            let cell = row.cell(column);
            cell.contains(char::is_alphabetic) && cell.parse::<f64>().is_err() && !is_missing(cell)
        };
        self.has_one_word_ends && has_phrase(row, ends)
            || self.numbers.iter().any(|&column| is_word(column)) && ends.into_iter().all(is_word)
    }
}

fn has_phrase(row: &Row<'_>, ends: [usize; 2]) -> bool {
    ends.iter().any(|&end| row.cell(end).contains(' '))
}
