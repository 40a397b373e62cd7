//! The cells of a table's rows as attributes of the links.

use std::collections::HashSet;

use super::rows::{Row, SPACES};
use crate::read::attributes::{AttributeId, Collector, Values};

pub(super) struct AttributeColumns {
    /// The columns that may say something about a link, which are all but the ends.
    observed: Vec<(usize, AttributeId)>,
    /// The columns that the options ask for.
    stored: Vec<(usize, AttributeId)>,
    separator: char,
}

impl AttributeColumns {
    /// A column has the name that `names` gives it, or else its number from 1.
    pub(super) fn new(
        names: Option<&Row<'_>>,
        width: usize,
        ends: [usize; 2],
        separator: char,
        collector: &mut Collector,
    ) -> Self {
        let (mut columns, mut seen) = (Vec::new(), HashSet::new());
        for column in 0..width {
            let name = names.map(|names| names.cell(column)).filter(|name| !name.is_empty());
            let name = name.filter(|&name| seen.insert(name));
            let name = name.map_or_else(|| (column + 1).to_string(), str::to_owned);
            columns.push((column, collector.attribute(&name)));
        }
        let stored =
            columns.iter().copied().filter(|&(_, id)| collector.is_requested(id)).collect();
        columns.retain(|(column, _)| !ends.contains(column));
        Self { observed: columns, stored, separator }
    }

    pub(super) fn read(&self, row: &Row<'_>, collector: &mut Collector) -> Values {
        let mut values = Values::default();
        let present = self.observed.iter().take_while(|(column, _)| *column < row.cells.len());
        present.for_each(|&(column, id)| collector.observe(id, row.cell(column)));
        for &(column, id) in &self.stored {
            collector.store_cell(&mut values, id, row.cell(column), self.separator);
        }
        if self.separator == SPACES && row.line.ends_with('}') {
            python_entries(row.line)
                .for_each(|(name, value)| collector.set(&mut values, name, value));
        }
        values
    }
}

/// The entries of the dictionary with which networkx ends a row: `a b {'km': 3, 'kind': 'fibre'}`.
pub(in crate::read) fn python_entries(line: &str) -> impl Iterator<Item = (&str, &str)> {
    let inside = line.split_once("{'").and_then(|(_, rest)| rest.strip_suffix('}'));
    let entries = inside.into_iter().flat_map(|inside| inside.split(", '"));
    let entries = entries.filter_map(|entry| entry.split_once("': "));
    entries.map(|(name, value)| (name, value.trim_matches(['\'', '"'])))
}
