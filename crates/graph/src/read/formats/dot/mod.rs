//! DOT, the language of Graphviz.

mod lexer;

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use self::lexer::{Kind, Token};
use crate::NodeId;
use crate::limits::Limit;
use crate::read::Parallel;
use crate::read::builder::Builder;
use crate::read::error::{At, Remark, Result};
use crate::read::scan::Tally;
use crate::read::traits::Traits;
use crate::wording::quoted;

/// Whether the text starts as `[strict] graph|digraph [NAME] {`.
pub(in crate::read) fn recognises(mut text: &str) -> bool {
    let tokens = std::iter::from_fn(|| lexer::next(&mut text).ok());
    let tokens: Vec<_> = tokens.take(4).skip_while(|token| token.is("strict")).collect();
    matches!(&tokens[..], [kind, rest @ ..]
        if (kind.is("graph") || kind.is("digraph")) && rest.iter().take(2).any(|next| next.is("{")))
}

pub(super) fn read(mut text: &str, builder: &mut Builder) -> Result {
    let mut parser = Parser {
        token: lexer::next(&mut text)?,
        rest: text,
        builder,
        directed: false,
        groups: Vec::new(),
        members: HashSet::new(),
        named: HashMap::new(),
        open: Vec::new(),
        joins: Vec::new(),
        keys: HashMap::new(),
        links: 0,
        odd_numerals: Tally::default(),
        split_names: Tally::default(),
    };
    parser.graph()
}

/// One side of `--`: a node, or the first so many nodes of a group.
#[derive(Clone, Copy)]
enum Side {
    Node(NodeId),
    Group { group: usize, size: usize },
}

struct Parser<'a, 'b> {
    token: Token<'a>,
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
    /// Each `--` and its `key`. They are multiplied out once all are known to be within the limit.
    joins: Vec<([Side; 2], Option<usize>)>,
    /// A number for each `key`.
    keys: HashMap<Cow<'a, str>, usize>,
    links: u64,
    odd_numerals: Tally<'a>,
    split_names: Tally<'a>,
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
        let odd =
            "a name that starts with a digit was read whole; Graphviz would split it unless quoted";
        self.builder.note(self.odd_numerals.remark(odd));
        let split = "a name such as `sw-1` is two nodes, as in Graphviz, unless it is quoted";
        self.builder.note(self.split_names.remark(split));
        self.add_links(if strict || self.directed { Parallel::Merge } else { Parallel::Keep })
    }

    fn body(&mut self) -> Result {
        Limit::Nesting.check(self.open.len() + 1).at(self.token.source)?;
        if !self.accept("{")? {
            return Err(self.expected("`{`"));
        }
        while !self.accept("}")? {
            if self.accept("graph")? || self.accept("node")? || self.accept("edge")? {
                self.attributes(|_, _| {})?;
            } else if !self.accept(";")? {
                self.statement()?;
            }
        }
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

        let (mut key, mut label, mut place) = (None, None, None);
        self.attributes(|name, value| match name {
            "key" => key = Some(value.value),
            "label" if value.kind != Kind::Html => label = Some(value.value),
            "pos" => place = Some(value.value),
            _ => {}
        })?;
        if let (&[side], false) = (&chain[..], is_subgraph) {
            let mut traits = Traits::default();
            traits.set("label", &label.as_deref().and_then(plain_label).unwrap_or_default());
            traits.set("pos", place.as_deref().unwrap_or_default());
            for &node in nodes_of(&side, &self.groups) {
                self.builder.describe(node, traits.clone());
            }
        }
        let fresh = self.keys.len();
        let key = key.map(|key| *self.keys.entry(key).or_insert(fresh));
        for pair in chain.windows(2) {
            let [a, b] = [pair[0], pair[1]].map(|side| nodes_of(&side, &self.groups).len() as u64);
            self.links += a * b;
            Limit::Links.check(self.links).at(start)?;
            self.joins.push(([pair[0], pair[1]], key));
        }
        Ok(())
    }

    fn attributes(&mut self, mut each: impl FnMut(&str, Token<'a>)) -> Result {
        while self.accept("[")? {
            while !self.accept("]")? {
                let name = self.id("an attribute or `]`")?;
                if self.accept("=")? {
                    each(&name.value, self.id("a value")?);
                }
                while self.accept(",")? || self.accept(";")? {}
            }
        }
        Ok(())
    }

    fn side(&mut self, what: &str) -> Result<Side> {
        let group = if self.token.is_id() {
            let mut nodes = vec![self.node(what)?];
            while self.accept(",")? {
                nodes.push(self.node("a node")?);
            }
            if let [node] = nodes[..] {
                return Ok(Side::Node(node));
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

    fn node(&mut self, what: &str) -> Result<NodeId> {
        let Token { kind, source, value } = self.id(what)?;
        let is_numeral = || source.parse::<f64>().is_ok() && !source.contains(char::is_alphabetic);
        if kind == Kind::Word && source.starts_with(|c: char| c.is_ascii_digit()) && !is_numeral() {
            self.odd_numerals.add(source);
        }
        let touches_next = source.as_bytes().as_ptr_range().end == self.token.source.as_ptr();
        if kind == Kind::Word && self.token.kind == Kind::Word && touches_next {
            self.split_names.add(source);
        }
        while self.accept(":")? {
            self.id("a port")?;
        }
        let node = self.builder.node(&value).at(source)?;
        for &group in self.open.iter().rev() {
            if !self.members.insert((group, node)) {
                break;
            }
            self.groups[group].push(node);
        }
        Ok(node)
    }

    fn add_links(&mut self, rule: Parallel) -> Result {
        // Graphviz takes a link with the ends and the `key` of an earlier one as that same link.
        let mut keyed = HashSet::new();
        for ([near, far], key) in &self.joins {
            let far = nodes_of(far, &self.groups);
            for &a in if far.is_empty() { &[] } else { nodes_of(near, &self.groups) } {
                for &b in far {
                    let again = key.is_some_and(|key| !keyed.insert((a.min(b), a.max(b), key)));
                    self.builder.link(a, b, if again { Parallel::Merge } else { rule })?;
                }
            }
        }
        Ok(())
    }
}

fn nodes_of<'g>(side: &'g Side, groups: &'g [Vec<NodeId>]) -> &'g [NodeId] {
    match side {
        Side::Node(node) => std::slice::from_ref(node),
        Side::Group { group, size } => &groups[*group][..*size],
    }
}

/// A label on one line, unless it is a record's layout or stands for the node's name.
fn plain_label(label: &str) -> Option<String> {
    let breaks = [r"\n", r"\l", r"\r", "\n"];
    (!label.contains('|') && !label.contains(r"\N")).then(|| {
        breaks.iter().fold(label.to_owned(), |label, line_end| label.replace(line_end, " "))
    })
}
