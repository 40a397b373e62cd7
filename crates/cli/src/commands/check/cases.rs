//! From `--graph` to the networks and roots that are to be checked.

use std::sync::Arc;

use selfstab_graph::{Network, NodeId, all_connected, generate};
use selfstab_runtime::{Error, Settings};

use super::CheckArgs;
use crate::numbers::counted;
use crate::process::console;
use crate::process::exit::{Failure, Result};

pub(super) struct Case {
    /// What `--graph` would name it.
    pub source: String,
    pub network: Arc<Network>,
    pub root: Option<NodeId>,
}

pub(super) struct Cases {
    /// The smallest network comes first.
    pub list: Vec<Case>,
    /// Whether they come from `all:N`.
    pub family: bool,
}

/// Gives the protocol's notes on a network, or why it does not run there.
pub(super) type Bind<'a> = &'a dyn Fn(Arc<Network>) -> std::result::Result<Vec<String>, Error>;

impl Cases {
    pub(super) fn new(args: &CheckArgs, bind: Bind) -> Result<Self> {
        match all_connected(args.network.graph()).transpose()? {
            Some(specs) => Ok(Self { list: family(args, specs, bind)?, family: true }),
            None => Ok(Self { list: vec![single(args, bind)?], family: false }),
        }
    }
}

fn single(args: &CheckArgs, bind: Bind) -> Result<Case> {
    let network = Arc::new(args.network.load(&args.input.options(args.seed))?);
    args.files.check_size(&network)?;
    let root = args.network.root_in(&network)?;
    bind(network.clone())?.iter().for_each(console::note);
    Ok(Case { source: args.network.graph().into(), network, root })
}

fn family(args: &CheckArgs, specs: Vec<String>, bind: Bind) -> Result<Vec<Case>> {
    if args.network.root.is_some() {
        return Err(Failure::usage(format!("--root: {} tries every root", args.network.graph())));
    }
    let (mut cases, mut refusals) = (Vec::new(), Vec::new());
    for source in specs {
        let network = Arc::new(generate(&source, 0)?);
        match bind(network.clone()) {
            Ok(_) => cases.extend(network.nodes().map(|root| Case {
                source: source.clone(),
                network: network.clone(),
                root: Some(root),
            })),
            Err(cause @ Error::Refused(_)) => refusals.push((source, cause)),
            Err(cause) => return Err(cause.into()),
        }
    }
    if let Some((source, cause)) = refusals.last() {
        let all = args.network.graph();
        if cases.is_empty() {
            return Err(Failure::usage(format!("no network of {all} suits the protocol: {cause}")));
        }
        let networks = counted(refusals.len(), "network");
        console::note(format!("left out {networks} of {all}, such as {source}: {cause}"));
    }
    Ok(cases)
}

/// The settings under which a protocol is asked whether it runs on a network.
pub(super) fn settings(args: &CheckArgs) -> Settings {
    let mut settings = Settings::default();
    settings.bound = args.network.bound;
    settings
}
