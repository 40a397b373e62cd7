//! The limit on the size of `--registers`.

use selfstab_graph::{Network, NodeId};

use crate::numbers::grouped;
use crate::process::exit::{Failure, Result};

const MAX_BYTES: u64 = 1 << 30;

/// What a register takes beside its paths and its node's name.
const FRAME_BYTES: u64 = 48;

/// Paths share their prefixes in memory, but written out they take space quadratic in the depth.
/// `depths` gives those of a node's `path` and `bcc`.
pub(super) fn check(network: &Network, depths: &dyn Fn(NodeId) -> [Option<u32>; 2]) -> Result<()> {
    let degree = network.nodes().map(|node| network.neighbours(node).len()).max().unwrap_or(0);
    let port_bytes = degree.saturating_sub(1).to_string().len() as u64 + 1;
    let (mut bytes, mut deepest) = (0, 0);
    for node in network.nodes() {
        let [path, bcc] = depths(node).map(|depth| u64::from(depth.unwrap_or(0)));
        bytes += FRAME_BYTES + network.name(node).len() as u64 + (path + bcc) * port_bytes;
        deepest = deepest.max(path);
    }
    if bytes <= MAX_BYTES {
        return Ok(());
    }
    Err(Failure::usage(format!(
        "--registers is refused: in a tree {} deep the paths take up to {} MiB when written out, \
         past the limit of 1 GiB; --csv gives each node's parent and depth",
        grouped(deepest),
        grouped(bytes >> 20),
    )))
}
