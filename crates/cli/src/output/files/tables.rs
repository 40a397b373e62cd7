//! `--csv` and `--links-csv`: a row for each node, and for each link.

use std::path::Path;

use selfstab_graph::{LinkId, Network, NodeId};

use super::cells::{self, as_text};
use super::file::OutputFile;
use crate::output::report::Report;
use crate::print::value_text;
use crate::process::console;
use crate::process::exit::Result;
use crate::protocols::subject::{Fields, ToValue, Value};

pub(super) fn write_nodes(path: &Path, report: &Report) -> Result<()> {
    let network = report.network;
    let lead = |node| {
        let label = network.label(node).map_or(Value::Nothing, |label| Value::Text(label.into()));
        vec![node.to_value(), label]
    };
    let findings = match report.findings.as_ref().map(|findings| findings.node_rows()) {
        Some(None) => return leave_unwritten(path),
        rows => rows.flatten(),
    };
    let rest = |node| match &findings {
        Some(rows) => rows(node),
        None => report.registers.fields(node),
    };
    let values = |fields: Fields| fields.into_iter().map(|(_, value)| value).collect::<Vec<_>>();
    let row = |node| [lead(node), values(rest(node))].concat();
    let names = Vec::from_iter(rest(NodeId(0)).into_iter().map(|(name, _)| name));
    // A field that is called like a column of every table must not hide it.
    let apart = |name: &&str| match *name {
        "node" | "label" => format!("register.{name}"),
        _ => as_text(name).into_owned(),
    };
    let header =
        Vec::from_iter(["node".into(), "label".into()].into_iter().chain(names.iter().map(apart)));
    write(path, network, &header, &mut report.nodes().into_iter().map(row))
}

pub(super) fn write_links(path: &Path, report: &Report) -> Result<()> {
    let Report { network, down, ref order, .. } = *report;
    let findings = match report.findings.as_ref().map(|findings| findings.link_rows()) {
        None => Box::new(|_| None),
        Some(Some(rows)) => rows,
        Some(None) => return leave_unwritten(path),
    };
    let mut links = Vec::from_iter(network.links());
    links.sort_by_cached_key(|&link| order.key(order.ends(network, link)));
    let row = |link: LinkId| {
        let ([source, target], found) = (order.ends(network, link), findings(link));
        vec![
            source.to_value(),
            target.to_value(),
            found.map(|found| found.parted.is_some()).to_value(),
            found.map(|found| found.parted.unwrap_or(0)).to_value(),
            found.and_then(|found| found.block).to_value(),
            down.binary_search(&link).is_ok().to_value(),
        ]
    };
    let header = ["source", "target", "bridge", "impact", "block", "down"].map(String::from);
    write(path, network, &header, &mut links.into_iter().map(row))
}

fn leave_unwritten(path: &Path) -> Result<()> {
    console::note(format!("{} is not written, as there are no answers", path.display()));
    Ok(())
}

fn write(
    path: &Path,
    network: &Network,
    header: &[String],
    rows: &mut dyn Iterator<Item = Vec<Value>>,
) -> Result<()> {
    let cell = |value| match value {
        Value::Nothing => String::new(),
        Value::Integer(value) => value.to_string(),
        other => as_text(&value_text(&other, &|node| network.name(node).into())).into_owned(),
    };
    OutputFile::new(path)?.write(|out| {
        let mut table = cells::writer(out);
        table.write_record(header)?;
        for row in rows {
            table.write_record(row.into_iter().map(cell))?;
        }
        table.flush()
    })
}
