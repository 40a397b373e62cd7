//! From `--graph` to the networks and roots that are to be checked.

use std::sync::Arc;

use selfstab_check::internal::Selection;
use selfstab_graph::internal::counted;
use selfstab_graph::{Network, NodeId, all_connected, generate};
use selfstab_runtime::Error;

use super::CheckArgs;
use crate::args::network::load;
use crate::commands::sweep::Family;
use crate::process::console;
use crate::process::exit::{Failure, Result};
use crate::protocols::subject::About;

/// What `--graph` names.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scope {
    OneNetwork,
    /// `all:N`.
    AllNetworks,
    /// A family, with `--sizes`.
    Sizes,
}

/// What one search covers.
pub(super) struct Case {
    /// What `--graph` would name the network.
    pub source: String,
    pub network: Arc<Network>,
    /// The search takes the first, and its result holds for all. With none, it takes the default.
    pub roots: Vec<NodeId>,
}

pub(super) struct Cases {
    pub scope: Scope,
    /// The smallest network comes first.
    pub list: Vec<Case>,
}

/// Gives the protocol's notes on a network, or why it does not run there.
pub(super) type Bind<'a> = &'a dyn Fn(Arc<Network>) -> Result<Vec<String>, Error>;

impl Cases {
    pub(super) fn new(args: &CheckArgs, about: About, uses_root: bool, bind: Bind) -> Result<Self> {
        let graph = args.network.graph();
        let cases = if !args.sizes.is_empty() {
            Self { scope: Scope::Sizes, list: sizes(args, about, bind)? }
        } else if let Some(sources) = all_connected(graph).transpose()? {
            Self { scope: Scope::AllNetworks, list: all_networks(args, sources, uses_root, bind)? }
        } else if graph.parse::<Family>().is_ok() && !std::path::Path::new(graph).exists() {
            return Err(Failure::usage(format!(
                "{graph} is a family; give its sizes with --sizes"
            )));
        } else {
            Self { scope: Scope::OneNetwork, list: vec![named(args, graph, about, bind)?] }
        };
        cases.list.iter().try_for_each(|case| case.check_labelling(args))?;
        Ok(cases)
    }

    /// How many pairs of a network and a root the first `searches` cases cover.
    pub(super) fn count(&self, searches: usize) -> usize {
        self.list.iter().take(searches).map(|case| case.roots.len().max(1)).sum()
    }
}

impl Case {
    /// Refuses a numbering or an order of ports that is for another network.
    fn check_labelling(&self, args: &CheckArgs) -> Result<()> {
        let Self { source, network, .. } = self;
        let refuse = |flag: &str, given: usize, noun: &str, what: String| {
            Err(Failure::usage(format!("{flag} gives {}, but {what}", counted(given, noun))))
        };
        let size = format!("{source} has {}", counted(network.node_count(), "node"));
        if let Some(Selection::Only(ids)) = &args.ids
            && ids.len() != network.node_count()
        {
            return refuse("--ids", ids.len(), "id", size);
        }
        let Some(Selection::Only(orders)) = &args.ports else { return Ok(()) };
        if orders.len() != network.node_count() {
            return refuse("--ports", orders.len(), "order", size);
        }
        for (node, order) in network.nodes().zip(orders) {
            let degree = network.neighbours(node).len();
            if order.len() != degree {
                let what = format!("node {} of {source} has {degree}", network.name(node));
                return refuse("--ports", order.len(), "port", what);
            }
        }
        Ok(())
    }
}

fn named(args: &CheckArgs, source: &str, about: About, bind: Bind) -> Result<Case> {
    let network = Arc::new(load(source, &args.input.options_with_inputs(args.seed, about.inputs))?);
    args.files.check_size(&network)?;
    let roots = Vec::from_iter(args.network.root_in(&network)?);
    bind(network.clone())?.iter().for_each(console::note);
    Ok(Case { source: source.into(), network, roots })
}

fn sizes(args: &CheckArgs, about: About, bind: Bind) -> Result<Vec<Case>> {
    let family = args.network.graph().parse::<Family>();
    let family = family.map_err(|cause| Failure::usage(format!("--sizes: in --graph, {cause}")))?;
    let mut sizes = args.sizes.clone();
    sizes.sort_unstable();
    sizes.dedup();
    let member = |size| {
        let source = family.member(size);
        let on_source = |it: Failure| Failure::usage(format!("{source}: {}", it.message));
        named(args, &source, about, bind).map_err(on_source)
    };
    sizes.into_iter().map(member).collect()
}

fn all_networks(
    args: &CheckArgs,
    sources: Vec<String>,
    uses_root: bool,
    bind: Bind,
) -> Result<Vec<Case>> {
    let all = args.network.graph();
    if args.network.root.is_some() {
        return Err(Failure::usage(format!("--root: {all} tries every root")));
    }
    if let Some(flag) = args.input.file_only_flag().or(args.input.files().map(|_| "--nodes")) {
        return Err(Failure::usage(format!("{flag}: {all} reads no file")));
    }
    let (mut cases, mut refusals) = (Vec::new(), Vec::new());
    for source in sources {
        let network = Arc::new(generate(&source, 0)?);
        match bind(network.clone()) {
            Ok(_) => {
                let roots = Vec::from_iter(network.nodes());
                for roots in roots.chunks(if uses_root { 1 } else { roots.len() }) {
                    let (source, network) = (source.clone(), network.clone());
                    cases.push(Case { source, network, roots: roots.to_vec() });
                }
            }
            Err(cause @ Error::Refused(_)) => refusals.push((source, cause)),
            Err(cause) => return Err(cause.into()),
        }
    }
    if let Some((source, cause)) = refusals.last() {
        if cases.is_empty() {
            return Err(Failure::usage(format!("no network of {all} suits the protocol: {cause}")));
        }
        let networks = counted(refusals.len(), "network");
        console::note(format!("left out {networks} of {all}, such as {source}: {cause}"));
    }
    Ok(cases)
}
