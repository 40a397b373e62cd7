//! Reading the rows below a table's header, and noting those that may not be what they seem.

use super::attribute_columns::AttributeColumns;
use super::layout::Layout;
use super::non_data_rows::{RowPattern, is_total};
use super::ports::Ports;
use super::row_notes::RowNotes;
use super::rows::{Row, Rows, SPACES, is_comment};
use super::spelling::SpellingCheck;
use super::{SAMPLE, column_names};
use crate::read::LoadOptions;
use crate::read::builder::{Builder, Rule};
use crate::read::cables::{self, Cables};
use crate::read::error::{At, Remark, Result};
use crate::read::option_names::{FORMAT, PARALLEL};
use crate::read::scan::is_whole;
use crate::wording::quoted;

/// Adds a link for each row, and returns how many there were. If the network has `two_modes`,
/// each column numbers its own nodes. `names` is the header or a comment that names the columns.
pub(super) fn read<'a>(
    mut rows: Rows<'a>,
    layout: &Layout<'a>,
    names: Option<&Row<'a>>,
    two_modes: bool,
    options: &LoadOptions,
    builder: &mut Builder,
) -> Result<u64> {
    let header = layout.header.as_ref();
    if rows.separator != SPACES && rows.clone().well_formed().next().is_none() {
        // Every name may be a hashtag.
        rows.tagged_width = header.map(|header| header.cells.len());
    }
    let sample: Vec<_> = rows.clone().well_formed().take(SAMPLE).collect();
    let Some(first) = sample.first() else {
        return rows.advance(&mut Row::default()).map(|_| 0);
    };
    let (ends, mut width) = (layout.ends, header.unwrap_or(first).cells.len());
    let ports = Ports::find(&sample, header, ends, options.format.is_none());
    builder.summary.add((ports == Ports::InEnds).then(|| cables::split_remark(first.line)));
    rows.tagged_width = (rows.separator != SPACES).then_some(width);
    let tabbed_width = (rows.separator == '\t').then(|| tabbed_width(&sample, ends)).flatten();
    if header.is_none() {
        width = tabbed_width.unwrap_or(width);
    }
    let collector = &mut builder.link_attributes.collector;
    let attributes = AttributeColumns::new(names, width, ends, rows.separator, collector);
    let mut reader = Reader {
        attributes,
        header,
        sample: &sample,
        ends,
        width,
        tabbed_width,
        ports,
        two_modes,
        pattern: RowPattern::new(&sample, width, ends),
        row_notes: RowNotes::default(),
        spelling: SpellingCheck::default(),
        cables: Cables::default(),
        found: 0,
    };
    let mut row = Row::default();
    while rows.advance(&mut row)? {
        if reader.is_link(&mut row, builder)? {
            reader.link(&row, builder)?;
        }
    }
    let Reader { row_notes, spelling, cables, found, .. } = reader;
    let parallel = format!(
        "read cables with other ports or names as parallel links ({PARALLEL} keep confirms \
         that, and {PARALLEL} merge merges them)"
    );
    builder
        .summary
        .add((cables.has_parallel && options.parallel.is_none()).then(|| Remark::new(parallel)));
    row_notes.guesses(header.is_some()).for_each(|guess| builder.summary.add(guess));
    builder.summary.is_ragged = !row_notes.ragged.is_empty();
    let may_be_list = sample.iter().any(|row| row.filled() > 2) && (header.is_none() || width == 2);
    let notes = row_notes.notes(width, rows.separator, may_be_list);
    notes.chain(spelling.remarks()).for_each(|note| builder.note(note));
    Ok(found)
}

struct Reader<'t, 'a> {
    header: Option<&'t Row<'a>>,
    sample: &'t [Row<'a>],
    ends: [usize; 2],
    /// The number of cells that a row should have.
    width: usize,
    /// The same, if tabs separate them and a space can stand for one.
    tabbed_width: Option<usize>,
    ports: Ports,
    attributes: AttributeColumns,
    two_modes: bool,
    pattern: RowPattern,
    row_notes: RowNotes<'a>,
    spelling: SpellingCheck,
    cables: Cables,
    found: u64,
}

impl<'a> Reader<'_, 'a> {
    /// Whether the row is a link, and no header, comment or total. It may split the row again.
    fn is_link(&mut self, row: &mut Row<'a>, builder: &Builder) -> Result<bool> {
        let notes = &mut self.row_notes;
        if self.header.is_some_and(|header| header.cells == row.cells) {
            notes.headers.add(row.line);
            return Ok(false);
        }
        // CSV has no comments, but edge lists do; a header is the sign of CSV.
        if is_comment(row.line) {
            if self.header.is_some() || column_names::usual(row).is_none() {
                notes.tagged.add(row.line);
            }
            if self.header.is_none() {
                return Ok(false);
            }
        }
        if self
            .tabbed_width
            .is_some_and(|width| row.filled() < width && is_spaced(row, self.ends, width))
        {
            notes.spaced.add(row.line);
            row.cells = row.line.split_whitespace().map(Into::into).collect();
        }
        let written = self.ends.map(|column| row.cell(column));
        if written.iter().any(|end| end.is_empty()) {
            if !is_total(row) {
                return Err(one_end(row, self.sample));
            }
            notes.totals.add(row.line);
            return Ok(false);
        }
        let is_header = self.found > 0
            && column_names::are_plain_names(written)
            && written.iter().all(|name| builder.known(name).is_none());
        if is_header {
            notes.late_headers.add(row.line);
        }
        Ok(!is_header)
    }

    fn link(&mut self, row: &Row<'a>, builder: &mut Builder) -> Result {
        let notes = &mut self.row_notes;
        let written = self.ends.map(|column| row.cell(column));
        if row.cells.get(self.width..).is_none_or(|extra| extra.iter().any(|cell| !cell.is_empty()))
        {
            notes.ragged.add(row.line);
        }
        if written.iter().any(|end| end.len() > 1 && end.contains('\n')) {
            notes.spanning.add(row.line);
        }
        let whole = without_decimals(written).inspect(|_| notes.decimals.add(row.line));
        let [[a, b], ports] = self.ports.of(row, whole.unwrap_or(written));
        let right = self.two_modes.then(|| format!("right-{b}"));
        let mut new = 0;
        let [a, b] = [a, right.as_deref().unwrap_or(b)].map(|name| match builder.known(name) {
            Some(node) => Ok(node),
            None => {
                new += 1;
                self.spelling.check(name, row.line, builder);
                builder.node(name).at(row.line)
            }
        });
        let (a, b) = (a?, b?);
        let are_both_new = new == 2 || new == 1 && a == b;
        let is_suspect =
            new > 0 && is_total(row) || are_both_new && self.pattern.is_broken_by(row, self.ends);
        if is_suspect && self.found > 0 {
            notes.suspects.add(row.line);
        }
        self.found += 1;
        let values = self.attributes.read(row, &mut builder.link_attributes.collector);
        let cable =
            builder.link_attributes.selects(&values).then(|| self.cables.rule([a, b], ports));
        builder.link_with([a, b], cable.flatten().unwrap_or(Rule::Merge), values).at(row.line)
    }
}

/// Why a row has only one end. If the first rows have no usual length, the file is no table at all.
fn one_end(row: &Row<'_>, sample: &[Row<'_>]) -> Remark {
    let as_wide = |width: usize| sample.iter().filter(|row| row.cells.len() == width).count();
    let tables = sample.iter().map(|row| row.cells.len()).filter(|&width| width > 1);
    let usual = tables.map(as_wide).max().unwrap_or(0);
    let is_table = usual > 0
        && !row.line.trim().ends_with(['{', '}'])
        && (sample.len() < 3 || 2 * usual > sample.len())
        && (as_wide(1) < 3 || 4 * as_wide(1) < sample.len());
    let line = quoted(row.line.trim());
    let cause = if !is_table {
        format!(
            "this is no table of links, as rows such as {line} show, and no other format was \
             recognised; it may have no reader here, or need {FORMAT}, as an adjacency list may"
        )
    } else if row.filled() == 1 {
        format!(
            "the row {line} lacks one end of its link; if it is a heading or a total, put `# ` \
             before it, and if it is a node with no links, name the node twice"
        )
    } else {
        format!("the row {line} lacks one end of its link")
    };
    Remark::at(row.line, cause)
}

/// The usual number of cells, if no end in a row with that many holds a space.
fn tabbed_width(sample: &[Row<'_>], ends: [usize; 2]) -> Option<usize> {
    let mut widths: Vec<_> = sample.iter().map(Row::filled).collect();
    widths.sort_unstable();
    let width = widths[widths.len() / 2];
    let mut full = sample.iter().filter(|row| row.filled() >= width);
    (width > 1 && full.all(|row| ends.iter().all(|&end| !row.cell(end).contains(' '))))
        .then_some(width)
}

/// Whether the row has its `width` cells once spaces separate them too, and lacks its ends if not.
fn is_spaced(row: &Row<'_>, ends: [usize; 2], width: usize) -> bool {
    let mut up_to_ends = (0..=ends[0].max(ends[1])).map(|column| row.cell(column));
    up_to_ends.any(|cell| cell.contains(' '))
        && row.line.split_whitespace().count() == width
        && !row.line.contains('"')
}

/// A data frame with a gap in one column writes that column's whole numbers as `7.0`.
fn without_decimals([a, b]: [&str; 2]) -> Option<[&str; 2]> {
    let whole = match [a, b].map(|end| end.strip_suffix(".0")) {
        [Some(a), None] => [a, b],
        [None, Some(b)] => [a, b],
        _ => return None,
    };
    whole.iter().all(|end| is_whole(end)).then_some(whole)
}
