//! What the classification needs of all processors' views together, for one configuration after
//! another.
//!
//! From one configuration to the next usually only the first digit changes, and most processors do
//! not read that register. Their part is computed once for each run of such configurations.

use std::ops::Range;

use super::Moves;
use super::radix::MAX_PROCESSORS;
use super::table::Table;

#[derive(Clone, Copy, Default)]
pub(super) struct Digest {
    /// The set of enabled processors.
    pub enabled: u32,
    /// The processors' predicate keys, as the digits of one number. It wraps if they are too many.
    pub key: u64,
    /// Whether some processor's loop meets an error.
    pub fails: bool,
}

struct Processor<'a> {
    node: usize,
    table: &'a Table,
    /// What a unit of its predicate key adds to [`Digest::key`].
    key_stride: u64,
    /// What a unit of the first digit adds to its index into the table.
    first_digit_weight: u32,
}

impl Processor<'_> {
    #[inline(always)]
    fn add_to(&self, digest: &mut Digest, index: u32) {
        let view = self.table.view(index);
        digest.enabled |= u32::from(!view.moves.is_empty()) << self.node;
        digest.key =
            digest.key.wrapping_add(self.key_stride.wrapping_mul(view.predicate_key.into()));
        digest.fails |= view.fails;
    }
}

pub(super) struct Digests<'a> {
    moves: &'a Moves,
    /// The processors that read the first register, and the others.
    readers: Vec<Processor<'a>>,
    others: Vec<Processor<'a>>,
    /// The configurations that differ from the last one only in the first digit.
    run: Range<u64>,
    /// At the start of that run: the index into each table, and the digest of the `others`.
    indices: [u32; MAX_PROCESSORS],
    shared: Digest,
}

impl<'a> Digests<'a> {
    pub(super) fn new(moves: &'a Moves) -> Self {
        let (mut readers, mut others, mut key_stride) = (Vec::new(), Vec::new(), 1u64);
        for (node, table) in moves.tables.iter().enumerate() {
            let first_digit_weight = table.weights[0];
            let group = if first_digit_weight == 0 { &mut others } else { &mut readers };
            group.push(Processor { node, table, key_stride, first_digit_weight });
            key_stride = key_stride.wrapping_mul(table.predicate_keys);
        }
        let (run, indices, shared) = Default::default();
        Self { moves, readers, others, run, indices, shared }
    }

    #[inline(always)]
    pub(super) fn of(&mut self, configuration: u64) -> Digest {
        if !self.run.contains(&configuration) {
            self.start_run(configuration);
        }
        let (mut digest, digit) = (self.shared, (configuration - self.run.start) as u32);
        for reader in &self.readers {
            reader
                .add_to(&mut digest, self.indices[reader.node] + digit * reader.first_digit_weight);
        }
        digest
    }

    fn start_run(&mut self, configuration: u64) {
        let base = self.moves.radix.bases[0];
        let is_next = configuration == self.run.end;
        let start = if is_next { configuration } else { configuration - configuration % base };
        (self.run, self.indices) = (start..start + base, self.moves.indices.of(start));
        let mut shared = Digest::default();
        self.others.iter().for_each(|other| other.add_to(&mut shared, self.indices[other.node]));
        self.shared = shared;
    }
}
