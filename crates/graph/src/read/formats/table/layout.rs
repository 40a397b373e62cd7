//! Telling a table's title and header from its links, and finding the columns of the ends.

use std::collections::HashSet;

use super::TITLE_ROWS;
use super::column_names::{self, Found, Strength};
use super::rows::{Row, Rows, SPACES};
use crate::read::error::{Remark, Result};
use crate::read::scan::{is_whole, real};
use crate::wording::{closest, counted, did_you_mean, quoted};

/// What `--columns` says.
#[derive(Clone, Copy)]
pub(super) enum Columns<'c> {
    Unknown,
    Numbered([usize; 2]),
    Named(&'c [String; 2]),
}

impl<'c> Columns<'c> {
    pub(super) fn new(given: Option<&'c [String; 2]>) -> Result<Self> {
        let Some(given) = given else { return Ok(Self::Unknown) };
        match given.each_ref().map(|column| column.trim().parse::<usize>()) {
            [Ok(0), Ok(_)] | [Ok(_), Ok(0)] => Err(Remark::new("--columns counts from 1")),
            [Ok(a), Ok(b)] => Ok(Self::Numbered([a - 1, b - 1])),
            _ => Ok(Self::Named(given)),
        }
    }
}

pub(super) struct Layout<'a> {
    /// The rows before the first link.
    pub(super) skipped: usize,
    pub(super) header: Option<Row<'a>>,
    pub(super) ends: [usize; 2],
    pub(super) notes: Vec<Remark>,
}

/// The start of a table, and a way to look through all of it.
pub(super) struct Table<'t, 'a> {
    /// The first rows: at least one.
    pub(super) sample: &'t [Row<'a>],
    pub(super) all: Rows<'a>,
    pub(super) separator: char,
    /// The last comment above the first row, cut into cells.
    pub(super) commented: Option<Row<'a>>,
}

impl<'a> Table<'_, 'a> {
    pub(super) fn layout(&self, columns: Columns<'_>) -> Result<Layout<'a>> {
        let mut layout = match columns {
            Columns::Named(names) => self.with_names(names)?,
            Columns::Numbered(ends) => {
                let layout =
                    self.with_usual_names(true).unwrap_or_else(|| self.guessed(Some(ends)));
                Layout { ends, ..layout }
            }
            Columns::Unknown => self.with_usual_names(false).unwrap_or_else(|| self.guessed(None)),
        };
        if layout.ends[0] == layout.ends[1] {
            return Err(Remark::new("--columns names the same column twice"));
        }
        let width = self.sample.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        if matches!(columns, Columns::Numbered(_)) && layout.ends.iter().any(|&end| end >= width) {
            let cause =
                format!("--columns is out of range: the table has {}", counted(width, "column"));
            return Err(Remark::at(self.sample[0].line, cause));
        }
        let titles = layout.skipped - usize::from(layout.header.is_some());
        if titles > 0 {
            let note = format!("skipped {} of title", counted(titles, "line"));
            layout.notes.insert(0, Remark::at(self.sample[0].line, note));
        }
        Ok(layout)
    }

    fn under_header(&self, index: usize, ends: [usize; 2]) -> Layout<'a> {
        Layout {
            skipped: index + 1,
            header: Some(self.sample[index].clone()),
            ends,
            notes: Vec::new(),
        }
    }

    /// A comment can name the columns, as in `# source target weight`, if it has as many.
    fn under_comment(&self, find: impl Fn(&Row<'a>) -> Option<[usize; 2]>) -> Option<Layout<'a>> {
        let comment =
            self.commented.as_ref().filter(|row| row.cells.len() == self.sample[0].cells.len());
        Some(Layout { skipped: 0, header: None, ends: find(comment?)?, notes: Vec::new() })
    }

    fn with_names(&self, names: &[String; 2]) -> Result<Layout<'a>> {
        let find = |row: &Row<'a>| column_names::given(row, names);
        let mut rows = self.sample.iter().take(TITLE_ROWS).enumerate();
        let found = rows.find_map(|(index, row)| Some(self.under_header(index, find(row)?)));
        found.or_else(|| self.under_comment(find)).ok_or_else(|| {
            let header = &self.sample[self.titles()];
            let cells = || header.cells.iter().map(|cell| &**cell);
            let lacks = |name: &&String| !cells().any(|cell| cell.eq_ignore_ascii_case(name));
            let name = names.iter().find(lacks).unwrap_or(&names[0]);
            let hint = match closest(name, cells()) {
                None => format!(
                    "; there are {}",
                    cells().take(12).map(quoted).collect::<Vec<_>>().join(", ")
                ),
                meant => did_you_mean(meant),
            };
            Remark::at(header.line, format!("--columns: no column is named {}{hint}", quoted(name)))
        })
    }

    fn with_usual_names(&self, settled: bool) -> Option<Layout<'a>> {
        let titles = self.titles();
        for (index, row) in self.sample.iter().take(TITLE_ROWS).enumerate() {
            let Some(Found { columns, strength }) = column_names::usual(row) else { continue };
            let [a, b] = columns.map(|column| row.cell(column));
            // Below rows that could be links, a header must be certain, and they must be strangers.
            let above = self.sample[titles.min(index)..index].iter();
            let above: Vec<_> =
                above.flat_map(|row| columns.map(|column| row.cell(column))).collect();
            let is_header = match strength {
                // In a flow network, `source` and `sink` are nodes.
                Strength::Certain => {
                    let is_flow =
                        b.eq_ignore_ascii_case("sink") && self.recur(&[a, b], index, columns);
                    !is_flow && (above.is_empty() || !self.recur(&above, index, columns))
                }
                _ if !above.is_empty() => false,
                _ if settled => self.tops_numbers(index),
                _ => !self.recur(&[a, b], index, columns) && !self.is_like_the_rest(index, columns),
            };
            if is_header {
                let mut layout = self.under_header(index, columns);
                let is_plain = row.cells.len() == 2 && self.tops_numbers(index);
                if strength != Strength::Certain && !settled && !is_plain {
                    layout.notes.push(self.guessed_header(index, columns));
                }
                return Some(layout);
            }
        }
        let certain = |row: &Row<'a>| {
            column_names::usual(row).filter(|found| found.strength == Strength::Certain)
        };
        // A comment says nothing of the columns if a header of other names follows it.
        self.under_comment(|row| Some(certain(row)?.columns))
            .filter(|_| titles == 0 && !self.tops_numbers(0))
    }

    /// The layout of a table with no header that is known by its names.
    fn guessed(&self, given: Option<[usize; 2]>) -> Layout<'a> {
        let index = self.titles();
        let (row, below) = (&self.sample[index], &self.sample[index + 1..]);
        // Spreadsheets leave empty columns, and data frames write an index under an empty name.
        let is_arrow = |cell: &str| !cell.is_empty() && cell.chars().all(|c| "-<>=→↔".contains(c));
        let margin = row.cells.iter().take_while(|cell| cell.is_empty()).count();
        let is_empty = |column| self.sample[index..].iter().all(|row| row.cell(column).is_empty());
        let is_index = |column| {
            below.iter().zip(0..).all(|(row, n)| {
                [n, n + 1].map(|n: usize| n.to_string()).contains(&row.cell(column).to_owned())
            })
        };
        let has_index = margin > 0 && below.len() > 1 && is_index(margin - 1);
        let first =
            if row.filled() >= 2 && (has_index || (0..margin).all(is_empty)) { margin } else { 0 };
        let arrows = self.sample[index..].iter().all(|row| is_arrow(row.cell(first + 1)));
        let ends = given.unwrap_or([first, first + 1 + usize::from(arrows)]);

        let names = ends.map(|column| row.cell(column));
        let could_be_header = !below.is_empty() && names.iter().all(|name| !name.is_empty());
        let is_stranger = could_be_header
            && names.iter().all(|name| real(name).is_none())
            && !self.recur(&names, index, ends);
        let stands_out = is_stranger && given.is_none() && !self.is_like_the_rest(index, ends);
        let is_header = could_be_header && first > 0 && has_index
            || is_stranger && self.tops_numbers(index)
            || stands_out && self.separator != SPACES;
        if is_header {
            let mut layout = self.under_header(index, ends);
            layout.notes.extend(given.is_none().then(|| self.guessed_header(index, ends)));
            return layout;
        }
        let doubt = (is_stranger && given.is_none()).then(|| {
            let [a, b] = names;
            let flag = quoted(&format!("--columns {a},{b}"));
            Remark::at(row.line, format!("guessed that this is a link, though no other link has its ends; if it is a header, pass {flag}"))
        });
        Layout { skipped: index, header: None, ends, notes: doubt.into_iter().collect() }
    }

    fn guessed_header(&self, index: usize, ends: [usize; 2]) -> Remark {
        let row = &self.sample[index];
        let ([a, b], [first, second]) =
            (ends.map(|end| quoted(row.cell(end))), ends.map(|end| end + 1));
        let undo = if self.tops_numbers(index) {
            String::new()
        } else {
            format!(", and --columns {first},{second} reads it as a link")
        };
        Remark::at(
            row.line,
            format!(
                "guessed that this is a header, with the ends under {a} and {b}; --columns A,B picks others{undo}"
            ),
        )
    }

    /// How many rows at the top are too unlike the rest to be a header or a link.
    fn titles(&self) -> usize {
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
            (row.filled() < 2 || is_prose) && !self.recur(&names, index, [0, 1])
        };
        let most = TITLE_ROWS.min(self.sample.len() - 1);
        let titles = (0..most).take_while(is_title).count();
        if self.sample[titles].filled() < 2 { 0 } else { titles }
    }

    /// Whether any of `names` is an end below row `index`. Repeats of that row do not count.
    fn recur(&self, names: &[&str], index: usize, ends: [usize; 2]) -> bool {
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

    /// Whether row `index` has a word above a column of numbers.
    fn tops_numbers(&self, index: usize) -> bool {
        let (row, below) = (&self.sample[index], &self.sample[index + 1..]);
        row.cells.iter().enumerate().take(256).any(|(column, cell)| {
            let values =
                below.iter().filter(|other| other.cells != row.cells).map(|row| row.cell(column));
            let mut values = values.filter(|value| !value.is_empty()).peekable();
            cell.contains(char::is_alphabetic)
                && cell.parse::<f64>().is_err()
                && values.peek().is_some()
                && values.all(|value| real(value).is_some())
        })
    }

    /// Whether row `index` is made like those below it: `r1` above `r7`, `a` above `c`, or a
    /// number or a value that they also have in a further column.
    fn is_like_the_rest(&self, index: usize, ends: [usize; 2]) -> bool {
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
            .take(256)
            .filter(|(column, cell)| !ends.contains(column) && !cell.is_empty());
        let others = || below.iter().filter(|other| other.cells != row.cells);
        !self.tops_numbers(index)
            && (below.is_empty()
                || ends.iter().any(|&end| stems.contains(&stem(row.cell(end))))
                || further.any(|(column, cell)| {
                    real(cell).is_some() || others().any(|row| row.cell(column) == cell)
                }))
    }
}
