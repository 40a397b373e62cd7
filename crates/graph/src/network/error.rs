//! The errors of building a network.

/// Why a list of links is no network.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NetworkError {
    /// A link names a node past the last one, or joins a node to itself.
    #[error("link {0} does not join two different nodes of the network")]
    BadLink(usize),
    /// Some node's ports are not the numbers from 0 to its degree, once each.
    #[error("the ports given do not number each node's links from 0, once each")]
    BadPorts,
    /// A list that should have an entry for each node has another length.
    #[error("{given} entries were given for {nodes} nodes")]
    BadLength {
        /// The list's length.
        given: usize,
        /// The network's size.
        nodes: usize,
    },
    /// A list that should have an entry for each link has another length.
    #[error("{given} entries were given for {links} links")]
    BadLinkCount {
        /// The list's length.
        given: usize,
        /// The number of links.
        links: usize,
    },
}
