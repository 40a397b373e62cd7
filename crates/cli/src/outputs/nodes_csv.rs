//! `--csv`: a row for each node.

use std::borrow::Cow;
use std::path::Path;

use selfstab_graph::{NodeId, printable};
use selfstab_protocol::Connectivity;

use super::OutputFile;
use crate::console;
use crate::exit::Result;
use crate::report::Report;

const HEADER: [&str; 7] = ["node", "label", "parent", "depth", "component", "cut_node", "impact"];

pub(super) fn write<P: Connectivity>(path: &Path, report: &Report<P>) -> Result<()> {
    let Some(answers) = &report.answers else {
        console::note(format!("{} is not written, as there are no answers", path.display()));
        return Ok(());
    };
    let (network, last) = (report.network(), &report.outcome.configuration);
    let mut component = vec![None; network.node_count()];
    let mut parted = vec![None; network.node_count()];
    if let Some(findings) = &report.findings {
        for (nodes, number) in findings.bridge_components.iter().zip(1u32..) {
            nodes.iter().for_each(|node| component[node.index()] = Some(number));
        }
        findings.articulation_points.iter().for_each(|&(node, n)| parted[node.index()] = Some(n));
    }
    let name = |node: NodeId| as_text(&network.name(node)).into_owned();
    OutputFile::new(path)?.write(|out| {
        let mut rows = csv::Writer::from_writer(out);
        rows.write_record(HEADER)?;
        for node in report.nodes() {
            let ends = answers.parent_links[node.index()].map(|link| network.ends(link));
            let parent = ends.map(|[a, b]| name(if a == node { b } else { a }));
            let (component, parted) = (component[node.index()], parted[node.index()]);
            rows.serialize((
                name(node),
                network.label(node).map(as_text),
                parent,
                P::path(last.register(node)).depth(),
                component,
                component.map(|_| parted.is_some()),
                component.map(|_| parted.unwrap_or(0)),
            ))?;
        }
        rows.flush()
    })
}

/// A name that a spreadsheet would run or change gets an apostrophe.
fn as_text(name: &str) -> Cow<'_, str> {
    let name = printable(name);
    let cell = name.trim();
    let formula = cell.starts_with(['=', '+', '-', '@']);
    if formula || is_lossy_number(cell) || is_date(cell) { format!("'{name}").into() } else { name }
}

/// `7` and `10.1` would come back as they are. `007`, `1E5`, `10.10` and a 16th digit would not.
fn is_lossy_number(cell: &str) -> bool {
    let number = cell.parse::<f64>().ok().filter(|_| cell.contains(|c: char| c.is_ascii_digit()));
    number.is_some_and(|number| cell.len() > 15 || number.to_string() != cell)
}

/// Such as `1-2`, `3/4/5`, `10:30` or `MAR1`.
fn is_date(cell: &str) -> bool {
    const MONTHS: &str = "jan feb mar march apr may jun jul aug sep sept oct nov dec";
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit());
    let parts: Vec<_> = cell.split(['-', '/', ':']).collect();
    let (word, day) = cell.split_at(cell.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(0));
    let month = MONTHS.split(' ').any(|month| word.eq_ignore_ascii_case(month));
    (matches!(parts.len(), 2 | 3) && parts.into_iter().all(is_digits))
        || (month && is_digits(day.trim_start_matches(['-', ' '])))
}
