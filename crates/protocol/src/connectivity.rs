//! What a stable processor can tell from its own register and its neighbours'.

use crate::search::{Link, Order};
use crate::{Path, Port, Protocol, Site};

/// The built-in protocols, whose registers hold a spanning tree and the answers read from it.
///
/// Its items serve the runtime alone, so it is not meant to be implemented elsewhere.
pub trait Connectivity: Protocol {
    #[doc(hidden)]
    const ORDER: Order;

    #[doc(hidden)]
    const FINDS: Finds = Finds::Blocks;

    #[doc(hidden)]
    fn path(register: &Self::Register) -> &Path;

    /// Equal for the nodes of one bridge-connected component.
    #[doc(hidden)]
    fn bcc(_register: &Self::Register) -> Option<&Path> {
        None
    }

    /// The name and the value, for people to read, of each field that is not a path.
    #[doc(hidden)]
    fn summaries(_register: &Self::Register) -> Vec<(&'static str, String)> {
        Vec::new()
    }

    /// The phase that the path is in, if it has one, for people to read.
    #[doc(hidden)]
    fn phase(_register: &Self::Register) -> Option<&'static str> {
        None
    }

    /// `far` holds the register on each port.
    #[doc(hidden)]
    fn local_answers(own: &Self::Register, far: &[&Self::Register], site: &Site) -> LocalAnswers;
}

/// Which answers a protocol's registers hold, besides a spanning tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finds {
    /// None.
    Tree,
    /// Bridges, articulation points, bridge-connected components and blocks.
    Blocks,
    /// Bridges, bridge-connected components and cut pairs.
    CutPairs,
}

/// The block that a child's link lies in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChildBlock {
    /// That of the processor's own parent link.
    Outside,
    /// One that starts here, named by the port of one of its children.
    Starts(Port),
}

/// One processor's share of the answers.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LocalAnswers {
    /// The port of the parent link.
    pub parent: Option<Port>,
    /// Whether the parent link is a bridge.
    pub bridge: bool,
    /// Each child's port, and its link's block.
    pub children: Vec<(Port, ChildBlock)>,
    /// The label of each non-tree link, and of the parent link unless it is a bridge. Two links with
    /// equal labels form a cut pair.
    pub labels: Vec<(Port, u128)>,
}

impl LocalAnswers {
    /// A node is an articulation point if a block starts at it; a root needs two.
    pub fn is_articulation_point(&self, site: &Site) -> bool {
        let starts_block =
            |&&(port, block): &&(Port, ChildBlock)| block == ChildBlock::Starts(port);
        self.children.iter().filter(starts_block).count() > usize::from(site.is_root())
    }
}

/// The kind of each link of a processor, from its own path and the path on each port.
#[inline]
pub(crate) fn links<'a>(
    own: &Path,
    far: impl Iterator<Item = &'a Path>,
    site: &Site,
) -> impl Iterator<Item = (Port, Link)> {
    site.links().zip(far).map(|((port, back), far)| (port, Link::classify(own, far, port, back)))
}
