//! The Trivial Graph Format: lines of `ID LABEL`, a line `#`, and lines of `ID ID LABEL`.

use std::collections::HashSet;

use crate::read::Parallel;
use crate::read::builder::Builder;
use crate::read::error::{At, Remark, Result};
use crate::read::node_details::NodeDetails;
use crate::read::scan::{Tally, content_lines, is_whole, missing_end, strip_keyword};

const COMMENTS: &[char] = &['#', '%'];

/// The text above and below the line `#` or `# edges`. One that only comments precede is a comment too.
fn parts(text: &str) -> Option<(&str, &str)> {
    let start = content_lines(text, COMMENTS).next()?.as_ptr().addr() - text.as_ptr().addr();
    let is_padding = |c: char| c.is_whitespace() && c != '\n';
    let mut parts = text[start..].match_indices('#').map(|(at, _)| text.split_at(start + at));
    parts.find(|(above, below)| {
        let after = below[1..].trim_start_matches(is_padding);
        let after = strip_keyword(after, "edges").unwrap_or(after).trim_start_matches(is_padding);
        above.trim_end_matches(is_padding).ends_with('\n')
            && (after.is_empty() || after.starts_with('\n'))
    })
}

fn id_and_label(line: &str) -> (&str, &str) {
    line.split_once(char::is_whitespace).unwrap_or((line, ""))
}

/// Whether the lines above `#` start with different ids, and most of those below join two of them.
pub(in crate::read) fn recognises(text: &str) -> bool {
    let Some((nodes, links)) = parts(text) else { return false };
    let mut ids = HashSet::new();
    if !content_lines(nodes, COMMENTS).all(|line| ids.insert(id_and_label(line).0)) {
        return false;
    }
    let joins = |line: &&str| line.split_whitespace().take(2).filter(|id| ids.contains(id)).count();
    let links = content_lines(links, COMMENTS);
    4 * links.clone().filter(|line| joins(line) == 2).count() > 3 * links.count()
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result {
    let no_nodes = || text.trim_start().strip_prefix("#\n").map(|links| ("", links));
    let (nodes, links) = parts(text).or_else(no_nodes).ok_or_else(|| {
        let cause = "TGF has a line `#` between its nodes and its links, and this file has none";
        Remark::new(format!("{cause}: it may be cut short"))
    })?;
    for line in content_lines(nodes, COMMENTS) {
        let (id, label) = id_and_label(line);
        let mut details = NodeDetails::default();
        details.set("label", label);
        let node = builder.declare(id).at(line)?;
        builder.describe(node, details);
    }
    for line in content_lines(links, COMMENTS) {
        let mut words = line.split_whitespace();
        let (a, b) = words.next().zip(words.next()).ok_or_else(|| missing_end(line))?;
        builder.link_names(a, b, Parallel::Merge).at(line)?;
    }
    builder.note(broken_labels(nodes, links));
    Ok(())
}

/// A note on nodes that start with a word, where every link joins two numbers. The format has no
/// escape for a line break, so the rest of such a label passes for a node.
fn broken_labels(nodes: &str, links: &str) -> Option<Remark> {
    let mut links = content_lines(links, COMMENTS).peekable();
    links.peek()?;
    links.all(|line| line.split_whitespace().take(2).all(is_whole)).then_some(())?;
    let mut suspects = Tally::default();
    let is_suspect = |line: &&str| !is_whole(id_and_label(line).0);
    content_lines(nodes, COMMENTS).filter(is_suspect).for_each(|line| suspects.add(line));
    suspects.remark("read this as a node with no links; if it continues a label, join the lines")
}
