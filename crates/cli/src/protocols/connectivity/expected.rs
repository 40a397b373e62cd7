//! The sequential search that checks a large run, made on a spare core while the run goes on.

use std::sync::Arc;
use std::thread::{Builder, JoinHandle};

use selfstab_graph::{Answers, Network};
use selfstab_protocol::Connectivity;
use selfstab_runtime::{Configuration, Settings};

use super::cuts::roots;

/// A smaller network is searched in a few milliseconds.
const LEAST_NODES: usize = 20_000;

/// The right answers for the network with every link up.
pub(super) struct Expected(JoinHandle<Answers>);

impl Expected {
    /// `None` if it is not worth a thread, or the system refuses one.
    pub(super) fn begin<P: Connectivity>(
        network: &Arc<Network>,
        settings: &Settings,
    ) -> Option<Self> {
        if network.node_count() < LEAST_NODES {
            return None;
        }
        let (network, root) = (network.clone(), settings.root);
        let search = move || {
            Configuration::<P>::expected(&network, &roots(&network.components(), root), &[])
        };
        Builder::new().name("reference".into()).spawn(search).ok().map(Self)
    }

    pub(super) fn wait(self) -> Answers {
        self.0.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}
