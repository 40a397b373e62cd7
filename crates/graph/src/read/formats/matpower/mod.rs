//! MATPOWER cases, versions 1 and 2: the buses, and the branches and DC lines that are in service.
//!
//! A case is a MATLAB function. Its matrices are read as they are written; no code is run.

mod case;
mod syntax;
mod unread;

use std::collections::HashSet;

use self::case::{Case, TABLES};
use self::syntax::{Matrix, Target};
use crate::NodeId;
use crate::read::Parallel;
use crate::read::builder::Builder;
use crate::read::error::{At, Remark, Result};
use crate::read::node_details::NodeDetails;
use crate::read::scan::{TITLE_LINES, Tally, end_of, is_one_of, missing_end};
use crate::wording::{counted, quoted};

/// The columns, from 0, of a branch's and a DC line's status.
const STATUS: [usize; 2] = [10, 2];
/// The type of a bus that is out of service.
const ISOLATED: u64 = 4;

/// Whether the text starts as code does, and writes out a matrix of buses or branches.
pub(in crate::read) fn recognises(text: &str) -> bool {
    let mut first = syntax::statements(text).take(4 * TITLE_LINES);
    let mut assignments = syntax::statements(text).filter_map(|statement| statement.assignment);
    let is_table = |(target, value)| {
        is_one_of(Target::parse(target).field, &TABLES.map(|table| table.name))
            && syntax::is_matrix(value)
    };
    first.any(|statement| statement.assignment.is_some()) && assignments.any(is_table)
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result {
    let case = Case::find(text);
    let matrix = |name| match case.fields.get(name) {
        Some(value) => syntax::matrix(value),
        None if name == "dcline" => Ok(Matrix::new()),
        None => {
            let cause =
                format!("the file writes out no matrix `{name}`: it is cut short, or no case");
            Err(Remark::at(end_of(text), cause))
        }
    };
    let (buses, branches, dc_lines) = (matrix("bus")?, matrix("branch")?, matrix("dcline")?);
    let names = case.fields.get("bus_name").map(|names| syntax::strings(names)).unwrap_or_default();

    let (mut numbers, mut isolated) = (HashSet::new(), HashSet::new());
    for (at, row) in buses.iter().enumerate() {
        let number = bus(row[0])?;
        let node = builder.declare(&number).at(row[0])?;
        numbers.insert(number);
        isolated.extend(row.get(1).filter(|kind| kind.parse() == Ok(ISOLATED)).map(|_| node));
        if names.len() == buses.len() {
            let mut details = NodeDetails::default();
            details.set("label", &names[at]);
            builder.describe(node, details);
        }
    }
    match unread::remark(&case, &numbers, [buses.len(), branches.len(), dc_lines.len()]) {
        Some(unread) if buses.is_empty() => return Err(unread.and(", and `bus` is empty")),
        unread => builder.note(unread),
    }
    case.notes().for_each(|note| builder.note(note));
    add_links([branches, dc_lines], &isolated, builder)
}

fn add_links(tables: [Matrix<'_>; 2], isolated: &HashSet<NodeId>, builder: &mut Builder) -> Result {
    let (mut out_of_service, mut dead_ends) = (0, Tally::default());
    for (rows, status) in tables.iter().zip(STATUS) {
        for row in rows {
            let &[a, b, ..] = &row[..] else { return Err(missing_end(row[0])) };
            if row.get(status).map(|word| number(word, "a status")).transpose()? == Some(0.0) {
                out_of_service += 1;
                continue;
            }
            let ends = [builder.node(&bus(a)?).at(a)?, builder.node(&bus(b)?).at(b)?];
            if ends.iter().any(|end| isolated.contains(end)) {
                dead_ends.add(a);
            }
            builder.link(ends[0], ends[1], Parallel::Keep).at(a)?;
        }
    }
    let left_out = format!("dropped {} out of service", counted(out_of_service, "link"));
    builder.note((out_of_service > 0).then(|| Remark::new(left_out)));
    builder.note(dead_ends.remark(
        "this link is in service and was read, though a bus of it has the type 4, isolated",
    ));
    Ok(())
}

fn number(word: &str, what: &str) -> Result<f64> {
    let value = word.parse().ok().filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| Remark::at(word, format!("expected {what}, but found {}", quoted(word))))
}

/// A bus's number in its usual form: `7` for `7.0` and `7e0`.
fn bus(word: &str) -> Result<String> {
    match number(word, "a bus's number")? {
        number if number.fract() == 0.0 && number >= 0.0 => Ok(number.to_string()),
        _ => Err(Remark::at(word, format!("a bus's number is whole, and {} is not", quoted(word)))),
    }
}
