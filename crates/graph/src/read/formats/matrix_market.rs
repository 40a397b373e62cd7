//! Matrix Market: a square matrix joins its rows, and any other joins rows to columns.

use crate::NodeId;
use crate::limits::Limit;
use crate::read::Parallel;
use crate::read::builder::Builder;
use crate::read::error::{At, Remark, Result};
use crate::read::scan::{
    TITLE_LINES, Tally, content_lines, cut_in_last_line, end_of, is_one_of, next_whole, real,
    strip_keyword,
};
use crate::wording::quoted;

/// What follows `%%MatrixMarket`, on one of the lines that open the file.
fn banner(text: &str) -> Option<&str> {
    let is_comment = |line: &str| line.starts_with(['%', '#']);
    let lines = content_lines(text, &[]).enumerate();
    let top = lines.take_while(|&(index, line)| index < TITLE_LINES || is_comment(line));
    let mut comments = top.map(|(_, line)| line).filter(|line| line.starts_with('%'));
    comments.find_map(|line| strip_keyword(line.trim_start_matches(['%', ' ']), "MatrixMarket"))
}

pub(in crate::read) fn recognises(text: &str) -> bool {
    banner(text).is_some()
}

struct Matrix {
    rows: u64,
    columns: u64,
    complex: bool,
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result {
    let banner = banner(text).unwrap_or(&text[..0]);
    let says = |keywords: &[&str]| banner.split_whitespace().any(|word| is_one_of(word, keywords));
    if says(&["vector"]) {
        return Err(Remark::at(banner, "this is a vector, not a matrix"));
    }
    let mut lines = content_lines(text, &['%', '#']).peekable();
    let is_title = |line: &&str| line.as_ptr() < banner.as_ptr();
    builder.summary.add(lines.next_if(is_title).map(super::title));
    while lines.next_if(is_title).is_some() {}
    let header = lines
        .next()
        .ok_or_else(|| Remark::at(end_of(text), "the file ends before the matrix's size"))?;
    let mut sizes = header.split_whitespace();
    let rows = next_whole(&mut sizes, header, "the number of rows")?;
    let columns = next_whole(&mut sizes, header, "the number of columns")?;
    let matrix = Matrix { rows, columns, complex: says(&["complex"]) };
    let nodes = if rows == columns { rows } else { rows.saturating_add(columns) };
    builder.number_nodes(1, nodes).at(header)?;
    let triangle = says(&["symmetric", "hermitian", "skew-symmetric"]);
    if rows != columns {
        if triangle {
            return Err(Remark::at(header, "a symmetric matrix must be square"));
        }
        let first = rows + 1;
        builder.note(Remark::at(header, format!(
            "the matrix is not square, so its columns are nodes of their own, from {first} to {nodes}"
        )));
    }

    let (claimed, found) = if says(&["array"]) {
        let skipped = triangle.then_some(u64::from(says(&["skew-symmetric"])));
        matrix.array(lines, skipped, builder)?
    } else {
        let claimed = next_whole(&mut sizes, header, "the number of entries")?;
        Limit::Links.check(claimed).at(header)?;
        builder.note(cut_in_last_line(text));
        (claimed, matrix.coordinates(lines, builder)?)
    };
    if found < claimed {
        let cause =
            format!("this line promises {claimed} entries, but the file ends after {found}");
        return Err(Remark::at(header, cause));
    }
    builder.check_count(header, claimed, found, "stored value");
    Ok(())
}

impl Matrix {
    /// Adds the link for the entry at this row and column, both from 0.
    fn link(&self, row: u64, column: u64, builder: &mut Builder) -> Result {
        let column = if self.rows == self.columns { column } else { self.rows + column };
        builder.link(NodeId(row as u32), NodeId(column as u32), Parallel::Merge)
    }

    /// Reads an entry from each line, and returns how many there were.
    fn coordinates<'a>(
        &self,
        lines: impl Iterator<Item = &'a str>,
        builder: &mut Builder,
    ) -> Result<u64> {
        let (mut found, mut zeros) = (0, Tally::default());
        for line in lines {
            let mut words = line.split_ascii_whitespace();
            let row = next_whole(&mut words, line, "a row")?;
            let column = next_whole(&mut words, line, "a column")?;
            if !(1..=self.rows).contains(&row) || !(1..=self.columns).contains(&column) {
                let Self { rows, columns, .. } = self;
                return Err(Remark::at(
                    line,
                    format!(
                        "the entry ({row}, {column}) is outside rows 1 to {rows} and columns 1 to {columns}"
                    ),
                ));
            }
            let mut values = words.peekable();
            if row != column && values.peek().is_some() && values.all(|v| real(v) == Some(0.0)) {
                zeros.add(line);
            }
            self.link(row - 1, column - 1, builder).at(line)?;
            found += 1;
        }
        builder
            .note(zeros.remark("an entry that is stored counts as a link, though its value is 0"));
        Ok(found)
    }

    /// Reads every value, column by column. If only a triangle is stored, each column starts
    /// `skipped` rows below the diagonal. Returns the values expected and the values found.
    fn array<'a>(
        &self,
        lines: impl Iterator<Item = &'a str>,
        skipped: Option<u64>,
        builder: &mut Builder,
    ) -> Result<(u64, u64)> {
        let top = |column| skipped.map_or(0, |skipped| column + skipped);
        let parts = 1 + u64::from(self.complex);
        let mut cells = (0..self.columns)
            .flat_map(|column| (top(column)..self.rows).map(move |row| (row, column)));
        let (mut found, mut nonzero) = (0, false);
        for word in lines.flat_map(str::split_ascii_whitespace) {
            let not_a_number = || Remark::at(word, format!("{} is not a number", quoted(word)));
            nonzero |= real(word).ok_or_else(not_a_number)? != 0.0;
            found += 1;
            if found % parts == 0
                && let Some((row, column)) = cells.next()
                && std::mem::take(&mut nonzero)
            {
                self.link(row, column, builder).at(word)?;
            }
        }
        let expected = (0..self.columns).map(|column| self.rows.saturating_sub(top(column))).sum();
        Ok((expected, found / parts))
    }
}
