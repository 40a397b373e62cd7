//! The sizes past which input is refused.

/// A bound on the input. Its text completes a sentence such as "the file is past …".
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Limit {
    #[error("the node limit of 10 million")]
    Nodes,
    #[error("the link limit of 100 million")]
    Links,
    #[error("the nesting limit of 256 levels")]
    Nesting,
    #[error("the token limit of 16 MiB")]
    Token,
    #[error("the size limit of 8 GiB after decompression")]
    Bytes,
    #[error("the size limit of 1 GiB for a workbook after decompression")]
    WorkbookBytes,
    #[error("the limit of 10 million cells for a workbook")]
    Cells,
    #[error("the limit of 256 MiB of text for a workbook")]
    CellText,
}

impl Limit {
    /// The largest amount that is allowed.
    pub(crate) const fn max(self) -> u64 {
        match self {
            Self::Nodes => 10_000_000,
            Self::Links => 100_000_000,
            Self::Nesting => 256,
            Self::Token => 16 << 20,
            Self::Bytes => 8 << 30,
            Self::WorkbookBytes => 1 << 30,
            Self::Cells => 10_000_000,
            Self::CellText => 256 << 20,
        }
    }

    /// Refuses an amount that is past the limit.
    #[inline]
    pub(crate) fn check(self, amount: impl TryInto<u64>) -> Result<(), Self> {
        if amount.try_into().is_ok_and(|amount| amount <= self.max()) { Ok(()) } else { Err(self) }
    }
}
