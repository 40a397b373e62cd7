//! A trace as a table, with a row for each move.

use std::collections::VecDeque;
use std::io::{self, Write};
use std::iter::once;
use std::time::Instant;

use selfstab_graph::{NodeId, printable};
use selfstab_protocol::internal::{Firing, Value};

use super::TraceView;
use super::source::{Change, Form};
use crate::print::{Lists, columns};
use selfstab_graph::internal::counted;

/// Whole configurations are shown if they take no more columns than this.
const NARROW: usize = 44;
/// A longer list of rows is cut down to its first and its last few.
const MAX_ROWS: usize = 40;
const FIRST_ROWS: usize = MAX_ROWS / 2;
const LAST_ROWS: usize = MAX_ROWS / 4;
/// A whole table is aligned and written this many rows at a time.
const BLOCK_ROWS: usize = 4096;
const MAX_READS: usize = 4;
/// The widest cell that [`columns`] keeps in line.
const MAX_ALIGNED_READS: usize = 40;

/// How much of a trace to show.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rows {
    All,
    /// The first and the last few.
    Ends,
    /// The same, but the last are given up if the steps cannot be taken by this time.
    EndsBy(Instant),
}

type Row = Vec<String>;

impl TraceView<'_> {
    /// The table with [`Rows::Ends`].
    pub(crate) fn lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        let mut collect = |line| {
            lines.push(line);
            Ok(())
        };
        self.for_each_line(Rows::Ends, &mut collect).expect("only the callback can fail");
        lines
    }

    /// Writes the table, indented.
    pub(crate) fn write(&self, out: &mut dyn Write, rows: Rows) -> io::Result<()> {
        self.for_each_line(rows, &mut |line| writeln!(out, "  {}", printable(&line)))
    }

    fn for_each_line(
        &self,
        rows: Rows,
        emit: &mut dyn FnMut(String) -> io::Result<()>,
    ) -> io::Result<()> {
        let lists = Lists::of(self.source.network(), true);
        let table = Table { trace: self, lists, fields: self.source.field_names(), rows };
        table.inputs().into_iter().try_for_each(&mut *emit)?;
        table.for_each_line(emit)
    }
}

struct Table<'t> {
    trace: &'t TraceView<'t>,
    lists: Lists<'t>,
    fields: Vec<&'t str>,
    rows: Rows,
}

/// The cells of a row.
#[derive(Default)]
struct Cells {
    number: String,
    node: String,
    rule: String,
    draws: String,
    writes: String,
    reads: String,
    /// Each register after the step, in the step's last row, if the network is small.
    configuration: Row,
}

/// Which of the optional columns a table has.
#[derive(Clone, Copy)]
struct Layout {
    rule: bool,
    draws: bool,
    reads: bool,
    configuration: bool,
    /// Whether what was read is so long that it would push the configuration out of line.
    reads_last: bool,
}

impl Layout {
    fn row(self, cells: Cells) -> Row {
        let optional = [
            (true, cells.number),
            (true, cells.node),
            (self.rule, cells.rule),
            (self.draws, cells.draws),
            (true, cells.writes),
        ];
        let shown = optional.into_iter().filter_map(|(shown, cell)| shown.then_some(cell));
        let mut row = Row::from_iter(shown);
        let reads_column = if self.reads_last { usize::MAX } else { row.len() };
        row.extend(cells.configuration.into_iter().filter(|_| self.configuration));
        if self.reads {
            row.insert(reads_column.min(row.len()), cells.reads);
        }
        row
    }
}

impl Table<'_> {
    fn for_each_line(&self, emit: &mut dyn FnMut(String) -> io::Result<()>) -> io::Result<()> {
        let start = |&(node, _): &(NodeId, _)| self.trace.source.start(node, Form::Fields).fields;
        let start = Vec::from_iter(self.trace.nodes.iter().map(start));
        let (mut now, mut pending, mut layout) = (start.clone(), VecDeque::new(), None);
        let (mut length, mut outside_cycle, mut is_cut, mut is_late) = (0, 0, false, false);
        let mut flush = |rows: &mut VecDeque<Cells>| {
            let mut table = Vec::new();
            let layout = *layout.get_or_insert_with(|| self.begin(&start, rows, &mut table));
            table.extend(rows.drain(..).map(|cells| layout.row(cells)));
            columns(&table).into_iter().try_for_each(&mut *emit)
        };
        for step in self.trace.steps(Form::Fields) {
            length += 1;
            outside_cycle += usize::from(!step.in_cycle);
            self.add_step(length, step.changes, &mut now, &mut pending);
            if self.rows == Rows::All && pending.len() >= BLOCK_ROWS {
                flush(&mut pending)?;
            } else if self.rows != Rows::All && (is_cut || pending.len() > MAX_ROWS) {
                pending.drain(FIRST_ROWS..pending.len() - LAST_ROWS);
                is_cut = true;
            }
            is_late = matches!(self.rows, Rows::EndsBy(deadline) if Instant::now() >= deadline);
            if is_late {
                pending.truncate(FIRST_ROWS);
                break;
            }
        }
        if length == 0 {
            return self.registers(&start).into_iter().try_for_each(emit);
        } else if is_cut || is_late {
            pending.insert(pending.len().min(FIRST_ROWS), gap());
        }
        flush(&mut pending)?;

        let unit = self.unit();
        if is_late {
            return emit(format!("the rest would take long to show; --full shows every {unit}"));
        }
        match self.trace.cycle_from(outside_cycle) {
            Some(0) => emit("and so for ever: this is the start again".into())?,
            Some(from) => {
                emit(format!("and so for ever: this is the state after {unit} {from} again"))?;
            }
            None => {}
        }
        if is_cut || (self.rows != Rows::All && start.len() > MAX_ROWS) {
            emit(format!("--full shows all {}", counted(length, unit)))?;
        }
        Ok(())
    }

    fn unit(&self) -> &'static str {
        if self.trace.source.schedule().model.is_composite() { "step" } else { "move" }
    }

    /// A line for each node that has inputs.
    fn inputs(&self) -> Vec<String> {
        let row = |(node, name): &(NodeId, String)| {
            let inputs = self.trace.source.inputs(*node);
            let words =
                inputs.iter().map(|(name, value)| format!("{name} = {}", self.lists.value(value)));
            let words = Vec::from_iter(words).join(", ");
            (!inputs.is_empty()).then(|| vec!["inputs of".into(), name.clone(), words])
        };
        columns(&self.shortened(self.trace.nodes.iter().filter_map(row).collect()))
    }

    /// The table of an execution that has no step.
    fn registers(&self, start: &[Vec<Value>]) -> Vec<String> {
        let header = once("node").chain(self.fields.iter().copied()).map(String::from).collect();
        let row = |((_, name), fields): (&(_, String), &Vec<Value>)| {
            once(name.clone()).chain(fields.iter().map(|value| self.lists.value(value))).collect()
        };
        let rows = self.trace.nodes.iter().zip(start).map(row).collect();
        columns(&[vec![header], self.shortened(rows)].concat())
    }

    /// Chooses the columns that the `first` rows need, and adds the header and the start to `table`.
    fn begin(&self, start: &[Vec<Value>], first: &VecDeque<Cells>, table: &mut Vec<Row>) -> Layout {
        let names = self.trace.nodes.iter().map(|(_, name)| name.clone());
        let heading = Row::from_iter(once(format!("{} at", self.fields.join(","))).chain(names));
        let configuration = self.configuration(start);
        let cells = first.iter().flat_map(|cells| &cells.configuration);
        let cells = cells.chain(&configuration).chain(&heading[1..]);
        let widest = cells.map(|cell| cell.chars().count()).max().unwrap_or(0);
        let has_rules = first.iter().any(|cells| !cells.rule.is_empty());
        let layout = Layout {
            rule: has_rules,
            draws: first.iter().any(|cells| !cells.draws.is_empty()),
            // Only under read/write atomicity can a rule read anything but the last configuration.
            reads: has_rules && !self.trace.source.schedule().model.is_composite(),
            configuration: (widest + 2) * start.len() <= NARROW,
            reads_last: first.iter().any(|cells| cells.reads.chars().count() > MAX_ALIGNED_READS),
        };
        table.push(layout.row(Cells {
            number: self.unit().into(),
            node: "node".into(),
            rule: "rule".into(),
            draws: "draws".into(),
            writes: "writes".into(),
            reads: "having read".into(),
            configuration: heading,
        }));
        let start_cells = || Cells { number: "start".into(), ..Cells::default() };
        if layout.configuration {
            table.push(layout.row(Cells { configuration, ..start_cells() }));
            return layout;
        }
        let row = |((_, name), fields): (&(_, String), &Vec<Value>)| {
            let writes = self.assignments(None, fields);
            layout.row(Cells { node: name.clone(), writes, ..start_cells() })
        };
        table.extend(self.shortened(self.trace.nodes.iter().zip(start).map(row).collect()));
        layout
    }

    /// Applies a step to `now`, and adds its rows.
    fn add_step(
        &self,
        number: usize,
        changes: Vec<Change>,
        now: &mut [Vec<Value>],
        rows: &mut VecDeque<Cells>,
    ) {
        let mut number = number.to_string();
        for Change { node, register, firing } in changes {
            let rank = self.trace.rank(node);
            let Firing { rule, mut reads, draws, .. } = firing.unwrap_or_default();
            reads.retain(|(name, _)| !self.fields.contains(&name.as_str()));
            rows.push_back(Cells {
                number: std::mem::take(&mut number),
                node: self.trace.nodes[rank].1.clone(),
                rule,
                draws: equations(&draws, usize::MAX),
                writes: self.assignments(Some(&now[rank]), &register.fields),
                reads: equations(&reads, MAX_READS),
                configuration: Row::new(),
            });
            now[rank] = register.fields;
        }
        if let Some(last) = rows.back_mut() {
            last.configuration = self.configuration(now);
        }
    }

    /// An empty cell and then every register, or nothing if those cannot be narrow enough.
    fn configuration(&self, registers: &[Vec<Value>]) -> Row {
        if 3 * registers.len() > NARROW {
            return Row::new();
        }
        let cell = |fields: &Vec<Value>| {
            Vec::from_iter(fields.iter().map(|value| self.lists.value(value))).join(",")
        };
        once(String::new()).chain(registers.iter().map(cell)).collect()
    }

    /// The fields of `after` that differ from `before`, or all if there is none. Of a variable for
    /// each link, only the links that differ are named.
    fn assignments(&self, before: Option<&[Value]>, after: &[Value]) -> String {
        let mut words = Vec::new();
        for (index, (name, new)) in self.fields.iter().zip(after).enumerate() {
            match (before.map(|before| &before[index]), new) {
                (Some(old), _) if old == new => {}
                (Some(Value::PerLink(old)), Value::PerLink(new)) => {
                    for (far, value) in new.iter().zip(old).filter(|(a, b)| a != b).map(|it| it.0) {
                        let (far, value) = (self.lists.node(NodeId(*far)), self.lists.value(value));
                        words.push(format!("{name}[{far}] = {value}"));
                    }
                }
                _ => words.push(format!("{name} = {}", self.lists.value(new))),
            }
        }
        if words.is_empty() { "no change".into() } else { words.join(", ") }
    }

    fn shortened(&self, mut rows: Vec<Row>) -> Vec<Row> {
        if self.rows != Rows::All && rows.len() > MAX_ROWS {
            rows.splice(FIRST_ROWS..rows.len() - LAST_ROWS, [vec![gap().number]]);
        }
        rows
    }
}

fn gap() -> Cells {
    Cells { number: "…".into(), ..Cells::default() }
}

/// `a = 1, b = 2`, up to `max` of them.
fn equations(pairs: &[(String, String)], max: usize) -> String {
    let shown = pairs.iter().take(max).map(|(name, value)| format!("{name} = {value}"));
    Vec::from_iter(shown.chain((pairs.len() > max).then(|| "…".into()))).join(", ")
}
