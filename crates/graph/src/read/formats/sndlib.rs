//! SNDlib's native format: sections such as `NODES ( … )` and `LINKS ( … )`.

use crate::limits::Limit;
use crate::read::Parallel;
use crate::read::builder::Builder;
use crate::read::error::{At, Remark, Result};
use crate::read::node_details::NodeDetails;
use crate::read::scan::{content_lines, end_of, is_one_of, strip_keyword};
use crate::wording::quoted;

pub(in crate::read) fn recognises(text: &str) -> bool {
    let first = content_lines(text, &['#']).next().unwrap_or_default();
    let opens = |section| strip_keyword(first, section).is_some_and(|rest| rest.trim() == "(");
    strip_keyword(first, "?SNDlib").is_some() || opens("META") || opens("NODES")
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result {
    let mut lines =
        content_lines(text, &['#', '?']).map(|line| line.split('#').next().unwrap_or(line));
    let mut has_links = false;
    while let Some(header) = lines.next() {
        let name = match tokens(header)[..] {
            [name, "("] => name,
            [name] if lines.next().is_some_and(|line| line.trim() == "(") => name,
            [name, "(", ")"] => {
                has_links |= is_one_of(name, &["LINKS"]);
                continue;
            }
            _ => {
                return Err(Remark::at(
                    header,
                    format!("expected a section, but found {}", quoted(header)),
                ));
            }
        };
        has_links |= is_one_of(name, &["LINKS"]);
        let mut depth = 1;
        while depth > 0 {
            let cut_short = || format!("the file ends inside {}: it is cut short", quoted(name));
            let line = lines.next().ok_or_else(|| Remark::at(end_of(text), cut_short()))?;
            let tokens = tokens(line);
            if depth == 1 && tokens != [")"] {
                if is_one_of(name, &["NODES"]) {
                    node(&tokens, builder).at(line)?;
                } else if is_one_of(name, &["LINKS"]) {
                    link(&tokens, builder).at(line)?;
                } else if is_one_of(name, &["META"]) {
                    // Free text, whose brackets need not match.
                    continue;
                }
            }
            for token in tokens {
                depth += i64::from(token == "(") - i64::from(token == ")");
                Limit::Nesting.check(depth.max(0)).at(line)?;
            }
        }
    }
    if !has_links {
        return Err(Remark::at(
            end_of(text),
            "the file has no LINKS section: it is cut short, or no network",
        ));
    }
    Ok(())
}

/// Words and brackets.
fn tokens(line: &str) -> Vec<&str> {
    let pieces = line.split_whitespace().flat_map(|word| word.split_inclusive(['(', ')']));
    let parts = pieces.flat_map(|piece| {
        let bracket = usize::from(piece.ends_with(['(', ')']));
        <[&str; 2]>::from(piece.split_at(piece.len() - bracket))
    });
    parts.filter(|part| !part.is_empty()).collect()
}

fn node(tokens: &[&str], builder: &mut Builder) -> Result {
    let mut details = NodeDetails::default();
    let id = match *tokens {
        [id] | [id, "(", ")"] => id,
        [id, "(", longitude, latitude, ")"] => {
            details.set("longitude", longitude);
            details.set("latitude", latitude);
            id
        }
        _ => return Err(Remark::new("expected a node, as `ID ( LONGITUDE LATITUDE )`")),
    };
    let node = builder.declare(id)?;
    builder.describe(node, details);
    Ok(())
}

fn link(tokens: &[&str], builder: &mut Builder) -> Result {
    match *tokens {
        [_, "(", source, target, ")", ..] => builder.link_names(source, target, Parallel::Merge),
        _ => Err(Remark::new("expected a link with both its ends, as `ID ( SOURCE TARGET ) …`")),
    }
}
