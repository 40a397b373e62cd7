//! A processor's place among given registers.

use selfstab_graph::NodeId;
use selfstab_protocol::Port;
use selfstab_protocol::internal::{Place, Program};
use selfstab_runtime::Configuration;

/// `node` among `registers`, in the network of `at`. `reads` is told of each neighbour that is read.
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
