//! What `--engine auto` means. `docs/performance.md` has the measurements behind these sizes.

use selfstab_graph::Network;

/// Whether a thread for each node stabilizes within seconds.
pub(crate) fn suits_threads(network: &Network) -> bool {
    network.node_count() <= 300 && network.link_count() <= 3000
}
