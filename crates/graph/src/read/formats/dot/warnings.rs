//! What is valid DOT, but may not be what its author meant.

use super::lexer::{Kind, Token};
use crate::read::error::Remark;
use crate::read::scan::Tally;

#[derive(Default)]
pub(super) struct Warnings<'a> {
    odd_numerals: Tally<'a>,
    split_names: Tally<'a>,
    padded_names: Tally<'a>,
}

impl<'a> Warnings<'a> {
    /// Looks at a node's `name`, which `next` follows in the file's `text`.
    pub(super) fn check_name(&mut self, name: &Token<'a>, next: &Token<'a>, text: &str) {
        if name.kind != Kind::Word {
            return;
        }
        let source = name.source;
        let is_numeral = || source.parse::<f64>().is_ok() && !source.contains(char::is_alphabetic);
        if source.starts_with(|c: char| c.is_ascii_digit()) && !is_numeral() {
            self.odd_numerals.add(source);
        }
        if next.kind == Kind::Word && source.as_bytes().as_ptr_range().end == next.source.as_ptr() {
            self.split_names.add(source);
        }
        let (before, rest) = text.split_at(source.as_ptr().addr() - text.as_ptr().addr());
        let is_wide_space = |c: char| c.is_whitespace() && !c.is_ascii();
        if before.ends_with(is_wide_space) || rest[source.len()..].starts_with(is_wide_space) {
            self.padded_names.add(source);
        }
    }

    pub(super) fn remarks(&self) -> impl Iterator<Item = Remark> {
        let odd =
            "a name that starts with a digit was read whole; Graphviz would split it unless quoted";
        let split = "a name such as `sw-1` is two nodes, as in Graphviz, unless it is quoted";
        let padded =
            "a no-break space beside a name was read as a space; Graphviz makes it a letter";
        let remarks = [
            self.odd_numerals.remark(odd),
            self.split_names.remark(split),
            self.padded_names.remark(padded),
        ];
        remarks.into_iter().flatten()
    }
}
