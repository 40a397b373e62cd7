//! Errors and notes, and the lines that they are about.

use super::LoadOptions;
use super::option_names::OptionNames;
use crate::limits::Limit;
use crate::{GenerateError, printable};

/// Why no network could be loaded. It displays as one printable line, `file:line: cause`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct LoadError {
    message: String,
    line: Option<usize>,
}

impl LoadError {
    /// The line at fault, from 1, unless the fault is not one line's.
    pub fn line(&self) -> Option<usize> {
        self.line
    }
}

impl From<GenerateError> for LoadError {
    fn from(error: GenerateError) -> Self {
        Self { message: error.to_string(), line: None }
    }
}

/// What a reader has to say, as an error or as a note.
///
/// A reader points at a slice of the file's text. The line is worked out from the slice's
/// address only when there is something to say, so that no reader has to count lines.
#[derive(Clone, Debug)]
pub(super) struct Remark {
    text: String,
    place: Place,
}

#[derive(Clone, Copy, Debug)]
enum Place {
    Nowhere,
    Address(usize),
    Line(usize),
}

pub(super) type Result<T = ()> = std::result::Result<T, Remark>;

impl Remark {
    /// A remark on the file as a whole.
    pub(super) fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), place: Place::Nowhere }
    }

    /// A remark on the line where `slice`, a part of the file's text, starts.
    pub(super) fn at(slice: &str, text: impl Into<String>) -> Self {
        Self { text: text.into(), place: Place::Address(slice.as_ptr().addr()) }
    }

    /// The remark with more text at its end.
    pub(super) fn and(mut self, more: &str) -> Self {
        self.text += more;
        self
    }

    pub(super) fn on_line(line: usize, text: impl Into<String>) -> Self {
        Self { text: text.into(), place: Place::Line(line) }
    }
}

impl From<Limit> for Remark {
    fn from(limit: Limit) -> Self {
        Self::new(format!("the input is past {limit}"))
    }
}

pub(super) trait At<T> {
    /// Points an error that has no place yet at `slice`, a part of the file's text.
    fn at(self, slice: &str) -> Result<T>;
}

impl<T, E: Into<Remark>> At<T> for std::result::Result<T, E> {
    #[inline]
    fn at(self, slice: &str) -> Result<T> {
        self.map_err(|error| match error.into() {
            Remark { text, place: Place::Nowhere } => Remark::at(slice, text),
            placed => placed,
        })
    }
}

/// The file that remarks are about.
pub(super) struct Source<'a> {
    name: &'a str,
    text: &'a str,
    option_names: &'a OptionNames,
}

impl<'a> Source<'a> {
    pub(super) fn new(name: &'a str, text: &'a str, options: &'a LoadOptions) -> Self {
        Self { name, text, option_names: &options.option_names }
    }

    fn render(&self, remark: &Remark) -> String {
        self.option_names.fill_in(&printable(&remark.text))
    }

    fn line(&self, remark: &Remark) -> Option<usize> {
        match remark.place {
            Place::Nowhere => None,
            Place::Line(line) => Some(line),
            Place::Address(address) => {
                let offset = address.checked_sub(self.text.as_ptr().addr())?;
                // The end of the file counts as its last line that holds anything.
                let before = self.text.as_bytes().get(..offset)?;
                let before =
                    if offset == self.text.len() { before.trim_ascii_end() } else { before };
                Some(1 + before.iter().filter(|&&byte| byte == b'\n').count())
            }
        }
    }

    /// The remark as `file:line: text`.
    pub(super) fn locate(&self, remark: &Remark) -> String {
        let line = self.line(remark).map(|line| format!(":{line}")).unwrap_or_default();
        format!("{}{line}: {}", printable(self.name), self.render(remark))
    }

    /// The remarks as one line, if there are any: `file:line: text; line 7: text`.
    pub(super) fn join(&self, remarks: &[Remark]) -> Option<String> {
        let (first, rest) = remarks.split_first()?;
        Some(rest.iter().fold(self.locate(first), |text, remark| {
            let line = self.line(remark).map(|line| format!("line {line}: ")).unwrap_or_default();
            format!("{text}; {line}{}", self.render(remark))
        }))
    }

    pub(super) fn error(&self, remark: Remark) -> LoadError {
        LoadError { message: self.locate(&remark), line: self.line(&remark) }
    }
}
