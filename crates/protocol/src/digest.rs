//! Digests of values. Recordings store them, so they must be equal on every machine and release.

use std::fmt::Debug;
use std::hash::{Hash, Hasher};

/// Folds `word` into `state`, with SplitMix64's finalizer.
#[inline]
pub fn mix(state: u64, word: u64) -> u64 {
    let mut x = (state ^ word).wrapping_add(0x9e37_79b9_7f4a_7c15);
    x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}

/// The standard hasher may change between Rust releases, and depends on byte order and word size.
struct Portable(u64);

macro_rules! widen {
    ($($method:ident: $int:ty),*) => {
        $(fn $method(&mut self, value: $int) {
            self.0 = mix(self.0, value as u64);
        })*
    };
}

impl Hasher for Portable {
    fn finish(&self) -> u64 {
        self.0
    }

    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u8(byte));
    }

    widen!(write_u8: u8, write_u16: u16, write_u32: u32, write_u64: u64);
    widen!(write_usize: usize, write_isize: isize);
}

/// A hash of `value` that is long enough to stand for it.
#[inline]
pub fn fingerprint(value: &(impl Hash + ?Sized)) -> u64 {
    let mut hasher = Portable(0);
    value.hash(&mut hasher);
    hasher.finish()
}

/// A short fingerprint of `value`.
pub fn digest(value: &(impl Hash + ?Sized)) -> u32 {
    (fingerprint(value) >> 32) as u32
}

/// A field's value, whatever its type.
pub trait Digest: Debug {
    /// The value's [`digest`].
    fn digest(&self) -> u32;
}

impl<T: Hash + Debug> Digest for T {
    fn digest(&self) -> u32 {
        digest(self)
    }
}
