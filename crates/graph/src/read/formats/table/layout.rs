//! Telling a table's title and header from its links, and finding the columns of the ends.

use super::TITLE_ROWS;
use super::column_names::{self, NamedEnds, Strength};
use super::rows::{Row, Rows, SPACES};
use crate::read::error::{Remark, Result};
use crate::read::option_names::COLUMNS;
use crate::read::scan::{is_whole, real};
use crate::read::summary::columns_option;
use crate::wording::{closest, counted, did_you_mean, quoted, quoted_list};

/// The columns of the ends, as the caller gave them.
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
            [Ok(0), Ok(_)] | [Ok(_), Ok(0)] => Err(Remark::new(format!("{COLUMNS} counts from 1"))),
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
    /// The index of the header, if the lengths of the rows have shown it.
    pub(super) known_header: Option<usize>,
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
            return Err(Remark::new(format!("{COLUMNS} names the same column twice")));
        }
        let width = self.sample.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        if matches!(columns, Columns::Numbered(_)) && layout.ends.iter().any(|&end| end >= width) {
            let cause =
                format!("{COLUMNS} is out of range: the table has {}", counted(width, "column"));
            return Err(Remark::at(self.sample[0].line, cause));
        }
        let titles = layout.skipped - usize::from(layout.header.is_some());
        if titles > 0 {
            let mut note = format!("skipped {} of title", counted(titles, "line"));
            let words: Vec<_> = self.sample[0].cells.iter().skip(2).map(|word| &**word).collect();
            if self.separator == SPACES && self.occur_below(&words, 0, layout.ends) {
                note += " (if it is a link, a name with spaces needs quotes)";
            }
            layout.notes.insert(0, Remark::at(self.sample[0].line, note));
        }
        if !matches!(columns, Columns::Numbered(_)) {
            self.skip_units(&mut layout);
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
                None => format!("; there are {}", quoted_list(cells())),
                meant => did_you_mean(meant),
            };
            Remark::at(header.line, format!("{COLUMNS}: no column is named {}{hint}", quoted(name)))
        })
    }

    fn with_usual_names(&self, are_ends_given: bool) -> Option<Layout<'a>> {
        let titles = self.titles();
        for (index, row) in self.sample.iter().take(TITLE_ROWS).enumerate() {
            let Some(NamedEnds { columns, strength }) = column_names::usual(row) else { continue };
            let [a, b] = columns.map(|column| row.cell(column));
            // Below rows that could be links, a header must be certain or wider than they are, and
            // their names must not occur again.
            let above = self.sample[titles.min(index)..index].iter();
            let above: Vec<_> =
                above.flat_map(|row| columns.map(|column| row.cell(column))).collect();
            let is_below_titles = || {
                self.sample[..index].iter().all(|title| title.filled() < row.filled())
                    && strength == Strength::Likely
                    && !self.occur_below(&above, index, columns)
            };
            let is_header = match strength {
                // In a flow network, `source` and `sink` are nodes.
                Strength::Certain => {
                    let is_flow =
                        b.eq_ignore_ascii_case("sink") && self.occur_below(&[a, b], index, columns);
                    let is_below_links = !above.is_empty()
                        && (above.contains(&a)
                            || above.contains(&b)
                            || self.occur_below(&above, index, columns));
                    !is_flow && !is_below_links
                }
                _ if !above.is_empty() && !is_below_titles() => false,
                _ if are_ends_given => self.is_above_numbers(index),
                _ => {
                    !self.occur_below(&[a, b], index, columns)
                        && !self.is_like_the_rest(index, columns)
                }
            };
            if is_header {
                let mut layout = self.under_header(index, columns);
                let is_plain = columns == [0, 1] && self.is_above_numbers(index);
                if strength != Strength::Certain && !are_ends_given && !is_plain {
                    layout.notes.push(self.guessed_header(
                        index,
                        columns,
                        !self.is_above_numbers(index),
                    ));
                }
                return Some(layout);
            }
        }
        let certain = |row: &Row<'a>| {
            column_names::usual(row).filter(|found| found.strength == Strength::Certain)
        };
        // A comment says nothing of the columns if a header of other names follows it.
        self.under_comment(|row| Some(certain(row)?.columns))
            .filter(|_| titles == 0 && !self.is_above_numbers(0))
    }

    /// The layout of a table whose header, if it has one, has no usual names.
    fn guessed(&self, given: Option<[usize; 2]>) -> Layout<'a> {
        if let Some(index) = self.known_header {
            let named = column_names::usual(&self.sample[index]).map(|found| found.columns);
            return self.under_header(index, given.or(named).unwrap_or([0, 1]));
        }
        let index = self.titles();
        let (row, below) = (&self.sample[index], &self.sample[index + 1..]);
        let is_arrow = |cell: &str| !cell.is_empty() && cell.chars().all(|c| "-<>=→↔".contains(c));
        // Spreadsheets leave empty columns, and data frames and databases number their rows.
        let is_empty = |column| self.sample[index..].iter().all(|row| row.cell(column).is_empty());
        let margin = (0..row.cells.len().saturating_sub(2)).take_while(|&at| is_empty(at)).count();
        let first = margin + (margin..).take_while(|&column| self.is_index(index, column)).count();
        let has_index = first > margin;
        let arrows = self.sample[index..].iter().all(|row| is_arrow(row.cell(first + 1)));
        let ends = given.unwrap_or([first, first + 1 + usize::from(arrows)]);

        let names = ends.map(|column| row.cell(column));
        let could_be_header = !below.is_empty() && names.iter().all(|name| !name.is_empty());
        let has_unique_ends = could_be_header
            && names.iter().all(|name| real(name).is_none())
            && !self.occur_below(&names, index, ends);
        let stands_out = has_unique_ends && given.is_none() && !self.is_like_the_rest(index, ends);
        // A data frame whose columns have no names numbers them from 0.
        let numbers_columns = could_be_header
            && row.cells[first..].iter().zip(0..).all(|(cell, number)| cell.parse() == Ok(number));
        let is_above_names =
            || below.iter().all(|row| ends.iter().all(|&end| real(row.cell(end)).is_none()));
        let is_surely_header = could_be_header && has_index && !is_whole(row.cell(margin))
            || numbers_columns && is_above_names()
            || has_unique_ends && self.is_above_numbers(index);
        // Above numbers, `0,1` could be a link as well, unless no other row has such low numbers.
        let may_be_column_numbers = numbers_columns && given.is_none() && below.len() > 2;
        let lacks =
            |numbers: &[&str]| may_be_column_numbers && !self.occur_below(numbers, index, ends);

        let mut layout = Layout { skipped: index, header: None, ends, notes: Vec::new() };
        if is_surely_header || self.separator != SPACES && (stands_out || lacks(&["0", "1", "2"])) {
            layout = self.under_header(index, ends);
            let guess = || self.guessed_header(index, ends, !is_surely_header);
            layout.notes.extend(given.is_none().then(guess));
        } else if has_unique_ends && given.is_none() && !self.is_plainly_link(index, names) {
            let advice = columns_option(names)
                .map_or("remove it".to_owned(), |option| format!("pass `{option}`"));
            let guess = "guessed that this is a link, though no other link has its ends";
            layout
                .notes
                .push(Remark::at(row.line, format!("{guess} (if it is a header, {advice})")));
        } else if lacks(&["0", "1"])
            || may_be_column_numbers
                && self.separator == ','
                && below.len() > 3
                && (row.cells.len() > 2 || lacks(&["0"]))
        {
            let guess = "guessed that this is a link (if it is a data frame's header, remove it)";
            layout.notes.push(Remark::at(row.line, guess));
        }
        if has_index && given.is_none() {
            let guess = format!("guessed that column {first} only tells the rows apart");
            layout.notes.push(Remark::new(guess));
        }
        layout
    }

    fn guessed_header(&self, index: usize, ends: [usize; 2], could_be_link: bool) -> Remark {
        let [first, second] = ends.map(|end| end + 1);
        let advice = format!(" (if it is a link, pass {COLUMNS} {first},{second})");
        let guess = Remark::at(self.sample[index].line, "guessed that this is a header");
        guess.and(if could_be_link { &advice } else { "" })
    }
}

impl Layout<'_> {
    /// Where the ends are, in words.
    pub(super) fn describe(&self) -> String {
        let [first, second] = self.ends.map(|end| end + 1);
        match self.header.as_ref().map(|header| self.ends.map(|end| quoted(header.cell(end)))) {
            Some([a, b]) => format!("under {a} and {b} in columns {first} and {second}"),
            None => format!("in columns {first} and {second}"),
        }
    }
}
