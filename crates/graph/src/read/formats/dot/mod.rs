//! DOT, the language of Graphviz.

mod edges;
mod lexer;
mod warnings;

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use self::edges::{Edges, Side};
use self::lexer::{Kind, Token};
use self::warnings::Warnings;
use crate::NodeId;
use crate::limits::Limit;
use crate::read::attributes::{AttributeId, Values};
use crate::read::builder::{Builder, Rule};
use crate::read::error::{At, Remark, Result};
use crate::read::node_details::NodeDetails;
use crate::read::scan::is_one_of;
use crate::wording::quoted;

/// Whether the text starts as `[strict] graph|digraph [NAME] {`.
pub(in crate::read) fn recognises(mut text: &str) -> bool {
    let tokens = std::iter::from_fn(|| lexer::next(&mut text).ok());
    let tokens: Vec<_> = tokens.take(4).skip_while(|token| token.is("strict")).collect();
    matches!(&tokens[..], [kind, rest @ ..]
        if (kind.is("graph") || kind.is("digraph")) && rest.iter().take(2).any(|next| next.is("{")))
}

pub(super) fn read(mut text: &str, builder: &mut Builder) -> Result {
    let whole = text;
    let mut parser = Parser {
        whole,
        token: lexer::next(&mut text)?,
        rest: text,
        builder,
        directed: false,
        groups: Vec::new(),
        members: HashSet::new(),
        named: HashMap::new(),
        open: Vec::new(),
        edges: Edges::default(),
        warnings: Warnings::default(),
        node_defaults: Values::default(),
        link_defaults: Values::default(),
        unobserved: Vec::new(),
    };
    parser.graph()
}

/// Where on a node's outline a link ends. These are no ports.
const COMPASS: &[&str] = &["n", "ne", "e", "se", "s", "sw", "w", "nw", "c", "_"];

/// The names and the values in `[...]`.
type Attributes<'a> = Vec<(Cow<'a, str>, Token<'a>)>;

struct Parser<'a, 'b> {
    token: Token<'a>,
    whole: &'a str,
    rest: &'a str,
    builder: &'b mut Builder,
    directed: bool,
    /// The nodes of each subgraph and of each list such as `a, b`.
    groups: Vec<Vec<NodeId>>,
    members: HashSet<(usize, NodeId)>,
    /// A subgraph that is opened again, under the same parent, keeps its nodes.
    named: HashMap<(Option<usize>, Cow<'a, str>), usize>,
    /// The subgraphs that are open, the innermost last.
    open: Vec<usize>,
    edges: Edges<'a>,
    warnings: Warnings<'a>,
    /// What `node [...]` and `edge [...]` have set, until the end of their subgraph.
    node_defaults: Values,
    link_defaults: Values,
    /// The defaults of links that no link has used yet, and that so deserve no note.
    unobserved: Vec<(AttributeId, Cow<'a, str>)>,
}

impl<'a> Parser<'a, '_> {
    fn advance(&mut self) -> Result<Token<'a>> {
        Ok(std::mem::replace(&mut self.token, lexer::next(&mut self.rest)?))
    }

    fn accept(&mut self, text: &str) -> Result<bool> {
        if self.token.is(text) { self.advance().map(|_| true) } else { Ok(false) }
    }

    fn expected(&self, what: &str) -> Remark {
        let Token { kind, source, .. } = self.token;
        let cause = match (kind, source) {
            (Kind::End, _) => format!("expected {what}, but the file ends: it is cut short"),
            (_, "-" | "." | "/") => format!("a name that holds `{source}` needs double quotes"),
            _ => format!("expected {what}, but found {}", quoted(source)),
        };
        Remark::at(source, cause)
    }

    fn id(&mut self, what: &str) -> Result<Token<'a>> {
        if self.token.is_id() { self.advance() } else { Err(self.expected(what)) }
    }

    fn graph(&mut self) -> Result {
        let strict = self.accept("strict")?;
        self.directed = self.accept("digraph")?;
        if !self.directed && !self.accept("graph")? {
            return Err(self.expected("`graph` or `digraph`"));
        }
        if self.token.is_id() {
            self.advance()?;
        }
        self.body()?;
        while self.accept(";")? {}
        if ["strict", "graph", "digraph"].iter().any(|keyword| self.token.is(keyword)) {
            self.builder.note(super::second_graph(self.token.source));
        } else if self.token.kind != Kind::End {
            return Err(self.expected("nothing after the graph's closing brace"));
        }
        self.warnings.remarks().for_each(|note| self.builder.note(note));
        let rule = if strict || self.directed { Rule::Merge } else { Rule::Keep };
        self.edges.link(&self.groups, rule, self.builder)
    }

    fn body(&mut self) -> Result {
        Limit::Nesting.check(self.open.len() + 1).at(self.token.source)?;
        if !self.accept("{")? {
            return Err(self.expected("`{`"));
        }
        let outer = (self.node_defaults.clone(), self.link_defaults.clone());
        let outer_unobserved = self.unobserved.len();
        while !self.accept("}")? {
            if self.accept("graph")? {
                self.attributes()?;
            } else if self.accept("node")? {
                for (name, Token { value, .. }) in self.attributes()? {
                    self.builder.node_attributes.keep(&mut self.node_defaults, &name, &value);
                }
            } else if self.accept("edge")? {
                for (name, Token { value, .. }) in self.attributes()? {
                    let collector = &mut self.builder.link_attributes.collector;
                    let attribute = collector.keep(&mut self.link_defaults, &name, &value);
                    self.unobserved.push((attribute, value));
                }
            } else if !self.accept(";")? {
                self.statement()?;
            }
        }
        (self.node_defaults, self.link_defaults) = outer;
        self.unobserved.truncate(outer_unobserved);
        Ok(())
    }

    /// `NAME = VALUE`, nodes with their attributes, a subgraph, or a chain of links.
    fn statement(&mut self) -> Result {
        let start = self.token.source;
        if self.token.is_id() && lexer::next(&mut { self.rest })?.is("=") {
            self.advance()?;
            self.advance()?;
            return self.id("a value").map(drop);
        }
        let is_subgraph = !self.token.is_id();
        let mut chain = vec![self.side("a statement or `}`")?];
        while self.token.is("--") || self.token.is("->") {
            if self.token.is("->") != self.directed {
                let right = if self.directed { "`->` in a digraph" } else { "`--` in a graph" };
                return Err(self.expected(right));
            }
            self.advance()?;
            chain.push(self.side("the link's other end")?);
        }

        let attributes = self.attributes()?;
        match &chain[..] {
            [_] if is_subgraph => {}
            [side] => self.describe_nodes(side, attributes),
            _ => self.add_links(&chain, attributes, start).at(start)?,
        }
        Ok(())
    }

    fn describe_nodes(&mut self, side: &Side<'a>, attributes: Attributes<'a>) {
        let (mut details, mut label) = (NodeDetails::default(), None);
        for (name, Token { value, kind, .. }) in attributes {
            self.builder.node_attributes.keep(&mut details.values, &name, &value);
            match &*name {
                "label" if kind != Kind::Html => label = plain_label(&value),
                "pos" => details.set("pos", &value),
                _ => {}
            }
        }
        details.set("label", &label.unwrap_or_default());
        for &node in side.nodes(&self.groups) {
            self.builder.describe(node, details.clone());
        }
    }

    fn add_links(
        &mut self,
        chain: &[Side<'a>],
        attributes: Attributes<'a>,
        start: &'a str,
    ) -> Result {
        for (attribute, value) in self.unobserved.drain(..) {
            self.builder.link_attributes.collector.observe(attribute, &value);
        }
        let (mut values, mut key) = (self.link_defaults.clone(), None);
        for (name, Token { value, .. }) in attributes {
            self.builder.link_attribute(&mut values, &name, &value);
            if name == "key" {
                key = Some(value);
            }
        }
        self.edges.add_chain(chain, key, values, start, &self.groups)
    }

    fn attributes(&mut self) -> Result<Attributes<'a>> {
        let mut attributes = Vec::new();
        while self.accept("[")? {
            while !self.accept("]")? {
                let name = self.id("an attribute or `]`")?;
                if self.accept("=")? {
                    attributes.push((name.value, self.id("a value")?));
                }
                while self.accept(",")? || self.accept(";")? {}
            }
        }
        Ok(attributes)
    }

    fn side(&mut self, what: &str) -> Result<Side<'a>> {
        let group = if self.token.is_id() {
            let (first, port) = self.node(what)?;
            let mut nodes = vec![first];
            while self.accept(",")? {
                nodes.push(self.node("a node")?.0);
            }
            if nodes.len() == 1 {
                return Ok(Side::Node(first, port));
            }
            self.groups.push(nodes);
            self.groups.len() - 1
        } else if self.token.is("subgraph") || self.token.is("{") {
            self.subgraph()?
        } else {
            return Err(self.expected(what));
        };
        Ok(Side::Group { group, size: self.groups[group].len() })
    }

    fn subgraph(&mut self) -> Result<usize> {
        let mut group = self.groups.len();
        let is_named = self.accept("subgraph")? && self.token.is_id();
        if is_named {
            let name = self.advance()?.value;
            group = *self.named.entry((self.open.last().copied(), name)).or_insert(group);
        }
        if group == self.groups.len() {
            self.groups.push(Vec::new());
        }
        // Older files refer to a subgraph by its name alone.
        if !is_named || self.token.is("{") {
            self.open.push(group);
            self.body()?;
            self.open.pop();
        }
        Ok(group)
    }

    /// A node, and its port if it has one.
    fn node(&mut self, what: &str) -> Result<(NodeId, Option<Cow<'a, str>>)> {
        let name = self.id(what)?;
        self.warnings.check_name(&name, &self.token, self.whole);
        let mut port = None;
        while self.accept(":")? {
            let part = self.id("a port")?.value;
            port = port.or(Some(part).filter(|part| !is_one_of(part, COMPASS)));
        }
        let gets_defaults =
            !self.node_defaults.is_empty() && self.builder.known(&name.value).is_none();
        let node = self.builder.node(&name.value).at(name.source)?;
        if gets_defaults {
            self.builder.describe(node, NodeDetails::with_values(self.node_defaults.clone()));
        }
        for &group in self.open.iter().rev() {
            if !self.members.insert((group, node)) {
                break;
            }
            self.groups[group].push(node);
        }
        Ok((node, port))
    }
}

/// A label on one line, unless it is a record's layout or stands for the node's name.
fn plain_label(label: &str) -> Option<String> {
    let breaks = [r"\n", r"\l", r"\r", "\n"];
    (!label.contains('|') && !label.contains(r"\N")).then(|| {
        breaks.iter().fold(label.to_owned(), |label, line_end| label.replace(line_end, " "))
    })
}
