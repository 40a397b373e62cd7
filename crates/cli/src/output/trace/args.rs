//! The flags that `check` and `worst` share.

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::TypedValueParser;
use selfstab_check::Model;
use selfstab_check::internal::Execution;
use selfstab_graph::Network;
use selfstab_runtime::{Configuration, Settings};

use crate::args::values::one_of;
use crate::output::files;
use crate::process::exit::{Exit, Failure, Result};
use crate::protocols::subject::Subject;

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
}

impl TraceArgs {
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        [&self.record, &self.html].into_iter().filter_map(|path| path.as_deref())
    }

    /// Refuses, before the work begins, a network that the page cannot show.
    pub(crate) fn check_size(&self, network: &Network) -> Result<()> {
        let refusal = self.html.as_ref().and_then(|_| selfstab_view::page::check(network).err());
        refusal.map_or(Ok(()), |cause| Err(Failure::usage(format!("--html: {cause}"))))
    }

    /// Writes the files that were asked for. `at` is any configuration of the network `graph`.
    pub(crate) fn write<S: Subject>(
        &self,
        subject: &S,
        at: &Configuration<S::Program>,
        settings: &Settings,
        execution: &Execution<S::Program>,
        graph: &str,
    ) -> Result<()> {
        let [record, html] = [&self.record, &self.html]
            .map(|path| path.as_deref().filter(|path| !files::is_spared(path)));
        if record.or(html).is_none() {
            return Ok(());
        }
        let recording = execution.recording(at, settings).map_err(|cause| Failure {
            exit: Exit::Wrong,
            message: format!("the execution cannot be recorded: {cause}"),
        })?;
        files::execution::write(subject, recording, graph, record, html)
    }
}
