//! The text of every file of a protocol, and messages that point into them.

use std::collections::BTreeMap;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use serde::{Deserialize, Serialize};

use crate::error::{Diagnostic, Error, Span};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct SourceFile {
    /// What messages call it.
    pub file: String,
    pub text: String,
    /// For each of its `use` lines, the index of that file in [`Sources::files`].
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub uses: Vec<usize>,
}

/// All that defines a protocol. Recordings store this form, so a replay reads no file.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Sources {
    #[serde(flatten)]
    pub main: SourceFile,
    /// The values that override parameters.
    pub sets: BTreeMap<String, i64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub used: Vec<SourceFile>,
}

/// A [`Span`], within the file that holds it.
pub(crate) struct Location<'a> {
    pub source: &'a SourceFile,
    pub is_main: bool,
    range: std::ops::Range<usize>,
}

impl<'a> Location<'a> {
    /// The line on which it starts, from 1.
    pub(crate) fn line(&self) -> usize {
        1 + self.source.text[..self.range.start].matches('\n').count()
    }

    pub(crate) fn text(&self) -> &'a str {
        &self.source.text[self.range.clone()]
    }

    /// Its text on one line, without comments.
    pub(crate) fn one_line(&self) -> String {
        let code = self.text().lines().filter_map(|line| line.split('#').next());
        code.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
    }
}

impl Sources {
    /// The main file first. Each comes with the offset at which its spans start.
    pub(crate) fn files(&self) -> impl Iterator<Item = (usize, &SourceFile)> {
        std::iter::once(&self.main).chain(&self.used).scan(0, |next, source| {
            let start = *next;
            // The gap keeps the end of one file apart from the start of the next.
            *next += source.text.len() + 1;
            Some((start, source))
        })
    }

    pub(crate) fn locate(&self, span: Span) -> Location<'_> {
        let range = span.range();
        let earlier = self.files().take_while(|&(start, _)| start <= range.start);
        let (start, source) = earlier.last().unwrap_or((0, &self.main));
        Location { source, is_main: start == 0, range: range.start - start..range.end - start }
    }

    /// The message, with its line marked.
    pub(crate) fn render(&self, diagnostic: &Diagnostic) -> Error {
        let snippet = |at: &Location<'_>| {
            Snippet::source(at.source.text.clone()).path(at.source.file.clone()).fold(true)
        };
        let at = self.locate(diagnostic.span);
        let mut primary = snippet(&at).annotation(AnnotationKind::Primary.span(at.range.clone()));
        let mut in_other_file = None;
        if let Some((span, label)) = diagnostic.related {
            let related = self.locate(span);
            let annotation = AnnotationKind::Context.span(related.range.clone()).label(label);
            if std::ptr::eq(related.source, at.source) {
                primary = primary.annotation(annotation);
            } else {
                in_other_file = Some(snippet(&related).annotation(annotation));
            }
        }
        // The caller says "error", in its own colours.
        let title = Level::ERROR.no_name().primary_title(&diagnostic.cause);
        let help = diagnostic.help.iter().map(|help| Level::HELP.message(help));
        let report = title.element(primary).elements(in_other_file).elements(help);
        Error::new(Renderer::plain().render(&[report]), Some(at.line()))
    }
}
