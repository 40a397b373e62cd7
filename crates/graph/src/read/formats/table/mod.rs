//! Edge lists, CSV and TSV: a link to a row.

mod column_names;
mod evidence;
mod layout;
mod links;
mod lookalikes;
mod preamble;
mod rows;
mod separator;
mod spelling;

use self::layout::{Columns, Layout, Table};
use self::preamble::{Preamble, Sizes};
use self::rows::{Row, Rows, SPACES};
use crate::read::Format;
use crate::read::builder::Builder;
use crate::read::error::{Remark, Result};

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
        if layout.header.is_none() {
            if preamble.links.is_none() {
                check_for_sizes(&rows, &sample[0], &mut layout);
            }
            let body = &sample[layout.skipped..];
            layout.notes.extend(lookalikes::doubt_ends(body, layout.ends, separator));
        }
    }
    layout.notes.drain(..).for_each(|note| builder.note(note));

    for _ in 0..layout.skipped {
        rows.advance(&mut Row::default())?;
    }
    let found = links::read(rows, &layout, preamble.two_mode.is_some(), builder)?;
    let renamed =
        "the network has two modes, so the second column's nodes are named `right-1` and so on";
    builder.note(preamble.two_mode.map(|line| Remark::at(line, renamed)));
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
    let guess = match preamble::sizes(rows.clone()) {
        Sizes::Yes { rows } if rows >= layout.skipped => {
            layout.skipped = rows;
            layout.notes.clear();
            match first.filled() {
                1 => "guessed that this counts the nodes or the links",
                _ => {
                    "guessed that this counts the nodes and links; --columns 1,2 reads it as a link"
                }
            }
        }
        Sizes::Perhaps if layout.skipped == 0 => {
            "guessed that this is a link, but it could count the nodes and links; if so, put `#` \
             before it"
        }
        _ => return,
    };
    layout.notes.push(Remark::at(first.line, guess));
}
