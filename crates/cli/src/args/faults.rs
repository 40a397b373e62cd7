//! The names in `--fault`.

use selfstab_graph::Network;
use selfstab_graph::internal::name_clash;
use selfstab_runtime::Fault;

use crate::process::console;

/// Warns of each name that is one node's id and another node's label. The id takes precedence.
pub(crate) fn note_ambiguous_names(network: &Network, faults: &[Fault]) {
    for fault in faults {
        for clash in fault.node_names().iter().filter_map(|name| name_clash(network, name)) {
            console::note(format!("--fault {fault}: {clash}"));
        }
    }
}
