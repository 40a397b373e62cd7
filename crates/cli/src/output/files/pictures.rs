//! `--svg` and `--dot`: the network as the run left it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use selfstab_graph::NodeId;
use selfstab_runtime::{Daemon, Engine, Settings, Verdict};
use selfstab_view::variables::{self, Named, Snapshot};
use selfstab_view::{Outcome, Picture};

use super::file::OutputFile;
use crate::output::report::Report;
use crate::print::value_text;
use crate::process::exit::Result;
use crate::protocols::subject::{Fields, Value};

/// A picture that was asked for.
#[derive(Clone, Copy)]
pub(crate) struct Wanted<'a> {
    pub path: &'a Path,
    /// The variable that colours the nodes, if one was named.
    pub colour: Option<&'a str>,
}

/// Writes what `draw` makes of the run's picture.
pub(super) fn write(
    wanted: Wanted,
    report: &Report,
    draw: impl FnOnce(&Picture) -> Result<String>,
) -> Result<()> {
    let end;
    let marks = match &report.findings {
        Some(findings) => findings.marks(),
        None => {
            end = snapshot(report, wanted.colour);
            Outcome::Variables(&end)
        }
    };
    let (mut picture, caption) = (Picture::new(report.network, marks), caption(report));
    (picture.roots, picture.down) = (report.roots, report.down);
    (picture.title, picture.caption) = (title(&report.origin.source), &caption);
    picture.seed = report.settings.seed;
    let text = draw(&picture)?;
    OutputFile::new(wanted.path)?.write(|out| out.write_all(text.as_bytes()))
}

fn snapshot(report: &Report, colour: Option<&str>) -> Snapshot {
    let (nodes, end) = (|| report.network.nodes(), &report.registers);
    Snapshot {
        registers: nodes().map(|node| named(end.fields(node))).collect(),
        enabled: nodes().map(|node| unless_it_panics(|| end.is_enabled(node), true)).collect(),
        legitimate: unless_it_panics(|| end.is_legitimate(), None),
        colour: colour.map(str::to_owned),
    }
}

/// A protocol whose own code panics needs its picture all the more.
pub(super) fn unless_it_panics<T>(ask: impl FnOnce() -> T, otherwise: T) -> T {
    catch_unwind(AssertUnwindSafe(ask)).unwrap_or(otherwise)
}

pub(super) fn named(fields: Fields) -> Named {
    let shown = |value| match value {
        Value::Nothing => variables::Value::Nothing,
        Value::Integer(value) => variables::Value::Number(value),
        Value::Node(node) => variables::Value::Node(NodeId(node)),
        other => variables::Value::Text(value_text(&other, &|node| node.0.to_string())),
    };
    fields.into_iter().map(|(name, value)| (name.to_owned(), shown(value))).collect()
}

/// A picture is passed around, and the folders that its input lay in are no part of it.
fn title(source: &str) -> &str {
    match source {
        "-" => "standard input",
        _ => source.rsplit(std::path::is_separator).next().unwrap_or(source),
    }
}

/// The daemon, if it runs whole loops as single steps.
pub(super) fn composite_daemon(settings: &Settings) -> Option<Daemon> {
    match settings.engine {
        Engine::Sim(daemon) if daemon.is_composite() => Some(daemon),
        _ => None,
    }
}

fn caption(report: &Report) -> String {
    let Report { settings, origin, .. } = report;
    let schedule = match composite_daemon(settings) {
        Some(daemon) => format!("{} daemon", daemon.name()),
        None if origin.scripted => "read-write".to_owned(),
        None => format!("{} engine", settings.engine.name()),
    };
    let protocol = report.parameters.after(report.about.name);
    if origin.scripted {
        return format!("{protocol} · {schedule} · found by a search");
    }
    let wrong = matches!(report.verdict, Verdict::Wrong(_));
    let warning = if wrong { "FAILED VERIFICATION · " } else { "" };
    format!("{warning}{protocol} · {schedule} · seed {}", settings.seed)
}
