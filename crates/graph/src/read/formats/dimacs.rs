//! The DIMACS and PACE formats: a problem line `p KIND NODES LINKS`, then a link to a line.

use crate::limits::Limit;
use crate::read::Parallel;
use crate::read::builder::Builder;
use crate::read::error::{At, Remark, Result};
use crate::read::node_details::NodeDetails;
use crate::read::scan::{
    TITLE_LINES, content_lines, cut_in_last_line, end_of, is_one_of, is_whole, missing_end,
    next_whole,
};
use crate::wording::{counted, quoted};

const COMMENTS: &[char] = &['c', 'C', '#', '%'];

/// Whether a problem line comes first but for comments, or one of a known kind follows a title.
pub(in crate::read) fn recognises(text: &str) -> bool {
    let known = ["edge", "edges", "col", "sp", "tw", "cnf"];
    content_lines(text, COMMENTS).take(TITLE_LINES).enumerate().any(|(index, line)| {
        let words: Vec<_> = line.split_whitespace().take(4).collect();
        let ["p" | "P", kind, nodes, links] = words[..] else { return false };
        // `p q 1 2` could be a row of an edge list.
        let is_word = kind.len() > 1 && kind.chars().all(char::is_alphabetic);
        (is_one_of(kind, &known) || index == 0 && is_word) && is_whole(nodes) && is_whole(links)
    })
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result {
    let mut lines = content_lines(text, COMMENTS);
    let first = lines.clone().next().unwrap_or(end_of(text));
    let is_link = |line: &&str| line.split_whitespace().take(3).filter(|w| is_whole(w)).count() > 1;
    let is_header = |line: &&str| matches!(line.split_whitespace().next(), Some("p" | "P"));
    let top = lines.by_ref().take(TITLE_LINES).find(|line| is_header(line) || is_link(line));
    let header = top.filter(is_header).unwrap_or(first);
    builder.summary.add((header != first).then(|| super::title(first)));
    let claimed = problem_line(header, builder).at(header)?;
    let mut found = 0;
    for line in lines {
        let mut words = line.split_ascii_whitespace();
        let first = match words.next().unwrap_or_default() {
            "e" | "a" | "E" | "A" => words.next(),
            number if number.starts_with(|c: char| c.is_ascii_digit()) => Some(number),
            "v" | "V" => {
                if let (Some(node), Some(x), Some(y)) = (words.next(), words.next(), words.next()) {
                    let mut details = NodeDetails::default();
                    details.set("x", x);
                    details.set("y", y);
                    builder.describe(builder.numbered(node)?, details);
                }
                continue;
            }
            // Weights, terminals, fixed colours and a generator's parameters.
            other if is_one_of(other, &["n", "d", "x", "f", "t", "s"]) => continue,
            "p" | "P" => return Err(Remark::at(line, "a second problem line; a file has one")),
            other => {
                return Err(Remark::at(
                    line,
                    format!("no DIMACS line starts with {}", quoted(other)),
                ));
            }
        };
        let (a, b) = first.zip(words.next()).ok_or_else(|| missing_end(line))?;
        builder.link(builder.numbered(a)?, builder.numbered(b)?, Parallel::Merge).at(line)?;
        found += 1;
    }
    // Some published files count each link once for each end, so that is only a warning.
    if found < claimed && 2 * found != claimed {
        let claimed = counted(claimed, "link");
        let cause = format!("this line promises {claimed}, but the file ends after {found}");
        return Err(Remark::at(header, cause));
    }
    builder.check_count(header, claimed, found, "link");
    builder.note(cut_in_last_line(text).filter(|_| found > 2));
    Ok(())
}

/// Makes the nodes, and returns the number of links to expect.
fn problem_line(line: &str, builder: &mut Builder) -> Result<u64> {
    let mut words = line.split_whitespace();
    let (Some("p" | "P"), Some(kind)) = (words.next(), words.next()) else {
        return Err(Remark::new("expected a problem line, such as `p edge NODES LINKS`"));
    };
    if is_one_of(kind, &["cnf", "wcnf", "sat", "hs", "htd", "aux"]) {
        return Err(Remark::new(format!("a {} problem is not a graph", quoted(kind))));
    }
    let mut nodes = next_whole(&mut words, line, "the number of nodes")?;
    if is_one_of(kind, &["ocr"]) {
        nodes = nodes.saturating_add(next_whole(&mut words, line, "the size of the second side")?);
    }
    let links = next_whole(&mut words, line, "the number of links")?;
    builder.number_nodes(1, nodes)?;
    Limit::Links.check(links)?;
    Ok(links)
}
