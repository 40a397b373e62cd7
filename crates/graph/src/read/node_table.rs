//! A table of node attributes, whose first column holds ids or labels.

use std::borrow::Cow;
use std::collections::HashMap;

use super::LoadOptions;
use super::attributes::{Collector, Values};
use super::error::{At, Remark, Result};
use super::formats::table::attribute_columns::with_decimal_point;
use super::formats::table::rows::{Row, Rows, SPACES};
use super::formats::table::{SAMPLE, TITLE_ROWS, separator};
use super::node_details::NodeDetails;
use super::scan::{is_one_of, is_whole};
use crate::wording::{counted, quoted, quoted_list};
use crate::{Network, NodeId, ShownNames};

/// Finds nodes by id or by label in constant time, where [`Network::find`] takes linear time.
pub(super) struct NodeIndex<'n> {
    ids: HashMap<Cow<'n, str>, NodeId>,
    /// A label that repeats stands for no node.
    labels: HashMap<Cow<'n, str>, Option<NodeId>>,
}

impl<'n> NodeIndex<'n> {
    pub(super) fn new(network: &'n Network) -> Self {
        let (mut labels, shown) = (HashMap::new(), ShownNames::new(network));
        for node in network.nodes() {
            let Some(label) = network.label(node) else { continue };
            labels.entry(label.into()).and_modify(|only| *only = None).or_insert(Some(node));
            // Reports write a label that repeats as `LABEL #ID`.
            let name = shown.of(node);
            if name.len() > label.len() && name.starts_with(label) {
                labels.insert(name, Some(node));
            }
        }
        Self { ids: network.nodes().map(|node| (network.name(node), node)).collect(), labels }
    }

    fn by_id(&self, name: &str) -> Option<NodeId> {
        // Data frames write whole numbers as `7.0`.
        let whole = || name.strip_suffix(".0").filter(|whole| is_whole(whole));
        self.ids.get(name).or_else(|| self.ids.get(whole()?)).copied()
    }

    fn has(&self, name: &str) -> bool {
        self.by_id(name).is_some() || self.labels.contains_key(name)
    }

    /// The node that `name` stands for, if any. It is an error if it could be several.
    fn find(&self, name: &str, prefers_labels: bool) -> Result<Option<NodeId>> {
        match (self.by_id(name), self.labels.get(name)) {
            (Some(node), label) if !prefers_labels || label.is_none() => Ok(Some(node)),
            (_, Some(None)) => {
                Err(Remark::new(format!("several nodes have the label {}; use ids", quoted(name))))
            }
            (_, label) => Ok(label.copied().flatten()),
        }
    }
}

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
        // A name or a heading may start with `#`, as in `#id,weight`.
        rows.tagged_width = rows.clone().well_formed().nth(1).map(|row| row.cells.len());
        let (mut body, mut row) = (Vec::new(), Row::default());
        while rows.advance(&mut row)? {
            body.push(std::mem::take(&mut row));
        }
        let margin = body.iter().filter(|row| row.filled() > 1).map(leading_blanks).min();
        let mut key = margin.unwrap_or(0);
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
        // Titles have fewer cells than the header, and a row of units comes after it.
        let above = 0..first_node.min(TITLE_ROWS);
        let is_headless =
            || Remark::at(body[0].line, "the table needs a header that names its columns");
        let header =
            above.rev().max_by_key(|&index| body[index].filled()).ok_or_else(is_headless)?;
        let mut header = body.drain(..=header).next_back().expect("the header is one of the rows");
        let is_longer = |row: &Row<'_>| row.filled() > header.cells.len();
        if body.iter().all(is_longer) {
            header.cells.insert(0, "".into());
        }
        // A data frame writes its row numbers first, under no name.
        let matches = |column| body.iter().filter(|row| nodes.has(row.cell(column))).count();
        let is_unnamed = header.cell(key).is_empty() || header.cell(key).starts_with("Unnamed: ");
        let names_nodes = is_one_of(header.cell(key + 1), &["id", "node", "name", "label"]);
        key += usize::from(is_unnamed && names_nodes && matches(key + 1) >= matches(key));
        Ok(Self { header, body, key, separator })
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
        let labels = keys().filter(|&key| nodes.labels.contains_key(key)).count();
        let is_headed_label = is_one_of(self.header.cell(self.key), &["label"]);
        let prefers_labels = labels > ids || labels == ids && is_headed_label;

        let mut rows: Vec<Option<&Row<'a>>> = vec![None; nodes.ids.len()];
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
    /// These replace what the network had, but for labels.
    pub(super) fn apply(
        &self,
        rows: &[Option<&Row<'a>>],
        network: &mut Network,
        options: &LoadOptions,
    ) {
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
                let value = with_decimal_point(row.cell(column), self.separator);
                details.set(name, &value);
                collector.store(&mut values, attribute, &value);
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
    }
}

fn leading_blanks(row: &Row<'_>) -> usize {
    row.cells.iter().take_while(|cell| cell.is_empty()).count()
}

/// The separator under which the most rows start with a node and have a further cell.
fn guess_separator(text: &str, nodes: &NodeIndex<'_>) -> char {
    let score = |&separator: &char| {
        let rows = Rows::new(text, separator).well_formed().take(SAMPLE);
        rows.filter(|row| row.cells.len() > 1 && nodes.has(row.cell(leading_blanks(row)))).count()
    };
    // Of equally good ones, the last is taken.
    [SPACES, '|', ';', '\t', ','].into_iter().max_by_key(score).unwrap_or(',')
}
