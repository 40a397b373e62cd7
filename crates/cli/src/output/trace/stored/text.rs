//! An execution as a table, with a row for each move.

use std::iter::once;

use super::{Change, State, Trace};
use crate::numbers::counted;
use crate::print::columns;

/// Whole configurations are shown if they take no more columns than this.
const NARROW: usize = 44;
/// A longer list of rows loses its middle.
const MOST_ROWS: usize = 40;
const MOST_READS: usize = 4;

type Row = Vec<String>;

impl Trace {
    /// The table, with every row if `full`.
    pub(crate) fn lines(&self, full: bool) -> Vec<String> {
        if self.steps.is_empty() {
            let header = once("node".to_owned()).chain(self.fields.clone()).collect();
            let row = |(name, state): (&String, &State)| {
                once(name.clone()).chain(state.words.clone()).collect()
            };
            let rows = shortened(self.names.iter().zip(&self.start).map(row).collect(), full);
            return columns(&[vec![header], rows].concat());
        }
        let unit = if self.model.is_composite() { "step" } else { "move" };
        let (mut now, narrow) = (Vec::from_iter(&self.start), self.is_narrow());
        let shown = |now: &[&State]| Row::from_iter(now.iter().map(|state| state.words.join(",")));

        let mut rows = vec![self.row(unit, "node", "rule", "writes", "having read")];
        if narrow {
            rows[0].extend(once(format!("{} at", self.fields.join(","))).chain(self.names.clone()));
            rows.push(self.row("start", "", "", "", ""));
            rows[1].extend(once(String::new()).chain(shown(&now)));
        } else {
            let starts = self.names.iter().zip(&now);
            let starts = starts.map(|(name, state)| {
                self.row("start", name, "", &self.assignments(None, state), "")
            });
            rows.extend(shortened(starts.collect(), full));
        }
        let mut moves = Vec::new();
        for (index, changes) in self.steps.iter().enumerate() {
            for (place, change) in changes.iter().enumerate() {
                let number = if place == 0 { (index + 1).to_string() } else { String::new() };
                moves.push(self.move_row(&number, now[change.node], change));
                now[change.node] = &change.state;
            }
            if let Some(row) = moves.last_mut().filter(|_| narrow) {
                row.extend(once(String::new()).chain(shown(&now)));
            }
        }
        rows.extend(shortened(moves, full));

        let mut lines = columns(&rows);
        lines.extend(self.cycle_from.map(|from| match from {
            0 => "and so for ever: this is the start again".into(),
            _ => format!("and so for ever: this is the state after {unit} {from} again"),
        }));
        if lines.iter().any(|line| line.starts_with('…')) {
            lines.push(format!("--full shows all {}", counted(self.length(), unit)));
        }
        lines
    }

    fn is_narrow(&self) -> bool {
        let moved = self.steps.iter().flatten().map(|change| &change.state);
        let cells = self.start.iter().chain(moved).map(|state| state.words.join(","));
        let widest = cells.chain(self.names.clone()).map(|cell| cell.chars().count()).max();
        (widest.unwrap_or(0) + 2) * self.names.len() <= NARROW
    }

    /// These cells, without the columns that this trace has no use for. Only under read/write
    /// atomicity can a rule read anything but the configuration before it.
    fn row(&self, number: &str, node: &str, rule: &str, writes: &str, reads: &str) -> Row {
        let has_rules = self.steps.first().is_some_and(|changes| changes[0].rule.is_some());
        let cells = [
            Some(number),
            Some(node),
            Some(rule).filter(|_| has_rules),
            Some(writes),
            Some(reads).filter(|_| has_rules && !self.model.is_composite()),
        ];
        cells.into_iter().flatten().map(String::from).collect()
    }

    fn move_row(&self, number: &str, before: &State, change: &Change) -> Row {
        let far = change.reads.iter().filter(|(name, _)| !self.fields.contains(name));
        let mut reads = Vec::from_iter(far.map(|(name, value)| format!("{name} = {value}")));
        if reads.len() > MOST_READS {
            reads.splice(MOST_READS.., ["…".into()]);
        }
        let (node, rule) = (&self.names[change.node], change.rule.as_deref().unwrap_or(""));
        let writes = self.assignments(Some(before), &change.state);
        self.row(number, node, rule, &writes, &reads.join(", "))
    }

    /// The fields of `after` that are not as `before`, or all if there is none.
    fn assignments(&self, before: Option<&State>, after: &State) -> String {
        let changed =
            |&field: &usize| before.is_none_or(|old| old.words[field] != after.words[field]);
        let fields = (0..self.fields.len()).filter(changed);
        let words = fields.map(|field| format!("{} = {}", self.fields[field], after.words[field]));
        Vec::from_iter(words).join(", ")
    }
}

fn shortened(mut rows: Vec<Row>, full: bool) -> Vec<Row> {
    if !full && rows.len() > MOST_ROWS {
        let middle = MOST_ROWS / 2..rows.len() - MOST_ROWS / 4;
        rows.splice(middle, [vec!["…".into()]]);
    }
    rows
}
