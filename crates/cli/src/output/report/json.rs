//! The report as JSON. `docs/cli.md` lists the fields, and none of them may be renamed or dropped.

use std::io::{self, Write};

use selfstab_graph::Network;
use selfstab_runtime::{Engine, Verdict};
use serde::Serialize;

use super::Report;
use crate::print::{JsonObject, Order, write_json};
use crate::protocols::subject::{Inputs, Judgement};

pub(crate) const SCHEMA: u64 = 1;

/// Every report has these fields. They are null for a protocol that has no findings.
const ANSWERS: [&str; 6] =
    ["bridges", "articulation_points", "bridge_components", "blocks", "unreachable", "impact"];

#[derive(Serialize)]
struct Graph<'a> {
    source: &'a str,
    nodes: usize,
    links: usize,
    connected_components: usize,
}

pub(crate) fn write(
    out: &mut dyn Write,
    report: &Report,
    judgement: Option<&Judgement>,
    with_registers: bool,
) -> io::Result<()> {
    let Report { network, verdict, .. } = *report;
    let mut object = JsonObject::new(out);
    object.field("schema", SCHEMA)?;
    write_setup(&mut object, report)?;
    object.field("stabilized", verdict.stabilized())?;
    let passed = *verdict == Verdict::Verified;
    object.field("verified", passed && report.checked)?;
    object
        .field("verdict", if passed && !report.checked { "stabilized" } else { verdict.name() })?;
    object.field("message", &report.message)?;
    object.field("window", report.window)?;
    object.field("unseen_conditions", report.unseen_conditions)?;
    object.field("require", judgement)?;
    object.field("metrics", report.metrics)?;
    object.field("faults", report.faults)?;
    match &report.findings {
        Some(findings) => findings.write_json(&mut object)?,
        None => ANSWERS.iter().try_for_each(|name| object.field(name, ()))?,
    }
    let ends = |&link| report.order.ends(network, link).map(|end| network.name(end));
    object.field("down", Vec::from_iter(report.down.iter().map(ends)))?;
    let named = |node| (network.name(node), node);
    write_labels(&mut object, network, &report.order)?;
    object.field("inputs", Inputs::new(network, &|node| report.registers.inputs(node)))?;
    if with_registers {
        let register = |out: &mut dyn Write, node| report.registers.write_json(out, node);
        object.entries("registers", report.nodes().into_iter().map(named), register)?;
    }
    object.end()
}

pub(crate) fn write_graph(
    object: &mut JsonObject,
    source: &str,
    network: &Network,
    connected_components: usize,
) -> io::Result<()> {
    let (nodes, links) = (network.node_count(), network.link_count());
    object.field("graph", Graph { source, nodes, links, connected_components })
}

pub(crate) fn write_labels(
    object: &mut JsonObject,
    network: &Network,
    order: &Order,
) -> io::Result<()> {
    let labelled = order.nodes(network.nodes().filter(|&node| network.label(node).is_some()));
    let label = |out: &mut dyn Write, node| write_json(out, network.label(node));
    object.entries("labels", labelled.into_iter().map(|node| (network.name(node), node)), label)
}

fn write_setup(object: &mut JsonObject, report: &Report) -> io::Result<()> {
    let Report { origin, settings, network, .. } = *report;
    write_graph(object, &origin.source, network, report.roots.len())?;
    object.field("protocol", report.about.name)?;
    object.field("parameters", &report.parameters)?;
    object.field("model", report.model)?;
    object.field("engine", settings.engine.name())?;
    match settings.engine {
        Engine::Threads(wait) => object.field("wait", wait)?,
        Engine::Pool(workers) => object.field("workers", workers)?,
        Engine::Sim(daemon) if !origin.scripted => object.field("daemon", daemon)?,
        _ => {}
    }
    if !matches!(settings.engine, Engine::Sim(_)) {
        object.field("register", settings.register)?;
    }
    let start = if origin.scripted { "search" } else { settings.start.name() };
    object.field("start", origin.start_file.as_deref().unwrap_or(start))?;
    object.field("seed", settings.seed)?;
    object.field("ports", origin.ports())?;
    object.field("bound", settings.bound)?;
    let roots = report.order.nodes(report.roots.iter().copied());
    object.field("roots", roots.into_iter().map(|root| network.name(root)).collect::<Vec<_>>())
}
