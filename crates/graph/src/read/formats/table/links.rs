//! Reading the rows below a table's header, and noting those that may not be what they seem.

use super::layout::Layout;
use super::rows::{Row, Rows, SPACES, is_comment};
use super::spelling::Spelling;
use super::{SAMPLE, column_names};
use crate::read::Parallel;
use crate::read::builder::Builder;
use crate::read::error::{At, Remark, Result};
use crate::read::scan::{Tally, is_whole};
use crate::wording::{counted, quoted};

/// Adds a link for each row, and returns how many there were. If the network has `two_modes`,
/// each column numbers its own nodes.
pub(super) fn read<'a>(
    mut rows: Rows<'a>,
    layout: &Layout<'a>,
    two_modes: bool,
    builder: &mut Builder,
) -> Result<u64> {
    let header = layout.header.as_ref();
    let Some(first) = rows.clone().sound().next() else {
        return rows.advance(&mut Row::default()).map(|_| 0);
    };
    let (mut ends, mut width) = (layout.ends, header.unwrap_or(&first).cells.len());
    if header.is_some() && has_row_names(&rows, width) {
        (ends, width) = (ends.map(|end| end + 1), width + 1);
        let guess = "guessed that the first cell, which has no header, numbers the rows";
        builder.note(Remark::at(first.line, guess));
    }
    rows.tagged_width = (rows.separator != SPACES).then_some(width);

    let [mut ragged, mut headers, mut late_headers, mut tagged, mut spanning, mut decimals] =
        <[Tally<'_>; 6]>::default();
    let (mut row, mut found, mut spelling) = (Row::default(), 0, Spelling::default());
    while rows.advance(&mut row)? {
        if header.is_some_and(|header| header.cells == row.cells) {
            headers.add(row.line);
            continue;
        }
        // CSV has no comments, but edge lists do; a header is the sign of CSV.
        if is_comment(row.line) {
            if header.is_some() || column_names::usual(&row).is_none() {
                tagged.add(row.line);
            }
            if header.is_none() {
                continue;
            }
        }
        let written = ends.map(|column| row.cell(column));
        if written.iter().any(|end| end.is_empty()) {
            let cause = format!("the row {} lacks one end of its link", quoted(row.line.trim()));
            return Err(Remark::at(row.line, cause));
        }
        if column_names::are_plain_names(written)
            && written.iter().all(|name| builder.known(name).is_none())
            && found > 0
        {
            late_headers.add(row.line);
            continue;
        }
        if row.cells.get(width..).is_none_or(|extra| extra.iter().any(|cell| !cell.is_empty())) {
            ragged.add(row.line);
        }
        if written.iter().any(|end| end.len() > 1 && end.contains('\n')) {
            spanning.add(row.line);
        }
        let [a, b] = without_stray_decimals(written).map_or(written, |whole| {
            decimals.add(row.line);
            whole
        });
        let right = two_modes.then(|| format!("right-{b}"));
        let [a, b] = [a, right.as_deref().unwrap_or(b)].map(|name| match builder.known(name) {
            Some(node) => Ok(node),
            None => {
                spelling.check(name, row.line, builder);
                builder.node(name).at(row.line)
            }
        });
        builder.link(a?, b?, Parallel::Merge).at(row.line)?;
        found += 1;
    }

    let cells = counted(width, "cell");
    let tag = match header {
        Some(_) => {
            "guessed that this is a link, and no comment; a comment has a space after its mark"
        }
        None => "guessed that this is a comment; if it is a link, put its first name in quotes",
    };
    let notes = [
        ragged.remark(&format!(
            "this row does not have the {cells} of the first; check that its ends are whole"
        )),
        headers.remark("skipped a repeat of the header"),
        late_headers.remark("skipped a header; check that the rows above it are links"),
        tagged.remark(tag),
        spanning.remark("a quoted name runs over several lines; check for a stray quote"),
        decimals.remark("guessed that an end such as `7.0` is the node `7`"),
    ];
    notes.into_iter().flatten().chain(spelling.remarks()).for_each(|note| builder.note(note));
    Ok(found)
}

/// A data frame with a gap in one column writes that column's whole numbers as `7.0`.
fn without_stray_decimals([a, b]: [&str; 2]) -> Option<[&str; 2]> {
    let whole = match [a, b].map(|end| end.strip_suffix(".0")) {
        [Some(a), None] => [a, b],
        [None, Some(b)] => [a, b],
        _ => return None,
    };
    whole.iter().all(|end| is_whole(end)).then_some(whole)
}

/// R writes each row's number first, and gives that column no header.
fn has_row_names(rows: &Rows<'_>, header_width: usize) -> bool {
    let mut rows = rows.clone().sound().take(SAMPLE).zip(1u64..);
    rows.all(|(row, number)| {
        row.cells.len() == header_width + 1 && row.cell(0).parse() == Ok(number)
    })
}
