//! MATPOWER cases, versions 1 and 2: the buses, and the branches and DC lines that are in service.
//!
//! A case is a MATLAB function. Its matrices are read as they are written; no code is run.

use std::collections::HashSet;

use crate::read::Parallel;
use crate::read::builder::Builder;
use crate::read::error::{At, Remark, Result};
use crate::read::node_details::NodeDetails;
use crate::read::scan::{TITLE_LINES, Tally, end_of, is_one_of, missing_end, strip_keyword};
use crate::wording::{counted, quoted};

const MATRICES: [&str; 3] = ["bus", "branch", "dcline"];
/// The columns, from 0, of a branch's and a DC line's status.
const STATUS: [usize; 2] = [10, 2];
/// The type of a bus that is out of service.
const ISOLATED: u64 = 4;

type Matrix<'a> = Vec<Vec<&'a str>>;

/// The trimmed lines that are not blank, and not in a comment that starts its line or is a block.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0usize;
    text.lines().map(str::trim).filter(move |&line| {
        match line {
            "%{" | "#{" => depth += 1,
            "%}" | "#}" => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0 && !line.is_empty() && !line.starts_with(['%', '#'])
    })
}

fn code(line: &str) -> &str {
    line.split(['%', '#']).next().unwrap_or(line)
}

/// The parts of `mpc.FIELD(INDEX) = VALUE`, where the struct and the index are optional.
fn assignment(statement: &str) -> Option<[&str; 3]> {
    let (target, value) = statement.rsplit_once('=')?;
    let (name, index) = target.split_once('(').unwrap_or((target, ""));
    let field = name.trim().split_once('.').map_or(name, |(_, field)| field);
    Some([field.trim(), index.trim(), value.trim()])
}

/// Whether the text starts as code does, and writes out a matrix of buses or branches.
pub(in crate::read) fn recognises(text: &str) -> bool {
    let is_code = |line: &str| line.contains('=') || strip_keyword(line, "function ").is_some();
    let mut assignments = lines(text).flat_map(|line| code(line).split(';')).filter_map(assignment);
    lines(text).take(TITLE_LINES).any(is_code)
        && assignments
            .any(|[field, _, value]| is_one_of(field, &MATRICES) && value.starts_with(['[', '.']))
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result {
    let (mut matrices, mut names) = (<[Option<Matrix<'_>>; 3]>::default(), Vec::new());
    let (mut lines, mut edits) = (lines(text), Tally::default());
    // What is left of a line in which a statement ended.
    let mut rest = "";
    while let Some(line) =
        Some(rest).filter(|rest| !rest.is_empty()).or_else(|| lines.next().map(code))
    {
        let statement;
        (statement, rest) = line.split_once(';').unwrap_or((line, ""));
        let Some([field, index, value]) = assignment(statement) else { continue };
        if is_one_of(field, &["bus_name"]) && value == "{" {
            let rows = lines.by_ref().take_while(|line| !line.starts_with('}'));
            names = rows.map_while(|line| line.strip_prefix('\'')?.rsplit_once('\'')).collect();
        }
        let Some(which) = MATRICES.iter().position(|name| is_one_of(field, &[name])) else {
            continue;
        };
        if index.is_empty() && value.starts_with(['[', '.']) {
            let start = &line[value.as_ptr().addr() - line.as_ptr().addr()..];
            let rows;
            (rows, rest) = matrix(start, &mut lines, end_of(text))?;
            matrices[which] = Some(rows);
        } else if may_change_links(index, which) {
            edits.add(statement);
        }
    }
    builder.note(edits.remark("this code may change the buses or the links, and was not run"));

    let [buses, branches, dc_lines] = matrices;
    let lacks = |name| {
        let cause = format!("the file writes out no matrix `{name}`: it is cut short, or no case");
        Remark::at(end_of(text), cause)
    };
    let (buses, branches) =
        (buses.ok_or_else(|| lacks("bus"))?, branches.ok_or_else(|| lacks("branch"))?);
    let mut isolated = HashSet::new();
    for (at, row) in buses.iter().enumerate() {
        let node = builder.declare(&bus(row[0])?).at(row[0])?;
        isolated.extend(row.get(1).filter(|kind| kind.parse() == Ok(ISOLATED)).map(|_| node));
        if names.len() == buses.len() {
            let mut details = NodeDetails::default();
            details.set("label", &names[at].0.replace("''", "'"));
            builder.describe(node, details);
        }
    }
    let (mut out_of_service, mut dead_ends) = (0, Tally::default());
    for (rows, status) in [branches, dc_lines.unwrap_or_default()].iter().zip(STATUS) {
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

/// Whether an assignment to `(ROWS, COLUMNS)` of a matrix may reach a bus's number or a status.
fn may_change_links(index: &str, matrix: usize) -> bool {
    let numbers = [&["1"][..], &["1", "2", "11"], &["1", "2", "3"]][matrix];
    let Some((_, columns)) = index.split_once(',') else { return true };
    let mut words = columns.split(|c: char| !c.is_alphanumeric() && c != '_');
    columns.contains(':')
        || words.any(|word| {
            numbers.contains(&word) || is_one_of(word, &["BUS_I", "F_BUS", "T_BUS", "BR_STATUS"])
        })
}

/// The rows of the matrix that opens in `line`, and the rest of the line in which it closes.
fn matrix<'a>(
    mut line: &'a str,
    lines: &mut impl Iterator<Item = &'a str>,
    end: &str,
) -> Result<(Matrix<'a>, &'a str)> {
    let (mut rows, mut row) = (Matrix::new(), Vec::new());
    loop {
        let (data, goes_on) =
            line.split_once("...").map_or((line, false), |(data, _)| (data, true));
        let closed = data.split_once(']');
        let mut pieces = closed.map_or(data, |(inside, _)| inside).split(';').peekable();
        while let Some(piece) = pieces.next() {
            let words = piece.split(|c: char| c.is_whitespace() || c == ',' || c == '[');
            row.extend(words.filter(|word| !word.is_empty()));
            if !row.is_empty() && (pieces.peek().is_some() || closed.is_some() || !goes_on) {
                if let Some(word) = row.iter().copied().find(|word| is_code(word)) {
                    return Err(Remark::at(
                        word,
                        "the matrix is computed by code, which is not run",
                    ));
                }
                if let Some(first) = rows.first().filter(|first| first.len() != row.len()) {
                    let (found, wanted) = (counted(row.len(), "value"), first.len());
                    let cause =
                        format!("this row has {found}, and the matrix's first has {wanted}");
                    return Err(Remark::at(row[0], cause));
                }
                rows.push(std::mem::take(&mut row));
            }
        }
        match closed {
            Some((_, rest)) if rest.starts_with(['\'', '.']) => {
                return Err(Remark::at(rest, "the matrix is transposed by code, which is not run"));
            }
            Some((_, rest)) => return Ok((rows, rest)),
            None => {}
        }
        let cut_short = || Remark::at(end, "the file ends inside a matrix: it is cut short");
        line = code(lines.next().ok_or_else(cut_short)?);
    }
}

/// Whether a word of a matrix is no single value, and so leaves the columns in doubt.
fn is_code(word: &str) -> bool {
    matches!(word, "+" | "-" | "*" | "/" | "^") || word.starts_with("mpc.")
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
