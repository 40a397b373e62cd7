//! The tables of a case that hold buses or links, but are not read.

use std::collections::HashSet;

use super::case::{Case, TABLES};
use super::syntax::{self, Matrix};
use crate::read::error::Remark;
use crate::wording::quoted_list;

/// Tables of MATPOWER's three-phase prototype, MatACDC and PowerModels.
const KNOWN: &str = "switch busdc branchdc convdc dcbus dcbranch dcconv bus3p line3p xfmr3p \
                     buslink ne_branch busdc_ne branchdc_ne convdc_ne";
/// Parts of a name that suggest buses or links.
const HINTS: &[&str] = &["bus", "branch", "line", "link", "switch", "xfmr", "trafo", "transformer"];
/// Parts of the names of tables about costs, single buses or groups, whatever their numbers are.
const HARMLESS: &[&str] =
    &["gen", "cost", "area", "load", "shunt", "storage", "reserves.", "if.", "softlims.", "name"];

/// One remark that names them all. `sizes` are the numbers of rows of the tables that were read.
pub(super) fn remark(
    case: &Case<'_>,
    buses: &HashSet<String>,
    sizes: [usize; 3],
) -> Option<Remark> {
    let is_unread = |name: &str, value: &str| {
        let is_read = TABLES.iter().any(|table| table.name == name);
        if is_read || !syntax::is_matrix(value) || HARMLESS.iter().any(|part| name.contains(part)) {
            return false;
        }
        let is_known = KNOWN.split(' ').any(|known| known == name);
        let has_hint = HINTS.iter().any(|hint| name.contains(hint));
        let Ok(rows) = syntax::matrix(value) else { return is_known || has_hint };
        // `bus_coords` and the like only add columns to a table that was read.
        let adds_columns = (TABLES.iter().zip(sizes)).any(|(table, size)| {
            rows.len() == size
                && name.strip_prefix(table.name).is_some_and(|it| it.starts_with('_'))
        });
        let is_table = rows.first().is_some_and(|row| row.len() > 2);
        !rows.is_empty()
            && (is_known || !adds_columns && (has_hint && is_table || joins_buses(&rows, buses)))
    };
    let mut unread: Vec<_> = case.fields.iter().filter(|(name, it)| is_unread(name, it)).collect();
    unread.sort_by_key(|(_, value)| value.as_ptr());
    let names = quoted_list(unread.iter().map(|(name, _)| name));
    let note = format!(
        "left out {names}, which may hold buses or links; only `bus`, `branch` and `dcline` are read"
    );
    Some(Remark::at(unread.first()?.1, note))
}

/// Whether every row has two different buses first, or after its own number, and then more.
fn joins_buses(rows: &Matrix<'_>, buses: &HashSet<String>) -> bool {
    let joins = |row: &[&str]| matches!(row, [a, b, _, ..] if a != b && buses.contains(*a) && buses.contains(*b));
    (0..2).any(|first| rows.iter().all(|row| joins(&row[first..])))
}
