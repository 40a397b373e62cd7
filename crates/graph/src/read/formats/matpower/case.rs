//! Finding the case among a file's statements, and the statements that could change it.

use std::collections::BTreeMap;

use super::syntax::{self, Statement, Target, words};
use crate::read::error::Remark;
use crate::read::formats::second_graph;
use crate::read::scan::{Tally, is_one_of};

/// A matrix that is read.
pub(super) struct Table {
    pub(super) name: &'static str,
    /// The constants by which MATPOWER names its columns, in order.
    columns: &'static str,
    /// The columns, from 1, that decide the network: bus numbers and the status.
    decisive: &'static [usize],
}

pub(super) const TABLES: [Table; 3] = [
    Table {
        name: "bus",
        columns: "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P LAM_Q \
                  MU_VMAX MU_VMIN",
        decisive: &[1],
    },
    Table {
        name: "branch",
        columns: "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS ANGMIN \
                  ANGMAX PF QF PT QT MU_SF MU_ST MU_ANGMIN MU_ANGMAX",
        decisive: &[1, 2, 11],
    },
    Table {
        name: "dcline",
        columns: "F_BUS T_BUS BR_STATUS PF PT QF QT VF VT PMIN PMAX QMINF QMAXF QMINT QMAXT LOSS0 \
                  LOSS1",
        decisive: &[1, 2, 3],
    },
];

const BLOCK_STARTS: &[&str] = &["if", "for", "parfor", "while", "switch", "try"];
const BLOCK_ENDS: &[&str] = &["end", "endif", "endfor", "endwhile", "endswitch", "end_try_catch"];
/// Functions that can set the caller's variables.
const EVALUATORS: &[&str] = &["eval", "evalc", "evalin", "assignin", "load", "run", "source"];
/// Statements of one word that are no call of a script.
const HARMLESS_WORDS: &[&str] = &[
    "else",
    "otherwise",
    "catch",
    "break",
    "continue",
    "return",
    "endfunction",
    "define_constants",
];

#[derive(Default)]
pub(super) struct Case<'a> {
    /// The last literal value of each field, by its name in lower case.
    pub(super) fields: BTreeMap<String, &'a str>,
    /// The statements that could change the buses or the links.
    edits: Tally<'a>,
    second_case: Option<Remark>,
    cut: Option<Remark>,
}

impl<'a> Case<'a> {
    pub(super) fn find(text: &'a str) -> Self {
        let statements: Vec<_> = syntax::statements(text).collect();
        let variable = case_variable(&statements);
        let (mut case, mut depth) = (Self::default(), 0usize);
        for statement in &statements {
            let keyword = words(statement.text).next().unwrap_or_default();
            let has_begun = TABLES.iter().any(|table| case.fields.contains_key(table.name));
            // What follows the case's function belongs to others, with variables of their own.
            if has_begun && (keyword == "function" || keyword == "return" && depth == 0) {
                break;
            } else if BLOCK_STARTS.contains(&keyword) {
                depth += 1;
            } else if BLOCK_ENDS.contains(&keyword) {
                depth = depth.saturating_sub(1);
            }
            if statement.is_cut_short {
                let doubt = "a bracket opens here and never closes; the file may be cut short";
                case.cut = Some(Remark::at(statement.text, doubt));
            }
            if keyword != "function" && case.execute(statement, variable, depth > 0) && has_begun {
                case.edits.add(statement.text);
            }
        }
        case
    }

    /// Stores a literal value of the case's `variable`, which is empty if the matrices are
    /// variables themselves. Says whether the statement could change the network in any other way.
    fn execute(&mut self, statement: &Statement<'a>, variable: &str, is_conditional: bool) -> bool {
        let Some((written, value)) = statement.assignment else { return runs_code(statement.text) };
        let Target { owner, field, index } = Target::parse(written);
        let table = TABLES.iter().find(|table| is_one_of(field, &[table.name]));
        let is_literal = index.is_empty() && (syntax::is_matrix(value) || value.starts_with('{'));
        if written.starts_with('[') || field.contains(' ') || owner.contains(' ') {
            // `[a, b] = f(...)`, or an assignment after a keyword such as `else`.
            let is_table = |word| TABLES.iter().any(|table| table.name == word);
            return words(written)
                .any(|word| word == variable || variable.is_empty() && is_table(word));
        } else if owner != variable {
            if is_literal && is_one_of(field, &["bus"]) && !owner.is_empty() {
                self.second_case.get_or_insert_with(|| second_graph(written));
            }
            return owner.is_empty() && field == variable;
        }
        if is_literal {
            let name = field.to_ascii_lowercase();
            if !is_conditional || !self.fields.contains_key(&name) {
                self.fields.insert(name, value);
            }
            return is_conditional && table.is_some();
        }
        // `mpc.(name) = ...` may set any field.
        field.is_empty() || table.is_some_and(|table| value == "[]" || table.may_decide(index))
    }

    pub(super) fn notes(self) -> impl Iterator<Item = Remark> {
        let edits =
            self.edits.remark("this code may change the buses or the links, and was not run");
        [edits, self.second_case, self.cut].into_iter().flatten()
    }
}

impl Table {
    /// Whether the `(ROWS, COLUMNS)` of an assignment may hold a decisive column. They may unless
    /// each column is a number or one of MATPOWER's constants.
    fn may_decide(&self, index: &str) -> bool {
        let inside = index.rsplit_once(')').map_or("", |(inside, _)| inside.trim_end());
        let start = if inside.ends_with(']') { inside.rfind('[') } else { Some(inside.len()) };
        let Some(comma) = start.and_then(|start| inside[..start].rfind(',')) else { return true };
        let number = |word: &str| {
            let constant = word.strip_prefix("c.").unwrap_or(word);
            let position = || self.columns.split(' ').position(|name| name == constant);
            word.parse().ok().or_else(|| Some(position()? + 1))
        };
        let is_harmless = |item: &str| {
            let (first, last) = item.split_once(':').unwrap_or((item, item));
            let range = number(first).zip(number(last)).map(|(first, last)| first..=last);
            range.is_some_and(|range| !self.decisive.iter().any(|column| range.contains(column)))
        };
        let items = inside[comma + 1..].split([' ', '\t', ',', '[', ']']);
        !items.filter(|item| !item.is_empty()).all(is_harmless)
    }
}

/// Whether a statement that assigns nothing may run code that does: `eval`, or a script's name.
fn runs_code(statement: &str) -> bool {
    let word = words(statement).next().unwrap_or_default();
    let is_known = [BLOCK_STARTS, BLOCK_ENDS, HARMLESS_WORDS].iter().any(|it| it.contains(&word));
    EVALUATORS.contains(&word) || word == statement && !is_known
}

/// The struct that holds the case, or nothing in version 1, where each matrix is a variable. Of
/// several with buses, it is the one that the function returns, or else `mpc`, or else the first.
fn case_variable<'a>(statements: &[Statement<'a>]) -> &'a str {
    /// Version 1 returns six values. The bound keeps the search linear.
    const MAX_OUTPUTS: usize = 16;
    let assignments = || statements.iter().filter_map(|statement| statement.assignment);
    let buses = assignments().filter(|(_, value)| syntax::is_matrix(value));
    let buses = buses.map(|(target, _)| Target::parse(target));
    let buses = buses.filter(|target| is_one_of(target.field, &["bus"]) && target.index.is_empty());
    let owners: Vec<_> = buses.map(|target| target.owner).collect();
    let outputs = assignments().find_map(|(target, _)| target.strip_prefix("function"));
    let returned = words(outputs.unwrap_or_default()).take(MAX_OUTPUTS);
    let returned = returned.map(|name| if name == "bus" { "" } else { name });
    let mut preferred = returned.chain(["mpc"]);
    preferred.find(|name| owners.contains(name)).or(owners.first().copied()).unwrap_or("mpc")
}
