//! The full words of a path, as an immutable list that paths with a common prefix share.
//!
//! Besides its parent, each chunk points to a far ancestor, spaced as in Myers's skew-binary
//! lists, so any ancestor is a logarithmic number of hops away.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crate::digest::mix;

/// A chain's last chunk, or `None` for the empty chain.
pub(super) type Chain = Option<Arc<Chunk>>;

pub(super) struct Chunk {
    pub word: u64,
    pub parent: Chain,
    jump: Chain,
    /// The words, the ports and a digest of the whole chain up to and including this chunk.
    words: u32,
    ports: u32,
    digest: u64,
    /// Chunks of one class are known to end equal chains. Each starts in a class of its own.
    class: AtomicU64,
}

static NEXT_CLASS: AtomicU64 = AtomicU64::new(0);

#[inline]
pub(super) fn words(chain: &Chain) -> u32 {
    chain.as_ref().map_or(0, |chunk| chunk.words)
}

#[inline]
pub(super) fn ports(chain: &Chain) -> u32 {
    chain.as_ref().map_or(0, |chunk| chunk.ports)
}

#[inline]
pub(super) fn digest(chain: &Chain) -> u64 {
    chain.as_ref().map_or(0, |chunk| chunk.digest)
}

/// `parent` and then `word`, which bring the number of ports to `ports`.
pub(super) fn append(parent: &Chain, word: u64, ports: u32) -> Chain {
    let doubled = parent.as_ref().and_then(|near| {
        let far = near.jump.as_ref()?;
        (near.words - far.words == far.words - words(&far.jump)).then_some(&far.jump)
    });
    Some(Arc::new(Chunk {
        word,
        parent: parent.clone(),
        jump: doubled.unwrap_or(parent).clone(),
        words: words(parent) + 1,
        ports,
        digest: mix(digest(parent), word),
        class: NEXT_CLASS.fetch_add(1, Relaxed).into(),
    }))
}

/// The first chunk of `chain` at which `measure`, which grows along it, exceeds `limit`.
#[inline]
pub(super) fn first_past(
    mut chain: &Chain,
    limit: u32,
    measure: impl Fn(&Chain) -> u32,
) -> Option<&Chunk> {
    if measure(chain) <= limit {
        return None;
    }
    loop {
        let chunk = chain.as_deref()?;
        chain = if measure(&chunk.jump) > limit {
            &chunk.jump
        } else if measure(&chunk.parent) > limit {
            &chunk.parent
        } else {
            return Some(chunk);
        };
    }
}

/// The first chunks in which two chains differ, if any. Chains of unequal length give no
/// useful answer.
///
/// The result is exact. Unequal digests prove a difference and allow a jump; equal ones prove
/// nothing, so the walk goes on until it meets chunks that are known to be equal. Processors
/// often build the same long prefix twice, so a walk that proves two equal leaves a note of it.
#[inline]
pub(super) fn first_difference<'a>(mut a: &'a Chain, mut b: &'a Chain) -> Option<[&'a Chunk; 2]> {
    let (mut found, mut equal_from) = (None, None);
    while let (Some(x), Some(y)) = (a, b)
        && !Arc::ptr_eq(x, y)
        && x.class.load(Relaxed) != y.class.load(Relaxed)
    {
        let (pair, differ_earlier) = ([&**x, &**y], digest(&x.jump) != digest(&y.jump));
        if x.word != y.word {
            found = Some(pair);
        }
        equal_from = equal_from.or(Some(pair)).filter(|_| x.word == y.word && !differ_earlier);
        (a, b) = if differ_earlier { (&x.jump, &y.jump) } else { (&x.parent, &y.parent) };
    }
    if let Some([x, y]) = equal_from.filter(|[x, y]| x.words == y.words) {
        // Whichever store wins a race, a class still holds only equal chains.
        let class = x.class.load(Relaxed).min(y.class.load(Relaxed));
        [x, y].into_iter().for_each(|chunk| chunk.class.store(class, Relaxed));
    }
    found
}

impl Drop for Chunk {
    /// Frees the ancestors in a loop: the derived drop would recurse once for each.
    fn drop(&mut self) {
        // A jump's target is an ancestor, which `parent` keeps alive, so this frees nothing.
        self.jump = None;
        let mut next = self.parent.take();
        while let Some(mut chunk) = next.and_then(Arc::into_inner) {
            chunk.jump = None;
            next = chunk.parent.take();
        }
    }
}
