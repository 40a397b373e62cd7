//! The flags that name one network, with its root and its bound.

use clap::{ArgGroup, Args, ValueHint};
use selfstab_graph::{GENERATORS, LoadOptions, Network, NodeId};

use crate::process::console;
use crate::process::exit::{Failure, Result};
use crate::protocols::subject::About;

#[derive(Args)]
#[command(group = ArgGroup::new("network").args(["graph", "bare_graph"]).required(true))]
pub(crate) struct NetworkArgs {
    #[arg(long, value_hint = ValueHint::FilePath, help = format!(
        "A file, - for standard input, or a generator: {}", GENERATORS.join(", ")
    ))]
    graph: Option<String>,

    /// The same as --graph
    #[arg(value_name = "GRAPH", value_hint = ValueHint::FilePath)]
    bare_graph: Option<String>,

    /// The root, by id or label [default: the first node of each connected component]
    #[arg(long, value_name = "NODE")]
    pub root: Option<String>,

    /// N, the bound on the network's size that processors know [default and least: the size of the
    /// connected component]
    #[arg(long, value_name = "N")]
    pub bound: Option<u32>,
}

impl NetworkArgs {
    pub(crate) fn graph(&self) -> &str {
        self.graph.as_deref().or(self.bare_graph.as_deref()).expect("one of the two is required")
    }

    /// Reads or generates the network, and prints the notes on it.
    pub(crate) fn load(&self, options: &LoadOptions) -> Result<Network> {
        let loaded = selfstab_graph::load(self.graph(), options)?;
        loaded.notes.iter().for_each(console::note);
        crate::process::memory::ensure_room(&loaded.network)?;
        Ok(loaded.network)
    }

    pub(crate) fn note_idle_bound(&self, about: About) {
        if self.bound.is_some() && !about.uses_bound {
            console::note("--bound changes nothing: in a rules file, `n` is the network's size");
        }
    }

    pub(crate) fn root_in(&self, network: &Network) -> Result<Option<NodeId>> {
        let root = self.root.as_ref().map(|name| network.find(name)).transpose();
        root.map_err(|cause| Failure::usage(format!("--root: {cause}")))
    }
}
