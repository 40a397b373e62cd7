//! Edge lists, CSV and TSV: a link to a row.

pub(in crate::read) mod attribute_columns;
pub(in crate::read) mod column_names;
pub(super) mod endpoint_columns;
mod header_evidence;
mod layout;
mod links;
mod non_data_rows;
mod non_edge_tables;
mod ports;
pub(in crate::read) mod preamble;
mod row_names;
mod row_notes;
pub(in crate::read) mod rows;
pub(in crate::read) mod separator;
pub(super) mod spelling;

use self::layout::{Columns, Layout, Table};
use self::preamble::{Preamble, Sizes};
use self::rows::{Row, Rows, SPACES};
use crate::read::builder::Builder;
use crate::read::error::{Remark, Result};
use crate::read::option_names::COLUMNS;
use crate::read::{Format, LoadOptions, plausibility};

/// The rows that guesses are made from.
pub(in crate::read) const SAMPLE: usize = 200;
/// The rows among which a header is looked for.
pub(in crate::read) const TITLE_ROWS: usize = 12;

/// Reads a table, of the given format or any, and returns the format that it was. The `separator`
/// is guessed if neither the caller nor the file states it.
pub(in crate::read) fn read(
    text: &str,
    separator: Option<char>,
    options: &LoadOptions,
    builder: &mut Builder,
) -> Result<Format> {
    let (format, columns) = (options.format, Columns::new(options.columns.as_ref())?);
    let stated = separator.map(|separator| (separator, text)).or(separator::stated(text));
    let text = stated.map_or(text, |(_, rest)| rest);
    let preamble = Preamble::read(text);
    let separator = match stated {
        Some((separator, _)) => separator,
        None if preamble.is_konect && !text.contains(',') => SPACES,
        None => {
            let names = if let Columns::Named(names) = columns { Some(names) } else { None };
            let (separator, doubt) = separator::guess(text, format, names);
            builder.summary.add(doubt);
            separator
        }
    };

    let mut rows = Rows::new(text, separator);
    let mut sample: Vec<_> = rows.clone().well_formed().take(SAMPLE).collect();
    if sample.is_empty() {
        rows.advance(&mut Row::default())?;
        let cause = "the file has no links, only comments or empty cells; a name that starts with \
                     `#` or `%` needs quotes";
        return Err(Remark::new(cause));
    }
    let r_header =
        row_names::header(&sample).filter(|_| non_edge_tables::matrix(&sample).is_none());
    if let Some(header) = r_header {
        let guess = "guessed that the first cell, which has no header, names or numbers the rows";
        builder.summary.add(Remark::at(sample[header + 1].line, guess));
        rows.named_width = Some(sample[header + 1].cells.len());
        sample = rows.clone().well_formed().take(SAMPLE).collect();
    }
    let table = Table {
        known_header: r_header,
        sample: &sample,
        all: rows.clone(),
        separator,
        commented: preamble.last_row(separator),
    };
    let mut layout = table.layout(columns)?;
    if matches!(columns, Columns::Unknown)
        && layout.header.as_ref().and_then(column_names::named_ends).is_none()
        && !preamble.is_konect
    {
        non_edge_tables::refuse(&sample, separator)?;
        if layout.header.is_none() {
            if preamble.links.is_none() {
                check_for_sizes(&rows, &sample[0], &mut layout);
            }
            let body = &sample[layout.skipped..];
            layout.notes.extend(endpoint_columns::third_cell(body, layout.ends, separator));
        }
    }
    if matches!(columns, Columns::Unknown) && !preamble.is_konect {
        let body = &sample[layout.skipped.min(sample.len())..];
        layout.notes.extend(
            layout
                .header
                .as_ref()
                .and_then(|header| endpoint_columns::second_pair(header, body, layout.ends)),
        );
        let names_each = |comment: &Row<'_>| comment.filled() == sample[0].filled();
        let is_explained =
            layout.header.is_some() || table.commented.as_ref().is_some_and(names_each);
        builder.summary.endpoint_choice =
            Some(endpoint_columns::endpoint_choice(body, &layout, is_explained));
    }
    builder.summary.ends = Some(layout.describe());
    layout.notes.drain(..).for_each(|choice| builder.summary.add(choice));

    for _ in 0..layout.skipped {
        rows.advance(&mut Row::default())?;
    }
    let comment = table.commented.as_ref().filter(|row| row.cells.len() == sample[0].cells.len());
    let names = layout.header.as_ref().or(comment.filter(|_| !preamble.is_konect));
    let found = links::read(rows, &layout, names, preamble.two_mode.is_some(), options, builder)?;
    if separator == SPACES {
        builder.note(plausibility::comments(text, |name| builder.known(name).is_some()));
    }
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
                1 => "guessed that this counts the nodes or the links".into(),
                _ => {
                    format!(
                        "guessed that this counts the nodes and links ({COLUMNS} 1,2 reads it as a link)"
                    )
                }
            }
        }
        Sizes::Perhaps if layout.skipped == 0 => {
            "guessed that this is a link, but it could count the nodes and links (if so, put `#` \
             before it)"
                .into()
        }
        _ => return,
    };
    layout.notes.push(Remark::at(first.line, guess));
}
