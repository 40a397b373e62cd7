//! Comparing a table's first rows with the rest, for signs that they are not links.

use std::collections::HashSet;

use super::TITLE_ROWS;
use super::layout::Table;
use super::rows::{Row, SPACES};
use crate::read::cables;
use crate::read::scan::{is_whole, real};

impl Table<'_, '_> {
    /// How many rows at the top are too unlike the rest to be a header or a link.
    pub(super) fn titles(&self) -> usize {
        let last = &self.sample[self.sample.len() - 1];
        let numbered = |row: &Row<'_>| is_whole(row.cell(0)) && is_whole(row.cell(1));
        let uniform = |rows: &[Row<'_>]| {
            rows.len() > 1 && rows.iter().all(|row| row.cells.len() == last.cells.len())
        };
        let is_title = |&index: &usize| {
            let (row, below) = (&self.sample[index], &self.sample[index + 1..]);
            let body = &below[below.len().min(TITLE_ROWS).min(below.len() / 2)..];
            let names = [row.cell(0), row.cell(1)];
            let is_prose = self.separator == SPACES
                && real(names[0]).is_none()
                && (row.cells.len() != last.cells.len() && uniform(body)
                    || !numbered(&below[0]) && body.iter().all(numbered));
            (row.filled() < 2 || is_prose) && !self.occur_below(&names, index, [0, 1])
        };
        let most = TITLE_ROWS.min(self.sample.len() - 1);
        let titles = (0..most).take_while(is_title).count();
        if self.sample[titles].filled() < 2 { 0 } else { titles }
    }

    /// Whether any of `names` is an end below row `index`. Repeats of that row do not count.
    pub(super) fn occur_below(&self, names: &[&str], index: usize, ends: [usize; 2]) -> bool {
        let names: HashSet<_> = names.iter().filter(|name| !name.is_empty()).collect();
        let (mut rows, mut row, mut seen) = (self.all.clone(), Row::default(), 0);
        while rows.advance(&mut row).unwrap_or(false) {
            seen += 1;
            let is_below = seen > index + 1 && row.cells != self.sample[index].cells;
            if is_below && ends.iter().any(|&end| names.contains(&row.cell(end))) {
                return true;
            }
        }
        false
    }

    /// Whether `names`, of row `index`, are ports, or stand in other columns too.
    pub(super) fn is_plainly_link(&self, index: usize, names: [&str; 2]) -> bool {
        let others = self.sample.iter().filter(|row| row.cells != self.sample[index].cells);
        names.iter().all(|name| cables::split(name).is_some())
            || others.flat_map(|row| &row.cells).any(|cell| names.contains(&&**cell))
            || self.sample[index].cells.iter().filter(|cell| names.contains(&&***cell)).count() > 2
    }

    /// Whether row `index` has a word above a column of numbers.
    pub(super) fn is_above_numbers(&self, index: usize) -> bool {
        let (row, below) = (&self.sample[index], &self.sample[index + 1..]);
        let others: Vec<_> = below.iter().filter(|other| other.cells != row.cells).collect();
        row.cells.iter().enumerate().any(|(column, cell)| {
            let values = others.iter().map(|row| row.cell(column));
            let mut values = values.filter(|value| !value.is_empty()).peekable();
            cell.contains(char::is_alphabetic)
                && cell.parse::<f64>().is_err()
                && values.peek().is_some()
                && values.all(|value| real(value).is_some())
        })
    }

    /// Whether row `index` is made like those below it: `r1` above `r7`, `a` above `c`, or a
    /// number or a value that they also have in a further column.
    pub(super) fn is_like_the_rest(&self, index: usize, ends: [usize; 2]) -> bool {
        let (row, below) = (&self.sample[index], &self.sample[index + 1..]);
        let stem = |name: &str| match name.chars().count() {
            1 if name.contains(char::is_alphabetic) => "a".to_owned(),
            _ if name.contains(char::is_numeric) => name.replace(char::is_numeric, "") + "0",
            _ => name.to_owned(),
        };
        let stems: HashSet<_> =
            below.iter().flat_map(|row| ends.map(|end| stem(row.cell(end)))).collect();
        let mut further = row
            .cells
            .iter()
            .enumerate()
            .filter(|(column, cell)| !ends.contains(column) && !cell.is_empty());
        let others: Vec<_> = below.iter().filter(|other| other.cells != row.cells).collect();
        !self.is_above_numbers(index)
            && (below.is_empty()
                || ends.iter().any(|&end| stems.contains(&stem(row.cell(end))))
                || further.any(|(column, cell)| {
                    real(cell).is_some() || others.iter().any(|row| row.cell(column) == cell)
                }))
    }
}
