//! What a table's cells show about which columns hold the ends. Links share nodes, so the columns
//! of their ends share names.

use std::collections::HashSet;

use super::column_names::{self, NamedEnds, Strength};
use super::layout::{Layout, Table};
use super::rows::{Row, SPACES};
use crate::read::error::Remark;
use crate::read::option_names::{COLUMNS, FORMAT};
use crate::read::scan::{LIST_MARKS, is_one_of, is_whole, real};
use crate::read::summary::{EndpointChoice, columns_option};
use crate::wording::quoted;

/// The columns among which ends are looked for.
const MAX_COLUMNS: usize = 12;

fn names<'r>(rows: &'r [Row<'_>], column: usize) -> HashSet<&'r str> {
    rows.iter().map(|row| row.cell(column)).filter(|cell| !cell.is_empty()).collect()
}

/// The fraction of the larger set of names that the other has too, if it is high enough for ends.
fn shared(a: &HashSet<&str>, b: &HashSet<&str>) -> Option<f64> {
    let (shared, most) = (a.intersection(b).count(), a.len().max(b.len()));
    (most > 2 && 4 * shared >= most).then(|| shared as f64 / most as f64)
}

impl Table<'_, '_> {
    /// Whether `column` only tells the rows apart, from row `index` on, and the ends follow it.
    pub(super) fn is_index(&self, index: usize, column: usize) -> bool {
        let (top, below) = (&self.sample[index], &self.sample[index + 1..]);
        if below.is_empty() || top.cell(column + 2).is_empty() || column >= MAX_COLUMNS {
            return false;
        }
        // A data frame writes its index under no name, and reads that back as `Unnamed: 0`.
        let name = top.cell(column);
        let is_unnamed = name.is_empty() || name.starts_with("Unnamed: ");
        let [ids, near, far] = [0, 1, 2].map(|step| names(below, column + step));
        if is_unnamed && below.len() > 1 && below.iter().all(|row| is_whole(row.cell(column))) {
            return true;
        }
        let counts = counts_up(below, column);
        let is_named =
            name.starts_with("Unnamed: ") || column_names::is_index(name, top.cell(column + 1));
        let are_apart = ids.len() == below.len() && ids.is_disjoint(&near);
        shared(&near, &far).is_some()
            && (counts && (is_named || are_apart) || is_named && are_apart)
    }
}

/// The option that picks these columns. Numbers would make a link of a header of unknown names.
fn option(columns: [usize; 2], header: Option<&Row<'_>>) -> String {
    let named = header.and_then(|header| columns_option(columns.map(|column| header.cell(column))));
    named.unwrap_or_else(|| format!("{COLUMNS} {},{}", columns[0] + 1, columns[1] + 1))
}

/// The alternatives to the ends in `layout`. If `is_explained`, a header or a comment names each column.
pub(super) fn endpoint_choice(
    rows: &[Row<'_>],
    layout: &Layout<'_>,
    is_explained: bool,
) -> EndpointChoice {
    let header = layout.header.as_ref();
    let is_even = is_explained || rows.iter().all(|row| row.cells.len() == rows[0].cells.len());
    let may_be_sif =
        || !rows[0].line.contains(LIST_MARKS) && names(rows, 1).is_disjoint(&names(rows, 0));
    let alternative = match by_cells(rows, layout.ends) {
        Some(columns) if is_even => Some(option(columns, header)),
        // No two columns hold all the ends of rows that differ in length.
        Some([0, 2]) if may_be_sif() => Some(format!("{FORMAT} sif")),
        _ => None,
    };
    let cells: usize = rows.iter().map(Row::filled).sum();
    let has_several_links = !is_explained && layout.ends == [0, 1] && are_all_nodes(rows);
    EndpointChoice {
        same: option(layout.ends, header),
        alternative: alternative.filter(|_| !has_several_links),
        is_mostly_unused: has_several_links || !is_explained && cells > 4 * rows.len(),
    }
}

/// The two other columns that look most like ends, if any do.
fn by_cells(rows: &[Row<'_>], ends: [usize; 2]) -> Option<[usize; 2]> {
    let columns: [_; MAX_COLUMNS] = std::array::from_fn(|column| names(rows, column));
    // A first column of row numbers shares them with any column of numbered nodes.
    let counts_rows =
        columns[0].len() == rows.len() && columns[0].iter().all(|cell| is_whole(cell));
    let pairs = (usize::from(counts_rows)..MAX_COLUMNS)
        .flat_map(|a| (a + 1..MAX_COLUMNS).map(move |b| [a, b]));
    let others = pairs.filter(|pair| !pair.iter().all(|column| ends.contains(column)));
    let scored = others.filter_map(|[a, b]| Some((shared(&columns[a], &columns[b])?, [a, b])));
    scored.reduce(|best, next| if next.0 > best.0 { next } else { best }).map(|(_, best)| best)
}

/// Whether this column's numbers rise by one from row to row.
fn counts_up(rows: &[Row<'_>], column: usize) -> bool {
    let number = |row: &Row<'_>| row.cell(column).parse::<u32>().ok().map(u64::from);
    let follows =
        |pair: &[Row<'_>]| number(&pair[0]).is_some_and(|n| number(&pair[1]) == Some(n + 1));
    rows.len() > 2 && rows.windows(2).all(follows)
}

/// Whether each row has two further cells, and they look as much like nodes as the first two do.
fn are_all_nodes(rows: &[Row<'_>]) -> bool {
    let both = |a, b| &names(rows, a) | &names(rows, b);
    let (used, unused) = (both(0, 1), both(2, 3));
    let is_varied = |column| names(rows, column).len() > 2;
    let is_wide = rows.iter().filter(|row| row.filled() == 4).count() + 1 >= rows.len();
    is_wide
        && !counts_up(rows, 0)
        && is_varied(2)
        && is_varied(3)
        && shared(&used, &unused).is_some_and(|part| part >= 0.5)
}

/// A remark if a second pair of columns could be the ends, and would give another network.
pub(in crate::read::formats) fn second_pair(
    header: &Row<'_>,
    rows: &[Row<'_>],
    ends: [usize; 2],
) -> Option<Remark> {
    let taken = ends.map(|end| header.cell(end));
    let mut others = header.clone();
    ends.into_iter().try_for_each(|end| others.cells.get_mut(end).map(|cell| *cell = "".into()))?;
    let named = column_names::usual(&others);
    if named.is_some_and(|named| named.columns.map(|column| header.cell(column)) == taken) {
        let choice = "the header names the ends twice, and only the first two columns were read \
                      (if a row has several links, give each its own)";
        return Some(Remark::at(header.line, choice));
    }
    let other = if is_one_of(taken[0], &["from", "start"]) {
        // These often bound a time or a distance, so weaker signs are enough.
        let is_before = |columns: &[usize; 2]| columns[1] < ends[0].min(ends[1]);
        named.map(|named| named.columns).or_else(|| by_cells(rows, ends).filter(is_before))
    } else {
        named.filter(|&named| holds_ends(rows, named)).map(|named| named.columns)
    };
    let other = other.filter(|&other| !are_same_nodes(rows, ends, other))?;
    let option = option(other, Some(header));
    let choice = format!("two pairs of columns could be the ends ({option} picks the other)");
    Some(Remark::at(header.line, choice))
}

/// Whether the cells of these columns bear out their names. `from_kv` and `to_kv` do not: they hold
/// numbers that are mostly equal.
fn holds_ends(rows: &[Row<'_>], NamedEnds { columns: [a, b], strength }: NamedEnds) -> bool {
    let is_property = |row: &&Row<'_>| row.cell(a) == row.cell(b) && real(row.cell(a)).is_some();
    match strength {
        Strength::Certain => true,
        Strength::Likely => {
            !names(rows, a).is_disjoint(&names(rows, b))
                && 2 * rows.iter().filter(is_property).count() < rows.len()
        }
        Strength::Possible => false,
    }
}

/// Whether `other` only gives the nodes in `ends` other names, as `from_name` does beside `from`.
fn are_same_nodes(rows: &[Row<'_>], ends: [usize; 2], other: [usize; 2]) -> bool {
    let both_names =
        |row: &Row<'_>, side: usize| [ends, other].map(|it| row.cell(it[side]).to_owned());
    let pairs = rows.iter().flat_map(|row| [0, 1].map(|side| both_names(row, side)));
    let pairs: HashSet<_> = pairs.filter(|[_, other]| !other.is_empty()).collect();
    (0..2).all(|at| pairs.iter().map(|pair| &pair[at]).collect::<HashSet<_>>().len() == pairs.len())
}

/// A remark if, in `rows` that have no header, a third cell could be an end or a part of one.
pub(super) fn third_cell(rows: &[Row<'_>], ends: [usize; 2], separator: char) -> Option<Remark> {
    let is_name = |cell: &str| cell.contains(char::is_alphabetic) && real(cell).is_none();
    let (first, second) = (names(rows, 0), names(rows, 1));
    let apart = first.is_disjoint(&second);
    let row = rows.iter().find(|row| {
        let third = row.cell(2);
        let is_node = first.contains(third) || second.contains(third);
        let is_split = separator == SPACES && is_name(row.cell(0)) && is_name(row.cell(1));
        ends == [0, 1] && is_name(third) && third != row.cell(1) && (is_node || is_split && apart)
    })?;
    let [a, b, third] = [0, 1, 2].map(|column| quoted(row.cell(column)));
    // No choice of columns fixes rows of different lengths, which get a note of their own.
    let is_even = rows.iter().all(|other| other.cells.len() == row.cells.len());
    let advice = match (is_even, apart, separator) {
        (true, false, _) => {
            format!(" (an adjacency list needs {FORMAT} adjlist, and a name with spaces quotes)")
        }
        (true, true, SPACES) => " (a name with spaces needs quotes)".into(),
        _ => String::new(),
    };
    Some(Remark::at(
        row.line,
        format!("guessed that {a} and {b} are the ends, not {third}{advice}"),
    ))
}
