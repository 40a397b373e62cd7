//! EPANET's input file: junctions, reservoirs and tanks, joined by pipes, pumps and valves.

use std::collections::HashMap;

use crate::limits::Limit;
use crate::read::attributes::Values;
use crate::read::builder::Builder;
use crate::read::error::{At, Remark, Result};
use crate::read::node_details::NodeDetails;
use crate::read::option_names::LINK_FILTER;
use crate::read::scan::{
    TITLE_LINES, Tally, content_lines, end_of, is_one_of, missing_end, quoted_words, strip_keyword,
};
use crate::read::{Parallel, unsupported};

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Nodes,
    Pipes,
    Links,
    Coordinates,
    Status,
    End,
    /// Only the storm water model has it, whose files look the same.
    Swmm,
    Other,
    Unknown,
}

/// EPANET knows a section by its first letters.
const SECTIONS: &[(Section, &str)] = &[
    (Section::Nodes, "JUNC RESE TANK"),
    (Section::Pipes, "PIPE"),
    (Section::Links, "PUMP VALV"),
    (Section::Coordinates, "COOR"),
    (Section::Status, "STAT"),
    (Section::End, "END"),
    (Section::Swmm, "CONDUITS OUTFALLS SUBCATCHMENTS"),
    (
        Section::Other,
        "TITL TAGS DEMA PATT CURV CONT RULE ENER EMIT LEAK QUAL SOUR REAC MIXI TIME REPO OPTI VERT \
         LABE BACK ROUG",
    ),
];

fn section(line: &str) -> Option<Section> {
    let name = line.strip_prefix('[')?.split_once(']')?.0.trim();
    let fits = |starts: &str| starts.split(' ').any(|start| strip_keyword(name, start).is_some());
    Some(SECTIONS.iter().find(|row| fits(row.1)).map_or(Section::Unknown, |row| row.0))
}

/// The lines that hold something, without their comments.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    content_lines(text, &[';']).map(|line| line.split(';').next().unwrap_or(line).trim_end())
}

/// Whether a section starts within the first few lines, and some section has nodes or links.
pub(in crate::read) fn recognises(text: &str) -> bool {
    let alone = |line: &str| section(line).filter(|_| line.find(']') == Some(line.len() - 1));
    lines(text).take(TITLE_LINES).any(|line| alone(line).is_some())
        && lines(text).filter_map(alone).any(|s| matches!(s, Section::Nodes | Section::Pipes))
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result {
    let (mut current, mut has_links, mut places) = (None, false, Vec::new());
    // `[STATUS]` overrides a pipe's own status, wherever it stands.
    let (mut links, mut statuses) = (Vec::new(), HashMap::new());
    let [mut title, mut closed, mut unknown] = <[Tally<'_>; 3]>::default();
    for line in lines(text) {
        if let Some(next) = section(line) {
            match next {
                Section::End => {
                    current = Some(next);
                    break;
                }
                Section::Swmm => return Err(unsupported::refusal("a SWMM model", line)),
                Section::Unknown => unknown.add(line),
                _ => has_links |= matches!(next, Section::Pipes | Section::Links),
            }
            current = Some(next);
            continue;
        }
        let words: Vec<_> = quoted_words(line).take(8).collect();
        words.iter().try_for_each(|word| Limit::Token.check(word.len())).at(line)?;
        let has_closed = |from| words.iter().skip(from).any(|word| is_one_of(word, &["closed"]));
        match (current, &words[..]) {
            (None, _) => title.add(line),
            (Some(Section::Nodes), [id, ..]) => drop(builder.declare(id).at(line)?),
            (Some(kind @ (Section::Pipes | Section::Links)), &[id, a, b, ..]) => {
                let ends = [builder.node(a).at(line)?, builder.node(b).at(line)?];
                links.push((id, ends, (line, kind == Section::Pipes && has_closed(3))));
            }
            (Some(Section::Pipes | Section::Links), _) => return Err(missing_end(line)),
            (Some(Section::Status), &[id, ..]) => drop(statuses.insert(id, (line, has_closed(1)))),
            (Some(Section::Coordinates), &[id, x, y, ..]) => places.push([id, x, y]),
            _ => {}
        }
    }
    let status = builder.link_attributes.collector.attribute("status");
    for (id, ends, own_status) in links {
        let (line, is_closed) = statuses.get(id).copied().unwrap_or(own_status);
        let (collector, mut values) = (&builder.link_attributes.collector, Values::default());
        collector.store(&mut values, status, if is_closed { "closed" } else { "open" });
        if is_closed && !collector.is_requested(status) {
            closed.add(line);
        }
        builder.link_with(ends, Parallel::Keep, values).at(line)?;
    }
    for [id, x, y] in places {
        if let Some(node) = builder.known(id) {
            let mut details = NodeDetails::default();
            details.set("x", x);
            details.set("y", y);
            builder.describe(node, details);
        }
    }
    builder.summary.add(title.remark("skipped the text above the first section"));
    builder.note(unknown.remark("skipped a section that EPANET does not have"));
    builder.note(closed.remark(&format!(
        "a link that starts closed was read as a link, as it can be opened; {LINK_FILTER} \
         status=open leaves such links out"
    )));
    // EPANET writes `[END]`, but does not need it.
    let lack = match current {
        _ if !has_links => Some("section of pipes, pumps or valves"),
        Some(Section::Nodes | Section::Pipes | Section::Links) => {
            Some("`[END]` after its last node or link")
        }
        _ => None,
    };
    let doubt = lack.map(|lack| format!("the file has no {lack}; it may be cut short"));
    builder.note(doubt.map(|doubt| Remark::at(end_of(text), doubt)));
    Ok(())
}
