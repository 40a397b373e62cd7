//! networkx's multiline adjacency list: a line `NODE COUNT`, then a line `NEIGHBOUR {DATA}` for each
//! of its links.

use crate::read::Parallel;
use crate::read::attributes::Values;
use crate::read::builder::Builder;
use crate::read::error::{At, Remark, Result};
use crate::read::formats::table::attribute_columns::python_entries;
use crate::read::scan::{content_lines, is_whole};
use crate::wording::{counted, quoted};

fn is_delimiter(c: char) -> bool {
    c.is_whitespace() || ",;|:".contains(c)
}

/// The node of a line `NODE COUNT`, and its count.
fn heading(line: &str) -> Option<(&str, usize)> {
    let (node, count) = line.rsplit_once(is_delimiter)?;
    let node = node.trim_end_matches(is_delimiter);
    (!node.is_empty()).then_some((node, count.parse().ok()?))
}

/// The node of a line `NEIGHBOUR {DATA}`. The data is optional.
fn neighbour(line: &str) -> &str {
    line.split('{').next().unwrap_or(line).trim_end_matches(is_delimiter)
}

/// Whether the first node with links has a neighbour with data below it. Without data, every count
/// must fit and the names must be words, as `1 2` above `2` is an ordinary adjacency list too.
pub(super) fn recognises(text: &str) -> bool {
    let mut lines = content_lines(text, &['#']);
    let is_word = |name: &str| !is_whole(name) && !name.contains(is_delimiter);
    let mut has_links = false;
    while let Some(line) = lines.next() {
        let Some((node, count)) = heading(line) else { return false };
        let has_data = |line: &str| {
            let name = neighbour(line);
            line.ends_with('}')
                && (name.starts_with('(')
                    || name.split(is_delimiter).count() <= node.split(is_delimiter).count())
        };
        if count > 0 && !has_links && lines.clone().next().is_some_and(has_data) {
            return true;
        }
        if count > 0
            && (!is_word(node)
                || lines.by_ref().take(count).take_while(|it| is_word(it)).count() < count)
        {
            return false;
        }
        has_links |= count > 0;
    }
    has_links
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result {
    let mut lines = content_lines(text, &['#']);
    while let Some(line) = lines.next() {
        let Some((name, count)) = heading(line) else {
            let cause = "in a multiline adjacency list, expected a node and its number of links";
            return Err(Remark::at(line, format!("{cause}, but found {}", quoted(line))));
        };
        let node = builder.node(name).at(line)?;
        let has_data = lines.clone().next().is_some_and(|first| first.ends_with('}'));
        for _ in 0..count {
            let Some(entry) = lines.next().filter(|entry| entry.ends_with('}') == has_data) else {
                let promise = format!("this line promises {}", counted(count, "neighbour"));
                return Err(Remark::at(line, format!("{promise}, but fewer follow it")));
            };
            let (far, mut values) = (builder.node(neighbour(entry)).at(entry)?, Values::default());
            for (name, value) in python_entries(entry) {
                builder.link_attribute(&mut values, name, value);
            }
            builder.link_with([node, far], Parallel::Merge, values).at(entry)?;
        }
    }
    Ok(())
}
