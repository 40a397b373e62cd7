//! Pajek networks and projects: sections that start with `*`.

use std::collections::HashMap;

use crate::NodeId;
use crate::limits::Limit;
use crate::read::attributes::Values;
use crate::read::builder::Builder;
use crate::read::error::{At, Remark, Result};
use crate::read::node_details::NodeDetails;
use crate::read::scan::{
    TITLE_LINES, content_lines, cut_in_last_line, end_of, is_one_of, is_whole, missing_end,
    next_whole, quoted_words, real, whole,
};
use crate::read::{Parallel, entities, timestamps};
use crate::wording::{counted, quoted};

const COMMENTS: &[char] = &['%', '#'];

/// Sections of a project that hold no network. Each has a `*Vertices` of its own.
const OTHER_DATA: &[&str] = &["partition", "vector", "permutation", "cluster", "hierarchy"];

/// Whether `*Network` or `*Vertices` comes within the first few lines.
pub(in crate::read) fn recognises(text: &str) -> bool {
    let mut sections = content_lines(text, COMMENTS).take(TITLE_LINES).filter_map(section);
    sections.any(|(name, _)| is_one_of(name, &["network", "vertices"]))
}

/// The name of the section that this line starts, and the rest of the line.
fn section(line: &str) -> Option<(&str, &str)> {
    let line = line.strip_prefix('*')?.trim_start();
    Some(line.split_at(line.find(|c: char| !c.is_alphabetic()).unwrap_or(line.len())))
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result {
    let mut reader = Reader { builder, nodes: 0, first_mode: None, labels: HashMap::new() };
    let mut lines = content_lines(text, COMMENTS).filter(|line| !line.starts_with("/*")).peekable();
    let (mut has_nodes, mut has_links, mut other_data) = (false, false, false);
    let mut ends_in_pairs = false;
    if let Some(title) = lines.peek().filter(|line| !line.starts_with('*')) {
        reader.builder.summary.add(super::title(title));
    }
    while let Some(header) = lines.find(|line| line.starts_with('*')) {
        let body = std::iter::from_fn(|| lines.next_if(|line| !line.starts_with('*')));
        let (name, rest) = section(header).unwrap_or_default();
        ends_in_pairs = is_one_of(name, &["edges", "arcs"]);
        match name.to_ascii_lowercase().as_str() {
            "network" if !has_nodes => other_data = false,
            name if OTHER_DATA.contains(&name) => other_data = true,
            "vertices" if other_data => {}
            "network" | "vertices" if has_nodes => {
                reader.builder.note(super::second_graph(header));
                break;
            }
            "vertices" => {
                has_nodes = true;
                reader.vertices(rest, body).at(header)?;
            }
            "description" => {}
            _ if !has_nodes => {
                return Err(Remark::at(header, "expected `*Vertices` before this section"));
            }
            name => {
                has_links = true;
                match name {
                    "edges" => reader.pairs(rest, body, Parallel::Keep),
                    "arcs" | "links" => reader.pairs(rest, body, Parallel::Merge),
                    "edgeslist" => reader.lists(body, Parallel::Keep),
                    "arcslist" => reader.lists(body, Parallel::Merge),
                    "matrix" => reader.matrix(body),
                    _ => Err(Remark::new(format!("Pajek has no section {}", quoted(header)))),
                }
                .at(header)?;
            }
        }
    }
    reader.builder.note(cut_in_last_line(text).filter(|_| ends_in_pairs));
    if has_nodes && !has_links {
        let doubt = "the file has no section of links; it may be cut short";
        reader.builder.note(Remark::at(end_of(text), doubt));
    }
    Ok(())
}

/// A line of links without the number of its relation, as in `2: 7 9`.
fn without_relation(line: &str) -> &str {
    line.split_once(':')
        .filter(|(number, _)| is_whole(number.trim_end()))
        .map_or(line, |(_, rest)| rest)
}

struct Reader<'a, 'b> {
    builder: &'b mut Builder,
    nodes: u64,
    /// In a two-mode network, the number of nodes of the first kind.
    first_mode: Option<u64>,
    /// Links may name their ends by label. A label that repeats stands for no node.
    labels: HashMap<&'a str, Option<NodeId>>,
}

impl<'a> Reader<'a, '_> {
    fn vertices(&mut self, sizes: &str, body: impl Iterator<Item = &'a str>) -> Result {
        let mut numbers = sizes.split_whitespace();
        self.nodes = next_whole(&mut numbers, sizes, "the number of nodes")?;
        // Pajek counts from 1, but some libraries write their own indices.
        let mut body = body.peekable();
        let from_zero = body.peek().is_some_and(|line| quoted_words(line).next() == Some("0"));
        self.builder.number_nodes(u32::from(!from_zero), self.nodes)?;
        let first_mode = numbers.next().filter(|word| is_whole(word));
        self.first_mode =
            first_mode.map(|word| whole(word, "a size")).transpose()?.filter(|&size| size > 0);
        if self.first_mode > Some(self.nodes) {
            return Err(Remark::new("the first mode has more nodes than the network"));
        }
        let mut listed = 0;
        for line in body {
            listed += 1;
            let mut words = quoted_words(line);
            let node = self.builder.numbered(words.next().unwrap_or(line))?;
            let mut details = NodeDetails::default();
            if let Some(label) = words.next() {
                Limit::Token.check(label.len()).at(line)?;
                details.set("label", &entities::decode(label));
                self.labels.entry(label).and_modify(|node| *node = None).or_insert(Some(node));
            }
            details.set_on_screen(words.next().and_then(real), words.next().and_then(real));
            self.builder.describe(node, details);
        }
        if listed != 0 && listed != self.nodes {
            let nodes = counted(self.nodes, "node");
            let doubt =
                format!("the network has the {nodes} of this line, though it lists {listed}");
            self.builder.note(Remark::at(sizes, doubt));
        }
        Ok(())
    }

    fn end(&self, word: &str) -> Result<NodeId> {
        // A minus sign in a list marks a negative link.
        let number = word.strip_prefix('-').unwrap_or(word);
        match self.labels.get(word).filter(|_| !is_whole(number)) {
            Some(Some(node)) => Ok(*node),
            Some(None) => {
                Err(Remark::at(word, format!("several nodes have the label {}", quoted(word))))
            }
            None => self.builder.numbered(number),
        }
    }

    fn pairs(
        &mut self,
        header: &str,
        body: impl Iterator<Item = &'a str>,
        rule: Parallel,
    ) -> Result {
        let mut found = 0;
        for line in body {
            let mut words = quoted_words(without_relation(line));
            let (a, b) = words.next().zip(words.next()).ok_or_else(|| missing_end(line))?;
            let ends = [self.end(a)?, self.end(b)?];
            let spans = timestamps::in_brackets(line);
            self.builder.link_during(ends, rule, spans, Values::default()).at(line)?;
            found += 1;
        }
        if let Ok(claimed) = header.trim().parse() {
            self.builder.check_count(header, claimed, found, "link");
        }
        Ok(())
    }

    fn lists(&mut self, body: impl Iterator<Item = &'a str>, rule: Parallel) -> Result {
        for line in body {
            let mut words = quoted_words(without_relation(line));
            let node = self.end(words.next().ok_or_else(|| missing_end(line))?)?;
            words.try_for_each(|far| self.builder.link(node, self.end(far)?, rule)).at(line)?;
        }
        Ok(())
    }

    fn matrix(&mut self, body: impl Iterator<Item = &'a str>) -> Result {
        let (rows, first_column) = self.first_mode.map_or((self.nodes, 0), |size| (size, size));
        let columns = self.nodes - first_column;
        let mut found = 0;
        for word in body.flat_map(str::split_whitespace) {
            let not_a_number = || Remark::at(word, format!("{} is not a number", quoted(word)));
            if real(word).ok_or_else(not_a_number)? != 0.0 && found < rows * columns {
                let [a, b] =
                    [found / columns, first_column + found % columns].map(|v| NodeId(v as u32));
                self.builder.link(a, b, Parallel::Merge).at(word)?;
            }
            found += 1;
        }
        if found != rows * columns {
            let cause = format!(
                "the matrix should have {rows} rows of {columns} values, but has {found} values"
            );
            return Err(Remark::new(cause));
        }
        Ok(())
    }
}
