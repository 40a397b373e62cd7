//! Finding what separates a table's cells.

use std::collections::HashSet;

use super::column_names::{self, Strength};
use super::rows::{Row, Rows, SPACES};
use super::{SAMPLE, TITLE_ROWS};
use crate::read::Format;
use crate::read::error::Remark;
use crate::read::scan::{is_whole, strip_keyword};

/// The separator that Excel's line `sep=;` states, and the text after that line.
pub(in crate::read) fn stated(text: &str) -> Option<(char, &str)> {
    let (line, rest) = text.trim_start().split_once('\n')?;
    let value = strip_keyword(line.trim_start_matches('"'), "sep=")?;
    Some((if value.starts_with(r"\t") { '\t' } else { value.chars().next()? }, rest))
}

/// The likeliest separator, and a note if another is as likely.
pub(in crate::read) fn guess(
    text: &str,
    format: Option<Format>,
    names: Option<&[String; 2]>,
) -> (char, Option<Remark>) {
    // Names are likelier to hold the later of these.
    let candidates: &[char] = match format {
        Some(Format::Tsv) => &['\t'],
        Some(Format::Csv) => &[';', ',', '\t', '|'],
        Some(_) => &['\t', '|', SPACES, ';', ','],
        None => &['\t', ';', '|', ',', SPACES],
    };
    let samples: Vec<_> = (candidates.iter())
        .map(|&separator| Sample {
            separator,
            rows: Rows::new(text, separator).well_formed().take(SAMPLE).collect(),
        })
        .collect();
    let plausible: Vec<_> = samples.iter().filter(|sample| sample.is_plausible()).collect();
    let headed = |sample: &&Sample<'_>| sample.has_header(names);
    // Links share nodes, so the right separator shows the same names in both columns.
    let most = plausible.iter().map(|sample| sample.shared_names()).max().unwrap_or(0);
    let mut likely = plausible.iter().copied().filter(|sample| 2 * sample.shared_names() >= most);

    let by_header = plausible.iter().copied().find(headed).or_else(|| samples.iter().find(headed));
    let (best, doubt) = match by_header {
        Some(best) => (best, None),
        None => {
            let splits = |sample: &&Sample<'_>| sample.rows.iter().any(|row| row.cells.len() > 1);
            let fallback =
                || samples.iter().rev().find(splits).unwrap_or(&samples[samples.len() - 1]);
            let best = likely.next().unwrap_or_else(fallback);
            (best, likely.find(|other| other.separator != SPACES && other.could_replace(best)))
        }
    };
    let note = doubt.map(|other| {
        let [taken, other] = [best, other].map(|sample| name(sample.separator));
        let guess = format!("guessed that cells are separated by {taken}, not {other} (a first line `sep=X` settles it)");
        Remark::at(best.rows[0].line, guess)
    });
    (
        if best.is_aligned_with_tabs() && format != Some(Format::Tsv) {
            SPACES
        } else {
            best.separator
        },
        note,
    )
}

fn name(separator: char) -> String {
    match separator {
        '\t' => "tabs".to_owned(),
        SPACES => "spaces".to_owned(),
        other => format!("`{other}`"),
    }
}

/// The first rows, as one separator cuts them.
struct Sample<'a> {
    separator: char,
    rows: Vec<Row<'a>>,
}

impl Sample<'_> {
    /// Whether most rows fall into cells that could be a link's ends.
    fn is_plausible(&self) -> bool {
        let words = |cell: &str| cell.split_whitespace().count();
        let is_link = |row: &&Row<'_>| {
            let first = row.cell(0);
            let unbalanced = first.matches(['(', '{']).count() > first.matches([')', '}']).count();
            // In `1 2 0,5` and `a b 0,5` the link ends before the separator.
            let holds_link = words(first) > words(row.cell(1))
                && (first.split_whitespace().all(is_whole)
                    || words(first) > 2
                        && first.split_whitespace().last().is_some_and(is_whole)
                        && is_whole(row.cell(1)));
            // In `a, b` the space only follows the separator.
            let is_padding = self.separator == SPACES && first.ends_with([',', ';']);
            let is_miscut = is_padding || unbalanced || words(first) > 1 && holds_link;
            row.filled() >= 2 && !is_miscut
        };
        2 * self.rows.iter().filter(is_link).count() > self.rows.len()
    }

    fn has_header(&self, names: Option<&[String; 2]>) -> bool {
        self.rows.iter().take(TITLE_ROWS).any(|row| match names {
            Some(names) => column_names::given(row, names).is_some(),
            None => {
                column_names::usual(row).is_some_and(|found| found.strength == Strength::Certain)
            }
        })
    }

    /// How many names are in both of the first two columns.
    fn shared_names(&self) -> usize {
        let column = |column| self.rows.iter().map(|row| row.cell(column)).collect::<HashSet<_>>();
        column(0).intersection(&column(1)).filter(|name| !name.is_empty()).count()
    }

    /// Whether this cuts every row that `other` cuts, and finds different ends.
    fn could_replace(&self, other: &Self) -> bool {
        let cut = |sample: &Self| sample.rows.iter().filter(|row| row.cells.len() > 1).count();
        cut(self) >= cut(other)
            && self
                .rows
                .iter()
                .zip(&other.rows)
                .any(|(a, b)| (a.cell(0), a.cell(1)) != (b.cell(0), b.cell(1)))
    }

    /// Whether tabs only line the columns up, so that two in a row do not mark an empty cell, and
    /// a space may stand in for one.
    fn is_aligned_with_tabs(&self) -> bool {
        let words = |row: &Row<'_>| row.line.split_whitespace().count();
        let mut tabbed = self.rows.iter().filter(|row| row.filled() > 1);
        let Some(last) = self.rows.last().filter(|_| self.separator == '\t') else { return false };
        tabbed.all(|row| row.filled() == words(row))
            && self.rows.iter().all(|row| words(row) == words(last))
            && self.rows.iter().any(|row| row.cell(0).is_empty() || row.cell(1).is_empty())
    }
}
