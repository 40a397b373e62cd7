//! What a check can be asked beyond the plain verdict.

/// The options of [`Check::execute_with`](super::Check::execute_with).
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Also find the worst case in rounds, under the composite models.
    pub rounds: bool,
    /// Start only where at most so many registers differ from a safe configuration. It applies to
    /// the composite models, and to a protocol that has one layer.
    pub corrupt: Option<u32>,
    /// The numberings to try.
    pub ids: Selection<Numbering>,
    /// The orders of ports to try.
    pub ports: Selection<PortOrder>,
}

/// Which numberings, or which orders of ports, are tried.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Selection<T> {
    /// The network's own.
    #[default]
    Given,
    /// This one.
    Only(T),
    /// Every one.
    All,
}

/// The id of each node of the given network. It must be a permutation.
pub(crate) type Numbering = Vec<u32>;

/// For each node of the given network, its given ports in their new order. Each list must be a
/// permutation.
pub(crate) type PortOrder = Vec<Vec<u32>>;
