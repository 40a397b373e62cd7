//! The syntax of GML, and the liberties that its producers take.

use std::borrow::Cow;

use crate::limits::Limit;
use crate::read::entities;
use crate::read::error::{At, Remark, Result};
use crate::read::scan::{Tally, end_of, is_one_of};
use crate::wording::quoted;

/// A key and its value, or no value if that is a list.
type Entry<'a> = (&'a str, Option<Cow<'a, str>>);

pub(super) struct Parser<'a> {
    rest: &'a str,
    depth: usize,
    /// Whether the last token was the first on its line.
    starts_line: bool,
    /// The lists that were skipped though they have a `source` and a `target`.
    pub(super) skipped_links: Tally<'a>,
}

impl<'a> Parser<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { rest: text, depth: 0, starts_line: false, skipped_links: Tally::default() }
    }

    /// The next entry of the current list; a list then becomes the current one. Gives `None` as
    /// it leaves a list, and at the end of the file.
    pub(super) fn entry(&mut self) -> Result<Option<Entry<'a>>> {
        let cut_short = |end| Remark::at(end, "the file ends inside a list: it is cut short");
        let key = match self.token()? {
            "" if self.depth == 0 => return Ok(None),
            end @ "" => return Err(cut_short(end)),
            "]" if self.depth > 0 => {
                self.depth -= 1;
                return Ok(None);
            }
            key if !key.starts_with('"')
                && key.contains(|c: char| c.is_alphabetic() || c == '_') =>
            {
                key
            }
            other => {
                return Err(Remark::at(
                    other,
                    format!("expected a key, but found {}", quoted(other)),
                ));
            }
        };
        let value = match self.value()? {
            end @ "" if self.depth > 0 => return Err(cut_short(end)),
            "" | "]" => return Err(Remark::at(key, format!("{} has no value", quoted(key)))),
            "[" => {
                self.depth += 1;
                Limit::Nesting.check(self.depth).at(key)?;
                None
            }
            string if string.starts_with('"') => Some(match &string[1..string.len() - 1] {
                escaped if escaped.contains("\\\"") => {
                    entities::decode(escaped).replace("\\\"", "\"").into()
                }
                plain => entities::decode(plain),
            }),
            word => Some(word.into()),
        };
        Ok(Some((key, value)))
    }

    pub(super) fn skip_list(&mut self) -> Result {
        let (depth, mut has_source) = (self.depth, false);
        while self.depth >= depth {
            match self.entry()? {
                Some(("source", Some(_))) => has_source = true,
                Some((key @ "target", Some(_))) if has_source => self.skipped_links.add(key),
                Some((_, Some(_))) => {}
                _ => has_source = false,
            }
        }
        Ok(())
    }

    /// The token after a key. Gephi writes an entry to a line, and neither quotes ids nor escapes
    /// quotes, so `id New York` and `label "a "b" c"` run to the end of their line.
    fn value(&mut self) -> Result<&'a str> {
        let (has_own_line, start) = (self.starts_line, self.rest.trim_start_matches([' ', '\t']));
        let token = self.token()?;
        if !has_own_line || token.as_ptr() != start.as_ptr() || self.rest.starts_with('\n') {
            return Ok(token);
        }
        let tail = self.rest.split('\n').next().unwrap_or_default().trim_end();
        let is_key = |word| is_one_of(word, &["id", "label", "source", "target", "directed"]);
        let runs_on = match token.as_bytes() {
            [] | [b'[' | b']'] => false,
            _ if token.contains('\n') => false,
            [b'"', ..] => tail.ends_with('"') && !tail.starts_with([' ', '\t', ']', '#']),
            _ => {
                token.parse::<f64>().is_err()
                    && !tail.contains(['[', ']', '"', '#'])
                    && !tail.split_whitespace().any(is_key)
            }
        };
        let length = token.len() + if runs_on { tail.len() } else { 0 };
        Limit::Token.check(length).at(token)?;
        self.rest = &start[length..];
        Ok(&start[..length])
    }

    /// A bracket, a word or a string with its quotes; empty at the end of the file.
    fn token(&mut self) -> Result<&'a str> {
        let mut rest = self.rest.trim_start();
        while rest.starts_with('#') {
            rest = rest.split_once('\n').map_or(end_of(rest), |(_, rest)| rest.trim_start());
        }
        self.starts_line = self.rest.as_bytes()[..self.rest.len() - rest.len()].contains(&b'\n');
        let length = match rest.as_bytes().first() {
            Some(b'[' | b']') => 1,
            Some(b'"') => string_length(rest)
                .ok_or_else(|| Remark::at(rest, "a string starts here and never ends"))?,
            _ => rest.find(|c: char| c.is_whitespace() || "[]\"".contains(c)).unwrap_or(rest.len()),
        };
        Limit::Token.check(length).at(rest)?;
        self.rest = &rest[length..];
        Ok(&rest[..length])
    }
}

/// GML has no escapes, so a string may end in a backslash, yet some producers write `\"`. That is
/// taken as an escape when the next quote on the line does not look like the start of a string.
fn string_length(text: &str) -> Option<usize> {
    let mut end = 1;
    loop {
        end += text[end..].find('"')? + 1;
        let rest = &text[end..];
        let goes_on = |next: usize| rest[next..].starts_with('"') && !rest[..next].ends_with(' ');
        if !text[..end].ends_with("\\\"") || !rest.find(['"', '\n']).is_some_and(goes_on) {
            return Some(end);
        }
    }
}
