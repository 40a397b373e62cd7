//! The report as JSON. `docs/cli.md` lists the fields, and none of them may be renamed or dropped.

use std::borrow::Cow;
use std::io::{self, Write};

use selfstab_graph::NodeId;
use selfstab_protocol::Connectivity;
use selfstab_runtime::{Engine, Verdict};
use serde::{Serialize, Serializer};

use super::Report;
use super::findings::worst_first;
use super::require::Judgement;

pub(crate) const SCHEMA: u64 = 1;

type Name<'a> = Cow<'a, str>;

#[derive(Serialize)]
struct Graph<'a> {
    source: &'a str,
    nodes: usize,
    links: usize,
    connected_components: usize,
}

#[derive(Serialize)]
struct Impact<'a> {
    bridges: Vec<Bridge<'a>>,
    articulation_points: Vec<Point<'a>>,
}

#[derive(Serialize)]
struct Bridge<'a> {
    link: [Name<'a>; 2],
    parted: u32,
}

#[derive(Serialize)]
struct Point<'a> {
    node: Name<'a>,
    parted: u32,
}

/// An object that is written as its entries come.
struct Entries<I>(I);

impl<K: Serialize, V: Serialize, I: Iterator<Item = (K, V)> + Clone> Serialize for Entries<I> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_map(self.0.clone())
    }
}

/// An object with one field to a line: short enough to read, and no larger than it need be.
pub(crate) struct Object<'a> {
    out: &'a mut dyn Write,
    begun: bool,
}

impl<'a> Object<'a> {
    pub(crate) fn new(out: &'a mut dyn Write) -> Self {
        Self { out, begun: false }
    }

    pub(crate) fn end(self) -> io::Result<()> {
        writeln!(self.out, "\n}}")
    }

    pub(crate) fn field(&mut self, name: &str, value: impl Serialize) -> io::Result<()> {
        let lead = if std::mem::replace(&mut self.begun, true) { ',' } else { '{' };
        write!(self.out, "{lead}\n  \"{name}\": ")?;
        Ok(value
            .serialize(&mut serde_json::Serializer::with_formatter(&mut *self.out, Harmless))?)
    }
}

/// JSON escapes the first 32 control characters. This escapes the others that steer a terminal.
struct Harmless;

impl serde_json::ser::Formatter for Harmless {
    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        let harmless = |text: &str| matches!(selfstab_graph::printable(text), Cow::Borrowed(_));
        if harmless(text) {
            return out.write_all(text.as_bytes());
        }
        text.chars().try_for_each(|c| match harmless(c.encode_utf8(&mut [0; 4])) {
            true => write!(out, "{c}"),
            false => write!(out, "\\u{:04x}", u32::from(c)),
        })
    }
}

pub(super) fn write<P: Connectivity>(
    out: &mut dyn Write,
    report: &Report<P>,
    judgement: Option<&Judgement>,
    with_registers: bool,
) -> io::Result<()> {
    let mut object = Object::new(out);
    object.field("schema", SCHEMA)?;
    write_setup(&mut object, report)?;
    let outcome = report.outcome;
    object.field("stabilized", outcome.verdict.stabilized())?;
    object.field("verified", outcome.verdict == Verdict::Verified)?;
    object.field("verdict", outcome.verdict.name())?;
    object.field("message", outcome.verdict.to_string())?;
    object.field("require", judgement)?;
    object.field("metrics", &outcome.metrics)?;
    object.field("faults", &outcome.faults)?;
    write_answers(&mut object, report)?;
    if with_registers {
        let entry = |&node| (report.network().name(node), outcome.configuration.register(node));
        object.field("registers", Entries(report.nodes().iter().map(entry)))?;
    }
    object.end()
}

fn write_setup<P: Connectivity>(object: &mut Object, report: &Report<P>) -> io::Result<()> {
    let Report { origin, settings, pieces, .. } = *report;
    let network = report.network();
    let (nodes, links) = (network.node_count(), network.link_count());
    let source = &origin.source;
    object.field("graph", Graph { source, nodes, links, connected_components: pieces })?;
    object.field("protocol", P::NAME)?;
    object.field("engine", settings.engine.name())?;
    match settings.engine {
        Engine::Threads(wait) => object.field("wait", wait)?,
        Engine::Pool(workers) => object.field("workers", workers)?,
        Engine::Sim(daemon) => object.field("daemon", daemon)?,
        _ => {}
    }
    if !matches!(settings.engine, Engine::Sim(_)) {
        object.field("register", settings.register)?;
    }
    object.field("start", origin.start_file.as_deref().unwrap_or(settings.start.name()))?;
    object.field("seed", settings.seed)?;
    object.field("ports", origin.ports())?;
    object.field("bound", settings.bound)?;
    let roots = report.order.nodes(report.outcome.configuration.roots().iter().copied());
    object.field("roots", roots.into_iter().map(|root| network.name(root)).collect::<Vec<_>>())
}

fn write_answers<P: Connectivity>(object: &mut Object, report: &Report<P>) -> io::Result<()> {
    let (network, findings) = (report.network(), report.findings.as_ref());
    let name = |node: NodeId| network.name(node);
    let names = |nodes: &Vec<NodeId>| nodes.iter().copied().map(name).collect::<Vec<_>>();
    let groups = |groups: &Vec<_>| groups.iter().map(names).collect::<Vec<_>>();
    let bridges = findings.map(|found| found.bridges.iter().map(|(ends, _)| ends.map(name)));
    object.field("bridges", bridges.map(Vec::from_iter))?;
    let points = findings.map(|found| found.articulation_points.iter().map(|&(at, _)| name(at)));
    object.field("articulation_points", points.map(Vec::from_iter))?;
    object.field("bridge_components", findings.map(|found| groups(&found.bridge_components)))?;
    object.field("blocks", findings.map(|found| groups(&found.blocks)))?;
    object.field("unreachable", report.unreachable().as_ref().map(names))?;
    object.field("down", Vec::from_iter(report.down().into_iter().map(|ends| ends.map(name))))?;
    let bridge = |(ends, parted): ([NodeId; 2], u32)| Bridge { link: ends.map(name), parted };
    let point = |(node, parted)| Point { node: name(node), parted };
    let impact = findings.map(|found| Impact {
        bridges: worst_first(&found.bridges).into_iter().map(bridge).collect(),
        articulation_points: worst_first(&found.articulation_points)
            .into_iter()
            .map(point)
            .collect(),
    });
    object.field("impact", impact)?;
    let labelled: Vec<_> =
        report.order.nodes(network.nodes().filter(|&v| network.label(v).is_some()));
    object.field("labels", Entries(labelled.iter().map(|&node| (name(node), network.label(node)))))
}
