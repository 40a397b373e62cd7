//! Plausibility checks on what was read, whatever the format. A network that fails one gets a note
//! with the likely cause, and is not changed.

use std::collections::HashSet;

use super::cables;
use super::error::Remark;
use super::scan::{LIST_MARKS, Tally, content_lines, is_whole, list_items, real};
use super::summary::EndpointChoice;
use crate::NodeId;
use crate::read::option_names::FORMAT;
use crate::wording::quoted;

/// With fewer links than this, any pattern may occur by chance.
const MIN_LINKS: usize = 5;

const DISJOINT_ENDS: &str =
    "the two ends share no name, so one may be an id or a property, and no node";

/// What stands between the names of a list in prose.
const CONJUNCTIONS: &[&str] = &["and", "&", "+", "/"];

/// What was read, before repeats were merged.
pub(super) struct ParsedGraph<'f> {
    /// Each node's name, or nothing if the nodes are only numbered.
    pub(super) names: &'f [String],
    /// Whether the file's node list has each node.
    pub(super) is_declared: &'f [bool],
    pub(super) ends: &'f [[NodeId; 2]],
    pub(super) self_loops: usize,
    pub(super) endpoint_choice: Option<&'f EndpointChoice>,
}

impl ParsedGraph<'_> {
    /// The likeliest reason to think that this is the wrong network, if there is any.
    pub(super) fn doubt(&self) -> Option<Remark> {
        if self.names.is_empty() || self.ends.is_empty() {
            return None;
        }
        let doubt = self.ports().or_else(|| self.list()).or_else(|| self.wrong_columns());
        let doubt = doubt.or_else(|| self.isolated_links()).or_else(|| self.disjoint_ends());
        doubt.or_else(|| self.title()).map(Remark::new)
    }

    fn name(&self, node: NodeId) -> &str {
        &self.names[node.index()]
    }

    /// Whether nine links in ten share no node with any other.
    fn is_matching(&self) -> bool {
        // Even if each is listed from both ends, there are then about as many links as nodes.
        if self.ends.len() > 2 * self.names.len() {
            return false;
        }
        let (mut partner, mut has_more) =
            (vec![None; self.names.len()], vec![false; self.names.len()]);
        for (near, far) in self.ends.iter().flat_map(|&[a, b]| [(a, b), (b, a)]) {
            has_more[near.index()] |= *partner[near.index()].get_or_insert(far) != far;
        }
        let lone = self.ends.iter().filter(|ends| ends.iter().all(|end| !has_more[end.index()]));
        self.names.len() > 2 && 10 * lone.count() >= 9 * self.ends.len()
    }

    fn isolated_links(&self) -> Option<String> {
        let cause = "nearly every node has one link; the ends may name ports or cables, and not \
                     the devices";
        (self.ends.len() >= MIN_LINKS && self.is_matching()).then(|| cause.to_owned())
    }

    /// Ends such as `sw1:eth0` or `sw1 Gi0/1`, of which several start with the same device.
    fn ports(&self) -> Option<String> {
        let is_matching = self.is_matching();
        let allows_any_mark = is_matching && self.ends.len() >= MIN_LINKS;
        let device = |name| {
            let marked = || str::split_once(name, [' ', '.', '/', '-', '_', '(']);
            let parts =
                cables::split(name).map(Into::into).or_else(|| allows_any_mark.then(marked)?);
            parts.map(|(device, _)| device).filter(|device| device.contains(char::is_alphabetic))
        };
        let (example, first) = self.ends[0].iter().find_map(|&end| {
            let name = self.name(end);
            Some((name, device(name)?))
        })?;
        let ports: Vec<_> = self.names.iter().filter_map(|name| device(name)).collect();
        let devices: HashSet<_> = ports.iter().copied().collect();
        let mut undeclared =
            self.names.iter().zip(self.is_declared).filter(|(_, listed)| !**listed);
        let sign = if is_matching && (2..ports.len()).contains(&devices.len()) {
            "nearly every node has one link"
        } else if undeclared.next().is_some()
            && self.names.iter().any(|name| devices.contains(&**name))
        {
            "some names are another node's name and more"
        } else {
            return None;
        };
        let (example, first) = (quoted(example), quoted(first));
        Some(format!(
            "{sign}; if {example} is a port of {first}, give each end's device alone, or its port \
             in a column of its own"
        ))
    }

    /// A name that looks like a list of names, and that the node list does not declare.
    fn list(&self) -> Option<String> {
        let is_suspect = |name: &str| name.contains(LIST_MARKS) || name.contains(' ');
        let names = self.names.iter().zip(self.is_declared);
        let mut suspects = names.filter(|(name, listed)| !**listed && is_suspect(name)).peekable();
        suspects.peek()?;
        let known: HashSet<_> = self.names.iter().map(String::as_str).collect();
        let has_marks = |side| self.side(side).any(|node| self.name(node).contains(LIST_MARKS));
        let is_one_sided =
            self.endpoint_choice.is_some() && self.ends.len() > 2 && has_marks(0) != has_marks(1);
        let (list, _) = suspects.find(|(name, _)| {
            let marks = if name.contains(LIST_MARKS) { LIST_MARKS } else { &[' '] };
            let items: Vec<_> =
                list_items(name, marks).filter(|item| !CONJUNCTIONS.contains(item)).collect();
            let nodes = items.iter().filter(|item| known.contains(**item)).count();
            // `New York` and `Paris, Texas` are names, even beside `York` and `Paris`.
            let is_phrase =
                marks == [' '] || items.len() == 2 && name.contains(", ") && !name.starts_with('[');
            items.len() > 1
                && if is_phrase { nodes == items.len() } else { nodes > 0 || is_one_sided }
        })?;
        let list = quoted(list);
        Some(format!(
            "{list} was read as one node, but looks like a list of several; if so, write a link \
             for each"
        ))
    }

    /// The only name of several words, if it has no link and the node list does not declare it.
    fn title(&self) -> Option<String> {
        let mut phrases = (0..).map(NodeId).zip(self.names).filter(|(_, name)| name.contains(' '));
        let (node, name) = phrases.next().filter(|_| phrases.next().is_none())?;
        let is_suspect =
            !self.is_declared[node.index()] && !self.ends.as_flattened().contains(&node);
        let doubt =
            "was read as a node with no links, but may be a title; if so, put `# ` before it";
        is_suspect.then(|| format!("{} {doubt}", quoted(name)))
    }

    /// The first or the second end of each link.
    fn side(&self, side: usize) -> impl Iterator<Item = NodeId> {
        self.ends.iter().map(move |ends| ends[side])
    }

    /// Whether no node is both a first and a second end.
    fn are_sides_disjoint(&self) -> bool {
        let mut is_first = vec![false; self.names.len()];
        self.side(0).for_each(|node| is_first[node.index()] = true);
        self.self_loops == 0 && self.side(1).all(|node| !is_first[node.index()])
    }

    /// Signs that the reader took something other than the ends.
    fn wrong_columns(&self) -> Option<String> {
        let endpoint_choice = self.endpoint_choice?;
        let has_alternative = endpoint_choice.alternative.is_some();
        let rows = self.ends.len() + self.self_loops;
        let is_enough = rows >= MIN_LINKS || has_alternative && rows > 2;
        let constant = (0..2).find(|&at| self.side(at).all(|node| node == self.ends[0][at]));
        let is_fraction = |node| real(self.name(node)).is_some_and(|number| number.fract() != 0.0);
        let has_fractions = || (0..2).all(|at| self.side(at).take(200).any(is_fraction));

        let cause = if self.names.iter().all(|name| is_date_or_time(name)) {
            "every node's name is a date or a time".to_owned()
        } else if endpoint_choice.is_mostly_unused && !has_alternative {
            return Some(format!(
                "most cells were never used, as a row gives one link; if a row has several, give \
                 each its own; if this is an adjacency list, pass {FORMAT} adjlist; if the ends \
                 are right, {} says so",
                endpoint_choice.same
            ));
        } else if has_fractions() && (has_alternative || self.are_sides_disjoint()) {
            "fractions were read as the names of nodes, but may be measurements".to_owned()
        } else if let Some(at) = constant.filter(|_| is_enough && self.ends.len() > 2) {
            let name = quoted(self.name(self.ends[0][at]));
            format!("every link has the end {name}, which may be a label and no node")
        } else if has_alternative && is_enough && self.are_sides_disjoint() {
            DISJOINT_ENDS.to_owned()
        } else if has_alternative && is_enough && self.has_index() {
            "one end counts up from row to row, and may be the row's number".to_owned()
        } else if endpoint_choice.is_mostly_unused {
            "most cells were never used, as a row gives one link".to_owned()
        } else {
            return None;
        };
        Some(endpoint_choice.advise(&cause))
    }

    /// The weakest sign, as a network may well have nodes of two kinds.
    fn disjoint_ends(&self) -> Option<String> {
        let endpoint_choice = self.endpoint_choice?;
        (self.ends.len() >= MIN_LINKS && self.are_sides_disjoint())
            .then(|| endpoint_choice.advise(DISJOINT_ENDS))
    }

    /// Whether one end looks like a row number. The ends of paths, rings and trees count up too, but
    /// a tree has no self-loop, and in a path each link starts where the last one ended.
    fn has_index(&self) -> bool {
        let jumps = self.ends.iter().zip(&self.ends[1..]).filter(|(a, b)| a[1] != b[0]);
        (0..2).any(|at| self.counts_up(self.side(at)))
            && (self.self_loops > 0 || self.ends.len() >= MIN_LINKS && jumps.count() > 1)
    }

    /// Whether these nodes are numbers that rise by one, but for the self-loops between them.
    fn counts_up(&self, nodes: impl Iterator<Item = NodeId>) -> bool {
        let (mut last, mut gaps) = (None, 0u64);
        for node in nodes {
            let Ok(number) = self.name(node).parse::<u64>() else { return false };
            match last.replace(number) {
                Some(last) if number <= last => return false,
                Some(last) => gaps += number - last - 1,
                None => {}
            }
        }
        gaps <= self.self_loops as u64
    }
}

/// `2020-01-31`, `31/1/2020`, `31.01.2020` or `12:30`, and whatever follows it.
fn is_date_or_time(name: &str) -> bool {
    let start = name.split([' ', 'T']).next().unwrap_or(name);
    ['-', '/', '.', ':'].into_iter().any(|mark| {
        let widths = start.split(mark).map(|part| if is_whole(part) { part.len() } else { 0 });
        matches!(
            (mark, &widths.collect::<Vec<_>>()[..]),
            (':', [1 | 2, 2] | [1 | 2, 2, 2])
                | ('-' | '/' | '.', [4, 1 | 2, 1 | 2] | [1 | 2, 1 | 2, 4])
        )
    })
}

/// A note on the lines of `text` that were skipped as comments, but may be links of nodes such as
/// `#rust`: the mark touches the first word, and that word or the next is a node.
pub(super) fn comments(text: &str, is_node: impl Fn(&str) -> bool) -> Option<Remark> {
    let mut doubted = Tally::default();
    let mut is_below_links = false;
    let last_mark = ['#', '%', '/'].into_iter().filter_map(|mark| text.rfind(mark)).max()?;
    let is_before_last_mark = |line: &&str| line.as_ptr() <= text[last_mark..].as_ptr();
    for line in content_lines(text, &[]).take_while(is_before_last_mark) {
        let Some(rest) = line.strip_prefix(['#', '%']).or_else(|| line.strip_prefix("//")) else {
            is_below_links = true;
            continue;
        };
        let mut words = line.split_whitespace();
        let (Some(first), Some(second)) = (words.next(), words.next()) else { continue };
        // At the top, `#nodes 7` is a count.
        let names_node = is_node(first) || is_node(second) && (is_below_links || !is_whole(second));
        if names_node && !rest.starts_with(|c: char| c.is_whitespace() || "#%".contains(c)) {
            doubted.add(line);
        }
    }
    doubted.remark(
        "skipped this as a comment, though it names a node; if it is a link, put its first name in \
         quotes, and if not, put a space after its mark",
    )
}
