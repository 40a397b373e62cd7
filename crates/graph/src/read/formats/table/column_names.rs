//! The names that headers give to the two ends of a link.

use std::collections::HashMap;

use super::TITLE_ROWS;
use super::rows::Row;
use crate::read::scan::{is_one_of, plain};

/// Words that, side by side, are a header whatever else the file holds.
const STARTS: &[&str] = &["source", "src", "from", "origin", "orig"];
const FINISHES: &[&str] = &["target", "destination", "dest", "dst", "tgt", "trg", "to", "sink"];

/// Pairs that are common in headers, but could be the names of nodes.
const PAIRS: &[[&str; 2]] = &[
    ["start", "end"],
    ["tail", "head"],
    ["parent", "child"],
    ["sender", "receiver"],
    ["sender", "recipient"],
    ["local", "remote"],
    ["ego", "alter"],
    ["sidea", "sideb"],
    ["node", "neighbor"],
    ["device", "neighbor"],
    ["hostname", "neighbor"],
    ["von", "nach"],
    ["quelle", "ziel"],
    ["origen", "destino"],
    ["origem", "destino"],
    ["u", "v"],
    ["i", "j"],
    ["f", "t"],
    ["a", "b"],
    ["a", "z"],
    ["1", "2"],
    ["0", "1"],
];

/// Words that may go with the above, as in `source_id`, `FromNodeId` and `Device A`.
const NODE_WORDS: &[&str] = &[
    "node",
    "vertex",
    "nid",
    "id",
    "name",
    "label",
    "device",
    "hostname",
    "host",
    "router",
    "switch",
    "site",
    "station",
    "airport",
    "city",
    "bus",
    "asn",
    "as",
    "ip",
    "address",
    "addr",
    "endpoint",
    "end",
    "side",
    "user",
    "person",
    "character",
    "protein",
    "gene",
    "participant",
    "code",
];

/// Words that make a pair of columns something other than the ends, as in `source_port`.
const OTHER_WORDS: &[&str] =
    &["port", "int", "if", "date", "time", "year", "type", "lat", "lon", "lng", "weight", "x", "y"];

/// How sure it is that a row is a header, the surest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Strength {
    /// `source` and `target`, or `FromNodeId` and `ToNodeId`.
    Certain,
    /// `node1` and `node2`, or `from_stop` and `to_stop`.
    Likely,
    /// `u` and `v`.
    Possible,
}

#[derive(Clone, Copy)]
pub(in crate::read) struct NamedEnds {
    pub(in crate::read) columns: [usize; 2],
    pub(super) strength: Strength,
}

/// Whether these two cells say `source` and `target`, or the like. A flow network has a `sink`.
pub(super) fn are_plain_names([a, b]: [&str; 2]) -> bool {
    is_one_of(a, STARTS) && is_one_of(b, FINISHES) && !is_one_of(b, &["sink"])
}

/// Whether the row names one end of a link, and has no cell for the other.
pub(super) fn is_one_end(row: &Row<'_>) -> bool {
    row.filled() == 1 && [STARTS, FINISHES].iter().any(|names| is_one_of(row.cell(0), names))
}

/// The columns with the names that the user gave: as spelled, or else loosely.
pub(in crate::read) fn given(row: &Row<'_>, names: &[String; 2]) -> Option<[usize; 2]> {
    let [a, b] = names.each_ref().map(|name| {
        let loose = plain(name);
        let exactly = row.cells.iter().position(|cell| cell == name.trim());
        exactly
            .or_else(|| row.cells.iter().position(|cell| !loose.is_empty() && plain(cell) == loose))
    });
    Some([a?, b?])
}

/// The best pair of columns with usual names for the ends.
pub(in crate::read) fn usual(row: &Row<'_>) -> Option<NamedEnds> {
    /// Headers are short and not very wide; the bounds keep the search cheap on other rows.
    const MAX_SIZE: usize = 256;
    let short = row
        .cells
        .iter()
        .take(MAX_SIZE)
        .map(|cell| if cell.len() <= MAX_SIZE { plain(cell) } else { String::new() });
    let names: Vec<_> = short.collect();
    let columns: HashMap<_, _> =
        names.iter().enumerate().rev().map(|(column, name)| (name.as_str(), column)).collect();
    let sure = STARTS
        .iter()
        .flat_map(|&start| FINISHES.iter().map(move |&finish| ([start, finish], true)));
    let pairs: Vec<_> = sure.chain(PAIRS.iter().map(|&pair| (pair, false))).collect();

    let mut found = Vec::new();
    for (column, name) in names.iter().enumerate() {
        for &([start, finish], sure) in &pairs {
            let as_prefix = name.strip_prefix(start).map(|rest| (rest, format!("{finish}{rest}")));
            let as_suffix = name.strip_suffix(start).map(|rest| (rest, format!("{rest}{finish}")));
            for (rest, partner) in as_prefix.into_iter().chain(as_suffix) {
                let Some(&other) = columns.get(partner.as_str()) else { continue };
                let strength = match (sure, rest) {
                    (true, _) if is_node_word(rest) => Strength::Certain,
                    (true, _) if OTHER_WORDS.iter().any(|word| rest.starts_with(word)) => continue,
                    (true, _) => Strength::Likely,
                    (false, "") if start.starts_with(char::is_numeric) => continue,
                    (false, "") => Strength::Possible,
                    (false, _) if is_node_word(rest) => Strength::Likely,
                    (false, _) => continue,
                };
                // `source_name` beside `source_id` or `source` is only a label.
                let is_mixed = (start == "from") != (finish == "to");
                let rank = (strength, is_mixed, !rest.is_empty(), !rest.ends_with("id"), column);
                found.push((rank, NamedEnds { columns: [column, other], strength }));
            }
        }
    }
    found.into_iter().min_by_key(|&(rank, _)| rank).map(|(_, found)| found)
}

/// The columns of the ends, if the row names them by words that no nodes are likely to have.
pub(in crate::read) fn named_ends(row: &Row<'_>) -> Option<[usize; 2]> {
    usual(row).filter(|found| found.strength != Strength::Possible).map(|found| found.columns)
}

/// Whether `sample` is a table whose header names the ends among other columns. Below a title, the
/// names must stand in no other row, as they could be those of nodes.
pub(in crate::read) fn is_headed(sample: &[Row<'_>]) -> bool {
    let is_alone =
        |name| sample.iter().filter(|row| row.cells.iter().any(|it| it == name)).count() == 1;
    sample.iter().take(TITLE_ROWS).enumerate().any(|(titles, row)| {
        let ends = named_ends(row).filter(|_| row.filled() > 2);
        ends.is_some_and(|ends| titles == 0 || ends.iter().all(|&end| is_alone(row.cell(end))))
    })
}

/// The two columns that hold the ports of the ends, in the order of `ends`.
pub(in crate::read) fn ports(header: &Row<'_>, ends: [usize; 2]) -> Option<[usize; 2]> {
    const PORTS: &[&str] =
        &["interface", "termination", "endpoint", "iface", "intf", "port", "int", "if"];
    let is_side = |rest: &str| {
        let rest = ["name", "id"].iter().find_map(|word| rest.strip_suffix(word)).unwrap_or(rest);
        let sides = [STARTS, FINISHES, PAIRS.as_flattened(), &["", "peer"]];
        sides.iter().any(|sides| sides.contains(&rest))
    };
    let is_port = |column: &usize| {
        let name = plain(header.cell(*column));
        let mut rests = PORTS.iter().filter_map(|word| name.split_once(word));
        !ends.contains(column) && rests.any(|(before, after)| is_side(&[before, after].concat()))
    };
    let found: Vec<_> = (0..header.cells.len()).filter(is_port).collect();
    // NetBox has `side_a_name` beside `side_a_device`.
    let beside =
        |end: usize| Some(plain(header.cell(end)).strip_suffix("device")?.to_owned() + "name");
    let [a, b] = found[..] else { return given(header, &[beside(ends[0])?, beside(ends[1])?]) };
    Some(if ends[0] < ends[1] { [a, b] } else { [b, a] })
}

/// The column that names each cable.
pub(super) fn cable(header: &Row<'_>) -> Option<usize> {
    const NAMES: &[&str] =
        &["cable", "cableid", "cableno", "cablenumber", "cablename", "cablelabel", "circuitid"];
    header.cells.iter().position(|cell| is_one_of(&plain(cell), NAMES))
}

/// Whether a column of this name tells rows apart. Beside `parent`, an `id` is a node.
pub(super) fn is_index(name: &str, next: &str) -> bool {
    let plain_name = plain(name);
    let kinds = ["edge", "link", "row", "line", "branch", "cable"];
    let rest = kinds.iter().find_map(|kind| plain_name.strip_prefix(kind)).unwrap_or(&plain_name);
    let is_usual = ["", "id", "index", "idx", "no", "nr", "num", "number"].contains(&rest);
    // R names a column that has no name `X` or `...1`.
    (is_usual || ["X", "...1"].contains(&name)) && !plain(next).contains("parent")
}

/// Whether `rest` is nothing but [`NODE_WORDS`].
fn is_node_word(mut rest: &str) -> bool {
    while let Some(shorter) = NODE_WORDS.iter().find_map(|word| rest.strip_prefix(word)) {
        rest = shorter;
    }
    rest.is_empty()
}
