//! `--svg` and `--dot`: the network as the run left it.

use std::path::Path;

use selfstab_protocol::Connectivity;
use selfstab_runtime::Verdict;
use selfstab_view::{Outcome, Picture};

use super::OutputFile;
use crate::exit::Result;
use crate::report::Report;

/// Writes what `draw` makes of the run's picture.
pub(super) fn write<P: Connectivity>(
    path: &Path,
    report: &Report<P>,
    draw: impl FnOnce(&Picture) -> Result<String>,
) -> Result<()> {
    let outcome = match &report.answers {
        None => Outcome::Unstable,
        Some(answers) if P::ANSWERS => Outcome::Connectivity(answers),
        Some(answers) => Outcome::Tree(answers),
    };
    let (end, caption) = (&report.outcome.configuration, caption(report));
    let mut picture = Picture::new(end.network(), outcome);
    (picture.roots, picture.down) = (end.roots(), end.down());
    (picture.title, picture.caption) = (title(&report.origin.source), &caption);
    picture.seed = report.settings.seed;
    let text = draw(&picture)?;
    OutputFile::new(path)?.write(|out| out.write_all(text.as_bytes()))
}

/// A picture is passed around, and the folders that its input lay in are no part of it.
fn title(source: &str) -> &str {
    match source {
        "-" => "standard input",
        _ => source.rsplit(std::path::is_separator).next().unwrap_or(source),
    }
}

fn caption<P: Connectivity>(report: &Report<P>) -> String {
    let (engine, seed) = (report.settings.engine.name(), report.settings.seed);
    let wrong = matches!(report.outcome.verdict, Verdict::Wrong(_));
    let warning = if wrong { "FAILED VERIFICATION · " } else { "" };
    format!("{warning}{} · {engine} engine · seed {seed}", P::NAME)
}
