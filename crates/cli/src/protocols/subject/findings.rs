//! The parts of a subject that need not know its types.

use std::io::{self, Write};

use selfstab_graph::{Network, NodeId};
use selfstab_protocol::internal::Value;
use selfstab_runtime::{Recovery, Settings, Start};

use super::requirement::{Judgement, Requirement};
use super::value::Fields;
use crate::print::{JsonObject, Lists};
use crate::process::exit::Result;

/// What a run found out beyond its registers.
pub(crate) trait Findings {
    /// What the reader must know before anything else in the text report.
    fn warning(&self) -> Option<String>;

    /// Its section of the text report.
    fn write_text(&self, out: &mut dyn Write, lists: &mut Lists) -> io::Result<()>;

    /// Its fields of the JSON report.
    fn write_json(&self, object: &mut JsonObject) -> io::Result<()>;

    /// Each node's row of `--csv`. `None` if the run gave no answers.
    fn node_rows(&self) -> Option<Box<dyn Fn(NodeId) -> Fields<'static> + '_>>;

    /// Its columns of `--links-csv`. `None` if the run gave no answers.
    fn link_columns(&self) -> Option<Vec<LinkColumn>>;

    /// The marks on the nodes and links of a picture.
    fn marks(&self) -> selfstab_view::Outcome<'_>;

    /// `None` if the run gave no answers.
    fn judge(&self, wanted: Requirement) -> Option<Judgement>;

    /// Refuses registers that are too large to be written out.
    fn check_size(&self) -> Result<()>;
}

/// A column of `--links-csv`.
pub(crate) struct LinkColumn {
    pub name: String,
    /// One for each link of the network, in its order.
    pub cells: Vec<Value>,
}

/// What is known of a protocol's cost.
pub(crate) trait Costs: Sync {
    /// What `--start auto` means.
    fn start(&self, network: &Network, settings: &Settings) -> Start;

    /// Notes before a run that may be long.
    fn warnings(&self, network: &Network, settings: &Settings) -> Vec<String>;

    /// Notes after a run that took these `faults`, and timed out.
    fn advice(&self, settings: &Settings, faults: &[Recovery]) -> Vec<String>;
}
