//! The files that `run` and `replay` write beside their report.
//!
//! Each has a flag in [`OutputArgs`], an entry in [`OutputArgs::paths`], a line in
//! [`OutputArgs::write`] and a module that makes its contents.

pub(crate) mod cells;
pub(crate) mod execution;
mod extension;
mod file;
pub(crate) mod page;
mod pictures;
pub(crate) mod stream;
mod tables;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;
use selfstab_graph::{Network, NodeId};
use selfstab_runtime::Settings;
use selfstab_view::{dot, svg};

pub(crate) use self::file::{OutputFile, check_paths};
use self::pictures::Wanted;
use crate::output::report::Report;
use crate::process::exit::{Failure, Result};
use crate::process::{console, interrupt};
use crate::protocols::subject::{self, Subject};

/// Writes the replay page. It alone takes the run again, and so needs the protocol.
pub(crate) type DrawPage<'a> = &'a dyn Fn(Wanted) -> Result<()>;

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct OutputArgs {
    /// Write a table with a row for each node
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,

    /// Write a table with a row for each link
    #[arg(long, value_name = "FILE")]
    links_csv: Option<PathBuf>,

    /// Draw the network, with what the run found
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,

    /// Write the network for Graphviz, with the findings as attributes
    #[arg(long, value_name = "FILE")]
    dot: Option<PathBuf>,

    /// Write a web page that plays the run back, move by move
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,

    /// Colour the nodes of the pictures by this variable [default: the first that is no neighbour]
    #[arg(long, alias = "color", value_name = "VARIABLE")]
    colour: Option<String>,
}

impl OutputArgs {
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        [&self.csv, &self.links_csv, &self.svg, &self.dot, &self.html]
            .into_iter()
            .filter_map(|path| path.as_deref())
    }

    /// Whether some output is made from the run's recording.
    pub(crate) fn need_recording(&self) -> bool {
        self.html.is_some()
    }

    /// Refuses, before the work begins, a network that some output cannot show.
    pub(crate) fn check_size(&self, network: &Network) -> Result<()> {
        let refusal = self.html.as_ref().and_then(|_| selfstab_view::page::check(network).err());
        refusal.map_or(Ok(()), |cause| {
            Err(Failure::usage(format!("--html: {cause}; --svg draws a network of any size")))
        })
    }

    /// Refuses a `--colour` that the protocol has no variable for.
    pub(crate) fn check_colour<S: Subject>(
        &self,
        subject: &S,
        network: &Network,
        settings: &Settings,
    ) -> Result<()> {
        let Some(colour) = &self.colour else { return Ok(()) };
        let refusal =
            |cause| Err(Failure::usage(format!("--colour: {} {cause}", subject.about().name)));
        if subject.paths().is_some() {
            return refusal("is coloured by its answers, and not by a variable".to_owned());
        }
        let clean = subject::bind(subject, Arc::new(network.clone()), settings)?;
        let fields = subject.fields(&clean, NodeId(0), clean.register(NodeId(0)));
        let names: Vec<_> = fields.into_iter().map(|(name, _)| name).collect();
        if names.contains(&colour.as_str()) {
            return Ok(());
        }
        refusal(format!("has no variable {colour:?}; it has {}", names.join(", ")))
    }

    /// Writes every file, also after one has failed, and returns the first failure.
    pub(crate) fn write(&self, report: &Report, page: DrawPage) -> Result<()> {
        fn due(path: &Option<PathBuf>) -> Option<&Path> {
            path.as_deref().filter(|path| !is_spared(path))
        }
        let wanted = |path, format| {
            let path = due(path).inspect(|path| extension::note_misfit(path, format))?;
            Some(Wanted { path, colour: self.colour.as_deref() })
        };
        let results = [
            due(&self.csv).map(|path| tables::write_nodes(path, report)),
            due(&self.links_csv).map(|path| tables::write_links(path, report)),
            wanted(&self.svg, "SVG")
                .map(|it| pictures::write(it, report, |picture| Ok(svg(picture)))),
            wanted(&self.dot, "DOT")
                .map(|it| pictures::write(it, report, |picture| Ok(dot(picture)))),
            wanted(&self.html, "HTML").map(page),
        ];
        results.into_iter().flatten().collect()
    }
}

/// After Ctrl-C no file is replaced: what a whole run left is worth more than a part of another.
pub(crate) fn is_spared(path: &Path) -> bool {
    let spared = interrupt::is_pressed() && replaces_a_file(path);
    if spared {
        console::note(format!("{} is left as it was, as the run was interrupted", path.display()));
    }
    spared
}

fn replaces_a_file(path: &Path) -> bool {
    path.metadata().is_ok_and(|found| found.is_file() && found.len() > 0)
}
