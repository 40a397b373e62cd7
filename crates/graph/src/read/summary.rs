//! The one note that says how a file was read, if the reader had to guess anything.

use super::Format;
use super::error::Remark;
use super::scan::is_whole;
use crate::read::option_names::{COLUMNS, FORMAT, with_value};
use crate::wording::quoted;

#[derive(Default)]
pub(super) struct ReadSummary {
    /// Each guess that was made, and each kind of row that was skipped.
    guesses: Vec<Remark>,
    /// Where the ends are, as in "in columns 1 and 2", if the option `columns` can say otherwise.
    pub(super) ends: Option<String>,
    /// The alternatives to those ends, if the reader chose them and the caller did not.
    pub(super) endpoint_choice: Option<EndpointChoice>,
    /// Whether the rows of a table differ in length.
    pub(super) is_ragged: bool,
}

/// What the plausibility checks need to know about the choice of the ends.
pub(super) struct EndpointChoice {
    /// The option that picks these same ends, and so ends any doubt about them.
    pub(super) same: String,
    /// The option that picks other ends, if some look like ends too.
    pub(super) alternative: Option<String>,
    /// Whether most cells are neither ends nor explained by a header.
    pub(super) is_mostly_unused: bool,
}

impl EndpointChoice {
    /// `cause`, and the option to try.
    pub(super) fn advise(&self, cause: &str) -> String {
        match &self.alternative {
            Some(option) => format!("{cause}; {option} picks cells that look more like the ends"),
            None => {
                format!("{cause}; {COLUMNS} picks other ends, and {} confirms these", self.same)
            }
        }
    }
}

/// The option that picks the columns or keys with these names, if it can.
pub(super) fn columns_option(names: [&str; 2]) -> Option<String> {
    let is_usable = |name: &&str| !name.is_empty() && !is_whole(name) && !name.contains(',');
    names.iter().all(is_usable).then(|| with_value(COLUMNS, &names.join(",")))
}

impl ReadSummary {
    pub(super) fn add(&mut self, guess: impl Into<Option<Remark>>) {
        self.guesses.extend(guess.into());
    }

    /// The parts of the line: none, if nothing was guessed and nothing is in doubt.
    pub(super) fn line(
        mut self,
        format: Format,
        first_link: Option<[&str; 2]>,
        is_doubted: bool,
    ) -> Vec<Remark> {
        if !self.guesses.is_empty() || is_doubted && self.ends.is_some() {
            let options =
                if self.ends.is_some() { format!("{FORMAT} or {COLUMNS}") } else { FORMAT.into() };
            let ends = self.ends.map(|ends| format!(", with the ends {ends}")).unwrap_or_default();
            let first = first_link.map(|ends| ends.map(quoted));
            let first = first.map(|[a, b]| format!(", and the first link joins {a} and {b}"));
            let first = first.unwrap_or_default();
            let how = format!("read as {format}{ends}{first} ({options} changes that)");
            self.guesses.push(Remark::new(how));
        }
        self.guesses
    }
}
