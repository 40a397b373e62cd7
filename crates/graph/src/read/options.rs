//! What a caller can say about how to load a network.

use std::fmt;
use std::str::FromStr;

use super::format::{Format, Parallel, UnknownChoice};
use super::option_names::OptionNames;
use super::scan::real;
use crate::wording::quoted;

/// How to load a network. The default detects everything. An option that cannot apply to the input
/// is an error.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct LoadOptions {
    /// The seed of the random generators.
    pub seed: u64,
    /// Overrides the detection of the format.
    pub format: Option<Format>,
    /// Overrides the format's rule for repeated links.
    pub parallel: Option<Parallel>,
    /// The columns of a table that hold a link's ends, as two names from its header or two numbers
    /// from 1. In JSON, the two keys that do.
    pub columns: Option<[String; 2]>,
    /// The sheet of a workbook, by name or by number from 1.
    pub sheet: Option<String>,
    /// The path of a table of node attributes, whose first column holds ids or labels.
    pub node_table: Option<String>,
    /// Only the links that match all of these are kept. The ends of the others stay as nodes.
    pub link_filters: Vec<LinkFilter>,
    /// The link attribute that says how many parallel links an entry stands for.
    pub multiplicity: Option<String>,
    /// The node attributes that the network is to carry. No others are kept.
    pub node_attributes: Vec<AttributeRequest>,
    /// The link attributes that the network is to carry. No others are kept.
    pub link_attributes: Vec<AttributeRequest>,
    /// What errors and notes call these options.
    pub option_names: OptionNames,
}

/// An attribute to keep. A name that matches exactly is preferred to one in another letter case.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AttributeRequest {
    pub(super) name: String,
    pub(super) is_required: bool,
}

impl AttributeRequest {
    /// If the input lacks this attribute, loading fails, and the error lists those that it has.
    pub fn required(name: impl Into<String>) -> Self {
        Self { name: name.into(), is_required: true }
    }

    /// If the input lacks this attribute, so does the network.
    pub fn optional(name: impl Into<String>) -> Self {
        Self { name: name.into(), is_required: false }
    }
}

/// A condition on a link attribute. It parses from `NAME=VALUE` or `NAME!=VALUE`.
///
/// Letter case is ignored, numbers are compared by value, and a missing value counts as empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LinkFilter {
    pub(super) name: String,
    pub(super) value: String,
    pub(super) is_negated: bool,
}

impl LinkFilter {
    /// Whether `value` is the one that the filter names.
    pub(super) fn names(&self, value: &str) -> bool {
        let lower = |text| str::chars(text).flat_map(char::to_lowercase);
        // Long numbers are ids, and two different ones may round to the same float.
        let number = |text| real(text).filter(|number| number.abs() < 1e15);
        lower(&self.value).eq(lower(value))
            || number(&self.value).is_some_and(|wanted| number(value) == Some(wanted))
    }
}

impl FromStr for LinkFilter {
    type Err = UnknownChoice;

    fn from_str(text: &str) -> Result<Self, UnknownChoice> {
        let (left, value) = text.split_once('=').unwrap_or_default();
        let name = left.strip_suffix('!').unwrap_or(left).trim();
        if name.is_empty() || name.ends_with(['<', '>']) {
            let cause = format!("{} is not `NAME=VALUE` or `NAME!=VALUE`", quoted(text));
            return Err(UnknownChoice(cause));
        }
        Ok(Self { name: name.into(), value: value.trim().into(), is_negated: left.ends_with('!') })
    }
}

impl fmt::Display for LinkFilter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}={}", self.name, if self.is_negated { "!" } else { "" }, self.value)
    }
}
