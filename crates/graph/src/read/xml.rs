//! A walk over the elements of an XML document, for the three formats built on XML.

use std::borrow::Cow;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::entities;
use super::error::{At, Remark, Result};
use super::scan::end_of;
use crate::limits::Limit;
use crate::wording::quoted;

pub(super) struct Element<'a> {
    /// In lower case, and without a namespace prefix.
    pub(super) name: String,
    /// The text directly inside the element: complete only when the element closes.
    pub(super) text: String,
    /// The start tag in the file's text.
    pub(super) tag: &'a str,
    attributes: Vec<(String, String)>,
}

impl Element<'_> {
    pub(super) fn get(&self, key: &str) -> Option<&str> {
        self.exact(key).map(str::trim)
    }

    /// An attribute that names a node. Its spaces count: `a` and `a ` are two ids.
    pub(super) fn require(&self, key: &str) -> Result<&str> {
        let lacks = || Remark::at(self.tag, format!("this <{}> has no `{key}`", self.name));
        self.exact(key).filter(|value| !value.is_empty()).ok_or_else(lacks)
    }

    fn exact(&self, key: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|(name, _)| name.eq_ignore_ascii_case(key));
        found.map(|(_, value)| &**value)
    }
}

/// What a format does with each element. `parents` runs from the root to the element's parent.
pub(super) trait Visitor<'a> {
    fn open(&mut self, element: &Element<'a>, parents: &[Element<'a>]) -> Result;
    fn close(&mut self, element: &Element<'a>, parents: &[Element<'a>]) -> Result;
}

/// The name of the innermost of `parents`.
pub(super) fn parent<'e>(parents: &'e [Element<'_>]) -> &'e str {
    parents.last().map_or("", |parent| &parent.name)
}

/// The name of the root element, if the text starts as XML does.
pub(super) fn root_name(text: &str) -> Option<String> {
    let mut reader = Reader::from_str(text);
    loop {
        match reader.read_event().ok()? {
            Event::Start(tag) | Event::Empty(tag) => return Some(name_of(&tag)),
            Event::Eof => return None,
            _ => {}
        }
    }
}

fn name_of(tag: &BytesStart<'_>) -> String {
    tag.local_name().as_ref().to_ascii_lowercase()
}

/// Shows `visitor` every element of a document whose root element must be `root`.
pub(super) fn walk<'a>(text: &'a str, root: &str, visitor: &mut impl Visitor<'a>) -> Result {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    reader.config_mut().allow_dangling_amp = true;
    let from = |offset: u64| &text[text.floor_char_boundary(offset as usize)..];
    let mut open: Vec<Element<'a>> = Vec::new();
    let (mut roots, mut has_entities) = (0, false);
    loop {
        let here = from(reader.buffer_position());
        let event = reader.read_event().map_err(|error| {
            let cause = format!("the XML is malformed or cut short: {error}");
            Remark::at(from(reader.error_position()), cause)
        })?;
        let source = &here[..here.len() - from(reader.buffer_position()).len()];
        Limit::Token.check(source.len()).at(source)?;
        if has_entities && matches!(event, Event::Start(_) | Event::GeneralRef(_)) {
            refuse_entities(source)?;
        }
        let characters = match event {
            Event::Start(tag) => {
                let element = element(&tag, source)?;
                roots += usize::from(open.is_empty());
                if open.is_empty() && (element.name != root || roots > 1) {
                    let cause = format!("expected one <{root}>, but found <{}>", element.name);
                    return Err(Remark::at(source, cause));
                }
                Limit::Nesting.check(open.len() + 1).at(source)?;
                visitor.open(&element, &open).at(source)?;
                open.push(element);
                continue;
            }
            Event::End(_) => {
                if let Some(element) = open.pop() {
                    visitor.close(&element, &open).at(element.tag)?;
                }
                continue;
            }
            Event::DocType(_) => {
                has_entities |= source.contains("<!ENTITY");
                continue;
            }
            Event::Text(_) => source.into(),
            Event::GeneralRef(_) => entities::decode(source),
            Event::CData(data) => Cow::Owned(data.to_string()),
            Event::Eof => break,
            _ => continue,
        };
        if let Some(Element { text, tag, .. }) = open.last_mut() {
            *text += if text.is_empty() { characters.trim_start() } else { &characters };
            Limit::Token.check(text.len()).at(tag)?;
        }
    }
    let cause = match open.last() {
        Some(element) => format!("the file ends inside <{}>: it is cut short", element.name),
        None if roots == 0 => format!("the file has no <{root}>"),
        None => return Ok(()),
    };
    Err(Remark::at(end_of(text), cause))
}

fn element<'a>(start: &BytesStart<'_>, tag: &'a str) -> Result<Element<'a>> {
    let mut attributes = Vec::new();
    for attribute in start.attributes().with_checks(false) {
        let attribute =
            attribute.map_err(|error| Remark::at(tag, format!("the XML is malformed: {error}")))?;
        let value = entities::decode(&attribute.value).into_owned();
        attributes.push((attribute.key.as_ref().to_owned(), value));
    }
    Ok(Element { name: name_of(start), text: String::new(), tag, attributes })
}

fn refuse_entities(source: &str) -> Result {
    let mut names = source.split('&').skip(1).filter_map(|piece| Some(piece.split_once(';')?.0));
    names.find(|name| entities::character(name).is_none()).map_or(Ok(()), |name| {
        let cause = format!("the entity {} is from a DTD, and is not expanded", quoted(name));
        Err(Remark::at(name, cause))
    })
}
