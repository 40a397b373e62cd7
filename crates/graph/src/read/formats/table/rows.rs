//! Cutting a table into rows and cells.
//!
//! The `csv` crate is not used: it lets an unclosed quote swallow the rest of the file without a
//! word, and it keeps the quotes of a cell that has a space before them.

use std::borrow::Cow;

use crate::limits::Limit;
use crate::read::error::{At, Remark, Result};
use crate::read::scan::end_of;

/// The separator that stands for any run of spaces and tabs.
pub(in crate::read) const SPACES: char = ' ';

#[derive(Clone, Default)]
pub(in crate::read) struct Row<'a> {
    /// The row's first line in the file's text.
    pub(in crate::read) line: &'a str,
    /// Trimmed, and without their quotes.
    pub(in crate::read) cells: Vec<Cow<'a, str>>,
}

impl Row<'_> {
    /// A cell's text, which is empty if the row is too short.
    pub(in crate::read) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    /// The number of cells that hold something.
    pub(in crate::read) fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

pub(in crate::read) fn is_comment(line: &str) -> bool {
    let mut line = line.trim_start();
    // A program that quotes every cell quotes a comment too, as a cell alone in its row.
    if let Some((cell, rest)) = line.strip_prefix('"').and_then(|line| line.split_once('"'))
        && cell.contains(' ')
        && rest.trim_matches([',', ';', '"', '\t', ' ']).is_empty()
    {
        line = cell;
    }
    line.starts_with(['#', '%']) || line.starts_with("//")
}

/// Markdown and database shells draw a rule such as `---` under the header, or a fence.
fn is_blank_or_rule(cell: &str) -> bool {
    cell.len() != 1 && cell.bytes().all(|byte| matches!(byte, b'-' | b'=' | b'+' | b':' | b'`'))
        || cell.starts_with("```")
}

/// The rows of a table that are neither blank nor comments.
#[derive(Clone)]
pub(in crate::read) struct Rows<'a> {
    rest: &'a str,
    pub(in crate::read) separator: char,
    /// If set, a line such as `#tag,b` with this many cells is a row, and no comment.
    pub(in crate::read) tagged_width: Option<usize>,
    /// If set, a row with this many cells starts with a row name, which is dropped.
    pub(super) named_width: Option<usize>,
    has_comments: bool,
}

impl<'a> Rows<'a> {
    pub(in crate::read) fn new(text: &'a str, separator: char) -> Self {
        Self { rest: text, separator, tagged_width: None, named_width: None, has_comments: true }
    }

    /// The rows of a format in which any name may start with `#` or `%`.
    pub(in crate::read) fn without_comments(text: &'a str, separator: char) -> Self {
        Self { has_comments: false, ..Self::new(text, separator) }
    }

    /// Reads the next row into `row`, and says whether there was one.
    pub(in crate::read) fn advance(&mut self, row: &mut Row<'a>) -> Result<bool> {
        while !self.rest.is_empty() {
            let (line, after) =
                self.rest.split_once('\n').unwrap_or((self.rest, end_of(self.rest)));
            row.line = line;
            row.cells.clear();
            if self.has_comments && is_comment(line) && !self.is_tagged_row(line) {
                self.rest = after;
                continue;
            }
            if self.separator == SPACES {
                self.rest = after;
                // A statement such as `a -> b;` may end in a semicolon.
                words(line.trim_end().trim_end_matches(';'), self.has_comments, &mut row.cells)?;
            } else if line.contains('"') {
                self.quoted_cells(&mut row.cells)?;
            } else {
                self.rest = after;
                row.cells.extend(line.split(self.separator).map(|cell| cell.trim().into()));
            }
            row.cells.iter().try_for_each(|cell| Limit::Token.check(cell.len())).at(line)?;
            if !row.cells.iter().all(|cell| is_blank_or_rule(cell)) {
                if self.named_width == Some(row.cells.len()) {
                    row.cells.remove(0);
                }
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The rows up to the first that is malformed.
    pub(in crate::read) fn well_formed(mut self) -> impl Iterator<Item = Row<'a>> {
        std::iter::from_fn(move || {
            let mut row = Row::default();
            self.advance(&mut row).ok()?.then_some(row)
        })
    }

    /// Whether a line that starts like a comment is a row: a link such as `#tag,b`, or a header
    /// such as `#,From,To`, whose first column numbers the rows.
    fn is_tagged_row(&self, line: &str) -> bool {
        let rest = &line.trim_start()[1..];
        let cells = || line.split(self.separator);
        let has_headings = || cells().filter(|cell| cell.contains(char::is_alphabetic)).count() > 1;
        rest.starts_with(char::is_alphanumeric) && self.tagged_width == Some(cells().count())
            || rest.starts_with([',', ';']) && rest.starts_with(self.separator) && has_headings()
    }

    /// Reads a row in which a quoted cell may hold separators and line ends.
    fn quoted_cells(&mut self, cells: &mut Vec<Cow<'a, str>>) -> Result {
        let separator = self.separator;
        let padding = |c: char| c.is_whitespace() && c != separator && c != '\n';
        loop {
            let start = self.rest.trim_start_matches(padding);
            let (cell, after) = match start.starts_with('"').then(|| quoted_cell(start, separator))
            {
                Some(Some((cell, after))) => (cell, after.trim_start_matches(padding)),
                // Quotes that enclose only a part of a cell, as in `"Big" Joe`, are its text.
                Some(None)
                    if !plain_cell(start, separator).0.matches('"').count().is_multiple_of(2) =>
                {
                    return Err(unclosed(start));
                }
                _ => {
                    let (cell, after) = plain_cell(start, separator);
                    (cell.trim().into(), after)
                }
            };
            cells.push(cell);
            match after.strip_prefix(separator) {
                Some(rest) => self.rest = rest,
                None => {
                    self.rest = after.strip_prefix('\n').unwrap_or(after);
                    return Ok(());
                }
            }
        }
    }
}

fn unclosed(start: &str) -> Remark {
    Remark::at(start, "a quote opens a cell here, and no quote closes it")
}

fn plain_cell(text: &str, separator: char) -> (&str, &str) {
    text.split_at(text.find([separator, '\n']).unwrap_or(text.len()))
}

/// The contents of the quoted cell that starts `text`, and what follows it. A quote inside is
/// written `""`, or `\"` as R and some databases have it.
fn quoted_cell(text: &str, separator: char) -> Option<(Cow<'_, str>, &str)> {
    let ends_cell = |rest: &str| {
        let padding = |c: char| c.is_whitespace() && c != separator && c != '\n';
        let next = rest.chars().find(|&c| separator == SPACES || !padding(c));
        next.is_none_or(|c| c == separator || c.is_whitespace())
    };
    let (mut end, mut backslashes) = (1, false);
    loop {
        end += text[end..].find('"')? + 1;
        let (after_backslash, rest) = (text[..end].ends_with("\\\""), &text[end..]);
        if ends_cell(rest) {
            break;
        } else if after_backslash && (!rest.starts_with('"') || ends_cell(&rest[1..])) {
            backslashes = true;
        } else if rest.starts_with('"') {
            end += 1;
        } else {
            return None;
        }
    }
    let cell = text[1..end - 1].trim();
    let escape = if backslashes { "\\\"" } else { "\"\"" };
    Some((
        if cell.contains('"') { cell.replace(escape, "\"").into() } else { cell.into() },
        &text[end..],
    ))
}

/// Cuts a line at its spaces. Quotes or round brackets hold a name together, and a comment or
/// networkx's `{…}` of attributes ends the row.
fn words<'a>(mut line: &'a str, has_comments: bool, cells: &mut Vec<Cow<'a, str>>) -> Result {
    let mut may_close = true;
    loop {
        line = line.trim_start();
        let mut length = line.find(char::is_whitespace).unwrap_or(line.len());
        match line.as_bytes() {
            [] | [b'#'] | [b'#', b' ' | b'\t', ..] => return Ok(()),
            [b'#' | b'%', ..] | [b'/', b'/', ..] if has_comments && cells.len() >= 2 => {
                return Ok(());
            }
            [b'{', ..] if cells.len() >= 2 => return Ok(()),
            [b'{', b'}' | b'\'', ..] => return Ok(()),
            [b'"', ..] => {
                let cell;
                (cell, line) = quoted_cell(line, SPACES).ok_or_else(|| unclosed(line))?;
                cells.push(cell);
                continue;
            }
            [b'(', ..] if may_close && !line[..length].contains(')') => match line.find(')') {
                Some(close) => {
                    length =
                        line[close..].find(char::is_whitespace).map_or(line.len(), |at| close + at)
                }
                None => may_close = false,
            },
            _ => {}
        }
        cells.push(line[..length].into());
        line = &line[length..];
    }
}
