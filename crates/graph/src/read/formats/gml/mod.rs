//! GML: lists of keys and values, in square brackets.

mod parser;

use std::borrow::Cow;

use self::parser::Parser;
use crate::read::Parallel;
use crate::read::attributes::Values;
use crate::read::builder::Builder;
use crate::read::error::{At, Remark, Result};
use crate::read::node_details::NodeDetails;
use crate::read::scan::{is_one_of, missing_end, real};

/// Whether a few keys such as `Creator` lead up to `graph [`.
pub(in crate::read) fn recognises(text: &str) -> bool {
    let mut parser = Parser::new(text);
    let mut entries = std::iter::from_fn(|| parser.entry().ok().flatten()).take(32);
    entries.find(|(_, value)| value.is_none()).is_some_and(|(key, _)| is_one_of(key, &["graph"]))
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result {
    let mut parser = Parser::new(text);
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
        if is_graph && graphs == 1 {
            graph(&mut parser, builder)?;
            let doubt = "skipped a link that is not an `edge` directly inside `graph`";
            builder.note(parser.skipped_links.remark(doubt));
        } else {
            parser.skip_list()?;
        }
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
    let (mut id, mut label, mut details) =
        (Field::default(), Field::default(), NodeDetails::default());
    let mut is_group = false;
    while let Some((key, value)) = parser.entry()? {
        match value {
            Some(value) => {
                builder.node_attribute(&mut details, key, &value);
                is_group |= is_one_of(key, &["isGroup"]) && is_one_of(&value, &["1", "true"]);
                label.offer("label", key, value.clone());
                id.offer("id", key, value);
            }
            None if is_one_of(key, &["graphics"]) => graphics(parser, &mut details)?,
            None => parser.skip_list()?,
        }
    }
    // A node with no links needs no id.
    if id.value.is_none() {
        builder.note(Remark::at(start, "this node has no id, so its label stands in"));
    }
    let id = id.value.or(label.value).ok_or_else(|| Remark::at(start, "this node has no id"))?;
    let node = builder.declare(&id)?;
    builder.describe(node, details);
    if is_group {
        builder.group(node);
    }
    Ok(())
}

fn graphics(parser: &mut Parser<'_>, details: &mut NodeDetails) -> Result {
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
        details.set_on_screen(x, y);
    }
    Ok(())
}

fn edge(parser: &mut Parser<'_>, start: &str, builder: &mut Builder) -> Result {
    let (mut source, mut target) = (Field::default(), Field::default());
    let mut values = Values::default();
    while let Some((key, value)) = parser.entry()? {
        match value {
            Some(value) => {
                if !matches!(key, "source" | "target") {
                    builder.link_attribute(&mut values, key, &value);
                }
                source.offer("source", key, value.clone());
                target.offer("target", key, value);
            }
            None => parser.skip_list()?,
        }
    }
    let (source, target) = source.value.zip(target.value).ok_or_else(|| missing_end(start))?;
    let ends = [builder.node(&source)?, builder.node(&target)?];
    builder.link_with(ends, Parallel::Keep, values)
}
