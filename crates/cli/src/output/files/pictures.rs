//! `--svg` and `--dot`: the network as the run left it.

use std::path::Path;

use selfstab_runtime::Verdict;
use selfstab_runtime::internal::catch_panic;
use selfstab_view::internal::{NamedValues, Snapshot};
use selfstab_view::{Outcome, Picture};

use super::file::OutputFile;
use crate::output::report::Report;
use crate::process::exit::Result;
use crate::protocols::subject::Fields;

/// A picture that was asked for.
#[derive(Clone, Copy)]
pub(crate) struct PictureRequest<'a> {
    pub path: &'a Path,
    /// The variable that colours the nodes, if one was named.
    pub colour: Option<&'a str>,
}

/// Writes what `draw` makes of the run's picture.
pub(super) fn write(
    request: PictureRequest,
    report: &Report,
    draw: impl FnOnce(&Picture) -> Result<String>,
) -> Result<()> {
    let end;
    let marks = match &report.findings {
        Some(findings) => findings.marks(),
        None => {
            end = snapshot(report, request.colour);
            Outcome::Variables(&end)
        }
    };
    let (mut picture, caption) = (Picture::new(report.network, marks), caption(report));
    (picture.roots, picture.down) = (report.roots, report.down);
    (picture.title, picture.caption) = (title(&report.origin.source), &caption);
    picture.seed = report.settings.seed;
    let text = draw(&picture)?;
    OutputFile::new(request.path)?.write(|out| out.write_all(text.as_bytes()))
}

/// The last configuration. A protocol whose own code panics needs its picture all the more.
pub(super) fn snapshot(report: &Report, colour: Option<&str>) -> Snapshot {
    let (nodes, end) = (|| report.network.nodes(), &report.registers);
    Snapshot {
        registers: nodes().map(|node| named(end.fields(node))).collect(),
        inputs: nodes().map(|node| named(end.inputs(node))).collect(),
        enabled: nodes().map(|node| catch_panic(|| end.is_enabled(node)).unwrap_or(true)).collect(),
        legitimate: catch_panic(|| end.is_legitimate()).unwrap_or(None),
        colour: colour.map(str::to_owned),
    }
}

pub(super) fn named(fields: Fields) -> NamedValues {
    fields.into_iter().map(|(name, value)| (name.to_owned(), value)).collect()
}

/// A picture is passed around, so its title leaves out the folders of the input's path.
pub(crate) fn title(source: &str) -> &str {
    match source {
        "-" => "standard input",
        _ => source.rsplit(std::path::is_separator).next().unwrap_or(source),
    }
}

fn caption(report: &Report) -> String {
    let Report { settings, origin, model, .. } = report;
    let protocol = report.parameters.after(report.about.name);
    if origin.scripted {
        return format!("{protocol} · {model} model · found by a search");
    }
    let wrong = matches!(report.verdict, Verdict::Wrong(_));
    let warning = if wrong { "FAILED VERIFICATION · " } else { "" };
    let (engine, seed) = (settings.engine.name(), settings.seed);
    format!("{warning}{protocol} · {model} model · {engine} engine · seed {seed}")
}
