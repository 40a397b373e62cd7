//! GML: lists of keys and values, in square brackets.

use std::borrow::Cow;

use crate::limits::Limit;
use crate::read::builder::Builder;
use crate::read::error::{At, Remark, Result};
use crate::read::scan::{end_of, is_one_of, missing_end, real};
use crate::read::traits::Traits;
use crate::read::{Parallel, entities};
use crate::wording::quoted;

/// Whether a few keys such as `Creator` lead up to `graph [`.
pub(in crate::read) fn recognises(text: &str) -> bool {
    let mut parser = Parser { rest: text, depth: 0 };
    let mut entries = std::iter::from_fn(|| parser.entry().ok().flatten()).take(32);
    entries.find(|(_, value)| value.is_none()).is_some_and(|(key, _)| is_one_of(key, &["graph"]))
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result {
    let mut parser = Parser { rest: text, depth: 0 };
    let mut graphs = 0;
    while let Some((key, value)) = parser.entry()? {
        if value.is_some() {
            continue;
        }
        if is_one_of(key, &["node", "edge"]) {
            return Err(Remark::at(key, format!("this {key} is outside `graph [ … ]`")));
        }
        let is_graph = is_one_of(key, &["graph"]);
        graphs += usize::from(is_graph);
        builder.note((is_graph && graphs == 2).then(|| super::second_graph(key)));
        if is_graph && graphs == 1 { graph(&mut parser, builder)? } else { parser.skip_list()? }
    }
    if graphs == 0 { Err(Remark::new("the file has no `graph [ … ]`")) } else { Ok(()) }
}

fn graph(parser: &mut Parser<'_>, builder: &mut Builder) -> Result {
    let mut directed = false;
    while let Some((key, value)) = parser.entry()? {
        match value {
            Some(value) if is_one_of(key, &["directed"]) => {
                directed = !is_one_of(&value, &["0", "false"])
            }
            Some(_) => {}
            None if is_one_of(key, &["node"]) => node(parser, key, builder).at(key)?,
            None if is_one_of(key, &["edge"]) => edge(parser, key, builder).at(key)?,
            None => parser.skip_list()?,
        }
    }
    if directed {
        builder.set_rule(Parallel::Merge);
    }
    Ok(())
}

/// The value of a key that makes structure. It may be in any case, but a user's own attribute
/// `Id` or `Source` must not displace `id` or `source`.
#[derive(Default)]
struct Field<'a> {
    value: Option<Cow<'a, str>>,
    exact: bool,
}

impl<'a> Field<'a> {
    fn offer(&mut self, wanted: &str, key: &str, value: Cow<'a, str>) {
        if !self.exact && key.eq_ignore_ascii_case(wanted) && !value.is_empty() {
            *self = Self { value: Some(value), exact: key == wanted };
        }
    }
}

fn node(parser: &mut Parser<'_>, start: &str, builder: &mut Builder) -> Result {
    let (mut id, mut traits) = (Field::default(), Traits::default());
    while let Some((key, value)) = parser.entry()? {
        match value {
            Some(value) => {
                traits.set(key, &value);
                id.offer("id", key, value);
            }
            None if is_one_of(key, &["graphics"]) => graphics(parser, &mut traits)?,
            None => parser.skip_list()?,
        }
    }
    let node =
        builder.declare(&id.value.ok_or_else(|| Remark::at(start, "this node has no id"))?)?;
    builder.describe(node, traits);
    Ok(())
}

fn graphics(parser: &mut Parser<'_>, traits: &mut Traits) -> Result {
    let (mut x, mut y) = (None, None);
    while let Some((key, value)) = parser.entry()? {
        match (key, value) {
            ("x" | "X", Some(value)) => x = real(&value),
            ("y" | "Y", Some(value)) => y = real(&value),
            (_, Some(_)) => {}
            (_, None) => parser.skip_list()?,
        }
    }
    if x.is_some() {
        traits.set_on_screen(x, y);
    }
    Ok(())
}

fn edge(parser: &mut Parser<'_>, start: &str, builder: &mut Builder) -> Result {
    let (mut source, mut target) = (Field::default(), Field::default());
    while let Some((key, value)) = parser.entry()? {
        match value {
            Some(value) => {
                source.offer("source", key, value.clone());
                target.offer("target", key, value);
            }
            None => parser.skip_list()?,
        }
    }
    let (source, target) = source.value.zip(target.value).ok_or_else(|| missing_end(start))?;
    builder.link_names(&source, &target, Parallel::Keep)
}

/// A key and its value, or no value if that is a list.
type Entry<'a> = (&'a str, Option<Cow<'a, str>>);

struct Parser<'a> {
    rest: &'a str,
    depth: usize,
}

impl<'a> Parser<'a> {
    /// The next entry of the current list; a list then becomes the current one. Gives `None` as
    /// it leaves a list, and at the end of the file.
    fn entry(&mut self) -> Result<Option<Entry<'a>>> {
        let cut_short = |end| Remark::at(end, "the file ends inside a list: it is cut short");
        let key = match self.token()? {
            "" if self.depth == 0 => return Ok(None),
            end @ "" => return Err(cut_short(end)),
            "]" if self.depth > 0 => {
                self.depth -= 1;
                return Ok(None);
            }
            key if key.starts_with(|c: char| c.is_alphabetic() || c == '_') => key,
            other => {
                return Err(Remark::at(
                    other,
                    format!("expected a key, but found {}", quoted(other)),
                ));
            }
        };
        let value = match self.token()? {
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

    fn skip_list(&mut self) -> Result {
        let depth = self.depth;
        while self.depth >= depth {
            self.entry()?;
        }
        Ok(())
    }

    /// A bracket, a word or a string with its quotes; empty at the end of the file.
    fn token(&mut self) -> Result<&'a str> {
        let mut rest = self.rest.trim_start();
        while rest.starts_with('#') {
            rest = rest.split_once('\n').map_or(end_of(rest), |(_, rest)| rest.trim_start());
        }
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
