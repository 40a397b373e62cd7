//! Lists the nodes and then the links, for a network that is too large to draw.

use std::iter::once;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use selfstab_graph::NodeId;

use super::sample::Item;
use super::state::State;
use super::symbols::{SELECTED, Symbol};
use crate::print::{columns, shortened};

const MAX_NAME_WIDTH: usize = 14;
const MIN_VALUE_WIDTH: usize = 5;

/// Fills `area` with the items from the index `first`, and the line above it with a heading.
pub(super) fn draw(state: &State, area: Rect, first: usize, buffer: &mut Buffer) {
    let State { run, sample, .. } = state;
    let last = Item::count(run.network).min(first + usize::from(area.height));
    let items = Vec::from_iter((first..last).map(|index| Item::at(run.network, index)));
    let width = usize::from(area.width.saturating_sub(2));

    let names = (sample.values)(NodeId(0)).fields.into_iter().map(|(name, _)| name);
    let mut rows = vec![Vec::from_iter(once("node".to_owned()).chain(names))];
    for item in &items {
        if let Item::Node(node) = *item {
            let values = (sample.values)(node).fields;
            let values = values.iter().map(|(_, value)| run.value_text(value));
            rows.push(once(shortened(&run.names.of(node), MAX_NAME_WIDTH)).chain(values).collect());
        }
    }
    let mut lines = fitted(&rows, width).into_iter();
    let heading = lines.next().filter(|_| rows.len() > 1).unwrap_or_else(|| "link".into());
    buffer.set_stringn(area.x + 2, area.y - 1, heading, width, Style::new().bold());

    for (y, item) in (area.y..).zip(items) {
        let (symbol, text) = match item {
            Item::Node(node) => {
                (Symbol::of_node(sample, run.network, node), lines.next().unwrap_or_default())
            }
            Item::Link(link) => {
                (Symbol::of_link(sample.link_role(run.network, link)), run.link_name(link))
            }
        };
        let style = if item == state.selected { SELECTED } else { Style::new() };
        buffer.set_span(area.x, y, &symbol.span(), 1);
        buffer.set_stringn(area.x + 2, y, text, width, style);
    }
}

/// The rows as lines, with the longest values shortened until all the columns fit in `width`.
fn fitted(rows: &[Vec<String>], width: usize) -> Vec<String> {
    let lines = |limit| {
        let cells = |row: &Vec<String>| {
            once(row[0].clone()).chain(row[1..].iter().map(|it| shortened(it, limit))).collect()
        };
        columns(&Vec::from_iter(rows.iter().map(cells)))
    };
    let fit = |lines: &Vec<String>| lines.iter().all(|line| line.chars().count() <= width);
    let mut attempts = (MIN_VALUE_WIDTH..=width).rev().step_by(2).map(lines);
    attempts.find(fit).unwrap_or_else(|| lines(MIN_VALUE_WIDTH))
}
