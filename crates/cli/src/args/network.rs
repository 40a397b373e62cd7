//! The flags that name one network, with its root and its bound.

use clap::{ArgGroup, Args, ValueHint};
use selfstab_graph::internal::name_clash;
use selfstab_graph::{GENERATORS, LoadOptions, Network, NodeId};

use crate::process::console;
use crate::process::exit::{Failure, Result};
use crate::protocols::subject::About;

#[derive(Args)]
#[command(group = ArgGroup::new("network").args(["graph", "bare_graph"]).required(true))]
pub(crate) struct GraphArgs {
    #[arg(long, value_hint = ValueHint::FilePath, help = format!(
        "A file, - for standard input, or a generator: {}", GENERATORS.join(", ")
    ))]
    graph: Option<String>,

    /// The same as --graph
    #[arg(value_name = "GRAPH", value_hint = ValueHint::FilePath)]
    bare_graph: Option<String>,
}

impl GraphArgs {
    pub(crate) fn graph(&self) -> &str {
        self.graph.as_deref().or(self.bare_graph.as_deref()).expect("one of the two is required")
    }
}

#[derive(Args)]
pub(crate) struct NetworkArgs {
    #[command(flatten)]
    graph: GraphArgs,

    /// The root, by id or label [default: the first node of each connected component]
    #[arg(long, value_name = "NODE")]
    pub root: Option<String>,

    /// The upper bound N on the number of nodes that every processor knows [default and minimum:
    /// the size of its connected component]
    #[arg(long, value_name = "N")]
    pub bound: Option<u32>,
}

impl NetworkArgs {
    pub(crate) fn graph(&self) -> &str {
        self.graph.graph()
    }

    /// Reads or generates the network, and prints the notes on it.
    pub(crate) fn load(&self, options: &LoadOptions) -> Result<Network> {
        load(self.graph(), options)
    }

    pub(crate) fn note_idle_bound(&self, about: About) {
        if self.bound.is_some() && !about.uses_bound {
            console::note("--bound changes nothing: in a rules file, `n` is the network's size");
        }
    }

    pub(crate) fn root_in(&self, network: &Network) -> Result<Option<NodeId>> {
        self.root.as_ref().map(|name| find_node(network, "--root", name)).transpose()
    }
}

/// Reads or generates the network that `spec` names, and prints the notes on it.
pub(crate) fn load(spec: &str, options: &LoadOptions) -> Result<Network> {
    let loaded = selfstab_graph::load(spec, options)?;
    loaded.notes.iter().for_each(console::note);
    crate::process::memory::ensure_room(&loaded.network)?;
    Ok(loaded.network)
}

/// The node that `name`, the value of `flag`, selects. Warns if it could also mean another.
pub(crate) fn find_node(network: &Network, flag: &str, name: &str) -> Result<NodeId> {
    if let Some(clash) = name_clash(network, name) {
        console::note(format!("{flag}: {clash}"));
    }
    network.find(name).map_err(|cause| Failure::usage(format!("{flag}: {cause}")))
}
