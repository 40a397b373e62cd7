//! The Large Graph Layout format: a line `# NODE`, then a line `NEIGHBOUR [WEIGHT]` for each link.

use std::collections::HashSet;

use crate::read::Parallel;
use crate::read::builder::Builder;
use crate::read::error::{At, Remark, Result};
use crate::read::scan::{content_lines, real};
use crate::wording::quoted;

enum Line<'a> {
    Node(&'a str),
    Neighbour { name: &'a str, has_weight: bool },
}

/// igraph also writes `Inf` and `NaN`.
fn is_weight(word: &str) -> bool {
    word.parse::<f64>().is_ok() || real(word).is_some()
}

fn parse(line: &str) -> Option<Line<'_>> {
    let node = line.strip_prefix('#');
    let mut words = node.unwrap_or(line).split_whitespace();
    match (node, words.next()?, words.next(), words.next()) {
        (Some(_), name, None, _) => Some(Line::Node(name)),
        (None, name, weight, None) if weight.is_none_or(is_weight) => {
            Some(Line::Neighbour { name, has_weight: weight.is_some() })
        }
        _ => None,
    }
}

/// The lines below any comments of several words.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    content_lines(text, &[])
        .skip_while(|line| line.starts_with(['#', '%']) && parse(line).is_none())
}

/// Whether every line fits. With weights, so does an edge list with a comment of one word above
/// each part; but there the comments are not nodes, or are the first ends of their own rows.
pub(in crate::read) fn recognises(text: &str) -> bool {
    let (mut nodes, mut neighbours) = (HashSet::new(), HashSet::new());
    let (mut current, mut weights) = (None, false);
    for line in lines(text) {
        match (parse(line), current) {
            (Some(Line::Node(name)), _) => current = Some(name).inspect(|&n| _ = nodes.insert(n)),
            (Some(Line::Neighbour { name, has_weight }), Some(node)) => {
                // A node lists each neighbour once, but an edge list repeats its first ends.
                let is_new = neighbours.insert(name) || nodes.len() > 1;
                if has_weight && (name == node || !is_new) {
                    return false;
                }
                weights |= has_weight;
            }
            _ => return false,
        }
    }
    nodes.len() > 1 && !neighbours.is_empty() && (!weights || !nodes.is_disjoint(&neighbours))
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result {
    let mut current = None;
    for line in lines(text) {
        match (parse(line), current) {
            (Some(Line::Node(name)), _) => current = Some(builder.node(name).at(line)?),
            (Some(Line::Neighbour { name, .. }), Some(node)) => {
                let far = builder.node(name).at(line)?;
                builder.link(node, far, Parallel::Merge).at(line)?;
            }
            (_, None) => return Err(Remark::at(line, "LGL starts with `# NODE`")),
            (None, _) => {
                let cause = format!(
                    "expected `# NODE` or `NEIGHBOUR [WEIGHT]`, with no space in a name, but found {}",
                    quoted(line)
                );
                return Err(Remark::at(line, cause));
            }
        }
    }
    Ok(())
}
