//! The hashes of `cut-pairs`: the names of processors, and the labels of links.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::BitXorAssign;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::digest::mix;
use crate::{Chaos, Port};

/// A 128-bit hash. In JSON it is a string of hexadecimal digits, as many tools round long numbers.
#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[serde(transparent)]
pub struct Fingerprint(#[serde(serialize_with = "hexadecimal")] pub(super) u128);

pub(super) const ROOT_NAME: Fingerprint = Fingerprint(1);

/// The label of a non-tree link, from the name and the port at each end, in either order.
#[inline(always)]
pub(super) fn label(ends: [(Fingerprint, Port); 2]) -> Fingerprint {
    let [a, b] = ends.map(|(name, port)| name.with_port(port).0);
    Fingerprint(permute(permute(a.min(b)) ^ a.max(b)))
}

/// A permutation of 128-bit words, as a Feistel network of four rounds.
#[inline]
fn permute(word: u128) -> u128 {
    let (mut high, mut low) = ((word >> 64) as u64, word as u64);
    for round in 1..=4 {
        (high, low) = (low, high ^ mix(low, mix(0, round)));
    }
    u128::from(high) << 64 | u128::from(low)
}

impl Fingerprint {
    /// Names one end of a link. The child across that link takes this as its own name.
    #[inline]
    pub(super) fn with_port(self, port: Port) -> Self {
        Self(permute(self.0 ^ u128::from(port.0) << 64))
    }

    /// Itself, 0, the root's name, itself with one bit flipped, or noise.
    pub(super) fn corrupt(self, chaos: &mut Chaos) -> Self {
        match chaos.up_to(5) {
            0 | 1 => self,
            2 => Self::default(),
            3 => ROOT_NAME,
            4 => Self(self.0 ^ 1 << chaos.up_to(127)),
            _ => Self(permute(chaos.up_to(u32::MAX).into())),
        }
    }
}

impl BitXorAssign for Fingerprint {
    #[inline]
    fn bitxor_assign(&mut self, other: Self) {
        self.0 ^= other.0;
    }
}

impl fmt::Debug for Fingerprint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:x}", self.0)
    }
}

fn hexadecimal<S: Serializer>(word: &u128, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(&format_args!("{word:x}"))
}

impl<'de> Deserialize<'de> for Fingerprint {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let word = u128::from_str_radix(&String::deserialize(deserializer)?, 16);
        word.map(Self).map_err(|_| D::Error::custom("expected up to 32 hexadecimal digits"))
    }
}

// Recordings store digests, so this is written out and not derived.
impl Hash for Fingerprint {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64((self.0 >> 64) as u64);
        state.write_u64(self.0 as u64);
    }
}
