//! Types, and what an expression needs of its surroundings.

use crate::term::{Features, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Type {
    Integer,
    Boolean,
    /// An index into the scope's enumerations.
    Enumeration(usize),
    Node(Reach),
    List,
    /// An argument's, while a function is checked apart from any call. It fits every other type.
    Unknown,
}

impl Type {
    /// The type of a value that may have either, if they are compatible.
    pub(super) fn join(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Unknown, _) | (_, Self::Unknown) => Some(Self::Unknown),
            (Self::Node(one), Self::Node(other)) => Some(Self::Node(one.or(other))),
            _ => (self == other).then_some(self),
        }
    }
}

pub(super) type Typed = (Term, Type);

/// The nodes that a value can be, besides `self` and `none`. It bounds what a rule sees, and
/// means nothing in the predicate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Reach {
    pub pred: bool,
    pub succ: bool,
    /// A neighbour's neighbour.
    pub far: bool,
}

impl Reach {
    pub(super) const SELF: Self = Self { pred: false, succ: false, far: false };
    pub(super) const NEIGHBOUR: Self = Self { pred: true, succ: true, far: false };
    pub(super) const FAR: Self = Self { far: true, ..Self::SELF };

    pub(super) fn or(self, other: Self) -> Self {
        Self {
            pred: self.pred | other.pred,
            succ: self.succ | other.succ,
            far: self.far | other.far,
        }
    }
}

/// What an expression uses, itself or through a `let`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Uses {
    /// Its operations, with each `let` written out.
    pub weight: u64,
    pub depth: u32,
    /// The neighbours whose variables it reads.
    pub reads: Reach,
    pub features: Features,
    pub folds: bool,
    /// Whether it speaks of `self`, also through a bare name.
    pub own: bool,
}

/// Where an expression stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Context {
    /// In a parameter or a domain.
    Constant,
    /// In a rule or a `let`.
    Processor,
    /// In `legitimate` or `recurrent`.
    Predicate,
}
