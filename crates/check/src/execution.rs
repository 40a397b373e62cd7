//! A processor's place in an execution.

use selfstab_graph::NodeId;
use selfstab_protocol::Port;
use selfstab_protocol::internal::{Place, Program};
use selfstab_runtime::Configuration;
pub use selfstab_runtime::internal::{Act, Ending, Execution, Move, Trace};

/// `node` among `registers`, in the network of `at`. `reads` hears of each neighbour that is read.
#[inline]
pub(crate) fn place<'r, P: Program>(
    at: &'r Configuration<P>,
    registers: &'r [P::Register],
    node: u32,
    reads: impl Fn(u32),
) -> Place<'r, P::Register, impl Fn(Port) -> Option<&'r P::Register>> {
    let neighbours = at.network().neighbours(NodeId(node));
    let far = move |port: Port| {
        let neighbour = neighbours.get(port.0 as usize)?;
        reads(neighbour.0);
        Some(&registers[neighbour.index()])
    };
    Place { site: at.site(NodeId(node)), own: &registers[node as usize], far }
}
