//! Which states of a long phase are kept.
//!
//! At level L, one state is kept from each block of 2^L successive ones, at a pseudo-random place
//! in the block. A fixed place would hide every oscillation whose period divides the block's
//! length. What a level keeps is a subset of what the level below keeps, so a phase can be thinned
//! again and again while the run goes on.

/// No state is kept at this level.
pub(super) const LEVELS: usize = 64;

/// The highest level that keeps the state with this index.
#[inline]
pub(super) fn top_level(index: u64) -> usize {
    let is_in_chosen_half = |&level: &usize| {
        let block = index >> (level + 1);
        (index >> level) & 1 == coin(block, level)
    };
    (0..LEVELS - 1).take_while(is_in_chosen_half).count()
}

/// 0 or 1, from a multiplicative hash.
fn coin(block: u64, level: usize) -> u64 {
    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
    let mixed = (block ^ ((level as u64) << 56)).wrapping_mul(GOLDEN_RATIO);
    (mixed ^ (mixed >> 29)).wrapping_mul(GOLDEN_RATIO) >> 63
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_block_keeps_one_state_and_no_short_period_is_hidden() {
        for level in 1..=6 {
            let kept: Vec<u64> = (0..256 << level).filter(|&at| top_level(at) >= level).collect();
            assert!(kept.iter().map(|index| index >> level).eq(0..256));
            for period in 2..=16 {
                let differ = kept.windows(2).filter(|pair| (pair[1] - pair[0]) % period != 0);
                assert!(differ.count() > 96, "level {level}, period {period}");
            }
        }
    }
}
