//! Edge lists, CSV and TSV: a link to a row.

mod column_names;
mod layout;
mod lookalikes;
mod preamble;
mod rows;
mod separator;

use self::layout::{Columns, Layout, Table};
use self::preamble::{Preamble, Sizes};
use self::rows::{Row, Rows, SPACES, is_comment};
use crate::read::builder::Builder;
use crate::read::error::{At, Remark, Result};
use crate::read::scan::{Tally, is_whole};
use crate::read::{Format, Parallel};
use crate::wording::{counted, quoted};

/// The rows that guesses are made from.
const SAMPLE: usize = 200;
/// The rows among which a header is looked for.
const TITLE_ROWS: usize = 12;

/// Reads a table, of the given format or any, and returns the format that it was.
pub(super) fn read(
    text: &str,
    format: Option<Format>,
    columns: Option<&[String; 2]>,
    builder: &mut Builder,
) -> Result<Format> {
    let columns = Columns::new(columns)?;
    let stated = separator::stated(text);
    let text = stated.map_or(text, |(_, rest)| rest);
    let preamble = Preamble::read(text);
    let separator = match stated {
        Some((separator, _)) => separator,
        None if preamble.is_konect && !text.contains(',') => SPACES,
        None => {
            let names = if let Columns::Named(names) = columns { Some(names) } else { None };
            let (separator, doubt) = separator::guess(text, format, names);
            builder.note(doubt);
            separator
        }
    };

    let mut rows = Rows::new(text, separator);
    let sample: Vec<_> = rows.clone().sound().take(SAMPLE).collect();
    if sample.is_empty() {
        rows.advance(&mut Row::default())?;
        return Err(Remark::new("the file has no links, only comments or empty cells"));
    }
    let table = Table {
        sample: &sample,
        all: rows.clone(),
        separator,
        commented: preamble.last_row(separator),
    };
    let mut layout = table.layout(columns)?;
    let is_named = |header: &Row<'_>| {
        column_names::usual(header)
            .is_some_and(|found| found.strength != column_names::Strength::Possible)
    };
    if matches!(columns, Columns::Unknown)
        && !layout.header.as_ref().is_some_and(is_named)
        && !preamble.is_konect
    {
        lookalikes::refuse(&sample)?;
        if layout.skipped == 0 && preamble.links.is_none() {
            check_for_sizes(&rows, &sample[0], &mut layout);
        }
    }
    layout.notes.drain(..).for_each(|note| builder.note(note));

    for _ in 0..layout.skipped {
        rows.advance(&mut Row::default())?;
    }
    if separator != SPACES {
        rows.tagged_width = layout.header.as_ref().map(|header| header.cells.len());
    }
    let found = links(rows, &layout, preamble.two_mode, builder)?;
    if found == 0 {
        return Err(Remark::at(
            sample[sample.len() - 1].line,
            "the table has a header, but no links",
        ));
    }
    // SNAP counts links, and lists some files' links in both directions.
    if let Some((line, claimed)) =
        preamble.links.filter(|&(_, links)| links.checked_mul(2) != Some(found))
    {
        builder.check_count(line, claimed, found, "link");
    }
    Ok(format.unwrap_or(match separator {
        '\t' if layout.header.is_some() => Format::Tsv,
        '\t' | '|' | SPACES => Format::EdgeList,
        _ => Format::Csv,
    }))
}

fn check_for_sizes(rows: &Rows<'_>, first: &Row<'_>, layout: &mut Layout<'_>) {
    let guess = match preamble::first_row_as_sizes(rows.clone()) {
        Sizes::No => return,
        Sizes::Perhaps => {
            "guessed that this is a link, but it could count the nodes and links; if so, put `#` before it"
        }
        Sizes::Yes => {
            layout.skipped = 1;
            "guessed that this counts the nodes and links; --columns 1,2 reads it as a link"
        }
    };
    layout.notes.push(Remark::at(first.line, guess));
}

/// Adds a link for each row, and returns how many there were.
fn links<'a>(
    mut rows: Rows<'a>,
    layout: &Layout<'a>,
    two_mode: Option<&str>,
    builder: &mut Builder,
) -> Result<u64> {
    let [mut ragged, mut headers, mut tagged, mut spanning, mut decimals] =
        <[Tally<'_>; 5]>::default();
    let header = layout.header.as_ref();
    let mut width = header.map(|header| header.cells.len());
    let mut ends = layout.ends;
    let (mut row, mut found) = (Row::default(), 0);
    while rows.advance(&mut row)? {
        if header.is_some_and(|header| header.cells == row.cells) {
            headers.add(row.line);
            continue;
        }
        // R writes each row's name first, and gives that column no header.
        if found == 0 && header.is_some() && has_row_names(&row, &rows, width) {
            (ends, width) = (ends.map(|end| end + 1), Some(row.cells.len()));
            builder.note(Remark::at(
                row.line,
                "guessed that the first cell, which has no header, numbers the rows",
            ));
        }
        let [a, b] = ends.map(|column| row.cell(column));
        if a.is_empty() || b.is_empty() {
            return Err(Remark::at(
                row.line,
                format!("the row {} lacks one end of its link", quoted(row.line.trim())),
            ));
        }
        let width = *width.get_or_insert(row.cells.len());
        if row.cells.len() < width || row.cells[width..].iter().any(|cell| !cell.is_empty()) {
            ragged.add(row.line);
        }
        if is_comment(row.line) {
            tagged.add(row.line);
        }
        if a.contains('\n') || b.contains('\n') {
            spanning.add(row.line);
        }
        // A data frame with a gap in one column writes that column's whole numbers as `7.0`.
        let [a, b] = match [a, b].map(|end| end.strip_suffix(".0").filter(|whole| is_whole(whole)))
        {
            [Some(a), None] if is_whole(b) => [a, b],
            [None, Some(b)] if is_whole(a) => [a, b],
            _ => [a, b],
        };
        if [a, b] != ends.map(|column| row.cell(column)) {
            decimals.add(row.line);
        }
        match two_mode {
            Some(_) => builder.link_names(a, &format!("right-{b}"), Parallel::Merge),
            None => builder.link_names(a, b, Parallel::Merge),
        }
        .at(row.line)?;
        found += 1;
    }
    let cells = counted(width.unwrap_or(0), "cell");
    builder.note(ragged.remark(&format!(
        "this row does not have the {cells} of the first; check that its ends are whole"
    )));
    builder.note(headers.remark("skipped a repeat of the header"));
    builder.note(tagged.remark(
        "guessed that this is a link, and no comment; a comment has a space after its mark",
    ));
    builder.note(spanning.remark("a quoted name runs over several lines; check for a stray quote"));
    builder.note(decimals.remark("guessed that an end such as `7.0` is the node `7`"));
    builder.note(two_mode.map(|line| {
        Remark::at(
            line,
            "the network has two modes, so the second column's nodes are named `right-1` and so on",
        )
    }));
    Ok(found)
}

/// Whether the first rows have one cell more than the header, and a rising number in front.
fn has_row_names(first: &Row<'_>, rest: &Rows<'_>, header_width: Option<usize>) -> bool {
    let rows = std::iter::once(first.clone()).chain(rest.clone().sound().take(SAMPLE));
    rows.zip(1u64..).all(|(row, number)| {
        Some(row.cells.len() - 1) == header_width && row.cell(0).parse() == Ok(number)
    })
}
