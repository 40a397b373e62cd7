//! Parsing the table, and matching its rows with the nodes.

use super::index::NodeIndex;
use crate::Network;
use crate::read::LoadOptions;
use crate::read::attributes::{Collector, Values};
use crate::read::error::{At, Remark, Result};
use crate::read::formats::table::preamble::Preamble;
use crate::read::formats::table::rows::{Row, Rows, SPACES};
use crate::read::formats::table::{SAMPLE, TITLE_ROWS, column_names, separator};
use crate::read::node_details::NodeDetails;
use crate::read::scan::{is_one_of, real};
use crate::wording::{counted, quoted, quoted_list};

pub(super) struct NodeTable<'a> {
    /// As wide as the rows: R gives the column of row names no heading.
    header: Row<'a>,
    body: Vec<Row<'a>>,
    /// The column of the ids or labels.
    key: usize,
    separator: char,
}

impl<'a> NodeTable<'a> {
    /// Parses a table with the given separator, or else with the likeliest.
    pub(super) fn parse(
        text: &'a str,
        separator: Option<char>,
        nodes: &NodeIndex<'_>,
    ) -> Result<Self> {
        let stated = separator.map(|separator| (separator, text)).or(separator::stated(text));
        let (separator, text) = stated.unwrap_or_else(|| (guess_separator(text, nodes), text));
        let mut rows = Rows::new(text, separator);
        // A name may start with `#`.
        let width = rows.clone().well_formed().nth(1).map(|row| row.cells.len());
        rows.tagged_width = width.filter(|_| separator != SPACES);
        let (mut body, mut row) = (Vec::new(), Row::default());
        while rows.advance(&mut row)? {
            body.push(std::mem::take(&mut row));
        }
        let key = key_column(&body, nodes);
        let Some(first_node) = body.iter().position(|row| nodes.has(row.cell(key))) else {
            return Err(match body.iter().skip(1).next_back() {
                Some(row) => Remark::at(
                    row.line,
                    format!(
                        "the first column must hold ids or labels, but none of its cells, such as \
                         {}, names a node of the network",
                        quoted(row.cell(key))
                    ),
                ),
                None => Remark::new("the table needs a header, and a row for each node"),
            });
        };
        // Of equally good rows the first is the header, as a row of units comes after it. If there
        // is none, a comment such as `# id weight` may name the columns.
        let above = 0..first_node.min(TITLE_ROWS);
        let mut header = match above.rev().max_by_key(|&index| header_score(&body[index])) {
            Some(header) => body.drain(..=header).next_back(),
            None => Preamble::read(text).last_row(separator),
        }
        .ok_or_else(|| Remark::at(text, "the table needs a header that names its columns"))?;
        let is_longer = |row: &Row<'_>| row.filled() > header.cells.len();
        if body.iter().all(is_longer) {
            header.cells.insert(0, "".into());
        }
        Ok(Self { header, body, key, separator })
    }

    /// Whether the header names two ends, as that of a list of links does.
    pub(super) fn lists_links(&self) -> bool {
        column_names::named_ends(&self.header).is_some()
    }

    /// The names of the attributes.
    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.columns().map(|(_, name)| name)
    }

    fn columns(&self) -> impl Iterator<Item = (usize, &str)> {
        let columns = self.header.cells.iter().map(|name| &**name).enumerate();
        columns.filter(|&(column, name)| column != self.key && !name.is_empty())
    }

    /// The row of each node, and notes on the rows that name none or could name another.
    pub(super) fn rows_of_nodes(
        &self,
        nodes: &NodeIndex<'_>,
    ) -> Result<(Vec<Option<&Row<'a>>>, Vec<Remark>)> {
        let keys = || self.body.iter().map(|row| row.cell(self.key));
        let ids = keys().filter(|key| nodes.by_id(key).is_some()).count();
        let labels = keys().filter(|&key| nodes.has_label(key)).count();
        let is_headed_label = is_one_of(self.header.cell(self.key), &["label"]);
        let prefers_labels = labels > ids || labels == ids && is_headed_label;

        let mut rows: Vec<Option<&Row<'a>>> = vec![None; nodes.node_count()];
        let (mut unknown, mut clash) = (Vec::new(), None);
        for row in self.body.iter().filter(|row| row.cells != self.header.cells) {
            let key = row.cell(self.key);
            if row.cells.iter().skip(self.header.cells.len()).any(|cell| !cell.is_empty()) {
                let cause = "this row has more cells than the header; a cell that holds the \
                             separator needs quotes";
                return Err(Remark::at(row.line, cause));
            }
            let Some(node) = nodes.find(key, prefers_labels).at(row.line)? else {
                unknown.push(row);
                continue;
            };
            if nodes.find(key, !prefers_labels).is_ok_and(|other| other != Some(node)) {
                clash = clash.or(Some(row));
            }
            if rows[node.index()].replace(row).is_some_and(|earlier| earlier.cells != row.cells) {
                let cause =
                    format!("the node {} has an earlier row with other values", quoted(key));
                return Err(Remark::at(row.line, cause));
            }
        }
        let clash = clash.map(|row| {
            let (key, kind) =
                (quoted(row.cell(self.key)), if prefers_labels { "labels" } else { "ids" });
            let note =
                format!("{key} is one node's id and another's label; read the column as {kind}");
            Remark::at(row.line, note)
        });
        let unknown = unknown.first().map(|first| {
            let names = quoted_list(unknown.iter().map(|row| row.cell(self.key)));
            let rows = counted(unknown.len(), "row");
            Remark::at(first.line, format!("skipped {rows} with no node in the network: {names}"))
        });
        Ok((rows, clash.into_iter().chain(unknown).collect()))
    }

    /// Gives the nodes the requested attributes, the labels and the positions in their `rows`.
    /// Attributes and positions replace those that the network had. Returns notes on the values.
    pub(super) fn apply(
        &self,
        rows: &[Option<&Row<'a>>],
        network: &mut Network,
        options: &LoadOptions,
    ) -> Vec<Remark> {
        let mut collector = Collector::default();
        let requests = options.node_attributes.iter();
        let slots: Vec<_> = requests.map(|it| (&it.name, collector.request(&it.name))).collect();
        let columns: Vec<_> = self
            .columns()
            .map(|(column, name)| (column, name, collector.attribute(name)))
            .collect();
        let count = network.node_count();
        let (mut geographic, mut drawn) = (vec![None; count], vec![None; count]);
        for (node, row) in rows.iter().enumerate().filter_map(|(node, row)| Some((node, (*row)?))) {
            let (mut details, mut values) = (NodeDetails::default(), Values::default());
            for &(column, name, attribute) in &columns {
                details.set(name, row.cell(column));
                collector.store_cell(&mut values, attribute, row.cell(column), self.separator);
            }
            for &(name, slot) in slots.iter().filter(|&&(_, slot)| collector.is_found(slot)) {
                let column = network.attributes.nodes.entry(name.clone());
                let old = &mut column.or_insert_with(|| vec![None; count])[node];
                *old = values.get(slot).map(str::to_owned).or(old.take());
            }
            let label;
            (label, geographic[node], drawn[node]) = details.into_parts();
            if let Some(label) = label {
                network.labels.resize(count, None);
                network.labels[node].get_or_insert(label);
            }
        }
        if geographic.iter().any(Option::is_some) {
            (network.positions, network.is_geographic) = (geographic, true);
        } else if drawn.iter().any(Option::is_some) {
            (network.positions, network.is_geographic) = (drawn, false);
        }
        collector.notes().collect()
    }
}

/// The first column that is not empty, or the next if that one holds a data frame's row numbers.
fn key_column(rows: &[Row<'_>], nodes: &NodeIndex<'_>) -> usize {
    let first = rows.iter().filter(|row| row.filled() > 1).map(leading_blanks).min().unwrap_or(0);
    let is_frame_header = |row: &Row<'_>| {
        (row.cell(first).is_empty() || row.cell(first).starts_with("Unnamed: "))
            && is_one_of(row.cell(first + 1), &["id", "node", "name", "label"])
    };
    let matches = |column| rows.iter().filter(|row| nodes.has(row.cell(column))).count();
    let has_index = rows.iter().take(TITLE_ROWS).any(is_frame_header);
    first + usize::from(has_index && matches(first + 1) >= matches(first))
}

/// A header reaches as far right as any row above the first node's, and has no numbers.
fn header_score(row: &Row<'_>) -> usize {
    let extent = row.cells.iter().rposition(|cell| !cell.is_empty()).unwrap_or(0);
    extent + usize::from(row.cells.iter().all(|cell| real(cell).is_none()))
}

fn leading_blanks(row: &Row<'_>) -> usize {
    row.cells.iter().take_while(|cell| cell.is_empty()).count()
}

/// The separator under which the most rows start with a node and have a further cell.
fn guess_separator(text: &str, nodes: &NodeIndex<'_>) -> char {
    let score = |&separator: &char| {
        let rows = Rows::new(text, separator).well_formed().take(SAMPLE);
        let rows: Vec<_> = rows.filter(|row| row.cells.len() > 1).collect();
        let key = key_column(&rows, nodes);
        (rows.iter().filter(|row| nodes.has(row.cell(key))).count(), rows.len())
    };
    // Of equally good ones the last is taken, as names are likelier to hold the earlier ones.
    [SPACES, '|', ',', ';', '\t'].into_iter().max_by_key(score).unwrap_or(',')
}
