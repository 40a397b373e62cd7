//! The guard on every CSV file: a spreadsheet must neither run nor change a name from the input.

use std::borrow::Cow;
use std::io::Write;

use selfstab_graph::printable;

/// Also quotes a cell that holds a semicolon, at which many spreadsheets would split it.
pub(crate) fn writer<W: Write>(out: W) -> csv::Writer<W> {
    // All that `comment` does to a writer is to add a byte to those that call for quotes.
    csv::WriterBuilder::new().comment(Some(b';')).from_writer(out)
}

/// A name that a spreadsheet would run or change gets an apostrophe.
pub(crate) fn as_text(name: &str) -> Cow<'_, str> {
    let name = printable(name);
    let cell = name.trim();
    let formula = cell.starts_with(['=', '+', '-', '@']);
    if formula || is_lossy_number(cell) || is_date(cell) { format!("'{name}").into() } else { name }
}

/// `7` and `10.1` would come back as they are. `007`, `1E5`, `10.10` and a 16th digit would not.
fn is_lossy_number(cell: &str) -> bool {
    let number = cell.parse::<f64>().ok().filter(|_| cell.contains(|c: char| c.is_ascii_digit()));
    number.is_some_and(|number| cell.len() > 15 || number.to_string() != cell)
}

/// Such as `1-2`, `3/4/5`, `10:30` or `MAR1`.
fn is_date(cell: &str) -> bool {
    const MONTHS: &str = "jan feb mar march apr may jun jul aug sep sept oct nov dec";
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit());
    let parts: Vec<_> = cell.split(['-', '/', ':']).collect();
    let (word, day) = cell.split_at(cell.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(0));
    let month = MONTHS.split(' ').any(|month| word.eq_ignore_ascii_case(month));
    (matches!(parts.len(), 2 | 3) && parts.into_iter().all(is_digits))
        || (month && is_digits(day.trim_start_matches(['-', ' '])))
}
