//! Errors in a rules file, and the places that they point to.

use std::fmt;

/// Why a rules file does not load. It displays as the cause, `FILE:LINE`, the line with a mark
/// under the place, and often a hint.
#[derive(Clone, PartialEq, Eq)]
pub struct Error {
    message: String,
    line: Option<usize>,
}

impl Error {
    pub(crate) fn new(message: String, line: Option<usize>) -> Self {
        Self { message, line }
    }

    /// The line at fault, from 1, in the file that the message names. It is `None` for a file that
    /// cannot be read or is too large, and for an unknown parameter.
    pub fn line(&self) -> Option<usize> {
        self.line
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// As `Display`, so that `?` in `main` shows the marked line.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// A range of bytes. The texts of a protocol's files are numbered one after another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub(crate) fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    pub(crate) fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end }
    }

    pub(crate) fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Boxed, so that a result fits two registers and recursion takes little stack.
pub(crate) type Result<T = ()> = std::result::Result<T, Box<Diagnostic>>;

/// An error and its place, before it is rendered with the source text.
#[derive(Clone, Debug)]
pub(crate) struct Diagnostic {
    pub span: Span,
    pub cause: String,
    pub help: Option<String>,
    /// Another place that explains it, with its label.
    pub related: Option<(Span, &'static str)>,
}

impl Diagnostic {
    #[cold]
    pub(crate) fn at(span: Span, cause: impl Into<String>) -> Box<Self> {
        Box::new(Self { span, cause: cause.into(), help: None, related: None })
    }

    pub(crate) fn help(self: Box<Self>, help: impl Into<String>) -> Box<Self> {
        self.or_help(Some(help))
    }

    /// Adds `help`, unless a hint is known already.
    pub(crate) fn or_help(mut self: Box<Self>, help: Option<impl Into<String>>) -> Box<Self> {
        self.help = self.help.or(help.map(Into::into));
        self
    }

    pub(crate) fn see(mut self: Box<Self>, span: Span, label: &'static str) -> Box<Self> {
        self.related = Some((span, label));
        self
    }
}

/// "did you mean ...?", if one of `known` is a few edits away from `word`.
pub(crate) fn did_you_mean<'a>(
    word: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    const MAX_LENGTH: usize = 64;
    let lower = word.to_lowercase();
    let near = (known.into_iter())
        .filter(|name| name.len().max(word.len()) <= MAX_LENGTH && *name != word)
        .map(|name| (strsim::osa_distance(&lower, &name.to_lowercase()), name))
        .filter(|(edits, name)| 3 * edits <= name.len().max(word.len()) + 1)
        .filter(|(edits, _)| *edits < word.len());
    near.min().map(|(_, name)| format!("did you mean `{name}`?"))
}
