//! Names that are probably typos. A table has no node list, so each typo makes a node of its own.

use std::borrow::Cow;
use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use crate::read::builder::Builder;
use crate::read::error::Remark;
use crate::read::scan::{is_whole, real};
use crate::wording::quoted;

/// What spreadsheets, data frames and databases write in an empty cell. Case matters: `Nan` is a
/// name.
const MISSING: &[&str] = &[
    "-", "?", "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", r"\N", "#REF!",
    "#VALUE!", "#NAME?",
];

/// Typos occur in tables that people type, and those are small.
const MAX_COMPARED: usize = 100_000;

pub(super) fn is_missing(cell: &str) -> bool {
    MISSING.contains(&cell)
}

#[derive(Default)]
pub(in crate::read::formats) struct SpellingCheck {
    /// The first name with each plain form, if that is not the name itself.
    by_plain_form: HashMap<String, String>,
    variants: Option<Remark>,
    missing: Option<Remark>,
    fragment: Option<Remark>,
}

impl SpellingCheck {
    /// Looks at a name on `line` that `builder` does not know yet.
    pub(in crate::read::formats) fn check(&mut self, name: &str, line: &str, builder: &Builder) {
        if self.missing.is_none() && is_missing(name) {
            let doubt = format!("{} was read as a node, but may mark a missing end", quoted(name));
            self.missing = Some(Remark::at(line, doubt));
        }
        if self.fragment.is_none() && name.contains('(') != name.contains(')') {
            let doubt = format!("{} may be a part of a name; if so, quote the whole", quoted(name));
            self.fragment = Some(Remark::at(line, doubt));
        }
        if self.variants.is_some() || self.by_plain_form.len() >= MAX_COMPARED {
            return;
        }
        let plain = plain_form(name);
        let earlier = self.by_plain_form.get(&*plain).map(String::as_str);
        let is_plain = plain == name;
        match earlier.or_else(|| (!is_plain && builder.known(&plain).is_some()).then_some(&plain)) {
            Some(variant) => {
                let (name, variant) = (quoted(name), quoted(variant));
                let doubt =
                    format!("{name} and {variant} are spelled differently, so are two nodes");
                self.variants = Some(Remark::at(line, doubt));
            }
            None if is_plain => {}
            None => drop(self.by_plain_form.insert(plain.into_owned(), name.to_owned())),
        }
    }

    /// A remark on the first typo of each kind.
    pub(in crate::read::formats) fn remarks(self) -> impl Iterator<Item = Remark> {
        self.missing.into_iter().chain(self.fragment).chain(self.variants)
    }
}

/// The name without what a reader overlooks: case, Unicode's equivalent forms, the width of a
/// space, final punctuation, and the notation of a whole number.
fn plain_form(name: &str) -> Cow<'_, str> {
    /// Larger numbers are rounded as floats, and different ones would meet.
    const EXACT: f64 = 1e15;
    if is_whole(name) && !name.starts_with('0') {
        return name.into();
    }
    let lower = name.nfkc().collect::<String>().to_lowercase();
    match real(&lower).filter(|number| number.fract() == 0.0 && number.abs() < EXACT) {
        // Hexadecimal ids such as `12e3` are not numbers.
        Some(number) if !lower.contains('e') || lower.contains(['+', '.']) => number.to_string(),
        _ => {
            lower.trim_end_matches(['.', ',', ';']).split_whitespace().collect::<Vec<_>>().join(" ")
        }
    }
    .into()
}
