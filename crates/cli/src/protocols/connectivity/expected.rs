//! The sequential search that checks a large run, made on a spare core while the run goes on.

use std::sync::Arc;
use std::thread::{Builder, JoinHandle};

use selfstab_graph::{Answers, LinkId, Network, NodeId};
use selfstab_protocol::Connectivity;
use selfstab_runtime::{Configuration, Settings};

use super::cuts::roots;

/// A smaller network is searched in a few milliseconds.
const MIN_NODES: usize = 20_000;

/// The right answers for the network with every link up.
pub(super) struct Expected(JoinHandle<Answers>);

impl Expected {
    /// `None` if it is not worth a thread, or the system refuses one.
    pub(super) fn begin<P: Connectivity>(
        network: &Arc<Network>,
        settings: &Settings,
    ) -> Option<Self> {
        Self::spawn(network, settings.root, Configuration::<P>::expected)
    }

    fn spawn(
        network: &Arc<Network>,
        root: Option<NodeId>,
        search: fn(&Network, &[NodeId], &[LinkId]) -> Answers,
    ) -> Option<Self> {
        if network.node_count() < MIN_NODES {
            return None;
        }
        let network = network.clone();
        let search = move || search(&network, &roots(&network.components(), root), &[]);
        Builder::new().name("reference".into()).spawn(search).ok().map(Self)
    }

    pub(super) fn wait(self) -> Answers {
        self.0.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}
