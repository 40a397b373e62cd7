//! The limits that keep any file from hanging a run, or exhausting its memory or its stack.

/// The size of a file's text, in bytes of UTF-8 with one byte for each line end.
pub(crate) const MAX_TEXT_BYTES: usize = 256 << 10;

/// No file that loads is larger, in any encoding, so a reader can stop one byte past this.
pub(crate) const MAX_FILE_BYTES: usize = 16 * MAX_TEXT_BYTES;

/// The files of one protocol: the main one, and all that it uses.
pub(crate) const MAX_FILES: usize = 32;

/// How deep an expression goes, through the `let`s that it uses. Evaluation recurses on a
/// processor's small stack.
pub(crate) const MAX_NESTING: u32 = 100;

/// The variables of a register. The same limit holds for the inputs.
pub(crate) const MAX_VARIABLES: usize = 64;

/// The operations in one declaration, with each `let` written out where it is used.
pub(crate) const MAX_DECLARATION_WEIGHT: u64 = 1_000_000;

/// The terms of a whole protocol, with each call of a function written out.
pub(crate) const MAX_TERMS: u64 = 1_000_000;

/// The declared lengths of the lists of one register, added up.
pub(crate) const MAX_REGISTER_ITEMS: usize = 65_536;

/// The same for all registers together. A random start fills half of them.
pub(crate) const MAX_NETWORK_ITEMS: u64 = 64_000_000;

/// The items of the temporary lists that one evaluation holds at a time.
pub(crate) const MAX_TEMPORARY_ITEMS: usize = 1_000_000;

/// Copying or comparing this many items of a list counts as one operation.
pub(crate) const ITEMS_PER_OPERATION: usize = 4;

/// The conditions that `recurrent` lines make from ranges.
pub(crate) const MAX_RANGE_CONDITIONS: u64 = 100_000;

/// The distances between pairs of nodes that `distance(p, q)` may keep.
pub(crate) const MAX_DISTANCES: usize = 32_000_000;

/// The operations of one step at a processor of `size` links, or of one evaluation of the
/// predicate on `size` nodes and links.
pub(crate) const fn max_operations(size: usize) -> u64 {
    50_000_000 + 1_000 * size as u64
}
