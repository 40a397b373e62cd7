//! `--csv` and `--links-csv`: a row for each node, and for each link.

use std::path::Path;

use selfstab_graph::{LinkId, Network, NodeId};

use super::cells::{self, as_text};
use super::file::OutputFile;
use crate::output::report::Report;
use crate::print::{Order, value_text};
use crate::process::console;
use crate::process::exit::Result;
use crate::protocols::subject::{Fields, LinkColumn, ToValue, Value};

/// The table of a run has these columns, even if its protocol leaves them empty.
const LINK_ANSWERS: [&str; 3] = ["bridge", "impact", "block"];

pub(super) fn write_nodes_of_run(path: &Path, report: &Report) -> Result<()> {
    let findings = match report.findings.as_ref().map(|findings| findings.node_rows()) {
        Some(None) => return leave_unwritten(path),
        rows => rows.flatten(),
    };
    let fields = |node| {
        let mut fields =
            findings.as_ref().map_or_else(|| report.registers.fields(node), |rows| rows(node));
        let inputs = report.registers.inputs(node).into_iter();
        fields.extend(inputs.filter(|(_, value)| !matches!(value, Value::PerLink(_))));
        fields
    };
    write_nodes(path, report.network, report.order.all(), &fields)
}

pub(super) fn write_links_of_run(path: &Path, report: &Report) -> Result<()> {
    let Report { network, down, ref order, .. } = *report;
    let mut columns = match report.findings.as_ref().map(|findings| findings.link_columns()) {
        Some(None) => return leave_unwritten(path),
        columns => columns.flatten().unwrap_or_default(),
    };
    if columns.is_empty() {
        let cells = vec![Value::Nothing; network.link_count()];
        columns.extend(
            LINK_ANSWERS.map(|name| LinkColumn { name: name.into(), cells: cells.clone() }),
        );
    }
    let cells = network.links().map(|link| down.binary_search(&link).is_ok().to_value()).collect();
    columns.insert(LINK_ANSWERS.len(), LinkColumn { name: "down".into(), cells });
    for mut input in link_inputs(report) {
        let is_end = matches!(&*input.name, "source" | "target");
        if is_end || columns.iter().any(|column| column.name == input.name) {
            input.name.insert_str(0, "input.");
        }
        columns.push(input);
    }
    write_links(path, network, order, &links_by_name(network, order), &columns)
}

/// A column for each input that the protocol reads from the links.
fn link_inputs(report: &Report) -> Vec<LinkColumn> {
    let (network, mut columns) = (report.network, Vec::new());
    for node in network.nodes() {
        let inputs = report.registers.inputs(node).into_iter();
        let of_links = inputs.filter_map(|(name, value)| match value {
            Value::PerLink(values) => Some((name, values)),
            _ => None,
        });
        for (index, (name, values)) in of_links.enumerate() {
            if index == columns.len() {
                let cells = vec![Value::Nothing; network.link_count()];
                columns.push(LinkColumn { name: name.into(), cells });
            }
            for (link, (_, value)) in network.links_at(node).iter().zip(values) {
                columns[index].cells[link.index()] = value;
            }
        }
    }
    columns
}

/// Every link, in the order of the names of its ends.
pub(crate) fn links_by_name(network: &Network, order: &Order) -> Vec<LinkId> {
    let mut links = Vec::from_iter(network.links());
    links.sort_by_cached_key(|&link| order.key(order.ends(network, link)));
    links
}

/// The node's label as a cell.
pub(crate) fn label(network: &Network, node: NodeId) -> Value {
    network.label(node).map_or(Value::Nothing, |label| Value::Text(label.into()))
}

/// A row for each of `nodes`: its id, its label and its `fields`.
pub(crate) fn write_nodes<'a>(
    path: &Path,
    network: &Network,
    nodes: &[NodeId],
    fields: &dyn Fn(NodeId) -> Fields<'a>,
) -> Result<()> {
    // A field that is called like a column of every table must not hide it.
    let heading = |(name, _)| match name {
        "node" | "label" => format!("register.{name}"),
        _ => as_text(name).into_owned(),
    };
    let mut header = vec!["node".to_owned(), "label".to_owned()];
    header.extend(fields(NodeId(0)).into_iter().map(heading));
    let row = |&node: &NodeId| {
        let values = fields(node).into_iter().map(|(_, value)| value);
        [node.to_value(), label(network, node)].into_iter().chain(values).collect()
    };
    write(path, network, &header, &mut nodes.iter().map(row))
}

/// A row for each of `links`: its ends and its cells of the `columns`.
pub(crate) fn write_links(
    path: &Path,
    network: &Network,
    order: &Order,
    links: &[LinkId],
    columns: &[LinkColumn],
) -> Result<()> {
    let mut header = vec!["source".to_owned(), "target".to_owned()];
    header.extend(columns.iter().map(|column| column.name.clone()));
    let row = |&link: &LinkId| {
        let cells = columns.iter().map(|column| column.cells[link.index()].clone());
        order.ends(network, link).map(ToValue::to_value).into_iter().chain(cells).collect()
    };
    write(path, network, &header, &mut links.iter().map(row))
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
