//! How errors and notes name the options.
//!
//! A reader writes one of the placeholders below into its message, and the caller's
//! [`OptionNames`] replace them at the end. The placeholders are Unicode noncharacters, which are
//! reserved for such internal use.

pub(super) const FORMAT: &str = "\u{fdd0}";
pub(super) const PARALLEL: &str = "\u{fdd1}";
pub(super) const COLUMNS: &str = "\u{fdd2}";
pub(super) const SHEET: &str = "\u{fdd3}";
pub(super) const NODE_TABLE: &str = "\u{fdd4}";
pub(super) const LINK_FILTER: &str = "\u{fdd5}";
pub(super) const MULTIPLICITY: &str = "\u{fdd6}";
pub(super) const LOAD_ALL: &str = "\u{fdd7}";

/// What errors and notes call each of the [`LoadOptions`](crate::LoadOptions). By default they name
/// the field. A command sets these to its flags, so that its users get advice that they can follow.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OptionNames {
    /// The name of `format`.
    pub format: &'static str,
    /// The name of `parallel`.
    pub parallel: &'static str,
    /// The name of `columns`.
    pub columns: &'static str,
    /// The name of `sheet`.
    pub sheet: &'static str,
    /// The name of `node_table`.
    pub node_table: &'static str,
    /// The name of `link_filters`.
    pub link_filters: &'static str,
    /// The name of `multiplicity`.
    pub multiplicity: &'static str,
    /// The name of the way to use every graph of a file that holds several.
    pub load_all: &'static str,
}

impl Default for OptionNames {
    fn default() -> Self {
        Self {
            format: "LoadOptions::format",
            parallel: "LoadOptions::parallel",
            columns: "LoadOptions::columns",
            sheet: "LoadOptions::sheet",
            node_table: "LoadOptions::node_table",
            link_filters: "LoadOptions::link_filters",
            multiplicity: "LoadOptions::multiplicity",
            load_all: "`load_all`",
        }
    }
}

impl OptionNames {
    /// `message` with a name in place of each placeholder.
    pub(super) fn fill_in(&self, message: &str) -> String {
        let names = [
            (FORMAT, self.format),
            (PARALLEL, self.parallel),
            (COLUMNS, self.columns),
            (SHEET, self.sheet),
            (NODE_TABLE, self.node_table),
            (LINK_FILTER, self.link_filters),
            (MULTIPLICITY, self.multiplicity),
            (LOAD_ALL, self.load_all),
        ];
        names
            .iter()
            .fold(message.into(), |text, (placeholder, name)| text.replace(placeholder, name))
    }
}

/// An option and its value as advice, with the value in quotes if a shell would need them.
pub(super) fn with_value(option: &str, value: &str) -> String {
    let is_bare = |c: char| c.is_alphanumeric() || "_-.,=".contains(c);
    if value.replace("!=", "").chars().all(is_bare) {
        format!("{option} {value}")
    } else {
        format!("{option} '{}'", value.replace('\'', r"'\''"))
    }
}
