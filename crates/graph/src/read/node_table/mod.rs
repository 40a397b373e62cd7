//! A table of node attributes, whose first column holds ids or labels.

mod index;
mod table;

use self::index::NodeIndex;
use self::table::NodeTable;
use super::document::Document;
use super::error::{LoadError, Remark, Source};
use super::option_names::SHEET;
use super::workbook::Sheet;
use super::{LoadOptions, Loaded, decode, input};

/// Gives the nodes what the table at `path` says of them, and returns the names of its attributes.
pub(super) fn apply(
    path: &str,
    loaded: &mut Loaded,
    options: &LoadOptions,
) -> Result<Vec<String>, LoadError> {
    let (name, bytes) = input::read(path);
    let refuse = |remark| Source::new(name, "", options).error(remark);
    let bytes = bytes.map_err(refuse)?;
    let bytes = decode::decompress(&bytes).map_err(refuse)?;
    let nodes = NodeIndex::new(&loaded.network);
    // If the network comes from a workbook too, the option names the sheet of its links.
    let is_from_workbook = loaded.format.is_some_and(|format| format.is_workbook());
    let sheet = options.sheet.as_deref().filter(|_| !is_from_workbook);
    let mut document = Document::open(&bytes, name, sheet, |sheet| score(sheet, &nodes, options))
        .map_err(refuse)?;
    if sheet.is_some() && document.workbook.is_none() {
        return Err(refuse(Remark::new(format!(
            "{SHEET} applies to workbooks, and neither input is one"
        ))));
    }
    if !is_from_workbook {
        document.offer_other_sheets();
    }
    let source = document.source(options);
    let table = NodeTable::parse(&document.text, document.separator(), &nodes);
    let table = table.map_err(|remark| source.error(remark))?;
    let (rows, mut notes) = table.rows_of_nodes(&nodes).map_err(|remark| source.error(remark))?;
    notes.extend(table.apply(&rows, &mut loaded.network, options));
    loaded.notes.extend(document.guess.iter().chain(&notes).map(|remark| source.locate(remark)));
    Ok(table.names().map(str::to_owned).collect())
}

/// How much a sheet looks like the table of nodes: it is no list of links, it has the requested
/// attributes, and it has a row for many nodes.
fn score(
    sheet: &Sheet,
    nodes: &NodeIndex<'_>,
    options: &LoadOptions,
) -> Option<(bool, usize, usize)> {
    let table = NodeTable::parse(&sheet.text, Some(','), nodes).ok()?;
    let matched = table.rows_of_nodes(nodes).map_or(0, |(rows, _)| rows.iter().flatten().count());
    let has = |wanted: &str| table.names().any(|name| name.eq_ignore_ascii_case(wanted));
    let requested = options.node_attributes.iter().filter(|request| has(&request.name)).count();
    Some((!table.lists_links(), requested, matched))
}
