//! As much of MATLAB's syntax as is needed to find statements and read literal matrices.

use crate::read::error::{Remark, Result};
use crate::read::scan::end_of;
use crate::wording::counted;

pub(super) type Matrix<'a> = Vec<Vec<&'a str>>;

pub(super) struct Statement<'a> {
    /// All of it, with any comments that stand inside its brackets.
    pub(super) text: &'a str,
    /// What stands before and after the last `=`, if it is an assignment.
    pub(super) assignment: Option<(&'a str, &'a str)>,
    /// Whether the file ends before its brackets close.
    pub(super) is_cut_short: bool,
}

/// The parts of an assignment's target `owner.field(index)`. A plain variable has no owner.
pub(super) struct Target<'a> {
    pub(super) owner: &'a str,
    pub(super) field: &'a str,
    pub(super) index: &'a str,
}

impl<'a> Target<'a> {
    pub(super) fn parse(target: &'a str) -> Self {
        let (name, index) = target.split_at(target.find(['(', '{']).unwrap_or(target.len()));
        // Octave has `+=` and the like.
        let name = name.trim_end_matches([' ', '\t', '+', '-', '*', '/']);
        let (owner, field) = name.split_once('.').unwrap_or(("", name));
        Self { owner, field, index }
    }
}

/// The names and numbers in `code`.
pub(super) fn words(code: &str) -> impl Iterator<Item = &str> {
    code.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// Cuts code into strings and single characters. Comments and line continuations become a space.
fn tokens(code: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let (start, rest) = (next, &code[next..]);
        let line = || rest.split('\n').next().unwrap_or(rest);
        // After a value, an apostrophe transposes it.
        let follows_value =
            || code[..start].ends_with(|c: char| c.is_alphanumeric() || "_)]}.'".contains(c));
        let (length, is_space) = match rest.chars().next()? {
            '%' | '#' => (comment_length(rest), true),
            '.' if rest.starts_with("...") => ((line().len() + 1).min(rest.len()), true),
            '\'' if follows_value() => (1, false),
            '\'' | '"' => (string_length(rest), false),
            other => (other.len_utf8(), false),
        };
        next += length;
        Some((start, if is_space { " " } else { &rest[..length] }))
    })
}

/// A comment ends with its line, unless it is a block between the lines `%{` and `%}`.
fn comment_length(text: &str) -> usize {
    let (mut depth, mut length) = (0usize, 0);
    for line in text.split_inclusive('\n') {
        match line.trim() {
            "%{" | "#{" => depth += 1,
            "%}" | "#}" => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth == 0 {
            return length + line.trim_end_matches('\n').len();
        }
        length += line.len();
    }
    length
}

/// A quote inside a string is doubled. A string that is never closed ends with its line.
fn string_length(text: &str) -> usize {
    let (bytes, mut at) = (text.as_bytes(), 1);
    loop {
        match bytes.get(at) {
            None | Some(b'\n') => return at,
            Some(&byte) if byte != bytes[0] => at += 1,
            Some(quote) if bytes.get(at + 1) == Some(quote) => at += 2,
            Some(_) => return at + 1,
        }
    }
}

pub(super) fn statements(code: &str) -> impl Iterator<Item = Statement<'_>> {
    let mut tokens = tokens(code);
    std::iter::from_fn(move || {
        let is_start = |(_, token): &(usize, &str)| !matches!(token.trim(), "" | ";" | ",");
        let first @ (start, _) = tokens.find(is_start)?;
        let (mut brackets, mut parentheses, mut equals, mut end) = (0usize, 0usize, None, start);
        for (at, token) in std::iter::once(first).chain(&mut tokens) {
            let is_outermost = brackets == 0 && parentheses == 0;
            match token {
                "[" | "{" => brackets += 1,
                "]" | "}" => brackets = brackets.saturating_sub(1),
                "(" => parentheses += 1,
                ")" => parentheses = parentheses.saturating_sub(1),
                "\n" if brackets == 0 => break,
                ";" | "," if is_outermost => break,
                "=" if is_outermost && !is_comparison(code, at) => equals = Some(at),
                _ if token.trim().is_empty() => continue,
                _ => {}
            }
            end = at + token.len();
        }
        let assignment = equals.map(|at| (code[start..at].trim(), code[at + 1..end].trim()));
        Some(Statement { text: &code[start..end], assignment, is_cut_short: brackets > 0 })
    })
}

fn is_comparison(code: &str, equals: usize) -> bool {
    code[..equals].ends_with(['=', '~', '!', '<', '>']) || code[equals + 1..].starts_with('=')
}

/// The strings in a cell array.
pub(super) fn strings(code: &str) -> Vec<String> {
    let inside = |(_, token): (usize, &str)| {
        let quote = token.get(..1).filter(|quote| matches!(*quote, "'" | "\""))?;
        Some(token[1..].strip_suffix(quote)?.replace(&quote.repeat(2), quote))
    };
    tokens(code).filter_map(inside).collect()
}

/// Whether `value` starts with a literal matrix.
pub(super) fn is_matrix(value: &str) -> bool {
    tokens(value).find(|(_, token)| !token.trim().is_empty()).is_some_and(|(_, token)| token == "[")
}

/// The rows of the literal matrix that is all of `value`.
pub(super) fn matrix(value: &str) -> Result<Matrix<'_>> {
    let computed =
        |at: usize| Remark::at(&value[at..], "the matrix is computed by code, which is not run");
    let (mut rows, mut row, mut cell_start) = (Matrix::new(), Vec::new(), None);
    let mut tokens = tokens(value).filter(|&(_, token)| token != "[");
    while let Some((at, token)) = tokens.next() {
        let ends_row = matches!(token, ";" | "\n" | "]");
        if !ends_row && !matches!(token.trim(), "" | ",") {
            cell_start.get_or_insert(at);
            continue;
        }
        if let Some(start) = cell_start.take() {
            let cell = &value[start..at];
            if matches!(cell, "+" | "-" | "*" | "/" | "^") || is_field(cell) {
                return Err(computed(start));
            }
            row.push(cell);
        }
        if ends_row && !row.is_empty() {
            if let Some(first) = rows.first().filter(|first| first.len() != row.len()) {
                let (found, wanted) = (counted(row.len(), "value"), first.len());
                let cause = format!("this row has {found}, and the matrix's first has {wanted}");
                return Err(Remark::at(row[0], cause));
            }
            rows.push(std::mem::take(&mut row));
        }
        if token == "]" {
            return match tokens.next() {
                None => Ok(rows),
                Some((at, "'" | ".")) => Err(Remark::at(
                    &value[at..],
                    "the matrix is transposed by code, which is not run",
                )),
                Some((at, _)) => Err(computed(at)),
            };
        }
    }
    Err(Remark::at(end_of(value), "the file ends inside a matrix: it is cut short"))
}

/// Whether a cell is like `mpc.branch`, which may stand for any number of rows and columns.
fn is_field(cell: &str) -> bool {
    let is_name = |text: &str| text.starts_with(char::is_alphabetic);
    cell.split_once('.').is_some_and(|(owner, field)| is_name(owner) && is_name(field))
}
