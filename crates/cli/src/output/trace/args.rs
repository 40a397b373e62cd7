//! The flags that `check` and `worst` share.

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::TypedValueParser;
use selfstab_check::Model;
use selfstab_graph::Network;

use super::TraceView;
use crate::args::values::one_of;
use crate::output::files;
use crate::output::files::execution::ExecutionFiles;
use crate::process::console;
use crate::process::exit::{Failure, Result};

/// About what it takes to hold one processor's part in a step, and to record it.
const BYTES_PER_ACT: u64 = 256;

/// What the page takes besides. It thins a long execution out, so that has a bound.
const PAGE_BYTES_PER_ACT: u64 = 2200;
const MAX_PAGE_BYTES: u64 = 256 << 20;

pub(crate) fn model_parser() -> impl TypedValueParser<Value = Model> {
    one_of(Model::ALL, Model::name)
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct TraceArgs {
    /// Write the failing execution, or else the slowest, as a recording for `replay`
    #[arg(long, value_name = "FILE")]
    record: Option<PathBuf>,

    /// Write a web page that plays that execution
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,

    /// Draw that execution as a figure, with the processors across and the steps down
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

impl TraceArgs {
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        [&self.record, &self.html, &self.svg].into_iter().filter_map(|path| path.as_deref())
    }

    /// Refuses, before the work begins, a network that the page cannot show.
    pub(crate) fn check_size(&self, network: &Network) -> Result<()> {
        let refusal = self.html.as_ref().and_then(|_| selfstab_view::page::check(network).err());
        refusal.map_or(Ok(()), |cause| Err(Failure::usage(format!("--html: {cause}"))))
    }

    /// Says which of the files that were asked for are not written, and `why`.
    pub(crate) fn note_unwritten(&self, why: &str) {
        let paths = Vec::from_iter(self.paths().map(|path| path.display().to_string()));
        if !paths.is_empty() {
            console::note(format!("nothing is written to {}: {why}", paths.join(" or ")));
        }
    }

    /// Writes the files that were asked for, unless that takes more than `mib` MiB, and returns
    /// whether there were any. `graph` names the network, and `description` is a sentence on what
    /// the execution shows.
    pub(crate) fn save(
        &self,
        trace: &TraceView,
        graph: &str,
        description: Option<&str>,
        mib: u64,
    ) -> Result<bool> {
        let acts: u64 = trace.source.schedule().steps.iter().map(|acts| acts.len() as u64).sum();
        let page = self.html.as_ref().map_or(0, |_| MAX_PAGE_BYTES.min(acts * PAGE_BYTES_PER_ACT));
        let needed = (acts * BYTES_PER_ACT + page).div_ceil(1 << 20);
        if needed > mib {
            self.note_unwritten(&format!("the execution needs --memory {needed}"));
            return Ok(false);
        }
        let [record, html, svg] = [&self.record, &self.html, &self.svg]
            .map(|path| path.as_deref().filter(|path| !files::is_spared(path)));
        if record.or(html).or(svg).is_none() {
            return Ok(false);
        }
        trace.source.save(&ExecutionFiles { record, html, svg, graph, description }).map(|()| true)
    }
}
