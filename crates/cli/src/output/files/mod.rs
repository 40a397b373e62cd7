//! The files that `run`, `replay` and `analyze` write beside their report.

pub(crate) mod cells;
pub(crate) mod execution;
mod extension;
mod file;
pub(crate) mod page;
mod pictures;
pub(crate) mod stream;
pub(crate) mod tables;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;
use selfstab_graph::{Network, NodeId};
use selfstab_runtime::Settings;
use selfstab_view::{Picture, dot, svg};

pub(crate) use self::file::{OutputFile, check_paths};
use self::pictures::PictureRequest;
pub(crate) use self::pictures::title;
use crate::output::report::Report;
use crate::process::exit::{Failure, Result};
use crate::process::{console, interrupt};
use crate::protocols::subject::{self, Kind, Subject};

/// Writes the replay page. It alone replays the run, and so needs the protocol.
pub(crate) type DrawPage<'a> = &'a dyn Fn(PictureRequest) -> Result<()>;

/// Turns a picture into the text of one format.
pub(crate) type Render = fn(&Picture) -> String;

/// The tables and pictures of a network.
#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct FileArgs {
    /// Write a CSV table with a row for each node
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,

    /// Write a CSV table with a row for each link
    #[arg(long, value_name = "FILE")]
    links_csv: Option<PathBuf>,

    /// Draw the network and the results as an SVG picture
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,

    /// Write the network for Graphviz, with the results as attributes
    #[arg(long, value_name = "FILE")]
    dot: Option<PathBuf>,
}

impl FileArgs {
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        [&self.csv, &self.links_csv, &self.svg, &self.dot].into_iter().filter_map(Option::as_deref)
    }

    /// Writes every file that was asked for, also after one has failed. Returns the first failure.
    pub(crate) fn write(
        &self,
        nodes: &dyn Fn(&Path) -> Result<()>,
        links: &dyn Fn(&Path) -> Result<()>,
        picture: &dyn Fn(&Path, Render) -> Result<()>,
    ) -> Result<()> {
        let results = [
            writable(&self.csv).map(nodes),
            writable(&self.links_csv).map(links),
            picture_path(&self.svg, "SVG").map(|path| picture(path, svg)),
            picture_path(&self.dot, "DOT").map(|path| picture(path, dot)),
        ];
        results.into_iter().flatten().collect()
    }
}

fn writable(path: &Option<PathBuf>) -> Option<&Path> {
    path.as_deref().filter(|path| !is_spared(path))
}

fn picture_path<'a>(path: &'a Option<PathBuf>, format: &str) -> Option<&'a Path> {
    writable(path).inspect(|path| extension::note_mismatch(path, format))
}

/// The files of a run.
#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct OutputArgs {
    #[command(flatten)]
    files: FileArgs,

    /// Write a web page that plays the run back, move by move
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,

    /// Colour the nodes of the pictures by this variable [default: the first that does not name
    /// a neighbour]
    #[arg(long, alias = "color", value_name = "VARIABLE")]
    colour: Option<String>,
}

impl OutputArgs {
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.paths().chain(self.html.as_deref())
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
        if subject.about().kind == Kind::BuiltIn {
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
        let colour = self.colour.as_deref();
        let files = self.files.write(
            &|path| tables::write_nodes_of_run(path, report),
            &|path| tables::write_links_of_run(path, report),
            &|path, render| {
                pictures::write(PictureRequest { path, colour }, report, |it| Ok(render(it)))
            },
        );
        let page =
            picture_path(&self.html, "HTML").map(|path| page(PictureRequest { path, colour }));
        files.and(page.unwrap_or(Ok(())))
    }
}

/// After Ctrl-C no file is replaced: the result of a complete run is worth more than a partial one.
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
