//! What each field of a built-in protocol's register means, for the text report.

use selfstab_protocol::internal::{Finds, Order};

const DEPTH_FIRST: &str =
    "path: the ports that lead from the root to the node, in a depth-first tree";
const SHORTEST: &str = "path: the ports of a shortest way from the root to the node";
const PHASE: &str = "phase: live, or freezing and then frozen while a subtree gives up its paths";
const COUNT: &str =
    "count: how many links bypass the link to the parent; with none, it is a bridge";
const EXIT: &str =
    "exit: how high a link out of the subtree reaches; with none, it hangs by a bridge";
const BCC: &str = "bcc: the path of the highest node of its bridge-connected component";
const NAME: &str = "name: a hash of the path";
const COVER: &str = "cover: a hash of the links that bypass the link to the parent; 0 for a bridge";

pub(super) fn lines(finds: Finds, order: Order, has_phase: bool) -> &'static [&'static str] {
    match (finds, order) {
        (Finds::Tree, _) => &[DEPTH_FIRST],
        (Finds::CutPairs, _) => &[SHORTEST, PHASE, NAME, COVER],
        (Finds::Blocks, Order::Lexicographic) => &[DEPTH_FIRST, COUNT, BCC],
        (Finds::Blocks, Order::ShortestFirst) if has_phase => &[SHORTEST, PHASE, EXIT, BCC],
        (Finds::Blocks, Order::ShortestFirst) => &[SHORTEST, EXIT, BCC],
    }
}
