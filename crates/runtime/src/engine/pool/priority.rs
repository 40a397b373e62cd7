//! The four priorities with which a woken processor can wait.

use selfstab_protocol::Wake;

/// The variants go from most to least urgent, and the run queue compares them so.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Priority {
    /// First woken, first run.
    Queue,
    /// Last woken, first run, one at a time.
    Stack,
    /// Deepest first.
    Inward,
    /// Shallowest first.
    Outward,
}

impl Priority {
    pub(crate) const ALL: [Self; 4] = [Self::Queue, Self::Stack, Self::Inward, Self::Outward];

    /// Whether a pass goes by the processors' depths, and not by when they were woken.
    pub(crate) fn is_ranked(self) -> bool {
        matches!(self, Self::Inward | Self::Outward)
    }

    /// In a ranked priority, the higher rank runs first.
    pub(crate) fn rank(self, depth: u32) -> u32 {
        if self == Self::Inward { depth } else { !depth }
    }
}

impl From<Wake> for Priority {
    #[inline]
    fn from(wake: Wake) -> Self {
        match wake {
            Wake::DepthFirst => Self::Stack,
            Wake::Inward => Self::Inward,
            Wake::Outward => Self::Outward,
            _ => Self::Queue,
        }
    }
}
