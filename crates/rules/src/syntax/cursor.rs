//! The parser's position among the tokens, and its errors about the next one.

use super::tokens::{Kind, Token, tokens};
use super::tree::Name;
use super::words::{DECLARATIONS, FUNCTIONS, hint, is_keyword, reserved};
use crate::error::{Diagnostic, Result, Span};
use crate::limits::MAX_NESTING;

pub(super) struct Cursor<'a> {
    text: &'a str,
    /// Where the spans of `text` start.
    offset: usize,
    tokens: Vec<Token<'a>>,
    next: usize,
    depth: u32,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(text: &'a str, offset: usize) -> Self {
        Self { text, offset, tokens: tokens(text, offset), next: 0, depth: 0 }
    }

    pub(super) fn peek(&self) -> Token<'a> {
        self.ahead(0)
    }

    pub(super) fn ahead(&self, count: usize) -> Token<'a> {
        self.tokens[(self.next + count).min(self.tokens.len() - 1)]
    }

    /// The place of the token last taken.
    pub(super) fn last(&self) -> Span {
        self.tokens[self.next.saturating_sub(1)].span
    }

    /// What stands at `span`, in the file's own spelling.
    pub(super) fn written(&self, span: Span) -> &'a str {
        &self.text[span.range().start - self.offset..span.range().end - self.offset]
    }

    pub(super) fn take(&mut self) -> Token<'a> {
        let token = self.peek();
        self.next += usize::from(token.kind != Kind::End);
        token
    }

    /// Takes the next token if it is `text`.
    pub(super) fn accept(&mut self, text: &str) -> bool {
        let found = self.peek().text == text;
        self.next += usize::from(found);
        found
    }

    /// Takes `text`. `form` shows how the whole is written, for when no better hint is known.
    pub(super) fn expect(&mut self, text: &str, form: &str) -> Result {
        if self.accept(text) {
            return Ok(());
        }
        Err(self.expected(&format!("`{text}`")).help(format!("the form is `{form}`")))
    }

    /// Takes the bracket that closes the one at `open`.
    pub(super) fn close(&mut self, bracket: &str, open: Span) -> Result {
        if self.accept(bracket) {
            return Ok(());
        }
        Err(self.expected(&format!("`{bracket}`")).see(open, "opened here"))
    }

    /// Takes any word. Whether it may be used is for its reader to say.
    pub(super) fn name(&mut self) -> Result<Name<'a>> {
        let Token { kind, text, span } = self.peek();
        if kind != Kind::Word {
            let help = "a name is letters, digits and `_`, and starts with no digit";
            return Err(self.unexpected("a name").help(help));
        }
        self.next += 1;
        Ok(Name { text, span })
    }

    /// Takes a name that is being declared. A keyword must be refused at once, or its first use
    /// would be reported instead, as a mistake of syntax.
    pub(super) fn new_name(&mut self) -> Result<Name<'a>> {
        let name = self.name()?;
        if is_keyword(name.text) { Err(reserved(name)) } else { Ok(name) }
    }

    /// Takes a name that may hold hyphens, such as `token-ring`.
    pub(super) fn hyphenated_name(&mut self) -> Result<(String, Span)> {
        let first = self.name()?.span;
        let mut name = self.written(first).to_owned();
        while self.peek().span.start == self.last().end
            && (matches!(self.peek().kind, Kind::Word | Kind::Number) || self.peek().text == "-")
        {
            let part = self.take();
            name += if part.kind == Kind::Sign { part.text } else { self.written(part.span) };
        }
        Ok((name, first.to(self.last())))
    }

    /// Takes `sign`, where no expression came before and so no operator can have been meant.
    pub(super) fn punctuation(&mut self, sign: &str, form: &str) -> Result {
        if self.accept(sign) {
            return Ok(());
        }
        Err(self.unexpected(&format!("`{sign}`")).help(format!("the form is `{form}`")))
    }

    /// Says that `what` should come next, with the hint for what does, if it has one.
    pub(super) fn expected(&self, what: &str) -> Box<Diagnostic> {
        self.unexpected(what).or_help(hint(self.peek().text)).or_help(self.hint_for_prefix())
    }

    /// In `forall q` or `NOT x` the first word passes for a name, and the second is blamed.
    fn hint_for_prefix(&self) -> Option<String> {
        let (word, next) = (self.written(self.last()), self.peek());
        if next.kind != Kind::Word || is_keyword(next.text) {
            return None;
        }
        let call = || format!("`{word}` takes brackets: `{word}(...)`");
        hint(word).map(String::from).or_else(|| FUNCTIONS.contains(&word).then(call))
    }

    /// Says that `what` should come next.
    pub(super) fn unexpected(&self, what: &str) -> Box<Diagnostic> {
        let (token, last) = (self.peek(), self.last());
        let written = self.written(token.span);
        let found = match written.chars().next() {
            None => "the end of the file".into(),
            Some(sign) if token.kind == Kind::Sign && !sign.is_ascii_graphic() => {
                let shown = if sign.is_control() { String::new() } else { format!("`{sign}` ") };
                format!("{shown}(U+{:04X})", u32::from(sign))
            }
            _ => format!("`{written}`"),
        };
        // If the next declaration has begun, the gap is at the end of this one.
        let gap = Span { start: last.end.min(token.span.start), end: token.span.start };
        let cut_short = DECLARATIONS.contains(&token.text) && self.written(gap).contains('\n');
        let span = if cut_short { Span { start: last.end, end: last.end } } else { token.span };
        Diagnostic::at(span, format!("expected {what}, found {found}"))
    }

    /// Parses with `inner`, one level deeper.
    pub(super) fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == MAX_NESTING {
            let cause = format!("this is nested too deep: the limit is {MAX_NESTING} levels");
            return Err(Diagnostic::at(self.peek().span, cause));
        }
        self.depth += 1;
        let parsed = inner(self);
        self.depth -= 1;
        parsed
    }
}
